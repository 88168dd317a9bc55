const { MAX_LENGTH, encodingNamed, findEncoding } = require('./encodings.js');
const { checkInteger, checkNumber, coded, wrongType } = require('./errors.js');
const { INSPECT_MAX_BYTES, checkBytes, checkOffset, methods, outOfBounds } = require('./methods.js');
const { order } = require('./search.js');

/** @type {{ toBytes(text: string, encoding: string): Uint8Array, toText(bytes: Uint8Array, encoding: string): string }} */
const java = host;

/**
 * Makes buffers from a Uint8Array's arguments, which are not those of `Buffer`. The two share one prototype.
 * @type {any}
 */
const Bytes = class Buffer extends Uint8Array {};

/**
 * @param {unknown} value
 * @param {unknown} [encodingOrOffset]
 * @param {unknown} [length]
 */
function Buffer(value, encodingOrOffset, length) {
  if (typeof value !== 'number') return from(value, encodingOrOffset, length);
  if (typeof encodingOrOffset === 'string') throw wrongType('string', 'of type string', value);
  return alloc(value);
}

/**
 * @param {any} value
 * @param {any} [encodingOrOffset]
 * @param {any} [length]
 * @returns {any}
 */
function from(value, encodingOrOffset, length) {
  if (typeof value === 'string') {
    const named = typeof encodingOrOffset === 'string' && encodingOrOffset !== '';
    return new Bytes(java.toBytes(value, named ? encodingNamed(encodingOrOffset) : 'utf8').buffer);
  }
  if (value instanceof Uint8Array) return new Bytes(value);
  if (value instanceof ArrayBuffer) return viewOf(value, +encodingOrOffset || 0, length);
  if (typeof value === 'object' && value !== null) {
    const inner = value.valueOf?.();
    if (inner != null && inner !== value && (typeof inner === 'string' || typeof inner === 'object')) {
      return from(inner, encodingOrOffset, length);
    }
    if (value.length !== undefined || value.buffer instanceof ArrayBuffer) return copyOf(value);
    if (value.type === 'Buffer' && Array.isArray(value.data)) return copyOf(value.data);
    const text = value[Symbol.toPrimitive]?.('string');
    if (typeof text === 'string') return from(text, encodingOrOffset);
  }
  const expected = 'of type string or an instance of Buffer, ArrayBuffer, or Array or an Array-like Object';
  throw wrongType('first argument', expected, value);
}

/**
 * @param {ArrayBuffer} memory
 * @param {number} offset
 * @param {any} length
 */
function viewOf(memory, offset, length) {
  const room = memory.byteLength - offset;
  if (room < 0) throw outOfBounds('offset');
  if (length > room) throw outOfBounds('length');
  return new Bytes(memory, offset, length === undefined ? room : length > 0 ? length : 0);
}

/** @param {ArrayLike<number>} items */
function copyOf(items) {
  if (typeof items.length !== 'number' || !(items.length > 0)) return new Bytes(0);
  const bytes = new Bytes(items.length);
  bytes.set(items);
  return bytes;
}

/**
 * Every buffer has memory of its own, all zeros: there is no pool, and so nothing unsafe.
 * @param {unknown} size
 */
const allocUnsafe = (size) => new Bytes(checkNumber('size', size, 0, MAX_LENGTH));

/**
 * @param {unknown} size
 * @param {unknown} [fill]
 * @param {unknown} [encoding]
 */
function alloc(size, fill, encoding) {
  const bytes = allocUnsafe(size);
  return fill === undefined || bytes.length === 0 ? bytes : bytes.fill(fill, 0, bytes.length, encoding);
}

/**
 * @param {Uint8Array[]} list
 * @param {number} [length]
 */
function concat(list, length) {
  if (!Array.isArray(list)) throw wrongType('list', 'an instance of Array', list);
  if (list.length === 0) return new Bytes(0);
  if (length !== undefined) checkOffset('length', length);
  let total = 0;
  for (let i = 0; i < list.length; i++) {
    total += (list[i] instanceof Uint8Array ? list[i] : checkBytes(`list[${i}]`, list[i])).length;
  }
  const whole = allocUnsafe(length ?? total);
  for (let i = 0, at = 0; i < list.length && at < whole.length; at += list[i++].length) {
    whole.set(at + list[i].length > whole.length ? list[i].subarray(0, whole.length - at) : list[i], at);
  }
  return whole;
}

/**
 * @param {any} view
 * @param {number} [offset] in elements, as is the length
 * @param {number} [length]
 */
