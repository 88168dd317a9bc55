// What Web Crypto does whatever the algorithm. Each method does its work before it returns its promise, so nothing
// that it was given can change in the meantime.

const { binary, failure, hashOf, lookUp, oneOf } = require('./arguments.js');
const { CryptoKey, stateOf, usagesOf } = require('./keys.js');

const FORMATS = ['raw', 'jwk', 'spki', 'pkcs8'];
const MAX_RANDOM_BYTES = 65536;

/** @type {Map<string, Scheme>} */
const schemes = new Map();

/**
 * @param {unknown} algorithm
 * @param {(keyof Scheme)[]} operations of which it must have one
 */
function schemeFor(algorithm, ...operations) {
  // Many scripts want only random values or a digest.
  if (schemes.size === 0) {
    for (const each of [...require('./secret-schemes.js'), ...require('./pair-schemes.js')]) {
      schemes.set(each.name.toUpperCase(), each);
    }
  }
  const scheme = /** @type {Required<Scheme>} */ (lookUp('algorithm', algorithm, schemes));
  if (!operations.some((operation) => scheme[operation])) {
    throw failure('NotSupported', `${scheme.name} cannot be used for this operation`);
  }
  return scheme;
}

/**
 * @param {KeyState} key
 * @param {Scheme} scheme
 * @param {string} usage
 */
function usable(key, scheme, usage) {
  if (key.scheme !== scheme) throw failure('InvalidAccess', `The key is for ${key.scheme.name}, not ${scheme.name}`);
  if (!key.usages.includes(usage)) throw failure('InvalidAccess', `The key's usages do not include ${usage}`);
  return key;
}

/** @type {(usage: 'encrypt' | 'decrypt', algorithm: unknown, key: unknown, data: unknown) => ArrayBufferLike} */
function cipher(usage, algorithm, key, data) {
  const state = stateOf('key', key);
  const input = binary('data', data);
  const scheme = schemeFor(algorithm, 'cipher');
  return scheme.cipher(algorithm, usable(state, scheme, usage), input, usage === 'encrypt').buffer;
}

/** @type {(format: string, data: unknown, algorithm: unknown, extractable: unknown, usages: string[]) => unknown} */
function importKey(format, data, algorithm, extractable, usages) {
  if (format !== 'jwk') binary('keyData', data);
  else if (data == null) throw failure('Data', 'keyData must be a JWK');
  else if (typeof data !== 'object') throw new TypeError('keyData must be a JWK, as an object');
  return schemeFor(algorithm, 'importKey').importKey(format, data, algorithm, Boolean(extractable), usages);
}

/** @type {(format: string, key: KeyState) => any} */
function exportKey(format, key) {
  if (!key.scheme.exportKey) throw failure('InvalidAccess', `${key.scheme.name} keys cannot be exported`);
  if (!key.extractable) throw failure('InvalidAccess', 'The key is not extractable');
  const exported = key.scheme.exportKey(format, key);
  return format === 'jwk' ? { key_ops: [...key.usages], ext: true, ...exported } : exported;
}

/** @param {Uint8Array} bytes */
function parseJwk(bytes) {
  try {
    return JSON.parse(require('node:buffer').Buffer.from(bytes).toString());
  } catch {
    throw failure('Data', 'The wrapped key is not a JWK');
  }
}

/** There is one of each of the two classes below. */
let areMade = false;

class SubtleCrypto {
  constructor() {
    if (areMade) throw new TypeError('Illegal constructor');
  }

  /** @type {(algorithm: unknown, data: unknown) => Promise<unknown>} */
  async digest(algorithm, data) {
    binary('data', data);
    return host.digest(hashOf(algorithm, 'algorithm').name, data).buffer;
  }

  /** @type {(algorithm: unknown, key: unknown, data: unknown) => Promise<unknown>} */
  async encrypt(algorithm, key, data) {
    return cipher('encrypt', algorithm, key, data);
  }

  /** @type {(algorithm: unknown, key: unknown, data: unknown) => Promise<unknown>} */
  async decrypt(algorithm, key, data) {
    return cipher('decrypt', algorithm, key, data);
  }

  /** @type {(algorithm: unknown, key: unknown, data: unknown) => Promise<unknown>} */
  async sign(algorithm, key, data) {
    const state = stateOf('key', key);
    const message = binary('data', data);
    const scheme = schemeFor(algorithm, 'sign');
    return scheme.sign(algorithm, usable(state, scheme, 'sign'), message).buffer;
  }

  /** @type {(algorithm: unknown, key: unknown, signature: unknown, data: unknown) => Promise<unknown>} */
  async verify(algorithm, key, signature, data) {
    const state = stateOf('key', key);
    const given = binary('signature', signature);
    const message = binary('data', data);
    const scheme = schemeFor(algorithm, 'verify');
    return scheme.verify(algorithm, usable(state, scheme, 'verify'), message, given);
  }

