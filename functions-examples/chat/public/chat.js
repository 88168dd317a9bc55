// The page's side of the chat. It needs no library: fetch publishes, and EventSource subscribes.

/** @typedef {{ timetoken: string, publisher?: string, kind?: string, message: { text: string } }} Entry */

const CHANNEL = '/v1/channels/chat.lobby';
const MAX_SHOWN = 200;

const [messages, status, problem, form] = /** @type {HTMLElement[]} */ (
  ['#messages', '#status', '#problem', 'form'].map((selector) => document.querySelector(selector))
);
const [name, text] = form.querySelectorAll('input');

/**
 * What people write is only ever appended as text, so markup in it is shown and never run.
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {Entry} entry */
function show({ timetoken, publisher = '', kind, message }) {
  // Signals share the stream, but meet neither the schema nor a before-publish function.
  if (kind) return;

  // A timetoken counts tenths of a microsecond.
  const time = new Date(Number(timetoken) / 10_000).toLocaleTimeString([], { timeStyle: 'short' });
  const isAtEnd = messages.scrollHeight - messages.scrollTop - messages.clientHeight < 40;
  messages.append(element('article', element('bdi', publisher), element('time', time), element('p', message.text)));
  if (messages.childElementCount > MAX_SHOWN) messages.firstElementChild?.remove();
  if (isAtEnd) messages.scrollTop = messages.scrollHeight;
}

/**
 * Gives the reply's JSON, or throws the server's reason for refusing.
 * @param {string} url
 * @param {RequestInit} [options]
 */
async function call(url, options) {
  const reply = await fetch(url, options);
  const body = await reply.json();
  if (!reply.ok) throw new Error(body.error.reason ?? body.error.message);
  return body;
}

/** @param {Error} error */
function complain(error) {
  problem.textContent = error.message;
}

async function listen() {
  /** @type {{ messages: Entry[] }} */
  const history = await call(`${CHANNEL}/messages?reverse=true&limit=50`);
  history.messages.toReversed().forEach(show);

  const events = new EventSource(`${CHANNEL}/events?after=${history.messages[0]?.timetoken ?? 0}`);
  events.onmessage = (event) => show(JSON.parse(event.data));
  events.onopen = () => (status.textContent = 'Connected');
  events.onerror = () => (status.textContent = events.readyState === events.CLOSED ? 'Disconnected' : 'Reconnecting…');
}

async function send() {
  const url = `${CHANNEL}/messages?uuid=${encodeURIComponent(name.value.trim())}`;
  await call(url, { method: 'POST', body: JSON.stringify({ text: text.value }) });
}

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  if (text.readOnly) return;

  // The draft stays until the server has it, so a refusal loses nothing.
  text.readOnly = true;
  problem.textContent = '';
  await send().then(() => (text.value = ''), complain);
  text.readOnly = false;
});

listen().catch(complain);
