const { concat, dictionary, fromUtf8, interfaces, isObject, needs } = require('./idl.js');
const { utf8, viewOf, wellFormed, withoutMark } = require('./idl.js');

/** @type {(blob: Blob) => Uint8Array} Not a copy. */
let bytesOf;

/** @param {unknown} type */
function mediaType(type = '') {
  const text = `${type}`;
  return /^[ -~]*$/.test(text) ? text.toLowerCase() : '';
}

class Blob {
  /** @type {Uint8Array} */
  #bytes;
  #type;

  static {
    bytesOf = (blob) => blob.#bytes;
  }

  constructor(/** @type {any} */ parts = [], /** @type {unknown} */ options = undefined) {
    if (!isObject(parts) || !(Symbol.iterator in parts)) throw new TypeError('Blob: the parts must be in an array');
    const { endings = 'transparent', type } = dictionary('Blob', options);
    if (endings !== 'transparent' && endings !== 'native') {
      throw new TypeError("Blob: endings must be 'transparent' or 'native'");
    }
    const encode = (/** @type {string} */ text) => utf8(endings === 'native' ? text.replace(/\r\n?/g, '\n') : text);
    this.#bytes = concat(
      Array.from(/** @type {Iterable<unknown>} */ (parts), (part) =>
        part instanceof Blob ? part.#bytes : (viewOf(part) ?? encode(`${part}`)),
      ),
    );
    this.#type = mediaType(type);
  }

  get size() {
    return this.#bytes.length;
  }

  get type() {
    return this.#type;
  }

  slice(start = 0, end = Infinity, type = '') {
    const part = new Blob([], { type });
    part.#bytes = this.#bytes.subarray(start, end);
    return part;
  }

  stream() {
    return require('./streams.js').streamOf(() => this.#bytes.slice());
  }

  async text() {
    return withoutMark(fromUtf8(this.#bytes));
  }

  async bytes() {
    return this.#bytes.slice();
  }

  async arrayBuffer() {
    return this.#bytes.slice().buffer;
  }
}

class File extends Blob {
  #name;
  #lastModified;

  constructor(/** @type {unknown} */ parts, /** @type {unknown} */ name, /** @type {unknown} */ options = undefined) {
    needs('File', arguments.length, 2);
    super(parts ?? null, options);
    const { lastModified = Date.now() } = dictionary('File', options);
    this.#name = wellFormed(name);
    this.#lastModified = Math.trunc(Number(lastModified)) || 0;
  }

  get name() {
    return this.#name;
  }

  get lastModified() {
    return this.#lastModified;
  }
}

module.exports = { ...interfaces({ Blob, File }), bytesOf: (/** @type {Blob} */ blob) => bytesOf(blob) };
