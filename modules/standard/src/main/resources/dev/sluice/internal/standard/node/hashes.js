// Node's hashes and HMACs, and the keys that are derived with them.

const { MAX_LENGTH, findEncoding } = require('./encodings.js');
const { checkInteger, coded, outOfRange, wrongType } = require('./errors.js');

/**
 * @typedef {string | Uint8Array} Data a string stands for its UTF-8
 * @type {{
 *   digest(hash: string, key: Data | undefined, encoding: string | undefined, ...parts: Data[]): any,
 *   pbkdf2(hash: string, password: Data, salt: Data, iterations: number, length: number): Uint8Array,
 *   hkdf(hash: string, key: Data, salt: Data, info: Data, length: number): Uint8Array,
 * }}
 */
const java = host;

/**
 * Text that is hashed to text needs no Buffer, and so does not load it.
 * @type {(...args: unknown[]) => any}
 */
const toBuffer = (...args) => require('node:buffer').Buffer.from(...args);

/** The JDK's name for each hash, by Node's. */
const HASHES = new Map([
  ['md5', 'MD5'],
  ...['1', '224', '256', '384', '512'].map((bits) => /** @type {const} */ ([`sha${bits}`, `SHA-${bits}`])),
  ...['224', '256'].map((bits) => /** @type {const} */ ([`sha512-${bits}`, `SHA-512/${bits}`])),
  ...['224', '256', '384', '512'].map((bits) => /** @type {const} */ ([`sha3-${bits}`, `SHA3-${bits}`])),
]);

/** Strings are joined up to this length, so that many small updates make few parts. */
const MAX_JOINED = 1 << 16;
const MAX_INT = 2 ** 31 - 1;
const MAX_HKDF_INFO = 1024;

/**
 * @param {string} name of the argument
 * @param {unknown} algorithm
 */
