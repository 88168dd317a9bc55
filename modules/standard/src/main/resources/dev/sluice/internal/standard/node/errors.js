// Node's errors for wrong arguments. Packages test their codes, and now and then their words.

/**
 * @param {ErrorConstructor} type
 * @param {string} code
 * @param {string} message
 */
const coded = (type, code, message) => Object.assign(new type(message), { code });

/** @param {any} value */
function shown(value) {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

/**
 * A string's content is shown as Node shows it, cut short.
 * @param {any} value
 */
function described(value) {
  if (value == null) return `${value}`;
  if (typeof value === 'function') return `function ${value.name}`;
  if (typeof value === 'object') return `an instance of ${value.constructor?.name ?? 'Object'}`;
  const isLong = typeof value === 'string' && value.length > 28;
  return `type ${typeof value} (${shown(isLong ? `${value.slice(0, 25)}...` : value)})`;
}

/**
 * @param {string} name
 * @param {string} expected such as "of type number"
 * @param {unknown} value
 */
function wrongType(name, expected, value) {
  const subject = name.endsWith(' argument') ? name : `"${name}" argument`;
  return coded(TypeError, 'ERR_INVALID_ARG_TYPE', `The ${subject} must be ${expected}. Received ${described(value)}`);
}

/**
 * @param {string} name
 * @param {string} range
 * @param {any} value
 */
function outOfRange(name, range, value) {
  const isLarge = (typeof value === 'bigint' || Number.isInteger(value)) && (value > 2 ** 32 || value < -(2 ** 32));
  const received = isLarge ? shown(value).replace(/\B(?=(\d{3})+n?$)/g, '_') : shown(value);
  const message = `The value of "${name}" is out of range. It must be ${range}. Received ${received}`;
  return coded(RangeError, 'ERR_OUT_OF_RANGE', message);
}

/**
 * @param {string} name
 * @param {any} value
 * @param {number} min
 * @param {number} max
 * @returns {number}
 */
function checkNumber(name, value, min, max) {
  if (typeof value !== 'number') throw wrongType(name, 'of type number', value);
  if (!(value >= min && value <= max)) throw outOfRange(name, `>= ${min} && <= ${max}`, value);
  return value;
}

/** @type {typeof checkNumber} */
function checkInteger(name, value, min, max) {
  if (typeof value === 'number' && !Number.isInteger(value)) throw outOfRange(name, 'an integer', value);
  return checkNumber(name, value, min, max);
}

module.exports = { coded, shown, wrongType, outOfRange, checkNumber, checkInteger };
