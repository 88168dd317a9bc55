// The streams that convert text and that compress.

const { interfaces, messageFor, needs, utf8, viewOf } = require('./idl.js');
const { TransformStream } = /** @type {any} */ (require('./streams.js'));
const { TextDecoder } = require('./text.js');

/** @typedef {{ enqueue(chunk: unknown): void }} Controller */

class Transform {
  #stream;

  /** @param {object} transformer */
  constructor(transformer) {
    this.#stream = new TransformStream(transformer);
  }

  get readable() {
    return this.#stream.readable;
  }

  get writable() {
    return this.#stream.writable;
  }
}

/**
 * @param {Controller} controller
 * @param {{ length: number }} chunk
 */
function enqueueUnlessEmpty(controller, chunk) {
  if (chunk.length > 0) controller.enqueue(chunk);
}

/**
 * @param {string} caller
 * @param {unknown} chunk
 */
function bytesOf(caller, chunk) {
  const bytes = viewOf(chunk);
  if (!bytes) throw new TypeError(`${caller}: each chunk must be bytes`);
  return bytes;
}

class TextEncoderStream extends Transform {
  constructor() {
    let halfOfPair = '';
    super({
      transform(/** @type {unknown} */ chunk, /** @type {Controller} */ controller) {
        const text = `${halfOfPair}${chunk}`;
        halfOfPair = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : '';
        enqueueUnlessEmpty(controller, utf8(halfOfPair ? text.slice(0, -1) : text));
      },
      flush: (/** @type {Controller} */ controller) => enqueueUnlessEmpty(controller, utf8(halfOfPair)),
    });
  }

  get encoding() {
    return 'utf-8';
  }
}

class TextDecoderStream extends Transform {
  #decoder;

  constructor(/** @type {unknown} */ label = 'utf-8', /** @type {unknown} */ options = undefined) {
    const decoder = new TextDecoder(label, options);
    super({
      transform: (/** @type {unknown} */ chunk, /** @type {Controller} */ controller) =>
        enqueueUnlessEmpty(controller, decoder.decode(bytesOf('TextDecoderStream', chunk), { stream: true })),
      flush: (/** @type {Controller} */ controller) => enqueueUnlessEmpty(controller, decoder.decode()),
    });
    this.#decoder = decoder;
  }

  get encoding() {
    return this.#decoder.encoding;
  }

  get fatal() {
    return this.#decoder.fatal;
  }

  get ignoreBOM() {
    return this.#decoder.ignoreBOM;
  }
}

let lastCodec = 0;

/**
 * A transformer over one of Java's codecs, which is opened by the first chunk and lasts at most as long as its invocation.
 * @param {string} caller
 * @param {unknown} format
 * @param {boolean} compresses
 */
function codec(caller, format, compresses) {
  const name = `${format}`;
  if (!['gzip', 'deflate', 'deflate-raw'].includes(name)) {
    throw new TypeError(`${caller}: the format must be gzip, deflate or deflate-raw, not '${name}'`);
  }
  let id = 0;
  const close = () => void host.closeCodec(id);

  /**
   * @param {Uint8Array | null} bytes null at the end
   * @param {Controller} controller
   */
  function run(bytes, controller) {
    if (id === 0) host.openCodec((id = ++lastCodec), name, compresses);
    let chunks;
    try {
      chunks = host.runCodec(id, bytes);
    } catch (/** @type {any} */ error) {
      close();
      throw new error.constructor(messageFor(caller, error));
    }
    if (bytes === null) close();
    for (const chunk of chunks) controller.enqueue(chunk);
  }

  return {
    transform: (/** @type {unknown} */ chunk, /** @type {Controller} */ controller) =>
      run(bytesOf(caller, chunk), controller),
    flush: (/** @type {Controller} */ controller) => run(null, controller),
    cancel: close,
  };
}

class CompressionStream extends Transform {
  constructor(/** @type {unknown} */ format) {
    needs('CompressionStream', arguments.length, 1);
    super(codec('CompressionStream', format, true));
  }
}

class DecompressionStream extends Transform {
  constructor(/** @type {unknown} */ format) {
    needs('DecompressionStream', arguments.length, 1);
    super(codec('DecompressionStream', format, false));
  }
}

module.exports = interfaces({ TextEncoderStream, TextDecoderStream, CompressionStream, DecompressionStream });
