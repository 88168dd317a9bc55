// The methods of a Buffer, except those for numbers. As in Node, they work on any Uint8Array.

const { MAX_LENGTH, encodingNamed, encodings, findEncoding } = require('./encodings.js');
const { checkInteger, coded, outOfRange, shown, wrongType } = require('./errors.js');
const { find, order } = require('./search.js');

/** @type {{ toBytes(text: string, encoding: string): Uint8Array, toText(bytes: Uint8Array, encoding: string): string }} */
const java = host;
const { fill: fillWithByte, subarray } = Uint8Array.prototype;
const INSPECT_MAX_BYTES = 50;

/**
 * @param {string} name
 * @param {unknown} value
 */
function checkBytes(name, value) {
  if (!(value instanceof Uint8Array)) throw wrongType(name, 'an instance of Buffer or Uint8Array', value);
  return value;
}

/**
 * @param {string} name
 * @param {unknown} value
 */
const checkOffset = (name, value, max = MAX_LENGTH) => checkInteger(name, value, 0, max);

/** @param {string} [name] */
const outOfBounds = (name) =>
  coded(
    RangeError,
    'ERR_BUFFER_OUT_OF_BOUNDS',
    name ? `"${name}" is outside of buffer bounds` : 'Attempt to access memory outside buffer bounds',
  );

/**
 * @param {Uint8Array} bytes
 * @param {string} encoding
 * @param {number} start
 * @param {number} end
 */
function textOf(bytes, encoding, start, end) {
  const text = java.toText(start === 0 && end === bytes.length ? bytes : subarray.call(bytes, start, end), encoding);
  if (text.length > MAX_LENGTH) {
    throw coded(Error, 'ERR_STRING_TOO_LONG', `Cannot create a string longer than ${MAX_LENGTH} characters`);
  }
  return text;
}

/**
 * Writes as many whole characters as there is room for, and gives the number of bytes.
 * @param {Uint8Array} bytes
 * @param {unknown} text
 * @param {number} offset
 * @param {number} room
 * @param {string} encoding
 */
function writeText(bytes, text, offset, room, encoding) {
  if (typeof text !== 'string') throw coded(TypeError, 'ERR_INVALID_ARG_TYPE', 'argument must be a string');
  const encoded = java.toBytes(text, encoding);
  let length = Math.min(encoded.length, room, bytes.length - offset);
  if (encoding === 'utf16le') length -= length % 2;
  while (encoding === 'utf8' && length < encoded.length && (encoded[length] & 0xc0) === 0x80) length--;
  bytes.set(encoded.subarray(0, length), offset);
  return length;
}

/**
 * @param {Uint8Array} bytes
 * @param {unknown} value
 * @param {any} offset
 * @param {unknown} encoding
 * @param {1 | -1} direction
 */
function search(bytes, value, offset, encoding, direction) {
  if (typeof offset === 'string') [offset, encoding] = [undefined, offset];
  const start = Number.isNaN(+offset) ? (direction > 0 ? 0 : bytes.length) : Math.trunc(offset) + 0;
  if (typeof value === 'number') return find(bytes, [value & 255], start, direction);
  const step = findEncoding(encoding) === 'utf16le' ? direction * 2 : direction;
  if (value instanceof Uint8Array) return find(bytes, value, start, step);
  if (typeof value !== 'string') {
    throw wrongType('value', 'one of type number or string or an instance of Buffer or Uint8Array', value);
  }
  return find(bytes, java.toBytes(value, encoding === undefined ? 'utf8' : encodingNamed(encoding)), start, step);
}

/**
 * What `fill` repeats: one byte, as a number, or several.
 * @param {any} value
 * @param {unknown} encoding
 */
function patternOf(value, encoding) {
  if (typeof value === 'string') {
    if (encoding != null && typeof encoding !== 'string') throw wrongType('encoding', 'of type string', encoding);
    const pattern = java.toBytes(value, encodingNamed(encoding || 'utf8'));
    return value === '' ? 0 : pattern;
  }
  return ArrayBuffer.isView(value) ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : value & 255;
}

/**
 * @param {string} name
 * @param {any} value
 * @param {number} max
 */
function copyPosition(name, value, max = Infinity) {
  const position = Number.isSafeInteger(Math.floor(value)) ? Math.floor(value) : 0;
  if (position < 0 || position > max) throw outOfRange(name, max < Infinity ? `>= 0 && <= ${max}` : '>= 0', position);
  return position;
}

/**
 * @param {Uint8Array} bytes
 * @param {number} size
 */