function findHash(name, algorithm) {
  if (typeof algorithm !== 'string') throw wrongType(name, 'of type string', algorithm);
  const usual = () =>
    algorithm
      .toLowerCase()
      .replace(/^rsa-/, '')
      .replace(/^sha2?-/, 'sha')
      .replace(/^sha-?512\//, 'sha512-');
  return HASHES.get(algorithm) ?? HASHES.get(usual());
}

/** @type {(name: string, algorithm: unknown) => string} */
function hashNamed(name, algorithm) {
  const found = findHash(name, algorithm);
  if (found === undefined) throw coded(TypeError, 'ERR_CRYPTO_INVALID_DIGEST', `Invalid digest: ${algorithm}`);
  return found;
}

/**
 * Bytes are copied, since the caller may change them before they are used.
 * @param {string} name
 * @param {unknown} value
 * @param {unknown} [encoding]
 * @returns {Data}
 */
function dataOf(name, value, encoding) {
  if (typeof value === 'string') {
    const found = encoding === undefined ? 'utf8' : (findEncoding(encoding) ?? 'utf8');
    return found === 'utf8' ? value.toWellFormed() : toBuffer(value, found);
  }
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  const isMessage = name === 'data' || name === 'input';
  if (value instanceof ArrayBuffer && !isMessage) return new Uint8Array(value.slice(0));
  const expected = `of type string or an instance of ${isMessage ? '' : 'ArrayBuffer, '}Buffer, TypedArray, or DataView`;
  throw wrongType(name, expected, value);
}

/**
 * @param {string} hash
 * @param {Data | undefined} key
 * @param {Data[]} parts
 * @param {unknown} encoding
 */
function digestOf(hash, key, parts, encoding) {
  const found = encoding ? findEncoding(encoding) : undefined;
  const result = java.digest(hash, key, found, ...parts);
  return found ? result : toBuffer(result.buffer);
}

const finalized = () => coded(Error, 'ERR_CRYPTO_HASH_FINALIZED', 'Digest already called');

/**
 * @param {Data[] | undefined} parts
 * @param {unknown} data
 * @param {unknown} encoding
 */
function append(parts, data, encoding) {
  if (!parts) throw finalized();
  const part = dataOf('data', data, encoding);
  const last = parts.at(-1);
  if (typeof last === 'string' && typeof part === 'string' && last.length + part.length <= MAX_JOINED) {
    parts[parts.length - 1] = last + part;
  } else {
    parts.push(part);
  }
}

/** The message waits here until it is digested, so that one that never is leaves nothing behind in Java. */
class Hash {
  #hash;
  /** @type {Data[] | undefined} */
  #parts = [];

  /** @param {unknown} algorithm */
  constructor(algorithm) {
    const hash = findHash('algorithm', algorithm);
    if (hash === undefined) throw new Error(`Digest method not supported: ${algorithm}`);
    this.#hash = hash;
  }

  /** @type {(data: unknown, encoding?: unknown) => this} */
  update(data, encoding) {
    append(this.#parts, data, encoding);
    return this;
  }

  copy() {
    if (!this.#parts) throw finalized();
    const copy = new Hash(this.#hash);
    copy.#parts = [...this.#parts];
    return copy;
  }

  /** @param {unknown} [encoding] */
  digest(encoding) {
    const parts = this.#parts;
    if (!parts) throw finalized();
    this.#parts = undefined;
    return digestOf(this.#hash, undefined, parts, encoding);
  }
}

class Hmac {
  #hash;
  #key;
  /** @type {Data[] | undefined} */
  #parts = [];

  /**
   * @param {unknown} algorithm
   * @param {unknown} key
   * @param {{ encoding?: string }} [options]
   */
  constructor(algorithm, key, options) {
    this.#hash = hashNamed('hmac', algorithm);
    this.#key = dataOf('key', key, options?.encoding);
  }

  /** @type {(data: unknown, encoding?: unknown) => this} */
  update(data, encoding) {
    append(this.#parts, data, encoding);
    return this;
  }

  /** @param {unknown} [encoding] */
  digest(encoding) {
    const parts = this.#parts;
    if (!parts) return encoding && encoding !== 'buffer' ? '' : toBuffer([]);
    this.#parts = undefined;
    return digestOf(this.#hash, this.#key, parts, encoding);
  }
}

/** @type {(algorithm: unknown, input: unknown, encoding?: unknown) => unknown} */
const hash = (algorithm, input, encoding = 'hex') =>
  digestOf(hashNamed('algorithm', algorithm), undefined, [dataOf('input', input)], encoding);

/** @type {(password: unknown, salt: unknown, iterations: unknown, length: unknown, digest: unknown) => unknown} */
const pbkdf2Sync = (password, salt, iterations, length, digest) =>
  toBuffer(
    java.pbkdf2(
      hashNamed('digest', digest),
      dataOf('password', password),
      dataOf('salt', salt),
      checkInteger('iterations', iterations, 1, MAX_INT),
      checkInteger('keylen', length, 0, MAX_LENGTH),
    ).buffer,
  );

/** @type {(digest: unknown, key: unknown, salt: unknown, info: unknown, length: any) => unknown} */
function hkdfSync(digest, key, salt, info, length) {
  const name = hashNamed('digest', digest);
  const context = toBuffer(dataOf('info', info));
  if (context.length > MAX_HKDF_INFO) throw outOfRange('info', `at most ${MAX_HKDF_INFO} bytes`, context.length);
  if (checkInteger('length', length, 0, MAX_LENGTH) > 255 * java.digest(name, undefined, undefined).length) {
    throw coded(RangeError, 'ERR_CRYPTO_INVALID_KEYLEN', 'Invalid key length');
  }
  return java.hkdf(name, dataOf('ikm', key), dataOf('salt', salt), context, length).buffer;
}

module.exports = { Hash, Hmac, hash, pbkdf2Sync, hkdfSync, getHashes: () => [...HASHES.keys()] };
