// Sends a request to a request function. The server makes the call, so the console's token and origin play no part in it.

import { call } from './api.js';
import { fill, h } from './dom.js';
import { duration } from './format.js';
import { bodyView, pairsView } from './http-view.js';
import { runsView } from './trace.js';
import { badge, card, empty, field, form, functionAddress, select, VERBATIM } from './widgets.js';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

/** They describe the connection that a request first came over. */
const CONNECTION_HEADERS = new Set(['host', 'connection', 'content-length', 'transfer-encoding', 'accept-encoding']);

/**
 * By function, kept while other screens are shown.
 * @type {Map<string, {method: string, path: string, headers: string, body: string}>}
 */
const drafts = new Map();

/**
 * Opens the tester with the request of a failed run.
 * @param {Admin.Failure} failure
 */
export function editRequest({ function: name, method = 'GET', path = '/', params = [], headers = [], body }) {
  const query = String(new URLSearchParams(params.map(({ name, value }) => [name, value])));
  drafts.set(name, {
    method,
    path: `/fn${path.replace(/[%?#]/g, encodeURIComponent)}${query && `?${query}`}`,
    headers: headers
      .filter(({ name }) => !CONNECTION_HEADERS.has(name))
      .map(({ name, value }) => `${name}: ${value}`)
      .join('\n'),
    body: body?.text ?? '',
  });
  location.hash = functionAddress(name, 'test');
}

/** @type {(visit: unknown, status: Admin.FunctionStatus) => HTMLElement[]} */
export function testerView(_, { name, on }) {
  const draft = drafts.get(name) ?? { method: 'GET', path: `/fn/${on[0].replaceAll('*', '')}`, headers: '', body: '' };
  const methods = [...new Set([...METHODS, draft.method])].map((each) => [each, each]);
  const method = select('Method', methods, draft.method, keep);
  const path = h('input', { value: draft.path, required: true, input: keep, ...VERBATIM });
  const headers = h(
    'textarea',
    { rows: 3, placeholder: 'content-type: application/json', input: keep, ...VERBATIM },
    draft.headers,
  );
  const body = h('textarea', { rows: 8, input: keep, ...VERBATIM }, draft.body);
  const [reply, trace, summary] = [h('div'), h('div'), h('span', { class: 'actions', role: 'status' })];
  const traceCard = card('Trace', [], trace);

  function keep() {
    drafts.set(name, { method: method.value, path: path.value, headers: headers.value, body: body.value });
  }

  async function send() {
    const request = {
      method: method.value,
      path: path.value.trim(),
      headers: headersIn(headers.value),
      body: body.value,
    };
    /** @type {Admin.RequestTrace} */
    const result = await call('POST', 'admin/request', { body: JSON.stringify(request) });
    const tone = result.status < 400 ? 'good' : result.status < 500 ? 'warn' : 'bad';
    fill(summary, h('span', 'muted', duration(result.durationMs)), badge(String(result.status), tone));
    fill(
      reply,
      h(
        'div',
        'padded',
        result.error && h('pre', 'problem', result.error.message),
        pairsView('Headers', result.headers),
        result.body && bodyView('Body', result.body),
      ),
    );
    fill(trace, h('div', 'trace', runsView(result)));
    traceCard.hidden = false;
  }

  fill(reply, empty('Nothing sent yet', 'Send a request to see the reply, and what the function logs and publishes.'));
  traceCard.hidden = true;
  const box = form(
    send,
    h('div', 'fields', field('Method', method), field('Path', path)),
    field('Headers, one on each line', headers),
    field('Body', body),
    h('div', 'actions', h('button', 'primary', 'Send'), h('span', 'muted', 'Ctrl+Enter. The function really runs.')),
  );
  return [h('div', 'columns', card('Request', [], box), h('div', 'stack', card('Reply', [summary], reply), traceCard))];
}

/**
 * A name that is given twice gets both values, as it would over HTTP.
 * @param {string} text
 */
function headersIn(text) {
  const headers = new Map();
  for (const [index, line] of text.split('\n').entries()) {
    if (line.trim() === '') continue;
    const colon = line.indexOf(':');
    if (colon < 1) throw new Error(`Line ${index + 1} of the headers must be a name, a colon and a value.`);
    const [name, value] = [line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim()];
    headers.set(name, headers.has(name) ? headers.get(name) + (name === 'cookie' ? '; ' : ', ') + value : value);
  }
  return Object.fromEntries(headers);
}
