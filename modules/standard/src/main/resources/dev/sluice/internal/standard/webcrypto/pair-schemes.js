// The algorithms with key pairs: RSA, and those on curves. KeyPairs.java says what a key's material is.

const { attempt, failure, hashOf, integer, optionalBinary } = require('./arguments.js');
const { checkJwk, checkUsages, newKey, stateOf } = require('./keys.js');

const CURVE_ALGS = new Map([
  ['P-256', 'ES256'],
  ['P-384', 'ES384'],
  ['P-521', 'ES512'],
]);
const JWK_NUMBERS = ['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi', 'x', 'y'];

/** @typedef {{ public: string[], private: string[], use: string }} Purpose */
const SIGNING = { public: ['verify'], private: ['sign'], use: 'sig' };
const ENCRYPTION = { public: ['encrypt', 'wrapKey'], private: ['decrypt', 'unwrapKey'], use: 'enc' };
const AGREEMENT = { public: [], private: ['deriveKey', 'deriveBits'], use: 'enc' };

/**
 * RSA, or the name of the curve.
 * @param {{ scheme: Scheme, details: KeyDetails }} key
 */
const familyOf = ({ scheme, details }) => details.namedCurve ?? (details.hash ? 'RSA' : scheme.name);

/**
 * Java reads only an object's own members, and only strings.
 * @param {any} jwk
 */
function numbersOf(jwk) {
  /** @type {Record<string, string>} */
  const numbers = {};
  for (const name of JWK_NUMBERS) {
    if (jwk[name] !== undefined) numbers[name] = `${jwk[name]}`;
  }
  return numbers;
}

/**
 * Completes a scheme with the making, importing and exporting of its keys.
 * @param {{
 *   name: string,
 *   kty: 'RSA' | 'EC' | 'OKP',
 *   purpose: Purpose,
 *   detailsOf(algorithm: any): KeyDetails,
 *   jwkAlgs?(details: any): any[],
 * } & Partial<Scheme>} own
 * @returns {Scheme}
 */
function withKeys(own) {
  const { name, kty, purpose, detailsOf, jwkAlgs } = own;

  /**
   * @param {[material: string, modulusLength?: number, publicExponent?: Uint8Array]} made
   * @param {'public' | 'private'} type
   * @param {KeyDetails} asked
   * @param {boolean} extractable
   * @param {string[]} usages
   */
  function keyOf([material, modulusLength, publicExponent], type, asked, extractable, usages) {
    const details = kty === 'RSA' ? { modulusLength, publicExponent, ...asked } : asked;
    return newKey({ scheme, type, extractable, usages, details, material });
  }

  /** @type {Scheme} */
  const scheme = {
    ...own,

    generateKey(algorithm, extractable, usages) {
      const details = detailsOf(algorithm);
      const size = kty === 'RSA' ? rsaSizeOf(algorithm) : undefined;
      checkUsages(name, usages, [...purpose.public, ...purpose.private]);
      const [open, secret] = [purpose.public, purpose.private].map((all) => all.filter((one) => usages.includes(one)));
      if (secret.length === 0) throw failure('Syntax', 'Usages cannot be empty for a private key');
      const pair = attempt(name, () => host.generateKeys(familyOf({ scheme, details }), size));
      return {
        publicKey: keyOf(pair[0], 'public', details, true, open),
        privateKey: keyOf(pair[1], 'private', details, extractable, secret),
      };
    },

    importKey(format, data, algorithm, extractable, usages) {
      const details = detailsOf(algorithm);
      const family = familyOf({ scheme, details });
      if (format === 'raw' && kty === 'RSA') throw failure('NotSupported', `${name} keys have no raw form`);
      const type = format === 'pkcs8' || (format === 'jwk' && data.d !== undefined) ? 'private' : 'public';
      checkUsages(name, usages, purpose[type]);
      if (format === 'jwk') {
        const expected = { kty, use: purpose.use, crv: kty === 'RSA' ? undefined : family, algs: jwkAlgs?.(details) };
        checkJwk(data, expected, extractable, usages);
      }
      const given = format === 'jwk' ? numbersOf(data) : data;
      const made = attempt('Invalid keyData', () => host.importKey(family, format, given, type === 'private'));
      return keyOf(made, type, details, extractable, usages);
    },

    exportKey(format, key) {
      const isPrivate = key.type === 'private';
      if (format !== 'jwk' && (isPrivate !== (format === 'pkcs8') || (format === 'raw' && kty === 'RSA'))) {
        throw failure('InvalidAccess', `A ${key.type} ${name} key has no ${format} form`);
      }
      const family = familyOf(key);
      const exported = attempt(name, () => host.exportKey(family, key.material, isPrivate, format));
      if (format !== 'jwk') return exported.buffer;
      if (kty === 'RSA') return { alg: jwkAlgs?.(key.details)[0], kty, ...exported };
      return kty === 'EC'
        ? { kty, ...exported, crv: family }
        : { ...(jwkAlgs && { alg: name }), crv: family, ...exported, kty };
    },
  };
  return scheme;
}

