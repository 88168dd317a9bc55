// The screen of all functions, and that of one.

import { errorsOf, runsOf } from './activity.js';
import { call } from './api.js';
import { chart, plot } from './chart.js';
import { fill, h, setText } from './dom.js';
import { count, duration, plural, rate } from './format.js';
import { logsCard } from './logs.js';
import { badge, button, confirmed, empty, heading, table, toast } from './widgets.js';

/** @import { Activity, Span } from './activity.js' */
/** @import { Visit } from './app.js' */

/** @type {Record<string, string>} */
const WHILE_STOPPED = {
  before: 'Messages will pass untouched, so what it would have blocked or changed gets through.',
  after: 'It will get none of the events that happen while it is stopped.',
  window: 'It will get none of the messages that come while it is stopped. Windows that have begun will wait.',
  request: 'Its path will answer 404, unless another function matches it.',
  interval: 'It will not run until you start it.',
};

/** @param {Visit} visit */
export const functionsScreen = (visit) => (visit.subject ? oneFunction(visit) : allFunctions(visit));

/** @param {Visit} visit */
function allFunctions({ activity, signal }) {
  const [about, list, notices] = [h('span'), h('div'), h('p', 'notices')];
  /** @type {ReturnType<typeof functionRow>[]} */
  let rows = [];
  let shown = '';
  activity.watch(({ version, functions, warnings }) => {
    setText(notices, warnings.map(({ message }) => `Function ${message}.`).join('\n'));
    notices.hidden = warnings.length === 0;
    setText(
      about,
      `Version ${version} has ${plural(functions.length, 'function')}. Totals run from the server's start.`,
    );
    // Rows are updated in place, so that they keep the keyboard's focus.
    const identity = JSON.stringify(functions.map(({ name, trigger, on }) => [name, trigger, on]));
    if (identity !== shown) {
      shown = identity;
      rows = functions.map((each) => functionRow(each, activity));
      fill(
        list,
        rows.length === 0
          ? empty('This version has no functions', 'Add one under ', h('code', {}, 'functions'), ' in sluice.yaml.')
          : table(
              [
                'Function',
                ['Trigger', 'wide'],
                'State',
                ['Trend', 'wide'],
                ['Rate', 'numeric'],
                ['p95', 'numeric wide'],
                ['Runs', 'numeric wide'],
                ['Errors', 'numeric'],
              ],
              rows.map((row) => row.element),
            ),
      );
    }
    rows.forEach((row, index) => row.update(functions[index]));
  }, signal);
  return [
    heading('Functions', about),
    notices,
    charts(activity, undefined, signal),
    h('div', 'card functions', list),
    logsCard(undefined, signal),
  ];
}

/**
 * @param {Admin.FunctionStatus} first
 * @param {Activity} activity
 */
function functionRow({ name, trigger, on }, activity) {
  const [state, trend] = [badge(''), plot('accent')];
  const [pace, slow, runs, errors] = ['numeric', 'numeric wide', 'numeric wide', 'numeric'].map((kind) =>
    h('td', kind),
  );
  return {
    element: h(
      'tr',
      {},
      h('th', { scope: 'row' }, h('a', { href: `#/functions/${encodeURIComponent(name)}` }, name)),
      h('td', 'wide', h('span', 'muted', trigger), ' ', h('code', {}, on.join(', '))),
      h('td', {}, state),
      h('td', 'wide trend', trend.element),
      pace,
      slow,
      runs,
      errors,
    ),
    /** @param {Admin.FunctionStatus} status */
    update(status) {
      const spans = activity.history(name);
      const latest = spans.at(-1);
      const p95 = activity.percentile(latest?.buckets ?? [], 0.95);
      showState(state, status.state);
      trend.draw(series(spans, (span) => span.runs / span.seconds));
      setText(pace, latest ? rate(latest.runs / latest.seconds) : '–');
      setText(slow, Number.isNaN(p95) ? '–' : duration(p95));
      setText(runs, count(runsOf(status)));
      setText(errors, count(errorsOf(status)));
      errors.classList.toggle('bad', errorsOf(status) > 0);
    },
  };
}

