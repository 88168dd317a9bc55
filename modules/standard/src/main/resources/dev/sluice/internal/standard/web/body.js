// The body of a Request or a Response. It is text or bytes for as long as it can be: most are never read as streams,
// and then no stream is made and the library for them is not loaded.

const { fromUtf8, isObject, messageFor, utf8, viewOf, wellFormed, withoutMark } = require('./idl.js');

/**
 * @typedef {{ bodyBytes(): Uint8Array, inflatedBytes(): Uint8Array, bodyText(): string,
 *   bodyJson(mayBeEmpty: boolean): unknown }} Incoming
 *   The body of the request that is being served, which stays in Java until it is read.
 * @typedef {string | Uint8Array | Incoming} Content Never changed.
 */

const streams = () => require('./streams.js');

/** @type {WeakMap<object, Content>} What the streams that were made here hold, so that they need not be read. */
const contentOfStream = new WeakMap();

/**
 * @param {Content} content
 * @returns {content is Incoming}
 */
const isIncoming = (content) => typeof content !== 'string' && !ArrayBuffer.isView(content);

/** @param {Content} content */
const copyOfBytes = (content) =>
  typeof content === 'string' ? utf8(content) : isIncoming(content) ? content.bodyBytes() : content.slice();

/** @param {Content} content */
const textOf = (content) =>
  isIncoming(content) ? content.bodyText() : withoutMark(typeof content === 'string' ? content : fromUtf8(content));

/** @param {Content} content */
function jsonOf(content) {
  if (isIncoming(content)) return content.bodyJson(false);
  try {
    return host.json(textOf(content));
  } catch (/** @type {any} */ error) {
    throw Object.assign(error, { message: messageFor('json', error) });
  }
}

const alreadyRead = () => new TypeError('fetch: the body has been read already');

class Body {
  /** @type {Content | undefined} */
  #content;
  /** @type {any} */
  #stream;
  #taken = false;

  /**
   * @param {Content | undefined} content
   * @param {unknown} [stream] in place of content
   */
  constructor(content, stream) {
    this.#content = content;
    this.#stream = stream;
  }

  get stream() {
    if (!this.#stream) {
      const content = /** @type {Content} */ (this.#content);
      this.#stream = streams().streamOf(() => copyOfBytes(content));
      contentOfStream.set(this.#stream, content);
      if (this.#taken) this.#stream.getReader().cancel();
    }
    return this.#stream;
  }

  /** @returns {boolean} */
  get used() {
    return this.#taken || (this.#stream !== undefined && streams().isDisturbed(this.#stream));
  }

  check() {
    if (this.used) throw alreadyRead();
    if (this.#stream?.locked) throw new TypeError('fetch: the body is locked to a reader');
  }

  /**
   * Uses it up.
   * @param {number} [limit] a stream is read only until it has given more bytes than this
   * @returns {Content | Promise<Uint8Array>}
   */
  take(limit = Infinity) {
    this.check();
    this.#taken = true;
    if (this.#content === undefined) return streams().readAll(this.#stream, limit);
    this.#stream?.getReader().cancel();
    return this.#content;
  }

  /** Uses it up, and gives another with what it had. */
  move() {
    if (this.#content !== undefined) return new Body(/** @type {Content} */ (this.take()));
    this.check();
    this.#taken = true;
    return new Body(undefined, this.#stream.pipeThrough(new (streams().TransformStream)()));
  }

  clone() {
    this.check();
    if (this.#content !== undefined) return new Body(this.#content);
    const [kept, given] = this.#stream.tee();
    this.#stream = kept;
    return new Body(undefined, given);
  }
}

/**
 * The body that a script's value stands for, and the type that it implies. Tags are looked at before classes, which
 * would have to be loaded.
 * @param {any} value
 * @returns {[body: Body, type?: string]}
 */
function extract(value) {
  if (!isObject(value)) return [new Body(wellFormed(value)), 'text/plain;charset=UTF-8'];
  const bytes = viewOf(value);
  if (bytes) return [new Body(bytes.slice())];
  const tag = value[Symbol.toStringTag] ?? value.constructor?.name;
  if (tag === 'URLSearchParams') return [new Body(`${value}`), 'application/x-www-form-urlencoded;charset=UTF-8'];
  if (tag === 'FormData' && value instanceof require('./form-data.js').FormData) {
    const [content, type] = require('./forms.js').encodeForm(value);
    return [new Body(content), type];
  }
  if ((tag === 'Blob' || tag === 'File') && value instanceof require('./blob.js').Blob) {
    return [new Body(require('./blob.js').bytesOf(value)), value.type];
  }
  if (Symbol.asyncIterator in value) {
    const { ReadableStream } = streams();
    const stream = value instanceof ReadableStream ? value : ReadableStream.from(encoded(/** @type {any} */ (value)));
    const body = new Body(contentOfStream.get(stream), stream);
    body.check();
    return [body];
  }
  if (typeof value.then === 'function') throw new TypeError('fetch: the body is a Promise, so await it');
  if (Array.isArray(value) || `${value}`.startsWith('[object ')) {
    throw new TypeError(
      'fetch: body must be a string, bytes, a form, a Blob or a stream; use JSON.stringify for an object',
    );
  }
  return extract(`${value}`);
}

/**
 * As in Node, a body can be anything that yields text or bytes, such as the stream of another library.
 * @param {AsyncIterable<unknown>} chunks
 */
async function* encoded(chunks) {
  for await (const chunk of chunks) yield typeof chunk === 'string' ? utf8(chunk) : (viewOf(chunk) ?? chunk);
}

/**
 * Adds the members that read a body.
 * @param {{ prototype: object }} type
 * @param {(message: any) => Body | null} bodyOf
 */
function defineBodyReaders(type, bodyOf) {
  const take = (/** @type {unknown} */ message) => bodyOf(message)?.take() ?? '';
  /** @type {ThisType<any> & Record<string, unknown>} */
  const readers = {
    get body() {
      return bodyOf(this)?.stream ?? null;
    },
    get bodyUsed() {
      return bodyOf(this)?.used ?? false;
    },
    async text() {
      return textOf(await take(this));
    },
    async json() {
      return jsonOf(await take(this));
    },
    async bytes() {
      return copyOfBytes(await take(this));
    },
    async arrayBuffer() {
      return copyOfBytes(await take(this)).buffer;
    },
    async blob() {
      const type = this.headers.get('content-type')?.replace(/\s*;\s*/g, ';');
      return new (require('./blob.js').Blob)([copyOfBytes(await take(this))], { type });
    },
    async formData() {
      const content = await take(this);
      const bytes = isIncoming(content) ? content.inflatedBytes() : copyOfBytes(content);
      return require('./forms.js').decodeForm(bytes, this.headers.get('content-type'));
    },
  };
  Object.defineProperties(type.prototype, Object.getOwnPropertyDescriptors(readers));
}

/**
 * What was taken from a body, as text or bytes that can be sent.
 * @param {Content} content
 */
const sendable = (content) => (isIncoming(content) ? content.bodyBytes() : content);

module.exports = { Body, defineBodyReaders, extract, sendable };
