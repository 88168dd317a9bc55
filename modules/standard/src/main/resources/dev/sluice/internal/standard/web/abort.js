const { Event, EventTarget, defineHandler, fire } = require('./events.js');
const { INTERNAL, domException, interfaces, refuseUnlessInternal } = require('./idl.js');

const MAX_DELAY = 2 ** 31 - 1;

/** @type {WeakSet<object>} The reasons of signals whose time ran out. */
const timeouts = new WeakSet();

/** @type {(signal: AbortSignal, reason: unknown) => void} */
let abort;
/** @type {(signal: object) => number} */
let deadlineOf;

class AbortSignal extends EventTarget {
  #aborted = false;
  /** @type {unknown} */
  #reason;
  #deadline = Infinity;
  /** @type {Set<AbortSignal> | undefined} What `any` made of this one. */
  #followers;
  /** @type {AbortSignal[] | undefined} What `any` made this one of. */
  #sources;

  static {
    abort = (signal, reason) => signal.#abort(reason);
    deadlineOf = (signal) => (#deadline in signal ? signal.#deadline : Infinity);
  }

  constructor(/** @type {unknown} */ key = undefined) {
    refuseUnlessInternal(key);
    super();
  }

  static abort(/** @type {unknown} */ reason = undefined) {
    const signal = new AbortSignal(INTERNAL);
    signal.#abort(reason);
    return signal;
  }

  /** Unlike a timer, this does not keep its invocation open. */
  static timeout(/** @type {unknown} */ milliseconds) {
    const delay = Number(milliseconds);
    if (!(delay >= 0)) throw new TypeError('AbortSignal.timeout: the delay must be a number of milliseconds');
    const signal = new AbortSignal(INTERNAL);
    signal.#deadline = host.now() + Math.min(delay, MAX_DELAY);
    host.waitInBackground(Math.min(delay, MAX_DELAY)).then(() => {
      const reason = domException('The operation was aborted due to timeout', 'TimeoutError');
      timeouts.add(reason);
      signal.#abort(reason);
    });
    return signal;
  }

  static any(/** @type {Iterable<AbortSignal>} */ signals) {
    const given = [...signals];
    if (!given.every((each) => each instanceof AbortSignal)) {
      throw new TypeError('AbortSignal.any: each item must be an AbortSignal');
    }
    const aborted = given.find((each) => each.#aborted);
    if (aborted) return AbortSignal.abort(aborted.#reason);
    const signal = new AbortSignal(INTERNAL);
    signal.#sources = given.flatMap((each) => each.#sources ?? each);
    for (const source of signal.#sources) {
      (source.#followers ??= new Set()).add(signal);
      signal.#deadline = Math.min(signal.#deadline, source.#deadline);
    }
    return signal;
  }

  get aborted() {
    return this.#aborted;
  }

  get reason() {
    return this.#reason;
  }

  throwIfAborted() {
    if (this.#aborted) throw this.#reason;
  }

  #abort(/** @type {unknown} */ reason = domException('This operation was aborted', 'AbortError')) {
    if (this.#aborted) return;
    // All of them are aborted before any listener runs.
    const signals = [this, ...(this.#followers ?? [])];
    for (const signal of signals) {
      signal.#aborted = true;
      signal.#reason = reason;
      signal.#sources?.forEach((source) => source.#followers?.delete(signal));
    }
    for (const signal of signals) fire(signal, new Event('abort'));
  }
}
defineHandler(AbortSignal, 'abort');

class AbortController {
  #signal = new AbortSignal(INTERNAL);

  get signal() {
    return this.#signal;
  }

  abort(/** @type {unknown} */ reason = undefined) {
    abort(this.#signal, reason);
  }
}

module.exports = {
  ...interfaces({ AbortController, AbortSignal }),
  /** Milliseconds until a signal times out, or Infinity. */
  timeLeft: (/** @type {object} */ signal) => deadlineOf(signal) - host.now(),
  isTimeout: (/** @type {any} */ reason) => timeouts.has(reason),
};
