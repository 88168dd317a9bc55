// The `process` global: the project's vars, and what packages look at to tell where they run. Nothing here is the
// server's own. It answers as bundlers' stand-ins for browsers do, so that a package takes the path without Node's modules.

/** @type {{ vars: Record<string, string> }} */
const { vars } = JSON.parse(host);

/** Under its own name, tsc would look for Node's modules. */
const builtIn = require;

const { now } = Date;
const started = now();

/** @param {[number, number]} [since] */
function hrtime(since = [0, 0]) {
  const nanos = (now() - started) * 1e6 - (since[0] * 1e9 + since[1]);
  return [Math.floor(nanos / 1e9), nanos % 1e9];
}
hrtime.bigint = () => BigInt(now() - started) * 1000000n;

/** No event is ever emitted. */
const ignoreListener = () => process;

/** @type {object} */
const process = {
  env: vars,
  browser: true,
  title: 'sluice',
  platform: 'browser',
  version: '',
  versions: {},
  argv: [],
  execArgv: [],
  pid: 1,
  cwd: () => '/',
  uptime: () => (now() - started) / 1000,
  hrtime,
  /**
   * @param {Function} callback
   * @param {unknown[]} values
   */
  nextTick(callback, ...values) {
    if (typeof callback !== 'function') throw new TypeError('process.nextTick: the callback must be a function');
    builtIn('timers').queueMicrotask(() => callback(...values));
  },
  emitWarning: (/** @type {unknown} */ warning) => builtIn('console').warn(`${warning}`),
  on: ignoreListener,
  once: ignoreListener,
  off: ignoreListener,
  addListener: ignoreListener,
  removeListener: ignoreListener,
  removeAllListeners: ignoreListener,
  listeners: () => [],
  emit: () => false,
};

module.exports = process;