  /** @type {(algorithm: unknown, extractable: unknown, keyUsages: unknown) => Promise<unknown>} */
  async generateKey(algorithm, extractable, keyUsages) {
    const usages = usagesOf(keyUsages);
    return schemeFor(algorithm, 'generateKey').generateKey(algorithm, Boolean(extractable), usages);
  }

  /** @type {(...args: unknown[]) => Promise<unknown>} */
  async importKey(format, keyData, algorithm, extractable, keyUsages) {
    return importKey(oneOf('format', format, FORMATS), keyData, algorithm, extractable, usagesOf(keyUsages));
  }

  /** @type {(format: unknown, key: unknown) => Promise<unknown>} */
  async exportKey(format, key) {
    return exportKey(oneOf('format', format, FORMATS), stateOf('key', key));
  }

  /** @type {(algorithm: unknown, baseKey: unknown, length?: unknown) => Promise<unknown>} */
  async deriveBits(algorithm, baseKey, length = null) {
    const state = stateOf('baseKey', baseKey);
    const bits = length === null ? null : Number(length) >>> 0;
    const scheme = schemeFor(algorithm, 'deriveBits');
    return scheme.deriveBits(algorithm, usable(state, scheme, 'deriveBits'), bits).buffer;
  }

  /** @type {(...args: unknown[]) => Promise<unknown>} */
  async deriveKey(algorithm, baseKey, derivedKeyType, extractable, keyUsages) {
    const state = stateOf('baseKey', baseKey);
    const usages = usagesOf(keyUsages);
    const scheme = schemeFor(algorithm, 'deriveBits');
    const bits = schemeFor(derivedKeyType, 'keyLength').keyLength(derivedKeyType);
    const derived = scheme.deriveBits(algorithm, usable(state, scheme, 'deriveKey'), bits);
    return importKey('raw', derived, derivedKeyType, extractable, usages);
  }

  /** @type {(...args: unknown[]) => Promise<unknown>} */
  async wrapKey(format, key, wrappingKey, algorithm) {
    const form = oneOf('format', format, FORMATS);
    const [wrapped, wrapper] = [stateOf('key', key), stateOf('wrappingKey', wrappingKey)];
    const scheme = schemeFor(algorithm, 'wrap', 'cipher');
    usable(wrapper, scheme, 'wrapKey');
    let data = exportKey(form, wrapped);
    if (form === 'jwk') {
      // AES-KW takes whole blocks of 8 bytes, and JSON may end with spaces.
      const json = JSON.stringify(data);
      const padded = scheme.name === 'AES-KW' ? json.padEnd(Math.ceil(json.length / 8) * 8) : json;
      data = require('node:buffer').Buffer.from(padded);
    }
    return (scheme.wrap ?? scheme.cipher)(algorithm, wrapper, data, true).buffer;
  }

  /** @type {(...args: unknown[]) => Promise<unknown>} */
  async unwrapKey(format, wrappedKey, unwrappingKey, algorithm, keyAlgorithm, extractable, keyUsages) {
    const form = oneOf('format', format, FORMATS);
    const wrapped = binary('wrappedKey', wrappedKey);
    const wrapper = stateOf('unwrappingKey', unwrappingKey);
    const usages = usagesOf(keyUsages);
    const scheme = schemeFor(algorithm, 'wrap', 'cipher');
    const data = (scheme.wrap ?? scheme.cipher)(algorithm, usable(wrapper, scheme, 'unwrapKey'), wrapped, false);
    return importKey(form, form === 'jwk' ? parseJwk(data) : data, keyAlgorithm, extractable, usages);
  }
}

class Crypto {
  constructor() {
    if (areMade) throw new TypeError('Illegal constructor');
  }

  get subtle() {
    return subtle;
  }

  /** @param {any} array */
  getRandomValues(array) {
    if (!ArrayBuffer.isView(array) || !/Int|Uint/.test(/** @type {any} */ (array)[Symbol.toStringTag])) {
      throw failure('TypeMismatch', 'getRandomValues takes a typed array of integers');
    }
    if (array.byteLength > MAX_RANDOM_BYTES) {
      throw failure('QuotaExceeded', `getRandomValues fills ${MAX_RANDOM_BYTES} bytes at most`);
    }
    new Uint8Array(array.buffer).set(host.random(array.byteLength), array.byteOffset);
    return array;
  }

  randomUUID() {
    return host.uuid();
  }
}

const subtle = new SubtleCrypto();
const crypto = new Crypto();
areMade = true;

for (const { name, prototype } of [Crypto, SubtleCrypto, CryptoKey]) {
  for (const member of Object.getOwnPropertyNames(prototype)) {
    Object.defineProperty(prototype, member, { enumerable: member !== 'constructor' });
  }
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name, configurable: true });
}

module.exports = { crypto, Crypto, SubtleCrypto, CryptoKey };
