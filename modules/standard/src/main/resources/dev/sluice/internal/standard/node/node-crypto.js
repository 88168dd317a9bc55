const { MAX_LENGTH } = require('./encodings.js');
const { checkNumber, coded, outOfRange, wrongType } = require('./errors.js');
const { Hash, Hmac, getHashes, hash, hkdfSync, pbkdf2Sync } = require('./hashes.js');

/** @type {{ random(size: number): Uint8Array, isEqual(a: unknown, b: unknown): boolean }} */
const java = host;

const RANDOM_INT_BYTES = 6;
const RANDOM_INTS = 256 ** RANDOM_INT_BYTES;

/** Packages import these by name, or wrap them as they load, even if the part that is used never calls them. */
const UNAVAILABLE = `createCipheriv createDecipheriv createSign createVerify sign verify createSecretKey createPublicKey
  createPrivateKey generateKey generateKeySync generateKeyPair generateKeyPairSync publicEncrypt privateDecrypt
  createECDH diffieHellman scrypt scryptSync KeyObject`.split(/\s+/);

/** @type {(value: unknown) => boolean} */
const isBinary = (value) => ArrayBuffer.isView(value) || value instanceof ArrayBuffer;

/**
 * The form of `work` that ends with a callback. As in Node, a wrong argument is thrown at once.
 * @param {(...args: any[]) => unknown} work
 */
const withCallback =
  (work) =>
  (/** @type {unknown[]} */ ...args) => {
    const callback = args.pop();
    if (typeof callback !== 'function') throw wrongType('callback', 'of type function', callback);
    const result = work(...args);
    Promise.resolve().then(() => callback(null, result));
  };

/** @param {(...args: any[]) => unknown} work */
const withOptionalCallback =
  (work) =>
  (/** @type {unknown[]} */ ...args) =>
    typeof args.at(-1) === 'function' ? withCallback(work)(...args) : work(...args);

/** @param {unknown} size */
const randomBytes = (size) =>
  require('node:buffer').Buffer.from(java.random(checkNumber('size', size, 0, MAX_LENGTH)).buffer);

/**
 * @param {any} target
 * @param {number} [offset] in elements, as is the size
 * @param {number} [size]
 */
function randomFillSync(target, offset = 0, size) {
  if (!isBinary(target)) throw wrongType('buf', 'an instance of ArrayBuffer or ArrayBufferView', target);
  const width = target.BYTES_PER_ELEMENT ?? 1;
  const bytesIn = (/** @type {unknown} */ count) => (typeof count === 'number' ? count * width : count);
  const start = Math.floor(checkNumber('offset', bytesIn(offset), 0, target.byteLength));
  const length = size === undefined ? target.byteLength - start : checkNumber('size', bytesIn(size), 0, MAX_LENGTH);
  if (start + length > target.byteLength) throw outOfRange('size + offset', `<= ${target.byteLength}`, start + length);
  new Uint8Array(target.buffer ?? target).set(java.random(length), (target.byteOffset ?? 0) + start);
  return target;
}

/**
 * @param {number} min
 * @param {number} [max]
 */
function randomInt(min, max) {
  const rangeName = max === undefined ? 'max' : 'max - min';
  if (max === undefined) [min, max] = [0, min];
  if (!Number.isSafeInteger(min)) throw wrongType('min', 'a safe integer', min);
  if (!Number.isSafeInteger(max)) throw wrongType('max', 'a safe integer', max);
  if (max <= min) throw outOfRange('max', `greater than the value of "min" (${min})`, max);
  const range = max - min;
  if (range >= RANDOM_INTS) throw outOfRange(rangeName, `<= ${RANDOM_INTS - 1}`, range);
  // Draws from the last, incomplete run of the range would favour its low end.
  for (;;) {
    const drawn = java.random(RANDOM_INT_BYTES).reduce((sum, byte) => sum * 256 + byte);
    if (drawn < RANDOM_INTS - (RANDOM_INTS % range)) return min + (drawn % range);
  }
}

/**
 * @param {ArrayBuffer | ArrayBufferView} a
 * @param {ArrayBuffer | ArrayBufferView} b
 */
function timingSafeEqual(a, b) {
  if (!isBinary(a) || !isBinary(b)) {
    const expected = 'an instance of ArrayBuffer, Buffer, TypedArray, or DataView';
    const message = `The "${isBinary(a) ? 'buf2' : 'buf1'}" argument must be ${expected}.`;
    throw coded(TypeError, 'ERR_INVALID_ARG_TYPE', message);
  }
  if (a.byteLength !== b.byteLength) {
    throw coded(RangeError, 'ERR_CRYPTO_TIMING_SAFE_EQUAL_LENGTH', 'Input buffers must have the same byte length');
  }
  return java.isEqual(a, b);
}

/**
 * Not an arrow function, so that it can follow `instanceof`.
 * @param {string} name
 */
const refusing = (name) =>
  function () {
    const message = `node:crypto has no ${name} in Sluice; for keys, signatures and ciphers, use crypto.subtle`;
    throw coded(Error, 'ERR_METHOD_NOT_IMPLEMENTED', message);
  };

const webcrypto = require('web/crypto').crypto;

module.exports = {
  Hash,
  Hmac,
  createHash: (/** @type {unknown} */ algorithm) => new Hash(algorithm),
  createHmac: (/** @type {any[]} */ ...[algorithm, key, options]) => new Hmac(algorithm, key, options),
  hash,
  getHashes,
  pbkdf2Sync,
  pbkdf2: withCallback(pbkdf2Sync),
  hkdfSync,
  hkdf: withCallback(hkdfSync),
  randomBytes: withOptionalCallback(randomBytes),
  randomInt: withOptionalCallback(randomInt),
  randomFillSync,
  randomFill: withCallback(randomFillSync),
  randomUUID: () => webcrypto.randomUUID(),
  getRandomValues: (/** @type {unknown} */ array) => webcrypto.getRandomValues(array),
  timingSafeEqual,
  webcrypto,
  subtle: webcrypto.subtle,
  getFips: () => 0,
  constants: {},
  ...Object.fromEntries(UNAVAILABLE.map((name) => [name, refusing(name)])),
};
