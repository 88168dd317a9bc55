// The rate, errors and latency of one function or of all.

import { errorsOf, runsOf } from './activity.js';
import { chart } from './chart.js';
import { h } from './dom.js';
import { count, duration, rate } from './format.js';
import { select } from './widgets.js';

/** @import { Activity } from './activity.js' */
/** @import { Span } from './history.js' */

const MAX_POINTS = 120;

/** Longer than this with no counts, the server was away. */
const GAP_MS = 30_000;

/** @param {Activity} activity */
export function rangeSelect(activity) {
  const choices = [
    ['hour', 'Last hour'],
    ['live', 'Live'],
  ];
  const element = select('Range of the charts', choices, activity.range, () => activity.setRange(element.value));
  return element;
}

/** @type {(activity: Activity, name: string | undefined, signal: AbortSignal) => HTMLElement} */
export function functionCharts(activity, name, signal) {
  const [pace, errors, latency] = [
    chart('Rate', 'accent', rate),
    chart('Errors', 'bad', rate),
    chart('Latency, p95', 'violet', duration),
  ];
  activity.watch(({ functions }) => {
    const spans = activity.spans(name, MAX_POINTS);
    const chosen = functions.filter((each) => name === undefined || each.name === name);
    const total = (/** @type {typeof runsOf} */ of) => count(chosen.reduce((sum, each) => sum + of(each), 0));
    const [p95, p50] = [0.95, 0.5].map((share) => series(spans, (span) => activity.percentile(span.buckets, share)));
    const median = p50.at(-1)?.value ?? NaN;
    pace.draw(`${total(runsOf)} in all`, runRates(spans));
    errors.draw(
      `${total(errorsOf)} in all`,
      series(spans, (span) => span.errors / span.seconds),
    );
    latency.draw(Number.isNaN(median) ? 'no runs just now' : `median ${duration(median)}`, p95, p50);
  }, signal);
  return h('div', 'charts', pace.element, errors.element, latency.element);
}

/** @param {Span[]} spans */
export const runRates = (spans) => series(spans, (span) => span.runs / span.seconds);

/** @type {(spans: Span[], measure: (span: Span) => number) => import('./chart.js').Series} */
const series = (spans, measure) =>
  spans.flatMap((span, index) => {
    const start = span.time - 1000 * span.seconds;
    const point = { time: span.time, value: measure(span) };
    return index > 0 && start - spans[index - 1].time > GAP_MS ? [{ time: start, value: NaN }, point] : [point];
  });
