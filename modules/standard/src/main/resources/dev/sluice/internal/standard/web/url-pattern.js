// URLPattern, by the URL Pattern standard.

const { URL } = require('url');
const { dictionary, interfaces, isObject, wellFormed } = require('./idl.js');
const { COMPONENTS, componentsOf, encoders, matchesSpecial, resolve, split } = require('./pattern-components.js');
const { compile } = require('./pattern-syntax.js');

/**
 * @param {any} input
 * @returns {string | Record<string, string>}
 */
function stringOrInit(input) {
  if (input != null && !isObject(input)) return wellFormed(input);
  const given = [...COMPONENTS, 'baseURL'].filter((name) => input?.[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, wellFormed(input[name])]));
}

const needlessBase = () => new TypeError('URLPattern: an object takes its base as its member baseURL');

/**
 * Null if it is not a URL.
 * @param {string | Record<string, string>} input
 * @param {string | undefined} base
 */
function componentsToMatch(input, base) {
  if (typeof input === 'string') {
    const url = URL.parse(input, base);
    return url && componentsOf(url);
  }
  if (base !== undefined) throw needlessBase();
  try {
    return resolve(input, false);
  } catch {
    return null;
  }
}

class URLPattern {
  /** @type {Record<string, ReturnType<typeof compile>>} */
  #compiled = {};

  static {
    for (const name of COMPONENTS) {
      Object.defineProperty(this.prototype, name, {
        configurable: true,
        /** @this {URLPattern} */
        get() {
          return this.#compiled[name].pattern;
        },
      });
    }
  }

  /** @param {unknown[]} args the pattern, perhaps a base, and options */
  constructor(...args) {
    const hasBase = args[1] != null && (args.length > 2 || !isObject(args[1]));
    const ignoreCase = Boolean(dictionary('URLPattern', args[2] ?? (hasBase ? undefined : args[1])).ignoreCase);
    let init = stringOrInit(args[0]);
    if (typeof init === 'string') {
      init = split(init);
      if (hasBase) init.baseURL = wellFormed(args[1]);
      else if (!('protocol' in init)) {
        throw new TypeError(`URLPattern: '${args[0]}' needs a base URL; for any host, write { pathname: … }`);
      }
    } else if (hasBase) {
      throw needlessBase();
    }
    const patterns = resolve(init, true);
    /** @type {(name: string, options?: object, encoder?: string) => ReturnType<typeof compile>} */
    const add = (name, options, encoder = name) =>
      (this.#compiled[name] = compile(name, patterns[name] ?? '*', encoders[encoder], options));
    const { regexp: schemes } = add('protocol');
    add('username');
    add('password');
    add('hostname', { delimiter: '.' }, /^[{\\]?\[/.test(patterns.hostname) ? 'ipv6' : 'hostname');
    add('port');
    if (matchesSpecial(schemes)) add('pathname', { delimiter: '/', prefix: '/', ignoreCase });
    else add('pathname', { ignoreCase }, 'opaquePath');
    add('search', { ignoreCase });
    add('hash', { ignoreCase });
  }

  get hasRegExpGroups() {
    return COMPONENTS.some((name) => this.#compiled[name].hasRegExpGroups);
  }

  test(/** @type {unknown} */ input = undefined, /** @type {unknown} */ base = undefined) {
    const url = componentsToMatch(stringOrInit(input), base === undefined ? base : wellFormed(base));
    return url !== null && COMPONENTS.every((name) => this.#compiled[name].regexp.test(url[name] ?? ''));
  }

  exec(/** @type {unknown} */ input = undefined, /** @type {unknown} */ base = undefined) {
    const given = stringOrInit(input);
    const baseText = base === undefined ? base : wellFormed(base);
    const url = componentsToMatch(given, baseText);
    if (!url) return null;
    /** @type {Record<string, unknown>} */
    const result = { inputs: baseText === undefined ? [given] : [given, baseText] };
    for (const name of COMPONENTS) {
      const { regexp, names } = this.#compiled[name];
      const match = regexp.exec(url[name] ?? '');
      if (!match) return null;
      result[name] = { input: match.input, groups: Object.fromEntries(names.map((each, i) => [each, match[i + 1]])) };
    }
    return result;
  }
}

module.exports = interfaces({ URLPattern });
