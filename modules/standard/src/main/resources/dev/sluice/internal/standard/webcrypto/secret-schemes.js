// The algorithms whose key is a secret: HMAC, AES, HKDF and PBKDF2. A key's material is its bytes.

const { attempt, binary, copyOf, failure, hashOf, integer, optionalBinary } = require('./arguments.js');
const { checkJwk, checkUsages, newKey } = require('./keys.js');

/** The sandbox's longest typed array. */
const MAX_BITS = 8 * 2 ** 25;
const AES_LENGTHS = [128, 192, 256];
const GCM_TAG_LENGTHS = [32, 64, 96, 104, 112, 120, 128];
/** Wrapping is slow and cannot be interrupted, and no key is this long. */
const MAX_WRAPPED_BYTES = 1 << 20;

const buffers = () => require('node:buffer').Buffer;

/**
 * Completes a scheme with the making, importing and exporting of its keys.
 * @param {{
 *   name: string,
 *   usages: string[],
 *   detailsOf(algorithm: any, bits: number): KeyDetails,
 *   keyLength(algorithm: any): number,
 *   jwkAlg(details: KeyDetails): string,
 * } & Partial<Scheme>} own
 * @returns {Scheme}
 */
function withKeys(own) {
  const { name, usages: allowed, detailsOf, keyLength, jwkAlg } = own;
  /** @type {Scheme} */
  const scheme = {
    ...own,

    generateKey(algorithm, extractable, usages) {
      const bits = keyLength(algorithm);
      checkUsages(name, usages, allowed);
      const details = detailsOf(algorithm, bits);
      return newKey({ scheme, type: 'secret', extractable, usages, details, material: host.random(bits / 8) });
    },

    importKey(format, data, algorithm, extractable, usages) {
      checkUsages(name, usages, allowed);
      if (format !== 'raw' && format !== 'jwk') throw failure('NotSupported', `${name} keys have no ${format} form`);
      if (format === 'jwk' && typeof data.k !== 'string') throw failure('Data', 'The JWK has no "k"');
      const material = format === 'raw' ? copyOf(data) : buffers().from(data.k, 'base64url');
      const details = detailsOf(algorithm, material.length * 8);
      if (format === 'jwk') {
        const expected = { kty: 'oct', use: name === 'HMAC' ? 'sig' : 'enc', algs: [jwkAlg(details)] };
        checkJwk(data, expected, extractable, usages);
      }
      return newKey({ scheme, type: 'secret', extractable, usages, details, material });
    },

    exportKey(format, { material, details }) {
      if (format === 'raw') return copyOf(material).buffer;
      if (format !== 'jwk') throw failure('InvalidAccess', `${name} keys have no ${format} form`);
      return { kty: 'oct', k: buffers().from(material).toString('base64url'), alg: jwkAlg(details) };
    },
  };
  return scheme;
}

/**
 * @param {string} name
 * @param {number} bits
 */
function wholeBytes(name, bits) {
  if (bits % 8 !== 0) throw failure('Operation', `${name} must be a multiple of 8`);
  if (bits > MAX_BITS) throw failure('Operation', `${name} may be ${MAX_BITS} at most`);
  return bits / 8;
}

const hmac = withKeys({
  name: 'HMAC',
  usages: ['sign', 'verify'],
  jwkAlg: ({ hash }) => `HS${hash?.slice('SHA-'.length)}`,
  keyLength({ hash, length }) {
    const { block } = hashOf(hash);
    const bits = length === undefined ? block : integer('algorithm.length', length);
    if (bits === 0) throw failure('Operation', 'algorithm.length cannot be 0');
    return wholeBytes('algorithm.length', bits) * 8;
  },
  detailsOf({ hash, length }, bits) {
    const details = { hash: hashOf(hash).name, length: bits };
    if (bits === 0) throw failure('Data', 'Zero-length key is not supported');
    if (length !== undefined && integer('algorithm.length', length) !== bits) {
      throw failure('Data', `algorithm.length is ${length}, but the key has ${bits} bits`);
    }
    return details;
  },
  sign: (_, key, data) => host.hmac(key.details.hash, key.material, data),
  verify: (_, key, data, signature) => host.isHmac(key.details.hash, key.material, data, signature),
});

/**
 * @param {string} mode
 * @param {(encrypt: boolean, key: Uint8Array, data: ArrayBuffer | ArrayBufferView, algorithm: any) => Uint8Array} cipher
 */
