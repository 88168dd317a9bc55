// The screen of all functions.

import { errorsOf, runsOf } from './activity.js';
import { plot } from './chart.js';
import { h, setText } from './dom.js';
import { failuresCard } from './failures.js';
import { count, duration, plural, rate } from './format.js';
import { functionCharts, rangeSelect, runRates } from './function-charts.js';
import { functionScreen, showState } from './function.js';
import { liveTable } from './live.js';
import { logsCard } from './logs.js';
import { badge, empty, functionAddress, heading } from './widgets.js';

/** @import { Activity } from './activity.js' */
/** @import { Visit } from './app.js' */

const TREND_POINTS = 40;

/** @param {Visit} visit */
export const functionsScreen = (visit) => (visit.subject ? functionScreen(visit) : allFunctions(visit));

/** @param {Visit} visit */
function allFunctions({ activity, signal }) {
  const [about, notices] = [h('span'), h('p', { class: 'notices', hidden: true })];
  const list = liveTable([
    'Function',
    ['Trigger', 'wide'],
    'State',
    ['Trend', 'wide'],
    ['Rate', 'numeric'],
    ['p95', 'numeric wide'],
    ['Runs', 'numeric wide'],
    ['Errors', 'numeric'],
  ]);
  activity.watch(({ version, functions, warnings }) => {
    setText(notices, warnings.map(({ message }) => `Function ${message}.`).join('\n'));
    notices.hidden = warnings.length === 0;
    setText(
      about,
      `Version ${version} has ${plural(functions.length, 'function')}. Totals run from the server's start.`,
    );
    list.show(
      functions.map((status) => ({ key: status.name, cells: cellsOf(status, activity) })),
      empty('This version has no functions', 'Add one under ', h('code', {}, 'functions'), ' in sluice.yaml.'),
    );
  }, signal);
  return [
    heading('Functions', about, h('span', 'wide', rangeSelect(activity))),
    notices,
    h('div', 'stack', functionCharts(activity, undefined, signal), h('div', 'card functions', list.element)),
    failuresCard(activity, undefined, signal),
    logsCard(undefined, signal),
  ];
}

/** @type {(status: Admin.FunctionStatus, activity: Activity) => HTMLElement[]} */
function cellsOf(status, activity) {
  const { name, trigger, on, state } = status;
  const spans = activity.spans(name, TREND_POINTS);
  const latest = spans.at(-1);
  const p95 = activity.percentile(latest?.buckets ?? [], 0.95);
  const trend = plot('accent');
  trend.draw(runRates(spans));
  return [
    h('th', { scope: 'row', class: 'named' }, h('a', { href: functionAddress(name), title: name }, name)),
    h(
      'td',
      'wide named',
      h('div', { title: on.join(', ') }, h('span', 'muted', trigger), ' ', h('code', {}, on.join(', '))),
    ),
    h('td', {}, showState(badge(''), state)),
    h('td', 'wide trend', trend.element),
    h('td', 'numeric', latest ? rate(latest.runs / latest.seconds) : '–'),
    h('td', 'numeric wide', Number.isNaN(p95) ? '–' : duration(p95)),
    h('td', 'numeric wide', count(runsOf(status))),
    h('td', `numeric ${errorsOf(status) > 0 ? 'bad' : ''}`, count(errorsOf(status))),
  ];
}
