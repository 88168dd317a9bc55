// Asks for the counts of functions and connectors each second, and keeps two minutes of them beside the server's hour.

import { call, pause } from './api.js';
import { reason } from './format.js';
import { RunHistory, sumOf } from './history.js';

const WINDOW_MS = 120_000;
const HISTORY_EVERY_MS = 5000;

/** How many samples a rate is taken over: few for the live charts, and as long as a step of the hour otherwise. */
const LIVE_REACH = 3;
const STEP_REACH = 10;

/** @import { Counts, Span } from './history.js' */

export class Activity extends EventTarget {
  /** @type {Admin.Status | undefined} */
  status;
  /** @type {Admin.Connector[]} */
  connectors = [];
  history = new RunHistory();
  /** What charts show: `hour` or `live`. */
  range = 'hour';
  /** Why the last request failed, if it did. */
  trouble = '';
  /** @type {{time: number, functions: Admin.FunctionStatus[], connectors: Admin.Connector[]}[]} */
  #samples = [];
  #asked = 0;
  #answered = 0;

  /** @param {AbortSignal} signal */
  async poll(signal) {
    for (let historyDue = 0; !signal.aborted; await pause(1000)) {
      if (performance.now() >= historyDue) {
        historyDue = Infinity;
        void this.history.refresh().then(() => {
          historyDue = performance.now() + HISTORY_EVERY_MS;
          this.dispatchEvent(new Event('change'));
        });
      }
      await this.refresh();
    }
  }

  async refresh() {
    const turn = ++this.#asked;
    try {
      const [status, { connectors }] = await Promise.all(
        ['functions', 'connectors'].map((list) =>
          call('GET', `admin/${list}`, { signal: AbortSignal.timeout(10_000) }),
        ),
      );
      if (turn < this.#answered) return;
      this.#answered = turn;
      this.#record(status, connectors);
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
   * Calls the listener as soon as the version is known, and whenever another takes over.
   * @param {() => unknown} listener
   * @param {AbortSignal} signal
   */
  watchVersion(listener, signal) {
    let last = NaN;
    this.watch(({ version }) => {
      if (version !== last) listener();
      last = version;
    }, signal);
  }

  /** @param {string} range */
  setRange(range) {
    this.range = range;
    this.dispatchEvent(new Event('change'));
  }

  /**
   * What happened over the chosen range, up to the present.
   * @param {string | undefined} name A function, or else all of them.
   * @param {number} most About how many spans the hour is cut into.
   * @returns {Span[]}
   */
  spans(name, most) {
    const last = this.#samples.length - 1;
    if (this.range === 'live') return this.#samples.slice(1).map((_, i) => this.#spanUpTo(i + 1, LIVE_REACH, name));
    if (last < 1) return this.history.spans(name, most);
    const present = this.#spanUpTo(last, STEP_REACH, name);
    return [...this.history.spans(name, most).filter(({ time }) => time < present.time), present];
  }

  /** @type {(index: number, reach: number, name?: string) => Span} */
  #spanUpTo(index, reach, name) {
    const [from, to] = [this.#samples[Math.max(0, index - reach)], this.#samples[index]];
    return { time: to.time, seconds: (to.time - from.time) / 1000, ...growth(from.functions, to.functions, name) };
  }

  /**
   * Its messages a second, or NaN if that is not known yet.
   * @param {Admin.Connector} connector
   */
  rateOf({ name, kind }) {
    const recent = this.#samples
      .slice(-STEP_REACH - 1)
      .flatMap(({ time, connectors }) =>
        connectors
          .filter((each) => each.name === name && each.kind === kind)
          .map(({ messages }) => ({ time, messages })),
      );
    if (recent.length < 2) return NaN;
    const [from, to] = [recent[0], recent[recent.length - 1]];
    return (1000 * Math.max(0, to.messages - from.messages)) / (to.time - from.time);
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

  /** @type {(status: Admin.Status, connectors: Admin.Connector[]) => void} */
  #record(status, connectors) {
    this.status = status;
    this.connectors = connectors;
    const time = performance.now();
    // An early refresh would give a rate over a moment, which is noise.
    if (time - (this.#samples.at(-1)?.time ?? -Infinity) < 500) return;
    this.#samples = [
      ...this.#samples.filter((sample) => time - sample.time <= WINDOW_MS),
      { time, functions: status.functions, connectors },
    ];
  }
}

/** @param {Admin.FunctionStatus} status */
export const errorsOf = ({ outcomes }) => outcomes.failed + outcomes.unavailable;

/** @param {Admin.FunctionStatus} status */
export const runsOf = (status) => status.outcomes.ok + status.outcomes.aborted + errorsOf(status);

/** @type {(earlier: Admin.FunctionStatus[], later: Admin.FunctionStatus[], name?: string) => Counts} */
function growth(earlier, later, name) {
  const chosen = later.filter((each) => name === undefined || each.name === name);
  return sumOf(
    chosen.flatMap((now) => {
      const then = earlier.find((each) => each.name === now.name);
      // Counts fall when the server restarts.
      if (!then || runsOf(now) < runsOf(then)) return [];
      return {
        runs: runsOf(now) - runsOf(then),
        errors: Math.max(0, errorsOf(now) - errorsOf(then)),
        buckets: now.latency.buckets.map((runs, i) => Math.max(0, runs - then.latency.buckets[i])),
      };
    }),
  );
}