/** @param {Visit} visit */
function oneFunction({ activity, subject: name, signal }) {
  const find = () => activity.status?.functions.find((each) => each.name === name);
  const [about, state] = [h('span'), badge('')];
  const toggle = button('Stop', async () => {
    const status = find();
    if (status) await startOrStop(status);
    await activity.refresh();
  });
  const totals = totalsCard();
  const body = h('div', 'stack', charts(activity, name, signal), totals.element, logsCard(name, signal));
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
    totals.update(status);
  }, signal);
  return [heading(name, about, state, toggle), missing, body];
}

/** @param {Admin.FunctionStatus} status */
async function startOrStop({ name, state, trigger }) {
  const starts = state === 'stopped';
  if (!starts && !(await confirmed(`Stop ${name}?`, WHILE_STOPPED[trigger.split('-')[0]], 'Stop'))) return;
  await call('POST', `admin/functions/${encodeURIComponent(name)}/${starts ? 'start' : 'stop'}`);
  toast(`${starts ? 'Started' : 'Stopped'} ${name}`);
}

function totalsCard() {
  /** @type {[string, (status: Admin.FunctionStatus) => number][]} */
  const totals = [
    ['OK', (status) => status.outcomes.ok],
    ['Aborted', (status) => status.outcomes.aborted],
    ['Failed', (status) => status.outcomes.failed],
    ['Over budget', (status) => status.overBudget],
    ['Unavailable', (status) => status.outcomes.unavailable],
    ['In flight', (status) => status.inFlight],
    ['Backlog', (status) => status.backlog],
    ['Dead letters', (status) => status.deadLetters],
  ];
  const values = totals.map(() => h('dd'));
  return {
    element: h(
      'dl',
      'card totals',
      totals.map(([label], index) => h('div', {}, h('dt', {}, label), values[index])),
    ),
    /** @param {Admin.FunctionStatus} status */
    update: (status) => totals.forEach(([, read], index) => setText(values[index], count(read(status)))),
  };
}

/** @type {(activity: Activity, name: string | undefined, signal: AbortSignal) => HTMLElement} */
function charts(activity, name, signal) {
  const [pace, errors, latency] = [
    chart('Rate', 'accent', rate),
    chart('Errors', 'bad', rate),
    chart('Latency, p95', 'violet', duration),
  ];
  activity.watch(({ functions }) => {
    const spans = activity.history(name);
    const chosen = functions.filter((each) => name === undefined || each.name === name);
    const total = (/** @type {typeof runsOf} */ of) => count(chosen.reduce((sum, each) => sum + of(each), 0));
    const [p95, p50] = [0.95, 0.5].map((share) => series(spans, (span) => activity.percentile(span.buckets, share)));
    const median = p50.at(-1)?.value ?? NaN;
    pace.draw(
      `${total(runsOf)} in all`,
      series(spans, (span) => span.runs / span.seconds),
    );
    errors.draw(
      `${total(errorsOf)} in all`,
      series(spans, (span) => span.errors / span.seconds),
    );
    latency.draw(Number.isNaN(median) ? 'no runs just now' : `median ${duration(median)}`, p95, p50);
  }, signal);
  return h('div', 'charts', pace.element, errors.element, latency.element);
}

/** @type {(spans: Span[], measure: (span: Span) => number) => import('./chart.js').Series} */
const series = (spans, measure) => spans.map((span) => ({ time: span.time, value: measure(span) }));

/** @type {(element: HTMLElement, state: string) => void} */
function showState(element, state) {
  setText(element, state);
  element.className = `badge ${{ running: 'good', stopped: '' }[state] ?? 'warn'}`;
}
