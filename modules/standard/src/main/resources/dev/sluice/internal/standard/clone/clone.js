const ERROR_TYPES = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/**
 * An empty copy of a container, or a whole copy of anything else.
 * @param {any} value
 * @param {(value: unknown) => any} copy
 * @returns {any}
 */
function shell(value, copy) {
  if (Array.isArray(value)) return new Array(value.length);
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof RegExp) return new RegExp(value.source, value.flags);
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  if (value instanceof ArrayBuffer) return value.slice(0);
  if (value instanceof DataView) return new DataView(copy(value.buffer), value.byteOffset, value.byteLength);
  if (ArrayBuffer.isView(value)) {
    const { [Symbol.toStringTag]: type, length } = /** @type {any} */ (value);
    return new /** @type {any} */ (globalThis)[type](copy(value.buffer), value.byteOffset, length);
  }
  if (value instanceof Error) {
    const error = new (ERROR_TYPES.find((type) => type.name === value.name) ?? Error)(value.message);
    return Object.assign(error, { stack: value.stack });
  }
  return [Boolean, Number, String].some((type) => value instanceof type) ? Object(value.valueOf()) : {};
}

/** @param {unknown} root */
function structuredClone(root) {
  const copies = new Map();

  /** @param {any} value */
  function copy(value) {
    const isOpaque = [Promise, WeakMap, WeakSet].some((type) => value instanceof type);
    if (typeof value === 'function' || typeof value === 'symbol' || isOpaque) {
      const error = new Error(`structuredClone: ${isOpaque ? value : `a ${typeof value}`} cannot be cloned`);
      throw Object.assign(error, { name: 'DataCloneError' });
    }
    if (typeof value !== 'object' || value === null) return value;
    if (copies.has(value)) return copies.get(value);
    const clone = shell(value, copy);
    copies.set(value, clone);
    if (value instanceof Map) value.forEach((member, key) => clone.set(copy(key), copy(member)));
    else if (value instanceof Set) value.forEach((member) => clone.add(copy(member)));
    else if (Array.isArray(clone) || Object.getPrototypeOf(clone) === Object.prototype) {
      for (const [key, member] of Object.entries(value)) {
        Object.defineProperty(clone, key, {
          value: copy(member),
          writable: true,
          enumerable: true,
          configurable: true,
        });
      }
    }
    return clone;
  }

  return copy(root);
}

module.exports = { structuredClone };
