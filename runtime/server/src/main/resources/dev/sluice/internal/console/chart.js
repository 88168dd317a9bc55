// Draws a measure over time.

import { fill, h, setText, svg } from './dom.js';
import { clock, period } from './format.js';

/** @typedef {{time: number, value: number}[]} Series Oldest first. A value of NaN is a break in the line. */

const WIDTH = 600;
const HEIGHT = 100;
const MIN_WINDOW_MS = 20_000;

/** @param {string} tone */
export function plot(tone) {
  const element = svg('svg', {
    class: `plot ${tone}`,
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    preserveAspectRatio: 'none',
    'aria-hidden': 'true',
  });
  return {
    element,
    /**
     * Gives the value at the top of the plot.
     * @param {...Series} all
     */
    draw(...all) {
      const top = roundUp(Math.max(0, ...all.flat().map(({ value }) => value || 0)));
      fill(
        element,
        all.map((series, index) => svg('g', { class: index ? 'second' : 'first' }, shapes(series, top))),
      );
      return top;
    },
  };
}

/**
 * A plot under its latest value, or under the one that is pointed at.
 * @param {string} title
 * @param {string} tone
 * @param {(value: number) => string} format
 */
export function chart(title, tone, format) {
  const picture = plot(tone);
  const [latest, remark, scale, start] = [h('strong'), h('span', 'muted'), h('span', 'scale'), h('span')];
  const marker = h('span', { class: 'marker', hidden: true });
  const frame = h('div', { class: 'frame', pointermove: point, pointerleave: point }, scale, picture.element, marker);
  /** @type {{note: string, series: Series}} */
  let shown = { note: '', series: [] };
  /** How far back the pointer is, as a share of the window. */
  let pointed = NaN;

  /** @param {PointerEvent} event */
  function point({ type, clientX }) {
    const { right, width } = frame.getBoundingClientRect();
    pointed = type === 'pointerleave' ? NaN : (right - clientX) / width;
    describe();
  }

  function describe() {
    const { note, series } = shown;
    const back = (/** @type {Series[0]} */ { time }) => ((series.at(-1)?.time ?? 0) - time) / windowOf(series);
    const distance = (/** @type {Series[0]} */ each) => Math.abs(back(each) - pointed);
    const nearest = Number.isNaN(pointed) ? undefined : series.toSorted((a, b) => distance(a) - distance(b))[0];
    const value = (nearest ?? series.at(-1))?.value ?? NaN;
    setText(latest, Number.isNaN(value) ? '–' : format(value));
    setText(remark, nearest ? `at ${clock(Date.now() - performance.now() + nearest.time)}` : note);
    marker.hidden = !nearest;
    if (nearest) marker.style.right = `${100 * back(nearest)}%`;
  }

  return {
    element: h(
      'section',
      { class: 'card chart', 'aria-label': title },
      h('h2', {}, title),
      h('p', {}, latest, remark),
      frame,
      h('div', 'axis', start, h('span', {}, 'now')),
    ),
    /** @type {(note: string, ...all: Series[]) => void} */
    draw(note, ...all) {
      shown = { note, series: all[0] };
      describe();
      setText(start, `${period(windowOf(all[0]))} ago`);
      setText(scale, format(picture.draw(...all)));
    },
  };
}

/**
 * The window widens as history builds up, so that a chart is not mostly blank.
 * @param {Series} series
 */
const windowOf = (series) => Math.max(MIN_WINDOW_MS, (series.at(-1)?.time ?? 0) - (series[0]?.time ?? 0));

/** @param {number} most */
function roundUp(most) {
  if (most === 0) return 1;
  const unit = 10 ** Math.floor(Math.log10(most));
  return unit * ([1, 2, 3, 5, 8].find((step) => step * unit >= most) ?? 10);
}

/** @type {(series: Series, top: number) => Element[]} */
function shapes(series, top) {
  const end = series.at(-1)?.time ?? 0;
  const span = windowOf(series);
  /** @type {number[][][]} */
  const stretches = [[]];
  for (const { time, value } of series) {
    if (Number.isNaN(value)) stretches.push([]);
    else stretches.at(-1)?.push([WIDTH * (1 - (end - time) / span), HEIGHT * (1 - value / top)]);
  }
  return stretches
    .filter((points) => points.length > 0)
    .flatMap((points) => {
      // The step of no length makes a lone point show as a dot.
      const line = `M${points.join('L')}h0`;
      return [
        svg('path', { class: 'area', d: `${line}V${HEIGHT}H${points[0][0]}Z` }),
        svg('path', { class: points.length > 1 ? 'curve' : 'curve dot', d: line }),
      ];
    });
}
