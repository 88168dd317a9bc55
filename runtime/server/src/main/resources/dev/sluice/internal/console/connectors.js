// Sources and sinks.

import { h } from './dom.js';
import { count, moment, period, rate } from './format.js';
import { refill } from './live.js';
import { badge, card, empty, heading } from './widgets.js';

/** @type {Record<string, {tone: string, means: string}>} */
const STATES = {
  connecting: { tone: '', means: 'It has just started.' },
  running: { tone: 'good', means: 'It is connected.' },
  paused: { tone: 'warn', means: 'It has as many records under way as it may.' },
  standby: { tone: '', means: 'Another node runs it.' },
  retrying: { tone: 'bad', means: 'Its last attempt failed.' },
  disconnected: { tone: 'bad', means: 'The broker is lost, or refuses it.' },
  failed: { tone: 'bad', means: 'Its client could not start, and is tried again.' },
};

/** @param {Admin.Connector} connector */
export const isInTrouble = ({ state }) => STATES[state]?.tone === 'bad';

/** @param {import('./app.js').Visit} visit */
export function connectorsScreen({ activity, signal }) {
  const lists = { source: h('div', 'rows'), sink: h('div', 'rows') };
  activity.watch(() => {
    for (const [kind, list] of Object.entries(lists)) {
      const rows = activity.connectors
        .filter((connector) => connector.kind === kind)
        .map((connector) => connectorRow(connector, activity));
      // Each row's parts are kept apart, so that an error stays selected while the figures change.
      if (rows.length > 0 && rows.length === list.querySelectorAll('.connector').length) {
        rows.forEach((row, index) => refill(list.children[index], [...row.children]));
      } else {
        const none = empty(`No ${kind}s`, 'Add one under ', h('code', {}, `${kind}s`), ' in sluice.yaml.');
        refill(list, rows.length > 0 ? rows : [none]);
      }
    }
  }, signal);
  return [
    heading('Connectors', "Sources bring messages in, and sinks send them on. Totals run from the server's start."),
    card('Sources', [], lists.source),
    card('Sinks', [], lists.sink),
  ];
}

/** @type {(connector: Admin.Connector, activity: import('./activity.js').Activity) => HTMLElement} */
function connectorRow(connector, activity) {
  const { name, kind, state, url, channels, lag, messages, deadLetters, lost, gaps, lastError, lastErrorAt } =
    connector;
  const ends = [h('code', {}, url), h('code', 'string', channels.join(', '))];
  const [from, to] = kind === 'source' ? ends : ends.reverse();
  const pace = activity.rateOf(connector);
  /** @type {(label: string, value: string | HTMLElement, tone?: string) => HTMLElement} */
  const figure = (label, value, tone = '') => h('div', {}, h('dt', {}, label), h('dd', tone, value));
  return h(
    'div',
    'connector',
    h(
      'div',
      {},
      h(
        'p',
        'actions',
        h('strong', {}, name),
        Object.assign(badge(state, STATES[state]?.tone), { title: STATES[state]?.means }),
      ),
      h('p', {}, from, h('span', 'muted', ' → '), to),
    ),
    h(
      'dl',
      'totals',
      figure('Rate', Number.isNaN(pace) ? '–' : rate(pace)),
      figure('Messages', count(messages)),
      figure('Lag', lag === null ? '–' : count(lag)),
      figure('Dead letters', deadLetters > 0 ? h('a', { href: '#/dead-letters' }, count(deadLetters)) : '0'),
    ),
    !!gaps && h('p', 'notices', `At least ${count(lost ?? 0)} of its messages were removed before it had sent them.`),
    lastErrorAt === null
      ? []
      : [
          h(
            'p',
            { class: 'muted', title: moment(lastErrorAt) },
            `Last error, ${period(activity.history.now() - Date.parse(lastErrorAt))} ago`,
          ),
          h('pre', `problem ${isInTrouble(connector) ? '' : 'past'}`, lastError),
        ],
  );
}
