// Messages as they pass, beside a box to publish one.

import { call } from './api.js';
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
  return [
    heading('Channels', 'Watch messages pass, or publish one and follow it through the functions.'),
    h('div', 'columns', feedCard(reuse, signal), h('div', 'stack', card('Publish', [], box), card('Trace', [], trace))),
  ];
}

async function publish() {
  jsonIn(editor, 'The message');
  fill(
    trace,
    traceView(await call('POST', `admin/trace/${encodeURIComponent(channel.value.trim())}`, { body: editor.value })),
  );
}

/** @param {Admin.Entry} entry */
function reuse(entry) {
  channel.value = entry.channel;
  editor.value = editable(entry.message);
  editor.focus();
}
