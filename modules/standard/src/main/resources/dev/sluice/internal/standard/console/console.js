/** @param {Error} error */
const errorText = (error) =>
  `${error.stack ?? error}`
    .split('\n')
    .filter((line) => !/^ {4}at (.*\()?(sluice:|native\)|<)/.test(line))
    .join('\n');

/**
 * JSON, extended to what JSON would drop or refuse.
 * @param {object} root
 */
function objectText(root) {
  /** @type {{ original: unknown, shown: unknown }[]} */
  const ancestors = [];
  return JSON.stringify(root, function (_, value) {
    if (typeof value === 'bigint') return `${value}`;
    if (typeof value !== 'object' || value === null) return value;
    while (ancestors.length > 0 && ancestors.at(-1)?.shown !== this) ancestors.pop();
    if (ancestors.some(({ original }) => original === value)) return '[Circular]';
    let shown = value;
    if (value instanceof Error) shown = { ...value, name: value.name, message: value.message };
    else if (value instanceof Map || value instanceof Set) shown = [...value];
    else if (value instanceof RegExp) return `${value}`;
    ancestors.push({ original: value, shown });
    return shown;
  });
}

/** @param {unknown} value */
function text(value) {
  try {
    if (value instanceof Error) return errorText(value);
    if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`;
    return typeof value === 'object' && value !== null ? `${objectText(value)}` : String(value);
  } catch {
    return '[a value that cannot be shown]';
  }
}

/**
 * Joins the arguments, after filling %s, %d and the like in the first.
 * @param {unknown[]} values
 */
function format(values) {
  if (values.length > 1 && typeof values[0] === 'string' && values[0].includes('%')) {
    const rest = values.slice(1);
    const filled = values[0].replace(/%[%sdifjoOc]/g, (slot) => {
      if (slot === '%%') return '%';
      if (rest.length === 0) return slot;
      const value = rest.shift();
      if (slot === '%d' || slot === '%f') return `${Number(text(value))}`;
      if (slot === '%i') return `${parseInt(text(value))}`;
      return slot === '%c' ? '' : text(value);
    });
    values = [filled, ...rest];
  }
  return values.map(text).join(' ');
}

/** @param {'debug' | 'info' | 'warn' | 'error'} level */
const at =
  (level) =>
  (/** @type {unknown[]} */ ...values) => {
    host[level](format(values));
  };

/** @type {Map<unknown, number>} */
const timers = new Map();

module.exports = {
  log: at('info'),
  info: at('info'),
  debug: at('debug'),
  trace: at('debug'),
  warn: at('warn'),
  error: at('error'),
  dir: (/** @type {unknown} */ value) => at('info')(value),
  table: (/** @type {unknown} */ value) => at('info')(value),
  assert(/** @type {unknown} */ condition, /** @type {unknown[]} */ ...values) {
    if (!condition) at('error')('Assertion failed:', format(values));
  },
  time(label = 'default') {
    timers.set(label, Date.now());
  },
  timeEnd(label = 'default') {
    const started = timers.get(label);
    if (started !== undefined) at('info')(`${label}: ${Date.now() - started} ms`);
    timers.delete(label);
  },
};
