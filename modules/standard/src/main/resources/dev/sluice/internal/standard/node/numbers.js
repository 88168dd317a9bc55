// The methods of a Buffer that read and write numbers.

const { coded, outOfRange, wrongType } = require('./errors.js');

/** Numbers that are not small integers pass through here, which spares a DataView for each. */
const scratch = new Uint8Array(8);
const view = new DataView(scratch.buffer);

/**
 * @param {string} name
 * @param {unknown} value
 * @param {number} min
 * @param {number} max
 */
function refusal(name, value, min, max) {
  if (typeof value !== 'number') return wrongType(name, 'of type number', value);
  if (Math.floor(value) !== value) return outOfRange(name, 'an integer', value);
  return max < 0
    ? coded(RangeError, 'ERR_BUFFER_OUT_OF_BOUNDS', 'Attempt to access memory outside buffer bounds')
    : outOfRange(name, `>= ${min} and <= ${max}`, value);
}

/**
 * @param {Uint8Array} bytes
 * @param {number} offset
 * @param {number} size
 */
function checkPlace(bytes, offset, size) {
  if (!Number.isInteger(offset) || offset < 0 || offset > bytes.length - size) {
    throw refusal('offset', offset, 0, bytes.length - size);
  }
}

/** @param {number} size */
function checkSize(size) {
  if (!Number.isInteger(size) || size < 1 || size > 6) throw refusal('byteLength', size, 1, 6);
  return size;
}

/**
 * @param {number} value
 * @param {number} size
 * @param {boolean} signed
 */
function checkFit(value, size, signed) {
  const power = size * 8 - (signed ? 1 : 0);
  const min = signed ? -(2 ** power) : 0;
  if (!(value < min || value > 2 ** power - 1)) return value;
  const range =
    size > 4 ? `>= ${signed ? `-(2 ** ${power})` : 0} and < 2 ** ${power}` : `>= ${min} and <= ${2 ** power - 1}`;
  throw outOfRange('value', range, value);
}

/** How many values there are of each number of bytes. */
const COUNTS = [0, 1, 2, 3, 4, 5, 6].map((size) => 256 ** size);

/**
 * @param {Uint8Array} bytes
 * @param {number} offset
 * @param {number} size
 * @param {boolean} signed
 * @param {boolean} little
 */
function readInteger(bytes, offset, size, signed, little) {
  checkPlace(bytes, offset, size);
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + bytes[offset + (little ? size - 1 - i : i)];
  return signed && value >= COUNTS[size] / 2 ? value - COUNTS[size] : value;
}

/**
 * @param {Uint8Array} bytes
 * @param {number} value
 * @param {number} offset
 * @param {number} size
 * @param {boolean} little
 */
function writeInteger(bytes, value, offset, size, little) {
  checkPlace(bytes, offset, size);
  let rest = Math.trunc(value);
  for (let i = 0; i < size; i++, rest = Math.floor(rest / 256)) bytes[offset + (little ? i : size - 1 - i)] = rest;
  return offset + size;
}

/** @type {Record<string, (this: Uint8Array, ...args: any[]) => unknown>} */
const methods = {};

/**
 * @param {string} type as in readUInt16BE, without "read"
 * @param {(typeof methods)[string]} read
 * @param {(typeof methods)[string]} write
 */
function add(type, read, write) {
  for (const spelling of [type, type.replace('UInt', 'Uint')]) {
    methods[`read${spelling}`] = read;
    methods[`write${spelling}`] = write;
  }
}

/**
 * @param {string} type
 * @param {number} size
 * @param {boolean} signed
 * @param {boolean} little
 */
const addInteger = (type, size, signed, little) =>
  add(
    type,
    function (offset = 0) {
      return readInteger(this, offset, size, signed, little);
    },
    function (value, offset = 0) {
      // Node refuses a number that does not fit. Functions count on its being wrapped, as the manual promises.
      return writeInteger(this, +value, offset, size, little);
    },
  );

/**
 * @param {string} type
 * @param {number} size
 * @param {() => unknown} get reads the scratch bytes
 * @param {(value: any) => void} set writes them
 */
const addThroughScratch = (type, size, get, set) =>
  add(
    type,
    function (offset = 0) {
      checkPlace(this, offset, size);
      for (let i = 0; i < size; i++) scratch[i] = this[offset + i];
      return get();
    },
    function (value, offset = 0) {
      set(value);
      checkPlace(this, offset, size);
      for (let i = 0; i < size; i++) this[offset + i] = scratch[i];
      return offset + size;
    },
  );

for (const order of ['LE', 'BE']) {
  const little = order === 'LE';
  for (const kind of ['Int', 'UInt']) {
    const signed = kind === 'Int';
    if (little) addInteger(`${kind}8`, 1, signed, little);
    addInteger(`${kind}16${order}`, 2, signed, little);
    addInteger(`${kind}32${order}`, 4, signed, little);
    add(
      `${kind}${order}`,
      function (offset, size) {
        if (offset === undefined) checkPlace(this, offset, size);
        return readInteger(this, offset, checkSize(size), signed, little);
      },
      function (value, offset, size) {
        if (checkSize(size) === 1 && typeof offset !== 'number') checkPlace(this, offset, size);
        return writeInteger(this, checkFit(+value, size, signed), offset, size, little);
      },
    );
    addThroughScratch(
      `Big${kind}64${order}`,
      8,
      () => (signed ? view.getBigInt64(0, little) : view.getBigUint64(0, little)),
      (value) => view.setBigUint64(0, value, little),
    );
  }
  addThroughScratch(
    `Float${order}`,
    4,
    () => view.getFloat32(0, little),
    (value) => view.setFloat32(0, value, little),
  );
  addThroughScratch(
    `Double${order}`,
    8,
    () => view.getFloat64(0, little),
    (value) => view.setFloat64(0, value, little),
  );
}

module.exports = methods;
