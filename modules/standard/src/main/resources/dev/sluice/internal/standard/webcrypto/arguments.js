// Reads the arguments of Web Crypto as Web IDL does, and makes its errors.

/** The length of each hash's block and of its result, in bits. */
const HASHES = new Map([
  ['SHA-1', { name: 'SHA-1', block: 512, size: 160 }],
  ['SHA-256', { name: 'SHA-256', block: 512, size: 256 }],
  ['SHA-384', { name: 'SHA-384', block: 1024, size: 384 }],
  ['SHA-512', { name: 'SHA-512', block: 1024, size: 512 }],
]);

/**
 * @param {'NotSupported' | 'Syntax' | 'InvalidAccess' | 'Data' | 'Operation' | 'TypeMismatch' | 'QuotaExceeded'} kind
 * @param {string} message
 * @returns {Error}
 */
const failure = (kind, message) => new (require('web/exception').DOMException)(message, `${kind}Error`);

/**
 * Calls Java, whose refusals are plain errors that begin with the name of its function.
 * @param {string} what failed, if it does
 * @param {() => any} call
 */
function attempt(what, call) {
  try {
    return call();
  } catch (/** @type {any} */ error) {
    const kind = error.name === 'DataError' ? 'Data' : error.name === 'OperationError' ? 'Operation' : undefined;
    throw kind ? failure(kind, error.message.replace(/^\S+/, `${what}:`)) : error;
  }
}

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {ArrayBuffer | ArrayBufferView}
 */
function binary(name, value) {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return value;
  throw new TypeError(`${name} must be an ArrayBuffer, a typed array or a DataView`);
}

/** @type {(name: string, value: unknown) => ArrayBuffer | ArrayBufferView | undefined} */
const optionalBinary = (name, value) => (value === undefined ? value : binary(name, value));

/** @param {ArrayBuffer | ArrayBufferView} value */
const copyOf = (value) =>
  ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice()
    : new Uint8Array(value.slice(0));

/**
 * @param {string} name
 * @param {any} value
 */
function integer(name, value, max = 2 ** 32 - 1) {
  const number = Math.trunc(value);
  if (!(number >= 0 && number <= max)) throw new TypeError(`${name} must be a number from 0 to ${max}`);
  return number;
}

/**
 * @template {string} T
 * @param {string} name
 * @param {unknown} value
 * @param {readonly T[]} choices
 */
function oneOf(name, value, choices) {
  const text = /** @type {T} */ (`${value}`);
  if (!choices.includes(text)) throw new TypeError(`${name} must be one of ${choices.join(', ')}, not '${text}'`);
  return text;
}

/**
 * Finds an algorithm, which is given as its name in any case, or as an object with that name.
 * @template T
 * @param {string} name
 * @param {any} algorithm
 * @param {Map<string, T>} known by their names in upper case
 */
function lookUp(name, algorithm, known) {
  const given = typeof algorithm === 'object' && algorithm !== null ? algorithm.name : algorithm;
  if (given === undefined) throw new TypeError(`${name} must be a name, or an object with a name`);
  const found = known.get(given) ?? known.get(`${given}`.toUpperCase());
  if (found === undefined) throw failure('NotSupported', `Unrecognized algorithm name: ${given}`);
  return found;
}

/** @param {unknown} hash */
const hashOf = (hash, name = 'algorithm.hash') => lookUp(name, hash, HASHES);

module.exports = { failure, attempt, binary, optionalBinary, copyOf, integer, oneOf, lookUp, hashOf };
