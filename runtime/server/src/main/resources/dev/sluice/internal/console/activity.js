// Asks for the functions' counts each second. The server keeps only totals, so the history is the console's own.

import { call, pause } from './api.js';
import { reason } from './format.js';

const WINDOW_MS = 120_000;

/** @typedef {{runs: number, errors: number, buckets: number[]}} Counts */
/** @typedef {Counts & {time: number, seconds: number}} Span What happened in the `seconds` up to `time`. */

export class Activity extends EventTarget {
  /** @type {Admin.Status | undefined} */
  status;
  /** Why the last request failed, if it did. */
  trouble = '';
  /** @type {{time: number, functions: Admin.FunctionStatus[]}[]} */
  #samples = [];
  #asked = 0;
  #answered = 0;

  /** @param {AbortSignal} signal */
  async poll(signal) {
    while (!signal.aborted) {
      await this.refresh();
      await pause(1000);
    }
  }

  async refresh() {
    const turn = ++this.#asked;
    try {
      const status = await call('GET', 'admin/functions', { signal: AbortSignal.timeout(10_000) });
      if (turn < this.#answered) return;
      this.#answered = turn;
      this.#record(status);
      this.trouble = '';
    } catch (error) {
      this.trouble = error instanceof DOMException ? 'The server does not answer.' : reason(error);
    }
    this.dispatchEvent(new Event('change'));
  }

  /**
   * Calls the listener now if there is a status, and then for each new one.
   * @param {(status: Admin.Status) => void} listener
   * @param {AbortSignal} signal
   */
  watch(listener, signal) {
    const tell = () => this.status && listener(this.status);
    this.addEventListener('change', tell, { signal });
    tell();
  }

  /**
   * A span for each sample, reaching back over `reach` of them to smooth the curve.
   * @param {string | undefined} name A function, or else all of them.
   * @returns {Span[]}
   */
  history(name, reach = 3) {
    const samples = this.#samples;
    return samples.slice(1).map((sample, index) => {
      const from = samples[Math.max(0, index + 1 - reach)];
      const seconds = (sample.time - from.time) / 1000;
      return { time: sample.time, seconds, ...growth(from.functions, sample.functions, name) };
    });
  }

  /**
   * The time within which that share of the runs ended, estimated from the histogram. NaN if there were none.
   * @param {number[]} buckets
   * @param {number} share
   */
  percentile(buckets, share) {
    const bounds = this.status?.bucketsMs ?? [];
    let rank = share * buckets.reduce((sum, runs) => sum + runs, 0);
    for (const [index, runs] of buckets.entries()) {
      const lower = bounds[index - 1] ?? 0;
      if (runs > 0 && rank <= runs) return lower + ((bounds[index] ?? lower) - lower) * (rank / runs);
      rank -= runs;
    }
    return NaN;
  }

  /** @param {Admin.Status} status */
  #record(status) {
    this.status = status;
    const time = performance.now();
    // An early refresh would give a rate over a moment, which is noise.
    if (time - (this.#samples.at(-1)?.time ?? -Infinity) < 500) return;
    this.#samples = [
      ...this.#samples.filter((sample) => time - sample.time <= WINDOW_MS),
      { time, functions: status.functions },
    ];
  }
}

/** @param {Admin.FunctionStatus} status */
export const errorsOf = ({ outcomes }) => outcomes.failed + outcomes.unavailable;

/** @param {Admin.FunctionStatus} status */
export const runsOf = (status) => status.outcomes.ok + status.outcomes.aborted + errorsOf(status);

/** @type {(earlier: Admin.FunctionStatus[], later: Admin.FunctionStatus[], name?: string) => Counts} */
function growth(earlier, later, name) {
  /** @type {Counts} */
  const sum = { runs: 0, errors: 0, buckets: [] };
  for (const now of later.filter((each) => name === undefined || each.name === name)) {
    const then = earlier.find((each) => each.name === now.name);
    // Counts fall when the server restarts.
    if (!then || runsOf(now) < runsOf(then)) continue;
    sum.runs += runsOf(now) - runsOf(then);
    sum.errors += Math.max(0, errorsOf(now) - errorsOf(then));
    sum.buckets = now.latency.buckets.map(
      (runs, i) => (sum.buckets[i] ?? 0) + Math.max(0, runs - then.latency.buckets[i]),
    );
  }
  return sum;
}
