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
    const bytes = require('node:buffer').Buffer.concat([this.#unfinished, given]);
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

module.exports = { ...require('node:buffer'), TextEncoder, TextDecoder };