function swap(bytes, size) {
  if (bytes.length % size !== 0) {
    throw coded(RangeError, 'ERR_INVALID_BUFFER_SIZE', `Buffer size must be a multiple of ${size * 8}-bits`);
  }
  for (let start = 0; start < bytes.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return bytes;
}

/** @typedef {(this: Uint8Array, ...args: any[]) => any} Method */

/** @type {Record<PropertyKey, Method>} */
const methods = {
  /** @type {Method} */
  toString(encoding, start, end) {
    const from = start > 0 ? Math.trunc(start) : 0;
    const to = end === undefined || end > this.length ? this.length : Math.trunc(end) || 0;
    return to <= from ? '' : textOf(this, encoding === undefined ? 'utf8' : encodingNamed(encoding), from, to);
  },

  toJSON() {
    return { type: 'Buffer', data: Array.from(this) };
  },

  inspect() {
    const digits = textOf(this, 'hex', 0, INSPECT_MAX_BYTES).replace(/..(?!$)/g, '$& ');
    const more = this.length - INSPECT_MAX_BYTES;
    return `<Buffer ${digits}${more > 0 ? ` ... ${more} more byte${more > 1 ? 's' : ''}` : ''}>`;
  },

  /** Shares its bytes with this one, unlike a Uint8Array's. */
  slice(start, end) {
    return subarray.call(this, start, end);
  },

  subarray,

  equals(other) {
    return checkBytes('otherBuffer', other).length === this.length && order(this, other) === 0;
  },

  compare(target, targetStart = 0, targetEnd = target?.length, start = 0, end) {
    if (end === undefined) end = this.length;
    checkBytes('target', target);
    checkOffset('targetStart', targetStart);
    checkOffset('targetEnd', targetEnd, target.length);
    checkOffset('sourceStart', start);
    checkOffset('sourceEnd', end, this.length);
    return order(subarray.call(this, start, end), subarray.call(target, targetStart, targetEnd));
  },

  copy(target, targetStart = 0, start = 0, end = MAX_LENGTH) {
    checkBytes('target', target);
    const at = copyPosition('targetStart', targetStart);
    const from = copyPosition('sourceStart', start, this.length);
    const length = Math.min(copyPosition('sourceEnd', end) - from, this.length - from, target.length - at);
    if (length <= 0) return 0;
    target.set(subarray.call(this, from, from + length), at);
    return length;
  },

  write(text, offset, length, encoding) {
    if (offset === undefined) return writeText(this, text, 0, this.length, 'utf8');
    if (typeof offset === 'string' && length === undefined) [offset, encoding] = [0, offset];
    else if (typeof length === 'string') [length, encoding] = [undefined, length];
    checkOffset('offset', offset, this.length);
    const room = length === undefined ? this.length : checkOffset('length', length, this.length);
    return writeText(this, text, offset, room, encodingNamed(encoding || 'utf8'));
  },

  fill(value, offset, end, encoding) {
    if (typeof value === 'string') {
      if (offset === undefined || typeof offset === 'string') [offset, encoding] = [undefined, offset];
      else if (typeof end === 'string') [end, encoding] = [undefined, end];
    }
    const pattern = patternOf(value, encoding);
    const from = offset === undefined ? 0 : checkOffset('offset', offset);
    const to = offset === undefined || end === undefined ? this.length : checkOffset('end', end, this.length);
    if (from >= to) return this;
    if (typeof pattern === 'number') return fillWithByte.call(this, pattern, from, to);
    if (pattern.length === 0) {
      const received = typeof value === 'string' ? shown(value) : 'no bytes';
      throw coded(TypeError, 'ERR_INVALID_ARG_VALUE', `The argument 'value' is invalid. Received ${received}`);
    }
    const part = subarray.call(this, from, to);
    part.set(pattern.subarray(0, part.length));
    for (let filled = pattern.length; filled < part.length; filled *= 2) part.copyWithin(filled, 0, filled);
    return this;
  },

  indexOf(value, offset, encoding) {
    return search(this, value, offset, encoding, 1);
  },

  lastIndexOf(value, offset, encoding) {
    return search(this, value, offset, encoding, -1);
  },

  includes(value, offset, encoding) {
    return search(this, value, offset, encoding, 1) >= 0;
  },

  swap16() {
    return swap(this, 2);
  },

  swap32() {
    return swap(this, 4);
  },

  swap64() {
    return swap(this, 8);
  },
};
methods.toLocaleString = methods.toString;
methods[Symbol.for('nodejs.util.inspect.custom')] = methods.inspect;

// Node does not document these, but codecs such as those of MessagePack and Protocol Buffers call them.
for (const encoding of encodings) {
  const name = encoding === 'utf16le' ? 'ucs2' : encoding;
  methods[`${name}Slice`] = function (start = 0, end) {
    end ??= this.length;
    if (start > this.length) throw outOfBounds();
    if (start < 0 || end < 0 || end > this.length) throw coded(RangeError, 'ERR_OUT_OF_RANGE', 'Index out of range');
    return textOf(this, encoding, start, end);
  };
  methods[`${name}Write`] = function (text, offset = 0, length = MAX_LENGTH) {
    if (offset < 0 || offset > this.length) throw outOfBounds('offset');
    if (length < 0) throw outOfBounds('length');
    return writeText(this, text, offset, length, encoding);
  };
}

module.exports = { methods, checkBytes, checkOffset, outOfBounds, INSPECT_MAX_BYTES };
