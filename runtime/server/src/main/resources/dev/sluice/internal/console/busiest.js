// The channels with the most messages.

import { call } from './api.js';
import { h, setText } from './dom.js';
import { rate, size } from './format.js';
import { liveTable, repeat } from './live.js';
import { button, card, empty } from './widgets.js';

const FEW = 5;
const MANY = 50;

/**
 * @param {(channel: string) => void} watch
 * @param {AbortSignal} signal
 */
export function busiestCard(watch, signal) {
  const list = liveTable([
    'Channel',
    ['Rate', 'numeric'],
    ['Volume', 'numeric wide'],
    ['Mean', 'numeric'],
    ['Largest', 'numeric'],
  ]);
  const total = h('span');
  const summary = h('span', { class: 'muted', hidden: true }, total, h('span', 'wide', ' over the last minute'));
  const caveat = h(
    'p',
    { class: 'note', hidden: true },
    'With so many channels, their rates may be higher than shown.',
  );
  let limit = FEW;
  const more = button('More', () => {
    limit = limit === FEW ? MANY : FEW;
    setText(more, limit === FEW ? 'More' : 'Fewer');
    return refresh();
  });
  more.hidden = true;

  async function refresh() {
    /** @type {Admin.Traffic} */
    const { durationMs, messages, bytes, exact, channels } = await call('GET', 'admin/channels', {
      query: { limit: MANY },
      signal,
    });
    const seconds = durationMs / 1000;
    setText(total, `${rate(messages / seconds)}, ${size(bytes / seconds)}/s`);
    summary.hidden = messages === 0;
    caveat.hidden = exact;
    more.hidden = channels.length <= FEW;
    list.show(
      channels.slice(0, limit).map((channel) => ({
        key: channel.name,
        cells: [
          h(
            'td',
            'named',
            Object.assign(
              button(channel.name, () => watch(channel.name), 'link'),
              { title: channel.name },
            ),
          ),
          h('td', 'numeric', rate(channel.messages / seconds)),
          h('td', 'numeric wide', `${size(channel.bytes / seconds)}/s`),
          h('td', 'numeric', size(channel.bytes / channel.messages)),
          h('td', 'numeric', size(channel.maxBytes)),
        ],
      })),
      empty('No messages in the last minute'),
    );
  }

  void repeat(2000, refresh, signal);
  return card('Busiest', [summary, more], h('div', 'busiest', list.element, caveat));
}
