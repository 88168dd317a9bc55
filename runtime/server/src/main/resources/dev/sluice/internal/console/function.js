// The screen of one function.

import { call } from './api.js';
import { fill, h, setText } from './dom.js';
import { failuresCard } from './failures.js';
import { count } from './format.js';
import { functionCharts, rangeSelect } from './function-charts.js';
import { logsCard } from './logs.js';
import { sourceView } from './source.js';
import { testerView } from './tester.js';
import { badge, button, confirmed, empty, functionAddress, heading, toast, totalsCard } from './widgets.js';

/** @import { Visit } from './app.js' */

/** @type {Record<string, string>} */
const WHILE_STOPPED = {
  before: 'Messages will pass untouched, so what it would have blocked or changed gets through.',
  after: 'It will get none of the events that happen while it is stopped.',
  window: 'It will get none of the messages that come while it is stopped. Windows that have begun will wait.',
  request: 'Its path will answer 404, unless another function matches it.',
  interval: 'It will not run until you start it.',
};

/** @type {[string, (status: Admin.FunctionStatus) => number][]} */
const TOTALS = [
  ['OK', (status) => status.outcomes.ok],
  ['Aborted', (status) => status.outcomes.aborted],
  ['Failed', (status) => status.outcomes.failed],
  ['Over budget', (status) => status.overBudget],
  ['Unavailable', (status) => status.outcomes.unavailable],
  ['In flight', (status) => status.inFlight],
  ['Backlog', (status) => status.backlog],
  ['Dead letters', (status) => status.deadLetters],
];

/** @type {{id: string, title: string, only?: string, build: (visit: Visit, status: Admin.FunctionStatus) => HTMLElement[]}[]} */
const VIEWS = [
  { id: '', title: 'Overview', build: overview },
  { id: 'source', title: 'Source', build: sourceView },
  { id: 'test', title: 'Test', only: 'request', build: testerView },
];

/** @param {Visit} visit */
export function functionScreen(visit) {
  const { activity, subject: name, signal } = visit;
  const find = () => activity.status?.functions.find((each) => each.name === name);
  const [about, state, body] = [h('span'), badge(''), h('div', 'stack')];
  const toggle = button('Stop', async () => {
    const status = find();
    if (status) await startOrStop(status);
    await activity.refresh();
  });
  const missing = empty(
    'No such function',
    'The current version has none of this name. ',
    h('a', { href: '#/functions' }, 'See those it has.'),
  );
  missing.hidden = true;
  activity.watch(() => {
    const status = find();
    missing.hidden = status !== undefined;
    for (const part of [body, toggle, state, about]) part.hidden = status === undefined;
    if (!status) return;
    setText(about, `${status.trigger} · ${status.on.join(', ')} · ${status.file}`);
    setText(toggle, status.state === 'stopped' ? 'Start' : 'Stop');
    showState(state, status.state);
    if (!body.hasChildNodes()) fill(body, views(visit, status));
  }, signal);
  return [heading(name, about, state, toggle), missing, body];
}

/** @type {(visit: Visit, status: Admin.FunctionStatus) => HTMLElement[]} */
function views(visit, status) {
  const offered = VIEWS.filter(({ only }) => only === undefined || only === status.trigger);
  const chosen = offered.find(({ id }) => id === visit.view) ?? VIEWS[0];
  const tabs = offered.map(({ id, title }) =>
    h('a', { href: functionAddress(status.name, id), 'aria-current': id === chosen.id && 'page' }, title),
  );
  return [h('div', 'tabs', tabs, chosen === VIEWS[0] && rangeSelect(visit.activity)), ...chosen.build(visit, status)];
}

/** @param {Visit} visit */
function overview({ activity, subject: name, signal }) {
  const totals = totalsCard(TOTALS.map(([label]) => label));
  activity.watch(({ functions }) => {
    const status = functions.find((each) => each.name === name);
    if (status) totals.show(TOTALS.map(([, read]) => count(read(status))));
  }, signal);
  return [
    functionCharts(activity, name, signal),
    totals.element,
    failuresCard(activity, name, signal),
    logsCard(name, signal),
  ];
}

/** @param {Admin.FunctionStatus} status */
async function startOrStop({ name, state, trigger }) {
  const starts = state === 'stopped';
  if (!starts && !(await confirmed(`Stop ${name}?`, WHILE_STOPPED[trigger.split('-')[0]], 'Stop'))) return;
  await call('POST', `admin/functions/${encodeURIComponent(name)}/${starts ? 'start' : 'stop'}`);
  toast(`${starts ? 'Started' : 'Stopped'} ${name}`);
}

/** @type {(element: HTMLElement, state: string) => HTMLElement} */
export function showState(element, state) {
  setText(element, state);
  element.className = `badge ${{ running: 'good', stopped: '' }[state] ?? 'warn'}`;
  return element;
}
