/** @param {unknown} name */
const isEncoding = (name) => /^(utf-?8|hex|base64(url)?|latin1|binary|ascii|utf-?16le|ucs-?2)$/i.test(`${name}`);

/** Node's Buffer, whose constructor takes other arguments than this class's does. */
class Bytes extends Uint8Array {
  /**
   * @param {string} [encoding]
   * @param {number} [start]
   * @param {number} [end]
   */
  toString(encoding, start, end) {
    return host.asText(this.subarray(start, end), encoding);
  }

  toJSON() {
    return { type: 'Buffer', data: [...this] };
  }

  /**
   * Shares its bytes with this one, unlike an array's.
   * @param {number} [start]
   * @param {number} [end]
   */
  slice(start, end) {
    return this.subarray(start, end);
  }

  /** @param {Uint8Array} other */
  compare(other) {
    const at = this.findIndex((byte, i) => i < other.length && byte !== other[i]);
    return Math.sign(at < 0 ? this.length - other.length : this[at] - other[at]);
  }

  /** @param {Uint8Array} other */
  equals(other) {
    return this.compare(other) === 0;
  }

  /** @param {Uint8Array} target */
  copy(target, targetStart = 0, start = 0, end = this.length) {
    const part = this.subarray(start, Math.min(end, start + target.length - targetStart));
    target.set(part, targetStart);
    return part.length;
  }

  /**
   * @param {string} text
   * @param {...(number | string)} rest the offset, the most bytes to write and the encoding, each optional
   */
  write(text, ...rest) {
    const [offset = 0, length] = rest.filter((each) => typeof each === 'number');
    return from(
      text,
      rest.find((each) => typeof each === 'string'),
    ).copy(this, offset, 0, length);
  }

  /**
   * @param {any} value
   * @param {number} [start]
   * @param {number} [end]
   */
  fill(value, start, end) {
    if (typeof value === 'number') return super.fill(value, start, end);
    const pattern = from(value);
    this.subarray(start, end).forEach((_, i, part) => (part[i] = pattern[i % pattern.length]));
    return this;
  }

  /** @param {any} value */
  indexOf(value, offset = 0) {
    if (typeof value === 'number') return super.indexOf(value, offset);
    return this.toString('latin1').indexOf(from(value).toString('latin1'), offset < 0 ? this.length + offset : offset);
  }

  /** @param {any} value */
  includes(value, offset = 0) {
    return this.indexOf(value, offset) >= 0;
  }
}

