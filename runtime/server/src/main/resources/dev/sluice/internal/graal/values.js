// What Java needs in order to read and make a script's values. The built-ins are taken before any user code runs.

const { parse: engineParse, stringify: engineStringify } = JSON;
const { defineProperty, hasOwn, keys } = Object;
const { apply } = Reflect;
const { isArray } = Array;
const { isView } = ArrayBuffer;
const NativePromise = Promise;
const NativeError = Error;
const errorTypes = { __proto__: null, TypeError, RangeError, SyntaxError };

/** @type {[(text: unknown) => unknown, (value: unknown) => string | undefined]} See EngineJson.java. */
const [quickParse, quickStringify] = host;

// Written as methods so that, like those they replace, they have names and cannot be constructed.
const { parse, stringify } = Object.assign(JSON, {
  parse(/** @type {string} */ text, /** @type {any} */ reviver) {
    const value = reviver === undefined ? quickParse(text) : undefined;
    return value === undefined ? engineParse(text, reviver) : value;
  },
  stringify(/** @type {unknown} */ value, /** @type {any} */ replacer, /** @type {any} */ space) {
    const text = replacer == null && space === undefined ? quickStringify(value) : undefined;
    return text ?? engineStringify(value, replacer, space);
  },
});

/** Stands for a member that is not there, as opposed to one that is undefined. */
const absent = Symbol('absent');

/**
 * The position of a value's kind in ScriptValue.Kind.
 * @param {unknown} value
 */
function kindOf(value) {
  if (typeof value === 'object') return value === null ? 1 : isArray(value) ? 5 : 6;
  if (typeof value === 'string') return 4;
  if (typeof value === 'number') return 3;
  if (typeof value === 'boolean') return 2;
  if (typeof value === 'function') return 7;
  return value === undefined ? 0 : 8;
}

/** @param {any[]} namesAndValues */
function objectOf(...namesAndValues) {
  /** @type {Record<string, unknown>} */
  const object = {};
  for (let i = 0; i < namesAndValues.length; i += 2) {
    const name = namesAndValues[i];
    const value = namesAndValues[i + 1];
    if (name === '__proto__') {
      defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
    } else {
      object[name] = value;
    }
  }
  return object;
}

/**
 * @param {unknown} value
 * @returns {value is ArrayBuffer | ArrayBufferView}
 */
const isBinary = (value) => isView(value) || value instanceof ArrayBuffer;

/** @param {ArrayBuffer | ArrayBufferView} binary */
const bufferOf = (binary) =>
  isView(binary) ? new Uint8Array(binary.buffer, binary.byteOffset, binary.byteLength).slice().buffer : binary;

const Bytes = Uint8Array;

/** @param {any} value */
const isPromise = (value) => typeof value?.then === 'function';

const { __lookupGetter__: getterOf } = /** @type {any} */ (Object.prototype);

/**
 * Writes as JSON.stringify does, but stops at a Promise and gives the way to it, such as `.lines[0].price`.
 * @param {unknown} root
 * @param {(this: object, name: string, value: unknown) => unknown} [replacer]
 * @returns {string | undefined | { promiseAt: string }}
 */
function stringifyAwaited(root, replacer) {
  /** @type {object[]} The objects that are being written, outermost first. */
  const holders = [];
  /** @type {string[]} The member that each has got to. */
  const names = [];
  let depth = 0;
  let found = false;
  const text = engineStringify(root, function (name, value) {
    if (found) return undefined;
    while (depth > 0 && holders[depth] !== this) depth--;
    names[depth] = name;
    // A promise's toJSON has already put something else in its place. A getter is not run a second time.
    const held = apply(getterOf, this, [name]) ? value : this[name];
    found = isObjectPromise(value) || (held !== value && isObjectPromise(held));
    if (found) return undefined;
    if (typeof value === 'object' && value !== null) holders[++depth] = value;
    return replacer ? apply(replacer, this, [name, value]) : value;
  });
  if (!found) return text;
  let promiseAt = '';
  for (let i = 1; i <= depth; i++) {
    const isWord = /^[\p{L}_$][\p{L}\d_$]*$/u.test(names[i]);
    promiseAt += isArray(holders[i]) ? `[${names[i]}]` : isWord ? `.${names[i]}` : `[${engineStringify(names[i])}]`;
  }
  return { promiseAt };
}

