const { Blob, File } = require('./blob.js');
const { interfaces, iterablePairs, needs, wellFormed } = require('./idl.js');

/**
 * @param {string} caller
 * @param {unknown[]} given the name, the value and perhaps a file's name
 * @returns {[string, any]}
 */
function entryOf(caller, given) {
  needs(caller, given.length, 2);
  const [name, value, fileName] = /** @type {any[]} */ (given);
  if (value instanceof Promise) throw new TypeError(`${caller}: the value of '${name}' is a Promise, so await it`);
  if (!(value instanceof Blob)) {
    if (fileName !== undefined) throw new TypeError(`${caller}: a value with a file name must be a Blob`);
    return [wellFormed(name), wellFormed(value)];
  }
  if (value instanceof File && fileName === undefined) return [wellFormed(name), value];
  const options = { type: value.type, lastModified: value instanceof File ? value.lastModified : undefined };
  return [wellFormed(name), new File([value], fileName === undefined ? 'blob' : fileName, options)];
}

class FormData {
  /** @type {[string, any][]} */
  #entries = [];

  static {
    iterablePairs(this, (/** @type {FormData} */ form) => form.#entries);
  }

  constructor(/** @type {unknown} */ form = undefined) {
    if (form !== undefined) throw new TypeError('FormData: it takes no argument; append the entries');
  }

  append(/** @type {unknown[]} */ ...entry) {
    this.#entries.push(entryOf('FormData.append', entry));
  }

  set(/** @type {unknown[]} */ ...given) {
    const entry = entryOf('FormData.set', given);
    const first = this.#entries.findIndex(([name]) => name === entry[0]);
    this.#entries = this.#entries.filter(([name]) => name !== entry[0]);
    this.#entries.splice(first < 0 ? this.#entries.length : first, 0, entry);
  }

  get(/** @type {unknown} */ name) {
    needs('FormData.get', arguments.length, 1);
    return this.#valuesOf(name)[0] ?? null;
  }

  getAll(/** @type {unknown} */ name) {
    needs('FormData.getAll', arguments.length, 1);
    return this.#valuesOf(name);
  }

  has(/** @type {unknown} */ name) {
    needs('FormData.has', arguments.length, 1);
    return this.#valuesOf(name).length > 0;
  }

  delete(/** @type {unknown} */ name) {
    needs('FormData.delete', arguments.length, 1);
    const wanted = wellFormed(name);
    this.#entries = this.#entries.filter((entry) => entry[0] !== wanted);
  }

  #valuesOf(/** @type {unknown} */ name) {
    const wanted = wellFormed(name);
    return this.#entries.filter((entry) => entry[0] === wanted).map((entry) => entry[1]);
  }
}

module.exports = interfaces({ FormData });
