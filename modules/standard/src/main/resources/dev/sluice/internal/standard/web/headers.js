const { interfaces, isObject, iterablePairs, needs } = require('./idl.js');

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const NOT_IN_VALUE = /[\0\r\n\u0100-\uffff]/;

/** @param {unknown} name */
function nameOf(name) {
  const text = `${name}`;
  if (!NAME.test(text)) throw new TypeError(`Headers: '${text}' cannot be the name of a header`);
  return text.toLowerCase();
}

const isSpace = (/** @type {number} */ code) => code === 32 || code === 9 || code === 10 || code === 13;

/**
 * @param {string} name
 * @param {unknown} value
 */
function valueOf(name, value) {
  if (value instanceof Promise) throw new TypeError(`Headers: the value of '${name}' is a Promise, so await it`);
  const text = `${value}`;
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  const trimmed = text.slice(start, end);
  // The value is not shown, since it may be a secret.
  if (NOT_IN_VALUE.test(trimmed)) {
    throw new TypeError(`Headers: the value of '${name}' has a character that HTTP does not allow`);
  }
  return trimmed;
}

/** @type {(headers: Headers) => string[][]} Sorted by name, with each cookie apart. Not to be changed. */
let pairsOf;
/** @type {(pairs: string[][]) => Headers} For what came over HTTP, with names in lower case. */
let receivedHeaders;

class Headers {
  /** @type {Map<string, string>} */
  #values = new Map();
  /** @type {string[]} The values of Set-Cookie, which cannot be told apart once they are joined. */
  #cookies = [];
  /** @type {string[][] | undefined} */
  #pairs;

  static {
    pairsOf = (headers) => (headers.#pairs ??= headers.#sorted());
    receivedHeaders = (pairs) => {
      const headers = new Headers();
      for (const pair of pairs) headers.#add(pair[0], pair[1]);
      return headers;
    };
    iterablePairs(this, pairsOf);
  }

  constructor(/** @type {any} */ init = undefined) {
    if (init === undefined) return;
    if (!isObject(init)) throw new TypeError('Headers: init must be an object or a list of pairs');
    const iterator = init[Symbol.iterator];
    if (iterator == null) {
      for (const name of Reflect.ownKeys(init)) {
        if (!Reflect.getOwnPropertyDescriptor(init, name)?.enumerable) continue;
        const key = nameOf(name);
        this.#add(key, valueOf(key, init[name]));
      }
    } else if (#values in init && iterator === ownIterator) {
      this.#values = new Map(init.#values);
      this.#cookies = [...init.#cookies];
    } else {
      for (const each of /** @type {any} */ (init)) {
        const pair = isObject(each) && Symbol.iterator in each ? Array.from(/** @type {any} */ (each)) : [];
        if (pair.length !== 2) throw new TypeError('Headers: each item of init must be a name and a value');
        const key = nameOf(pair[0]);
        this.#add(key, valueOf(key, pair[1]));
      }
    }
  }

  append(/** @type {unknown} */ name, /** @type {unknown} */ value) {
    needs('Headers.append', arguments.length, 2);
    const key = nameOf(name);
    this.#add(key, valueOf(key, value));
  }

  set(/** @type {unknown} */ name, /** @type {unknown} */ value) {
    needs('Headers.set', arguments.length, 2);
    const key = nameOf(name);
    const text = valueOf(key, value);
    this.#remove(key);
    this.#add(key, text);
  }

  get(/** @type {unknown} */ name) {
    needs('Headers.get', arguments.length, 1);
    return this.#values.get(nameOf(name)) ?? null;
  }

  getSetCookie() {
    return [...this.#cookies];
  }

  has(/** @type {unknown} */ name) {
    needs('Headers.has', arguments.length, 1);
    return this.#values.has(nameOf(name));
  }

  delete(/** @type {unknown} */ name) {
    needs('Headers.delete', arguments.length, 1);
    this.#remove(nameOf(name));
  }

  #add(/** @type {string} */ name, /** @type {string} */ value) {
    const before = this.#values.get(name);
    this.#values.set(name, before === undefined ? value : `${before}${name === 'cookie' ? ';' : ','} ${value}`);
    if (name === 'set-cookie') this.#cookies.push(value);
    this.#pairs = undefined;
  }

  #remove(/** @type {string} */ name) {
    this.#values.delete(name);
    if (name === 'set-cookie') this.#cookies = [];
    this.#pairs = undefined;
  }

  #sorted() {
    const pairs = [];
    for (const name of [...this.#values.keys()].sort()) {
      if (name === 'set-cookie') for (const cookie of this.#cookies) pairs.push([name, cookie]);
      else pairs.push([name, /** @type {string} */ (this.#values.get(name))]);
    }
    return pairs;
  }
}

const ownIterator = /** @type {any} */ (Headers.prototype)[Symbol.iterator];

module.exports = {
  ...interfaces({ Headers }),
  pairsOf: (/** @type {Headers} */ headers) => pairsOf(headers),
  receivedHeaders: (/** @type {string[][]} */ pairs) => receivedHeaders(pairs),
};