const NUMBER_TYPES = {
  Int8: 1,
  UInt8: 1,
  Int16: 2,
  UInt16: 2,
  Int32: 4,
  UInt32: 4,
  BigInt64: 8,
  BigUInt64: 8,
  Float: 4,
  Double: 8,
};
for (const [name, size] of Object.entries(NUMBER_TYPES)) {
  const type = name.replace('UInt', 'Uint').replace('Float', 'Float32').replace('Double', 'Float64');
  const view = (/** @type {Bytes} */ bytes) =>
    /** @type {any} */ (new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  for (const order of size === 1 ? [''] : ['LE', 'BE']) {
    for (const spelling of [name, name.replace('UInt', 'Uint')]) {
      Object.assign(Bytes.prototype, {
        /** @this {Bytes} */
        [`read${spelling}${order}`](offset = 0) {
          return view(this)[`get${type}`](offset, order === 'LE');
        },
        /** @this {Bytes} */
        [`write${spelling}${order}`](/** @type {unknown} */ value, offset = 0) {
          view(this)[`set${type}`](offset, value, order === 'LE');
          return offset + size;
        },
      });
    }
  }
}

/**
 * @param {any} value
 * @param {any} [encodingOrOffset]
 * @param {number} [length]
 * @returns {Bytes}
 */
function from(value, encodingOrOffset, length) {
  const create = /** @type {any} */ (Bytes);
  if (typeof value === 'string') return new create(host.from(value, encodingOrOffset).buffer);
  if (value instanceof ArrayBuffer) return new create(value, encodingOrOffset, length);
  const items = value?.type === 'Buffer' ? value.data : value;
  if (typeof items?.length !== 'number') throw new TypeError('Buffer.from: value must be a string, an array or bytes');
  return new create(items);
}

/**
 * @param {number} size
 * @param {unknown} [fill]
 */
function alloc(size, fill) {
  if (typeof size !== 'number') throw new TypeError('Buffer.alloc: size must be a number');
  return fill === undefined ? new Bytes(size) : new Bytes(size).fill(fill);
}

/**
 * @param {Uint8Array[]} list
 * @param {number} [length]
 */
function concat(list, length) {
  const whole = new Bytes(length ?? list.reduce((sum, part) => sum + part.length, 0));
  list.reduce((offset, part) => offset + Bytes.prototype.copy.call(part, whole, offset), 0);
  return whole;
}

/**
 * @param {unknown} value
 * @param {string} [encoding]
 */
function Buffer(value, encoding) {
  return typeof value === 'number' ? alloc(value) : from(value, encoding);
}
Object.assign(Buffer, {
  prototype: Bytes.prototype,
  from,
  alloc,
  allocUnsafe: alloc,
  concat,
  isEncoding,
  isBuffer: (/** @type {unknown} */ value) => value instanceof Bytes,
  byteLength: (/** @type {any} */ value, /** @type {string} */ encoding) =>
    value.byteLength ?? from(value, encoding).length,
  compare: (/** @type {Uint8Array} */ a, /** @type {Uint8Array} */ b) => from(a).compare(b),
});

class TextEncoder {
  get encoding() {
    return 'utf-8';
  }

  encode(text = '') {
    return host.from(`${text}`);
  }
}

class TextDecoder {
  #unfinished = new Uint8Array();
  #started = false;

  constructor(label = 'utf-8', { fatal = false, ignoreBOM = false } = {}) {
    /** @type {string} */
    this.encoding = host.charsetName(`${label}`);
    if (!this.encoding) throw new RangeError(`TextDecoder: the encoding '${label}' is not supported`);
    this.fatal = Boolean(fatal);
    this.ignoreBOM = Boolean(ignoreBOM);
  }

  /** @param {ArrayBuffer | ArrayBufferView} input */
  decode(input = new Uint8Array(), { stream = false } = {}) {
    if (!ArrayBuffer.isView(input) && !(input instanceof ArrayBuffer))
      throw new TypeError('TextDecoder.decode: input must be bytes');
    const given = ArrayBuffer.isView(input)
      ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
      : new Uint8Array(input);
    const bytes = concat([this.#unfinished, given]);
    // A character that is cut short waits for the next chunk: the longest start that decodes cleanly is taken.
    const cut =
      (stream &&
        [0, 1, 2, 3].find(
          (held) => host.decode(bytes.subarray(0, Math.max(0, bytes.length - held)), this.encoding, true) !== null,
        )) ||
      0;
    this.#unfinished = bytes.subarray(bytes.length - cut);
    const text = host.decode(bytes.subarray(0, bytes.length - cut), this.encoding, this.fatal);
    if (text === null) throw new TypeError(`TextDecoder.decode: input is not valid ${this.encoding}`);
    const keepsMark = this.ignoreBOM || this.#started;
    this.#started = stream && (this.#started || text !== '');
    return keepsMark ? text : text.replace(/^\uFEFF/, '');
  }
}

/** @param {string} message */
const invalidCharacter = (message) => Object.assign(new Error(message), { name: 'InvalidCharacterError' });

/** @param {unknown} text */
function btoa(text) {
  if (/[^\0-\xff]/.test(`${text}`)) throw invalidCharacter('btoa: text must be Latin-1; codec/base64 takes any text');
  return from(`${text}`, 'latin1').toString('base64');
}

/** @param {unknown} text */
function atob(text) {
  const padded = `${text}`.replace(/[\t\n\f\r ]/g, '');
  const digits = padded.length % 4 === 0 ? padded.replace(/==?$/, '') : padded;
  if (digits.length % 4 === 1 || /[^A-Za-z\d+/]/.test(digits)) throw invalidCharacter('atob: text must be Base64');
  return from(digits, 'base64').toString('latin1');
}

module.exports = { Buffer, TextEncoder, TextDecoder, atob, btoa };
