// CryptoKey, and the rules about usages and JWKs that all kinds of key share.

const { failure, oneOf } = require('./arguments.js');

const USAGES = ['encrypt', 'decrypt', 'sign', 'verify', 'deriveKey', 'deriveBits', 'wrapKey', 'unwrapKey'];

/** @type {(state: KeyState) => CryptoKey} */
let newKey;
/** @type {(name: string, key: any) => KeyState} */
let stateOf;

class CryptoKey {
  /** @type {KeyState | undefined} Scripts cannot set this, and so cannot construct a key. */
  static #next;

  #state;
  /**
   * What scripts are shown are copies, so that changing them does not change what the key may do.
   * @type {any}
   */
  #algorithm;
  /** @type {string[] | undefined} */
  #usages;

  constructor() {
    if (!CryptoKey.#next) throw new TypeError('Illegal constructor');
    this.#state = CryptoKey.#next;
    CryptoKey.#next = undefined;
  }

  static {
    newKey = (state) => {
      if (state.type !== 'public' && state.usages.length === 0) {
        throw failure('Syntax', `Usages cannot be empty for a ${state.type} key`);
      }
      CryptoKey.#next = state;
      return new CryptoKey();
    };
    stateOf = (name, key) => {
      if (typeof key !== 'object' || key === null || !(#state in key))
        throw new TypeError(`${name} must be a CryptoKey`);
      return /** @type {CryptoKey} */ (key).#state;
    };
  }

  get type() {
    return this.#state.type;
  }

  get extractable() {
    return this.#state.extractable;
  }

  get algorithm() {
    const { scheme, details } = this.#state;
    return (this.#algorithm ??= {
      name: scheme.name,
      ...details,
      ...(details.hash && { hash: { name: details.hash } }),
    });
  }

  get usages() {
    return (this.#usages ??= [...this.#state.usages]);
  }
}

/** @param {any} usages */
function usagesOf(usages) {
  if (typeof usages !== 'object' || !usages?.[Symbol.iterator]) throw new TypeError('keyUsages must be an array');
  /** @type {string[]} */
  const distinct = [];
  for (const each of usages) {
    const usage = oneOf('a key usage', each, USAGES);
    if (!distinct.includes(usage)) distinct.push(usage);
  }
  return distinct;
}

/**
 * @param {string} name of the algorithm
 * @param {string[]} usages
 * @param {string[]} allowed
 */
function checkUsages(name, usages, allowed) {
  for (const usage of usages) {
    if (!allowed.includes(usage)) throw failure('Syntax', `Unsupported key usage for this ${name} key: ${usage}`);
  }
}

/**
 * Checks that a JWK is of the kind that is expected, and allows what is asked of it.
 * @param {any} jwk
 * @param {{ kty: string, use: string, crv?: string, algs?: string[] }} expected
 * @param {boolean} extractable
 * @param {string[]} usages
 */
function checkJwk(jwk, { kty, use, crv, algs }, extractable, usages) {
  const mismatch = (/** @type {string} */ member, /** @type {unknown} */ wanted) =>
    failure('Data', `The JWK's "${member}" is ${jwk[member]}, where ${wanted} is needed`);
  if (jwk.kty !== kty) throw mismatch('kty', kty);
  if (crv !== undefined && jwk.crv !== crv) throw mismatch('crv', crv);
  if (algs !== undefined && jwk.alg !== undefined && !algs.includes(jwk.alg)) throw mismatch('alg', algs[0]);
  if (usages.length > 0 && jwk.use !== undefined && jwk.use !== use) throw mismatch('use', use);
  if (extractable && jwk.ext !== undefined && !jwk.ext) throw mismatch('ext', true);
  if (jwk.key_ops === undefined) return;
  if (!Array.isArray(jwk.key_ops)) throw new TypeError(`The JWK's "key_ops" must be an array`);
  const known = jwk.key_ops.filter((/** @type {string} */ usage) => USAGES.includes(usage));
  if (new Set(known).size < known.length) throw failure('Data', `The JWK's "key_ops" has a duplicate`);
  if (!usages.every((usage) => known.includes(usage))) throw mismatch('key_ops', usages);
}

module.exports = { CryptoKey, newKey, stateOf, usagesOf, checkUsages, checkJwk };