const aes = (mode, cipher) =>
  withKeys({
    name: `AES-${mode}`,
    usages: [...(mode === 'KW' ? [] : ['encrypt', 'decrypt']), 'wrapKey', 'unwrapKey'],
    jwkAlg: ({ length }) => `A${length}${mode}`,
    keyLength(algorithm) {
      // A bare name has a length too, which is not the one meant.
      const bits = integer('algorithm.length', typeof algorithm === 'string' ? undefined : algorithm.length, 0xffff);
      if (!AES_LENGTHS.includes(bits)) throw failure('Operation', 'algorithm.length must be 128, 192 or 256');
      return bits;
    },
    detailsOf(_, bits) {
      if (!AES_LENGTHS.includes(bits)) throw failure('Data', `An AES key has 128, 192 or 256 bits, not ${bits}`);
      return { length: bits };
    },
    [mode === 'KW' ? 'wrap' : 'cipher']: /** @type {Scheme['cipher']} */ (
      (algorithm, key, data, encrypt) => cipher(encrypt, key.material, data, algorithm)
    ),
  });

/**
 * @param {string} name
 * @param {unknown} value
 */
function oneBlock(name, value) {
  if (binary(name, value).byteLength !== 16) throw failure('Operation', `${name} must contain exactly 16 bytes`);
  return value;
}

const aesCbc = aes('CBC', (encrypt, key, data, algorithm) => {
  const iv = oneBlock('algorithm.iv', algorithm.iv);
  return attempt('AES-CBC', () => host.aesCbc(encrypt, key, data, iv));
});

const aesCtr = aes('CTR', (encrypt, key, data, algorithm) => {
  const length = integer('algorithm.length', algorithm.length, 0xff);
  const counter = oneBlock('algorithm.counter', algorithm.counter);
  if (length === 0 || length > 128) throw failure('Operation', 'algorithm.length must be from 1 to 128');
  return attempt('AES-CTR', () => host.aesCtr(encrypt, key, data, counter, length));
});

const aesGcm = aes('GCM', (encrypt, key, data, algorithm) => {
  const iv = binary('algorithm.iv', algorithm.iv);
  const additionalData = optionalBinary('algorithm.additionalData', algorithm.additionalData);
  const tag = algorithm.tagLength === undefined ? 128 : integer('algorithm.tagLength', algorithm.tagLength, 0xff);
  if (!GCM_TAG_LENGTHS.includes(tag)) throw failure('Operation', `${tag} is not a valid AES-GCM tag length`);
  if (!encrypt && data.byteLength < tag / 8) throw failure('Operation', 'The data is shorter than its tag');
  return attempt('AES-GCM', () => host.aesGcm(encrypt, key, data, iv, tag, additionalData));
});

const aesKw = aes('KW', (encrypt, key, data) => {
  if (data.byteLength > MAX_WRAPPED_BYTES) throw failure('Operation', 'AES-KW takes keys of up to 1 MiB');
  return attempt('AES-KW', () => host.aesKw(encrypt, key, data));
});

/**
 * An algorithm whose keys are only ever derived from.
 * @param {string} name
 * @param {(algorithm: any, hash: { name: string, size: number }, secret: Uint8Array, salt: unknown, bytes: number) => Uint8Array} derive
 */
function derivation(name, derive) {
  /** @type {Scheme} */
  const scheme = {
    name,
    keyLength: () => null,
    importKey(format, data, _, extractable, usages) {
      if (extractable) throw failure('Syntax', `${name} keys are not extractable`);
      checkUsages(name, usages, ['deriveKey', 'deriveBits']);
      if (format !== 'raw') throw failure('NotSupported', `${name} keys have no ${format} form`);
      return newKey({ scheme, type: 'secret', extractable, usages, details: {}, material: copyOf(data) });
    },
    deriveBits(algorithm, key, bits) {
      const hash = hashOf(algorithm.hash);
      const salt = binary('algorithm.salt', algorithm.salt);
      if (bits === null) throw failure('Operation', `${name} needs a length`);
      return derive(algorithm, hash, key.material, salt, wholeBytes('length', bits));
    },
  };
  return scheme;
}

const hkdf = derivation('HKDF', (algorithm, hash, secret, salt, bytes) => {
  const info = binary('algorithm.info', algorithm.info);
  if (bytes * 8 > 255 * hash.size) throw failure('Operation', `length may be ${255 * hash.size} at most`);
  return host.hkdf(hash.name, secret, salt, info, bytes);
});

const pbkdf2 = derivation('PBKDF2', (algorithm, hash, secret, salt, bytes) => {
  const iterations = integer('algorithm.iterations', algorithm.iterations);
  if (iterations === 0) throw failure('Operation', 'algorithm.iterations cannot be 0');
  return host.pbkdf2(hash.name, secret, salt, iterations, bytes);
});

module.exports = [hmac, aesCbc, aesCtr, aesGcm, aesKw, hkdf, pbkdf2];
