// The last hour of runs, which the server keeps.

import { call } from './api.js';

const WINDOW_MS = 3_600_000;
const STEP_MS = 10_000;

/** @typedef {{runs: number, errors: number, buckets: number[]}} Counts */
/** @typedef {Counts & {time: number, seconds: number}} Span What happened in the `seconds` up to `time`. */

/** @type {Counts} */
const NOTHING = { runs: 0, errors: 0, buckets: [] };

/** @param {Counts[]} all */
export const sumOf = (all) =>
  all.reduce(
    (sum, { runs, errors, buckets }) => ({
      runs: sum.runs + runs,
      errors: sum.errors + errors,
      buckets: buckets.length === 0 ? sum.buckets : buckets.map((each, index) => each + (sum.buckets[index] ?? 0)),
    }),
    NOTHING,
  );

export class RunHistory {
  /**
   * Times are those of `performance.now`. The counts of all functions together are under no name.
   * @type {{time: number, seconds: number, counts: Map<string | undefined, Counts>}[]}
   */
  #steps = [];
  /** @type {string | undefined} */
  #after;
  #serverOrigin = performance.timeOrigin;

  #told = () => {};

  /** Resolves once the server has been asked for its time. */
  known = new Promise((resolve) => (this.#told = () => resolve(undefined)));

  /** Never rejects. */
  async refresh() {
    /** @type {Admin.Activity | null} */
    const reply = await call('GET', 'admin/activity', {
      query: { after: this.#after },
      signal: AbortSignal.timeout(30_000),
    }).catch(() => null);
    this.#told();
    if (!reply) return;
    this.#serverOrigin = Date.parse(reply.time) - performance.now();
    this.#after = reply.steps.at(-1)?.time ?? this.#after;
    const added = reply.steps.map(({ time, durationMs, functions }) => ({
      time: Date.parse(time) - this.#serverOrigin,
      seconds: durationMs / 1000,
      counts: new Map([[undefined, sumOf(functions)], ...functions.map(byName)]),
    }));
    this.#steps = [...this.#steps, ...added].filter(({ time }) => performance.now() - time <= WINDOW_MS);
  }

  /** By the server's clock, since the browser's may be wrong. */
  now() {
    return this.#serverOrigin + performance.now();
  }

  /**
   * Steps are joined so that there are about `most` spans at most.
   * @param {string | undefined} name A function, or else all of them.
   * @param {number} most
   * @returns {Span[]}
   */
  spans(name, most) {
    const width = STEP_MS * Math.ceil(this.#steps.length / most);
    return Array.from(Map.groupBy(this.#steps, ({ time }) => Math.floor(time / width)).values(), (steps) => ({
      time: steps[steps.length - 1].time,
      seconds: steps.reduce((sum, { seconds }) => sum + seconds, 0),
      ...sumOf(steps.map(({ counts }) => counts.get(name) ?? NOTHING)),
    }));
  }
}

/** @type {(counts: Counts & {name: string}) => [string | undefined, Counts]} */
const byName = (counts) => [counts.name, counts];
