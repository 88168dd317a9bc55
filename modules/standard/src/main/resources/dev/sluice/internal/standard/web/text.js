const { concat, dictionary, interfaces, needs, utf8, viewOf, withoutMark } = require('./idl.js');

const NO_BYTES = new Uint8Array();

class TextEncoder {
  get encoding() {
    return 'utf-8';
  }

  encode(text = '') {
    return utf8(text);
  }

  encodeInto(/** @type {unknown} */ text, /** @type {unknown} */ target) {
    needs('TextEncoder.encodeInto', arguments.length, 2);
    if (!(target instanceof Uint8Array)) throw new TypeError('TextEncoder.encodeInto: the target must be a Uint8Array');
    // No more characters can fit than there are bytes. Half of a pair at the cut takes three, and so does not.
    const bytes = utf8(`${text}`.slice(0, target.length));
    let written = Math.min(bytes.length, target.length);
    while (written < bytes.length && (bytes[written] & 0xc0) === 0x80) written--;
    target.set(bytes.subarray(0, written));
    let read = 0;
    for (let i = 0; i < written; i++) read += bytes[i] >= 0xf0 ? 2 : (bytes[i] & 0xc0) === 0x80 ? 0 : 1;
    return { read, written };
  }
}

class TextDecoder {
  /** @type {string} */
  #encoding;
  #fatal;
  #ignoreBOM;
  /** @type {Uint8Array} The start of a character that the next chunk will finish. */
  #unfinished = NO_BYTES;
  #started = false;

  constructor(/** @type {unknown} */ label = 'utf-8', /** @type {unknown} */ options = undefined) {
    const { fatal, ignoreBOM } = dictionary('TextDecoder', options);
    this.#encoding = label === 'utf-8' ? label : host.encodingOf(`${label}`);
    if (!this.#encoding) throw new RangeError(`TextDecoder: the encoding '${label}' is not supported`);
    this.#fatal = Boolean(fatal);
    this.#ignoreBOM = Boolean(ignoreBOM);
  }

  get encoding() {
    return this.#encoding;
  }

  get fatal() {
    return this.#fatal;
  }

  get ignoreBOM() {
    return this.#ignoreBOM;
  }

  /** @returns {string} */
  decode(/** @type {unknown} */ input = NO_BYTES, /** @type {unknown} */ options = undefined) {
    const given = viewOf(input);
    if (!given) throw new TypeError('TextDecoder.decode: input must be bytes');
    const isLast = !dictionary('TextDecoder.decode', options).stream;
    const bytes = this.#unfinished.length > 0 ? concat([this.#unfinished, given]) : given;
    const [text, left] = host.decode(bytes, this.#encoding, this.#fatal, isLast) ?? [null, 0];
    const keepsMark = this.#ignoreBOM || this.#started || !this.#encoding.startsWith('utf-');
    this.#unfinished = left > 0 ? bytes.slice(-left) : NO_BYTES;
    this.#started = !isLast && (this.#started || Boolean(text));
    if (text === null) throw new TypeError(`TextDecoder.decode: input is not valid ${this.#encoding}`);
    return keepsMark ? text : withoutMark(text);
  }
}

module.exports = interfaces({ TextEncoder, TextDecoder });