/** @param {any} algorithm */
function rsaSizeOf({ modulusLength, publicExponent }) {
  if (!(publicExponent instanceof Uint8Array)) throw new TypeError('algorithm.publicExponent must be a Uint8Array');
  return { modulusLength: integer('algorithm.modulusLength', modulusLength), publicExponent };
}

/**
 * @param {(algorithm: any, key: KeyState) => [hash?: string, saltLength?: number]} parametersOf
 * @returns {Partial<Scheme> & { purpose: Purpose }}
 */
const signing = (parametersOf) => ({
  purpose: SIGNING,
  sign(algorithm, key, data) {
    const [hash, salt] = parametersOf(algorithm, key);
    return attempt(key.scheme.name, () => host.sign(familyOf(key), key.material, data, hash, salt));
  },
  verify(algorithm, key, data, signature) {
    const [hash, salt] = parametersOf(algorithm, key);
    return attempt(key.scheme.name, () => host.verify(familyOf(key), key.material, data, hash, salt, signature));
  },
});

/** @type {Partial<Scheme> & { purpose: Purpose }} */
const agreeing = {
  purpose: AGREEMENT,
  deriveBits(algorithm, key, bits) {
    const other = stateOf('algorithm.public', algorithm.public);
    const family = familyOf(key);
    if (other.type !== 'public' || other.scheme !== key.scheme || familyOf(other) !== family) {
      throw failure('InvalidAccess', `algorithm.public must be a public ${key.scheme.name} key on ${family}`);
    }
    /** @type {Uint8Array} */
    const secret = attempt(key.scheme.name, () => host.agree(family, key.material, other.material));
    if (bits === null) return secret;
    if (bits > secret.length * 8) throw failure('Operation', `length may be ${secret.length * 8} at most`);
    const derived = secret.slice(0, Math.ceil(bits / 8));
    if (bits % 8 !== 0) derived[derived.length - 1] &= 0xff << (8 - (bits % 8));
    return derived;
  },
};

/** @param {(bits: string) => string} algOf */
const rsa = (algOf) => ({
  kty: /** @type {const} */ ('RSA'),
  detailsOf: (/** @type {any} */ { hash }) => ({ hash: hashOf(hash).name }),
  jwkAlgs: (/** @type {{ hash: string }} */ { hash }) => [algOf(hash.slice('SHA-'.length))],
});

const nist = {
  kty: /** @type {const} */ ('EC'),
  detailsOf(/** @type {any} */ { namedCurve }) {
    if (namedCurve === undefined) throw new TypeError('algorithm.namedCurve must be given');
    if (!CURVE_ALGS.has(`${namedCurve}`)) throw failure('NotSupported', `Unrecognized namedCurve: ${namedCurve}`);
    return { namedCurve: `${namedCurve}` };
  },
};

const curve25519 = { kty: /** @type {const} */ ('OKP'), detailsOf: () => ({}) };

module.exports = [
  withKeys({ name: 'RSASSA-PKCS1-v1_5', ...rsa((bits) => `RS${bits}`), ...signing((_, key) => [key.details.hash]) }),
  withKeys({
    name: 'RSA-PSS',
    ...rsa((bits) => `PS${bits}`),
    ...signing(({ saltLength }, key) => [key.details.hash, integer('algorithm.saltLength', saltLength)]),
  }),
  withKeys({
    name: 'RSA-OAEP',
    ...rsa((bits) => (bits === '1' ? 'RSA-OAEP' : `RSA-OAEP-${bits}`)),
    purpose: ENCRYPTION,
    cipher(algorithm, key, data, encrypt) {
      const label = optionalBinary('algorithm.label', algorithm.label);
      return attempt('RSA-OAEP', () => host.rsaOaep('RSA', key.material, data, key.details.hash, label, encrypt));
    },
  }),
  withKeys({
    name: 'ECDSA',
    ...nist,
    ...signing(({ hash }) => [hashOf(hash).name]),
    jwkAlgs: ({ namedCurve }) => [CURVE_ALGS.get(namedCurve)],
  }),
  withKeys({ name: 'ECDH', ...nist, ...agreeing }),
  withKeys({ name: 'Ed25519', ...curve25519, ...signing(() => []), jwkAlgs: () => ['Ed25519', 'EdDSA'] }),
  withKeys({ name: 'X25519', ...curve25519, ...agreeing }),
];