/** @param {unknown} value */
const isObjectPromise = (value) => typeof value === 'object' && isPromise(value);

/**
 * @param {string} name
 * @param {string} message
 */
function newError(name, message) {
  const type = /** @type {ErrorConstructor | undefined} */ (/** @type {any} */ (errorTypes)[name]);
  const error = new (type ?? NativeError)(message);
  if (error.name !== name) defineProperty(error, 'name', { value: name, writable: true, configurable: true });
  return error;
}

/**
 * The one-line message and the stack frames of anything that was thrown. It never throws itself.
 * @param {any} thrown
 * @returns {[string, string]}
 */
function describe(thrown) {
  try {
    if (thrown instanceof NativeError) {
      const stack = `${thrown.stack}`;
      const frames = stack.indexOf('\n    at ');
      return [`${thrown.name}: ${thrown.message}`, frames < 0 ? '' : stack.slice(frames)];
    }
    return [`${typeof thrown === 'object' ? stringify(thrown) : String(thrown)}`, ''];
  } catch {
    return ['a value that cannot be shown', ''];
  }
}

/**
 * Remembers, for one invocation, the digits of integers too large for a number. When a number is written out it gets
 * the digits that were read in the same place or, if it was moved or copied, the only ones that round to it.
 * @param {string} mark begins the strings that carry such integers to and from Java
 */
function newDigitTable(mark) {
  /** @type {WeakMap<object, Map<string, string>>} */
  const byPlace = new WeakMap();
  /** @type {Map<string | number, string | null>} null where different digits share the key */
  const byValue = new Map();

  /**
   * @this {object}
   * @param {string} name
   * @param {unknown} value
   */
  function read(name, value) {
    if (typeof value !== 'string' || !value.startsWith(mark)) return value;
    const digits = value.slice(mark.length);
    const number = Number(digits);
    byPlace.set(this, (byPlace.get(this) ?? new Map()).set(name, digits));
    for (const key of [`${name}=${number}`, number]) {
      byValue.set(key, byValue.has(key) && byValue.get(key) !== digits ? null : digits);
    }
    return number;
  }

  /**
   * @this {object}
   * @param {string} name
   * @param {unknown} value
   */
  function write(name, value) {
    if (typeof value !== 'number' || !byValue.has(value)) return value;
    const inPlace = byPlace.get(this)?.get(name);
    const digits = Number(inPlace) === value ? inPlace : (byValue.get(`${name}=${value}`) ?? byValue.get(value));
    return digits ? mark + digits : value;
  }

  return {
    parse: (/** @type {string} */ text) => parse(text, read),
    stringify: (/** @type {unknown} */ value) => stringifyAwaited(value, write),
  };
}

/**
 * @template {Function} F
 * @param {string} name
 * @param {F} fn
 */
const named = (name, fn) => defineProperty(fn, 'name', { value: name });

/** @typedef {(...args: unknown[]) => unknown} HostFunction */

module.exports = {
  nullValue: null,
  undefinedValue: undefined,
  absent,
  parse,
  stringify,
  engineParse,
  kindOf,
  keysOf: keys,
  ownMember: (/** @type {any} */ object, /** @type {string} */ name) => (hasOwn(object, name) ? object[name] : absent),
  arrayOf: (/** @type {unknown[]} */ ...items) => items,
  objectOf,
  isBinary,
  bufferOf,
  viewOf: (/** @type {ArrayBuffer} */ buffer) => new Bytes(buffer),
  isPromise,
  stringifyAwaited,
  newError,
  describe,
  newDigitTable,
  newGlueRequire:
    (/** @type {HostFunction} */ requireModule, /** @type {HostFunction} */ sibling) => (/** @type {string} */ name) =>
      name[0] === '.' || name[0] === '/' ? sibling(name.replace(/^\.\//, '')) : requireModule(name),
  newFunction: (/** @type {string} */ name, /** @type {HostFunction} */ body) =>
    named(name, (/** @type {unknown[]} */ ...args) => apply(body, undefined, args)),
  newAsyncFunction: (/** @type {string} */ name, /** @type {HostFunction} */ body) =>
    named(
      name,
      (/** @type {unknown[]} */ ...args) => new NativePromise((resolve, reject) => body(resolve, reject, ...args)),
    ),
};
