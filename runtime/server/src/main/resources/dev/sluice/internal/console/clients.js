// The clients that are connected, and what they subscribe to.

import { call } from './api.js';
import { h, setText } from './dom.js';
import { count, moment, period, plural } from './format.js';
import { liveTable, repeat } from './live.js';
import { button, card, empty, heading, totalsCard, VERBATIM } from './widgets.js';

/** @type {Record<string, string>} */
const TRANSPORTS = { websocket: 'WebSocket', sse: 'Event stream', 'long-poll': 'Long poll', embedded: 'Embedded' };

/** @param {import('./app.js').Visit} visit */
export function clientsScreen({ activity, signal }) {
  const totals = totalsCard(['All', ...Object.values(TRANSPORTS)]);
  const list = liveTable([
    'Client',
    ['Transport', 'wide'],
    'Subscriptions',
    ['Delivered', 'numeric wide'],
    ['Connected', 'numeric wide'],
  ]);
  const search = h('input', {
    type: 'search',
    placeholder: 'User, IP or channel',
    'aria-label': 'Find clients',
    input: () => turnTo([]).catch(() => {}),
    ...VERBATIM,
  });
  /**
   * The `after` of each page but the first, up to the one that is shown.
   * @type {string[]}
   */
  let pages = [];
  /** @type {string | null} */
  let next = null;
  let asked = 0;
  const found = h('span', 'muted');
  const back = button('Previous', () => turnTo(pages.slice(0, -1)));
  const forth = button('Next', () => next !== null && turnTo([...pages, next]));
  const pager = h('div', { class: 'actions pager', hidden: true }, back, forth);

  /** @param {string[]} chosen */
  function turnTo(chosen) {
    [pages, next] = [chosen, null];
    return refresh();
  }

  async function refresh() {
    const turn = ++asked;
    const query = { search: search.value.trim(), after: pages.at(-1) };
    /** @type {Admin.Clients} */
    const page = await call('GET', 'admin/clients', { query, signal });
    if (turn !== asked) return;
    if (page.clients.length === 0 && pages.length > 0) return void (await turnTo(pages.slice(0, -1)));
    const counts = Object.keys(TRANSPORTS).map((transport) => page.connected[transport]);
    totals.show([counts.reduce((sum, each) => sum + each), ...counts].map(count));
    next = page.next;
    [back.disabled, forth.disabled] = [pages.length === 0, next === null];
    pager.hidden = back.disabled && forth.disabled;
    const parts = [query.search && plural(page.count, 'match', 'matches'), !pager.hidden && `page ${pages.length + 1}`];
    setText(found, parts.filter(Boolean).join(', '));
    list.show(
      page.clients.map((client) => ({ key: client.id, cells: cellsOf(client, activity.history.now()) })),
      query.search
        ? empty('No client matches that')
        : empty(
            'No clients are connected',
            'WebSockets, event streams and long polls appear here while they are open.',
          ),
    );
  }

  void repeat(2000, refresh, signal);
  return [
    heading('Clients', 'Who is connected to this server, oldest first.'),
    totals.element,
    card('Connections', [found, search], h('div', 'clients', list.element), pager),
  ];
}

/** @type {(client: Admin.Client, now: number) => HTMLElement[]} */
function cellsOf({ uuid, address, userAgent, transport, since, subscriptions, subscriptionCount }, now) {
  const unshown = subscriptionCount - subscriptions.length;
  const delivered = subscriptions.reduce((sum, each) => sum + each.delivered, 0);
  return [
    h(
      'td',
      'named',
      h('div', { title: uuid ?? undefined }, uuid ? h('strong', {}, uuid) : 'No user id'),
      h('div', { class: 'muted', title: userAgent }, address, h('span', 'wide', userAgent && ` · ${userAgent}`)),
      h('div', 'muted narrow', TRANSPORTS[transport]),
      h('div', 'muted narrow', `for ${period(now - Date.parse(since))}`),
    ),
    h('td', 'wide unbroken', TRANSPORTS[transport]),
    h(
      'td',
      {},
      subscriptions.map(subscriptionView),
      subscriptionCount === 0 && h('span', 'muted', 'None'),
      unshown > 0 && h('span', 'muted', `and ${plural(unshown, 'more subscription')}`),
    ),
    h('td', 'numeric wide', `${count(delivered)}${unshown > 0 ? '+' : ''}`),
    h('td', { class: 'numeric wide', title: moment(since) }, period(now - Date.parse(since))),
  ];
}

/** @param {Admin.Client['subscriptions'][number]} subscription */
const subscriptionView = ({ channels, channelCount, filter }) =>
  h(
    'div',
    'subscription',
    h('code', 'string', channels.join(', ')),
    channelCount > channels.length && h('span', 'muted', ` and ${count(channelCount - channels.length)} more`),
    filter !== '' && h('span', {}, h('span', 'muted', ' where '), h('code', {}, filter)),
  );
