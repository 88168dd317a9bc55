/** @param {unknown} value */
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** @param {unknown} value */
function describe(value) {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string')
    return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
  if (typeof value === 'number') return `the number ${value}`;
  if (typeof value === 'function') return 'a function';
  return Array.isArray(value) ? 'an array' : isObject(value) ? 'an object' : String(value);
}

/** A place in a value. Moving to a place that is not there is allowed; reading from it is the error. */
class Reader {
  #value;

  /**
   * @param {any} value
   * @param {string} path
   */
  constructor(value, path) {
    this.#value = value;
    this.path = path;
  }

  /** @param {...(string | number)} steps names of members and indexes of items */
  get(...steps) {
    return steps.reduce((/** @type {Reader} */ reader, step) => reader.#step(step), this);
  }

  /**
   * @param {unknown} step
   * @returns {Reader}
   */
  #step(step) {
    if (typeof step === 'number') {
      return new Reader(this.exists() ? this.array().at(step) : undefined, `${this.path}[${step}]`);
    }
    if (typeof step !== 'string') throw new TypeError('json.reader: each step of get must be a name or an index');
    const member = this.exists() && Object.hasOwn(this.object(), step) ? this.#value[step] : undefined;
    return new Reader(member, this.path + (/^[a-z_]\w*$/i.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`));
  }

  /**
   * @param {string} expected
   * @param {boolean} fits
   * @param {unknown[]} fallback given in place of a value that is missing or null
   */
  #read(expected, fits, fallback) {
    if (fits) return this.#value;
    if (fallback.length > 0 && this.#value == null) return fallback[0];
    const found = describe(this.#value);
    const error = new TypeError(`json.reader: at ${this.path}, expected ${expected} but found ${found}`);
    throw Object.assign(error, { path: this.path, expected, found });
  }

  exists() {
    return this.#value !== undefined;
  }

  isNull() {
    return this.#value === null;
  }

  /** @param {...unknown} fallback */
  value(...fallback) {
    return this.#read('a value', this.exists(), fallback);
  }

  /** @param {...unknown} fallback */
  string(...fallback) {
    return this.#read('a string', typeof this.#value === 'string', fallback);
  }

  /** @param {...unknown} fallback */
  number(...fallback) {
    return this.#read('a number', Number.isFinite(this.#value), fallback);
  }

  /** @param {...unknown} fallback */
  integer(...fallback) {
    return this.#read('an integer', Number.isInteger(this.#value), fallback);
  }

  /** @param {...unknown} fallback */
  boolean(...fallback) {
    return this.#read('true or false', typeof this.#value === 'boolean', fallback);
  }

  /** @param {...unknown} fallback */
  array(...fallback) {
    return this.#read('an array', Array.isArray(this.#value), fallback);
  }

  /** @param {...unknown} fallback */
  object(...fallback) {
    return this.#read('an object', isObject(this.#value), fallback);
  }

  /** @returns {Reader[]} */
  items() {
    return Array.from(this.array(), (_, index) => this.#step(index));
  }

  keys() {
    return Object.keys(this.object());
  }
}

/**
 * @template T
 * @param {T} value
 */
function seal(value) {
  // A set also visits what is added to it on the way, and each object once.
  const found = new Set([/** @type {unknown} */ (value)]);
  for (const each of found) {
    if (typeof each !== 'object' || each === null || ArrayBuffer.isView(each)) continue;
    Object.values(Object.freeze(each)).forEach((member) => found.add(member));
  }
  return value;
}

/** @param {unknown} text */
function parse(text) {
  try {
    return host.parse(text);
  } catch (error) {
    const place = error instanceof SyntaxError && /line (\d+), column (\d+)$/.exec(error.message);
    throw place ? Object.assign(error, { line: Number(place[1]), column: Number(place[2]) }) : error;
  }
}

module.exports = { ...host, parse, seal, reader: (/** @type {unknown} */ value) => new Reader(value, '$') };
