// The busiest channels and messages as they pass, beside a box to publish one.

import { call } from './api.js';
import { busiestCard } from './busiest.js';
import { fill, h } from './dom.js';
import { feedCard } from './feed.js';
import { editable } from './json.js';
import { traceView } from './trace.js';
import { card, empty, field, form, heading, jsonIn, VERBATIM } from './widgets.js';

// These live as long as the page, so a draft and its trace survive a look at another screen.
const channel = h('input', { required: true, list: 'bound-channels', placeholder: 'orders.eu', ...VERBATIM });
const editor = h('textarea', { rows: 6, required: true, ...VERBATIM }, '{"text": "Hello"}');
const trace = h(
  'div',
  { 'aria-live': 'polite' },
  empty('Nothing traced yet', 'Publish a message to see which functions run, what each changes and what it publishes.'),
);

/** @param {import('./app.js').Visit} visit */
export function channelsScreen({ activity, signal }) {
  const suggestions = h('datalist', { id: 'bound-channels' });
  activity.watch(({ functions }) => {
    if (suggestions.hasChildNodes()) return;
    const patterns = functions.filter(({ trigger }) => /-publish$|^window$/.test(trigger)).flatMap(({ on }) => on);
    fill(
      suggestions,
      [...new Set(patterns)].map((pattern) => h('option', { value: pattern.replace('*', 'test') })),
    );
  }, signal);

  const box = form(
    publish,
    field('Channel', channel),
    suggestions,
    field('Message', editor),
    h(
      'div',
      'actions',
      h('button', 'primary', 'Publish'),
      h('span', 'muted', 'Ctrl+Enter. Subscribers really get it.'),
    ),
  );
  const feed = feedCard((entry) => editMessage(entry.channel, entry.message), signal);
  return [
    heading('Channels', 'Watch messages pass, or publish one and follow it through the functions.'),
    h(
      'div',
      'columns',
      h('div', 'stack', busiestCard(feed.follow, signal), feed.element),
      h('div', 'stack', card('Publish', [], box), card('Trace', [], trace)),
    ),
  ];
}

async function publish() {
  jsonIn(editor, 'The message');
  fill(
    trace,
    traceView(await call('POST', `admin/trace/${encodeURIComponent(channel.value.trim())}`, { body: editor.value })),
  );
}

/**
 * Puts a message into the publish box, from any screen.
 * @param {string} name
 * @param {Admin.Json} message
 */
export function editMessage(name, message) {
  channel.value = name;
  editor.value = editable(message);
  if (editor.isConnected) return editor.focus();
  addEventListener('hashchange', () => editor.focus(), { once: true });
  location.hash = '#/channels';
}
