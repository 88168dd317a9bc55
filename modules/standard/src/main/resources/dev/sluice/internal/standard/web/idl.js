// What all of the web's interfaces have in common, by Web IDL.

const IteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

/** Passed to a constructor that scripts may not call. */
const INTERNAL = Symbol('internal');

/** @param {unknown} key */
function refuseUnlessInternal(key) {
  if (key !== INTERNAL) throw new TypeError('Illegal constructor');
}

/**
 * Gives classes their tags and makes their members enumerable. Libraries tell them apart by both.
 * @template {Record<string, any>} T
 * @param {T} classes
 */
function interfaces(classes) {
  for (const [name, { prototype }] of Object.entries(classes)) {
    for (const key of Object.getOwnPropertyNames(prototype)) {
      if (key !== 'constructor') Object.defineProperty(prototype, key, { enumerable: true });
    }
    Object.defineProperty(prototype, Symbol.toStringTag, { value: name, configurable: true });
  }
  return classes;
}

/**
 * @param {string} caller
 * @param {number} given
 * @param {number} needed
 */
function needs(caller, given, needed) {
  if (given < needed)
    throw new TypeError(`${caller}: it takes ${needed === 1 ? 'an argument' : `${needed} arguments`}`);
}

/**
 * @param {unknown} value
 * @returns {value is Record<PropertyKey, any>}
 */
const isObject = (value) => (typeof value === 'object' && value !== null) || typeof value === 'function';

/**
 * @param {string} caller
 * @param {unknown} options
 * @returns {Record<string, any>}
 */
function dictionary(caller, options) {
  if (options == null) return {};
  if (!isObject(options)) throw new TypeError(`${caller}: the options must be an object, not a ${typeof options}`);
  return options;
}

/** @param {unknown} value */
const wellFormed = (value) => `${value}`.toWellFormed();

/**
 * The bytes of a buffer or a view, not copied. Undefined for anything else.
 * @param {unknown} value
 */
function viewOf(value) {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

/** @param {Uint8Array[]} parts */
function concat(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/** @type {(text: unknown) => Uint8Array} */
const utf8 = (text) => host.bytes(wellFormed(text));

/** @type {(bytes: Uint8Array) => string} */
const fromUtf8 = (bytes) => host.decode(bytes, 'utf-8', false, true)[0];

/** @param {string} text */
const withoutMark = (text) => (text[0] === '\uFEFF' ? text.slice(1) : text);

/**
 * An error from Java begins with the name of its function, which scripts do not know.
 * @param {string} caller
 * @param {Error} error
 */
const messageFor = (caller, error) => error.message.replace(/^web\/platform\.\w+/, caller);

/**
 * @param {string} message
 * @param {string} name
 * @returns {Error}
 */
const domException = (message, name) => new (require('web/exception').DOMException)(message, name);

/**
 * Adds the iterators of a list of names and values. They see changes that are made on the way.
 * @param {any} type
 * @param {(list: any) => unknown[][]} pairsOf
 */
function iterablePairs(type, pairsOf) {
  /** @type {WeakMap<object, { list: unknown, pick: (pair: unknown[]) => unknown, index: number }>} */
  const places = new WeakMap();
  const iterators = Object.create(IteratorPrototype, {
    [Symbol.toStringTag]: { value: `${type.name} Iterator`, configurable: true },
  });
  iterators.next = function next() {
    const place = places.get(this);
    if (!place) throw new TypeError(`next: this is not an iterator of ${type.name}`);
    const pair = pairsOf(place.list)[place.index];
    if (!pair) return { value: undefined, done: true };
    place.index++;
    return { value: place.pick(pair), done: false };
  };
  const iterate = (/** @type {unknown} */ list, /** @type {(pair: unknown[]) => unknown} */ pick) => {
    const iterator = Object.create(iterators);
    places.set(iterator, { list, pick, index: 0 });
    return iterator;
  };

  Object.assign(type.prototype, {
    entries() {
      return iterate(this, (pair) => [pair[0], pair[1]]);
    },
    keys() {
      return iterate(this, (pair) => pair[0]);
    },
    values() {
      return iterate(this, (pair) => pair[1]);
    },
    forEach(/** @type {unknown} */ visit, /** @type {unknown} */ self = undefined) {
      if (typeof visit !== 'function') throw new TypeError(`${type.name}.forEach: the callback must be a function`);
      for (let i = 0, pair; (pair = pairsOf(this)[i]); i++) visit.call(self, pair[1], pair[0], this);
    },
  });
  const value = type.prototype.entries;
  Object.defineProperty(type.prototype, Symbol.iterator, { value, writable: true, configurable: true });
}

module.exports = {
  INTERNAL,
  concat,
  dictionary,
  domException,
  fromUtf8,
  interfaces,
  isObject,
  iterablePairs,
  messageFor,
  needs,
  refuseUnlessInternal,
  utf8,
  viewOf,
  wellFormed,
  withoutMark,
};
