const ERROR_TYPES = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/** The tags of what holds more than its members show. */
const OPAQUE =
  /^(Promise|Weak(Map|Set|Ref)|Symbol|(Async)?Generator|MessagePort|(Read|Writ)ableStream|TransformStream)$/;

/** The tags of what never changes, and so can stand for its own copy. */
const IMMUTABLE = ['CryptoKey'];

const exceptionType = () => require('web/exception').DOMException;

/** @param {string} problem */
const refusal = (problem) => new (exceptionType())(`structuredClone: ${problem}`, 'DataCloneError');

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
  const tag = value[Symbol.toStringTag];
  if (IMMUTABLE.includes(tag)) return value;
  if (tag === 'Blob') return value.slice(0, value.size, value.type);
  if (tag === 'File') return new (require('web/platform').File)([value], value.name, value);
  if (tag === 'DOMException') return new (exceptionType())(value.message, value.name);
  if (value instanceof Error) {
    const error = new (ERROR_TYPES.find((type) => type.name === value.name) ?? Error)(value.message);
    return Object.assign(error, { stack: value.stack });
  }
  return [BigInt, Boolean, Number, String].some((type) => value instanceof type) ? Object(value.valueOf()) : {};
}

/**
 * @param {unknown} root
 * @param {{ transfer?: Iterable<any> }} [options]
 */
function structuredClone(root, options = undefined) {
  const copies = new Map();
  const transfer = [...(options?.transfer ?? [])];
  for (const each of transfer) {
    // There is no other thread to move a port or a stream to, so it arrives as itself.
    const stays = /^(MessagePort|(Read|Writ)ableStream|TransformStream)$/.test(each?.[Symbol.toStringTag]);
    if (copies.has(each) || !(stays || (each instanceof ArrayBuffer && !each.detached))) {
      throw refusal('only buffers, ports and streams can be transferred, and each once');
    }
    copies.set(each, stays ? each : each.slice(0));
  }

  /** @param {any} value */
  function copy(value) {
    if (typeof value === 'function' || typeof value === 'symbol') throw refusal(`a ${typeof value} cannot be cloned`);
    if (typeof value !== 'object' || value === null) return value;
    if (copies.has(value)) return copies.get(value);
    const tag = value[Symbol.toStringTag];
    if (typeof tag === 'string' && OPAQUE.test(tag)) throw refusal(`[object ${tag}] cannot be cloned`);
    const clone = shell(value, copy);
    copies.set(value, clone);
    if (value instanceof Map) value.forEach((member, key) => clone.set(copy(key), copy(member)));
    else if (value instanceof Set) value.forEach((member) => clone.add(copy(member)));
    else if (value instanceof Error && Object.hasOwn(value, 'cause')) {
      Object.defineProperty(clone, 'cause', { value: copy(value.cause), writable: true, configurable: true });
    } else if (Array.isArray(clone) || Object.getPrototypeOf(clone) === Object.prototype) {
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

  const whole = copy(root);
  for (const each of transfer) if (each instanceof ArrayBuffer) each.transfer(0);
  return whole;
}

module.exports = { structuredClone };