function copyBytesFrom(view, offset = 0, length) {
  if (!isTypedArray(view)) throw wrongType('view', 'an instance of TypedArray', view);
  checkInteger('offset', offset, 0, Number.MAX_SAFE_INTEGER);
  if (length !== undefined) checkInteger('length', length, 0, Number.MAX_SAFE_INTEGER);
  const part = view.subarray(offset, length === undefined ? length : offset + length);
  return new Bytes(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
}

/** @type {(value: any) => boolean} */
const isTypedArray = (value) => ArrayBuffer.isView(value) && !(value instanceof DataView);

/**
 * @param {unknown} value
 * @param {unknown} [encoding]
 */
function byteLength(value, encoding) {
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return value.byteLength;
  if (typeof value !== 'string') {
    throw wrongType('string', 'of type string or an instance of Buffer or ArrayBuffer', value);
  }
  switch (encoding === undefined ? 'utf8' : findEncoding(encoding)) {
    case 'latin1':
    case 'ascii':
      return value.length;
    case 'utf16le':
      return value.length * 2;
    case 'hex':
      return value.length >>> 1;
    case 'base64':
    case 'base64url':
      return ((value.length - (value.endsWith('==') ? 2 : value.endsWith('=') ? 1 : 0)) * 3) >>> 2;
    default:
      return utf8Length(value);
  }
}

/** @param {string} text */
function utf8Length(text) {
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const point = /** @type {number} */ (text.codePointAt(i));
    length += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    if (point >= 0x10000) i++;
  }
  return length;
}

// Members are enumerable, as Node's are: packages such as safer-buffer copy them with for...in.
Object.assign(Bytes.prototype, methods, require('./numbers.js'));
Object.defineProperties(Bytes.prototype, {
  constructor: { value: Buffer },
  parent: {
    enumerable: true,
    get() {
      return this instanceof Uint8Array ? this.buffer : undefined;
    },
  },
  offset: {
    enumerable: true,
    get() {
      return this instanceof Uint8Array ? this.byteOffset : undefined;
    },
  },
});
Object.assign(Buffer, {
  prototype: Bytes.prototype,
  poolSize: 8192,
  from,
  of: (/** @type {number[]} */ ...items) => new Bytes(items),
  copyBytesFrom,
  alloc,
  allocUnsafe,
  allocUnsafeSlow: allocUnsafe,
  concat,
  byteLength,
  isBuffer: (/** @type {unknown} */ value) => value instanceof Bytes,
  isEncoding: (/** @type {unknown} */ name) => typeof name === 'string' && findEncoding(name) !== undefined,
  compare: (/** @type {unknown} */ a, /** @type {unknown} */ b) => order(checkBytes('buf1', a), checkBytes('buf2', b)),
});
Object.defineProperty(Buffer, Symbol.species, { value: Bytes, configurable: true });
Object.setPrototypeOf(Buffer, Uint8Array);

/** @param {unknown} size */
function SlowBuffer(size) {
  return allocUnsafe(size);
}

/** @param {any} input */
function contentOf(input) {
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  if (!isTypedArray(input)) throw wrongType('input', 'an instance of ArrayBuffer, Buffer, or TypedArray', input);
  return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
}

/**
 * Only well-formed bytes come back from text as they were.
 * @param {unknown} input
 */
function isUtf8(input) {
  const bytes = contentOf(input);
  const text = java.toText(bytes, 'utf8');
  return !text.includes('\uFFFD') || order(java.toBytes(text, 'utf8'), bytes) === 0;
}

/** @type {Record<string, RegExp | null | undefined>} For each character set, what it lacks. */
const LACKING = { utf8: null, utf16le: null, latin1: /[^\0-\xff]/gu, ascii: /[^\0-\x7f]/gu };

/**
 * @param {unknown} source
 * @param {unknown} fromEncoding
 * @param {unknown} toEncoding
 */
function transcode(source, fromEncoding, toEncoding) {
  const bytes = checkBytes('source', source);
  const [before = '', after = ''] = [fromEncoding, toEncoding].map(findEncoding);
  const lacking = LACKING[after];
  if (LACKING[before] === undefined || lacking === undefined) {
    throw coded(Error, 'U_ILLEGAL_ARGUMENT_ERROR', 'Unable to transcode Buffer [U_ILLEGAL_ARGUMENT_ERROR]');
  }
  const text = java.toText(bytes, before);
  return from(lacking ? text.replace(lacking, '?') : text, after);
}

/** @param {string} message */
const invalidCharacter = (message) => new (require('web/exception').DOMException)(message, 'InvalidCharacterError');

/** @param {unknown} text */
function btoa(text) {
  if (/[^\0-\xff]/.test(`${text}`)) throw invalidCharacter('btoa: text must be Latin-1; codec/base64 takes any text');
  return java.toText(java.toBytes(`${text}`, 'latin1'), 'base64');
}

/** @param {unknown} text */
function atob(text) {
  const padded = `${text}`.replace(/[\t\n\f\r ]/g, '');
  const digits = padded.length % 4 === 0 ? padded.replace(/==?$/, '') : padded;
  if (digits.length % 4 === 1 || /[^A-Za-z\d+/]/.test(digits)) throw invalidCharacter('atob: text must be Base64');
  return java.toText(java.toBytes(digits, 'base64'), 'latin1');
}

module.exports = {
  Buffer,
  SlowBuffer,
  get Blob() {
    return Reflect.get(globalThis, 'Blob');
  },
  get File() {
    return Reflect.get(globalThis, 'File');
  },
  atob,
  btoa,
  isUtf8,
  isAscii: (/** @type {unknown} */ input) => contentOf(input).every((byte) => byte < 0x80),
  transcode,
  constants: { MAX_LENGTH, MAX_STRING_LENGTH: MAX_LENGTH },
  kMaxLength: MAX_LENGTH,
  kStringMaxLength: MAX_LENGTH,
  INSPECT_MAX_BYTES,
};
