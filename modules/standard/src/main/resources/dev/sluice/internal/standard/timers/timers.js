const MAX_DELAY = 2 ** 31 - 1;

/** A timer can be cleared after it is due and before its callback has run, so this has the last word. */
const active = new Set();
let lastId = 0;

/**
 * @param {string} name
 * @param {boolean} repeats
 */
const starter =
  (name, repeats) =>
  (/** @type {unknown} */ callback, /** @type {unknown} */ delay, /** @type {unknown[]} */ ...args) => {
    if (typeof callback !== 'function') throw new TypeError(`${name}: callback must be a function`);
    if (!host.hasRoom()) throw new RangeError(`${name}: an invocation may have ${host.maxPending} timers pending`);
    const id = ++lastId;
    const milliseconds = Number(delay) >= 1 && Number(delay) <= MAX_DELAY ? Number(delay) : 1;
    const wait = () =>
      host.wait(id, milliseconds).then(() => {
        if (!active.has(id)) return;
        if (repeats) wait();
        else active.delete(id);
        callback(...args);
      });
    active.add(id);
    wait();
    return id;
  };

/** @param {unknown} id */
function clear(id) {
  if (active.delete(Number(id))) host.cancel(Number(id));
}

/**
 * @param {unknown} callback
 * @param {unknown[]} args
 */
function setImmediate(callback, ...args) {
  if (typeof callback !== 'function') throw new TypeError('setImmediate: callback must be a function');
  const id = ++lastId;
  active.add(id);
  host.nextTask().then(() => {
    if (active.delete(id)) callback(...args);
  });
  return id;
}

module.exports = {
  setImmediate,
  clearImmediate: clear,
  setTimeout: starter('setTimeout', false),
  setInterval: starter('setInterval', true),
  clearTimeout: clear,
  clearInterval: clear,
  /** @param {unknown} callback */
  queueMicrotask(callback) {
    if (typeof callback !== 'function') throw new TypeError('queueMicrotask: callback must be a function');
    (async () => {})().then(() => callback());
  },
};
