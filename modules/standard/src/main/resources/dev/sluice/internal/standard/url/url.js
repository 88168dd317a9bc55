/** @typedef {[name: string, value: string]} Pair */

/** @type {(params: URLSearchParams, query: string, onChange: () => void) => void} */
let attach;

class URLSearchParams {
  /** @type {Pair[]} */
  #pairs = [];
  #onChange = () => {};

  static {
    attach = (params, query, onChange) => {
      params.#pairs = host.pairs(query);
      params.#onChange = onChange;
    };
  }

  /** @param {any} init */
  constructor(init = '') {
    if (typeof init !== 'object' || init === null) {
      this.#pairs = host.pairs(`${init}`);
      return;
    }
    for (const pair of Symbol.iterator in init ? init : Object.entries(init)) {
      if (pair.length !== 2) throw new TypeError('URLSearchParams: each item of init must be a name and a value');
      this.#pairs.push([`${pair[0]}`, `${pair[1]}`]);
    }
  }

  /** @param {Pair[]} pairs */
  #replace(pairs) {
    this.#pairs = pairs;
    this.#onChange();
  }

  get size() {
    return this.#pairs.length;
  }

  /** @param {unknown} name */
  getAll(name) {
    return this.#pairs.filter((pair) => pair[0] === `${name}`).map((pair) => pair[1]);
  }

  /** @param {unknown} name */
  get(name) {
    return this.getAll(name)[0] ?? null;
  }

  /**
   * @param {unknown} name
   * @param {unknown} [value]
   */
  has(name, value) {
    return this.getAll(name).some((each) => value === undefined || each === `${value}`);
  }

  /**
   * @param {unknown} name
   * @param {unknown} value
   */
  append(name, value) {
    this.#pairs.push([`${name}`, `${value}`]);
    this.#onChange();
  }

  /**
   * @param {unknown} name
   * @param {unknown} value
   */
  set(name, value) {
    const first = this.#pairs.findIndex((pair) => pair[0] === `${name}`);
    const others = this.#pairs.filter((pair) => pair[0] !== `${name}`);
    this.#replace(others.toSpliced(first < 0 ? others.length : first, 0, [`${name}`, `${value}`]));
  }

  /**
   * @param {unknown} name
   * @param {unknown} [value]
   */
  delete(name, value) {
    this.#replace(
      this.#pairs.filter((pair) => pair[0] !== `${name}` || (value !== undefined && pair[1] !== `${value}`)),
    );
  }

  sort() {
    this.#replace(this.#pairs.toSorted(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)));
  }

  /**
   * @param {(value: string, name: string, params: URLSearchParams) => void} callback
   * @param {unknown} [self]
   */
  forEach(callback, self) {
    for (const [name, value] of this) callback.call(self, value, name, this);
  }

  entries() {
    return this.#pairs.map((pair) => [...pair]).values();
  }

  keys() {
    return this.#pairs.map((pair) => pair[0]).values();
  }

  values() {
    return this.#pairs.map((pair) => pair[1]).values();
  }

  [Symbol.iterator]() {
    return this.entries();
  }

  get [Symbol.toStringTag]() {
    return 'URLSearchParams';
  }

  toString() {
    return this.#pairs.map((pair) => pair.map((part) => host.escape(part)).join('=')).join('&');
  }
}

/**
 * @typedef {{ scheme: string, username: string, password: string, hostname: string | null, port: string, path: string,
 *   query: string | null, fragment: string | null }} Parts
 */

/**
 * @param {unknown} text
 * @param {unknown} [base]
 * @returns {Parts | null}
 */
function parse(text, base) {
  const found = host.parse(`${text}`, base === undefined ? undefined : `${base}`);
  if (!found) return null;
  const [scheme, username, password, hostname, port, path, query, fragment] = found;
  return { scheme, username, password, hostname, port, path, query, fragment };
}

/** @param {Parts} parts */
function serialize({ scheme, username, password, hostname, port, path, query, fragment }) {
  const user = username || password ? `${username}${password && `:${password}`}@` : '';
  // Without the dot, a path that starts with two slashes would be read back as a host.
  const noAuthority = path.startsWith('//') ? '/.' : '';
  const authority = hostname === null ? noAuthority : `//${user}${hostname}${port && `:${port}`}`;
  return `${scheme}:${authority}${path}${query === null ? '' : `?${query}`}${fragment === null ? '' : `#${fragment}`}`;
}

/** @param {string} scheme */
const isSpecial = (scheme) => /^(https?|wss?|ftp|file)$/.test(scheme);

/** @param {unknown} text */
const oneLine = (text) => `${text}`.replace(/[\t\n\r]/g, '');

/**
 * Escapes the characters that would end a part early, or be trimmed from the end of the URL.
 * @param {string} text
 * @param {string} delimiters
 */
const fenced = (text, delimiters) =>
  text.replace(/[^]/g, (each) => (each <= ' ' || delimiters.includes(each) ? encodeURIComponent(each) : each));

class URL {
  #parts = /** @type {Parts} */ ({});
  #params = new URLSearchParams();

  /**
   * @param {unknown} text
   * @param {unknown} [base]
   */
  constructor(text, base) {
    this.#become(parse(text, base) ?? URL.#invalid());
  }

  /** @returns {never} */
  static #invalid() {
    throw Object.assign(new TypeError('Invalid URL'), { code: 'ERR_INVALID_URL' });
  }

  static canParse(/** @type {unknown} */ text, /** @type {unknown} */ base) {
    return parse(text, base) !== null;
  }

  static parse(/** @type {unknown} */ text, /** @type {unknown} */ base) {
    return URL.canParse(text, base) ? new URL(text, base) : null;
  }

  /** @param {Parts} parts */
  #become(parts) {
    this.#parts = parts;
    attach(this.#params, `?${parts.query ?? ''}`, () => (this.#parts.query = `${this.#params}` || null));
  }

  /**
   * As on the web, a change that would not leave a URL is ignored.
   * @param {Partial<Parts>} change
   */
  #edit(change) {
    this.#become(parse(serialize({ ...this.#parts, ...change })) ?? this.#parts);
  }

  get href() {
    return serialize(this.#parts);
  }
  set href(text) {
    this.#become(parse(text) ?? URL.#invalid());
  }

  get #isOpaque() {
    return this.#parts.hostname === null && this.pathname[0] !== '/';
  }

  /**
   * @param {unknown} text
   * @param {boolean} withPort
   */
  #setHost(text, withPort) {
    const { scheme } = this.#parts;
    const [given] = oneLine(text).split(isSpecial(scheme) ? /[/\\?#]/ : /[/?#]/);
    const [, hostname, colon, port] = /^((?:\[[^\]]*\]?|[^:])*)(:(\d*))?/.exec(given) ?? [];
    if (this.#isOpaque || (colon && (!withPort || !hostname || scheme === 'file'))) return;
    if (/[^!-\uffff]|[@|]/.test(hostname) || (!hostname && isSpecial(scheme) && scheme !== 'file')) return;
    this.#edit({ hostname });
    if (port && parse(`${scheme}://${hostname}`)) this.port = port;
  }

  /** @returns {string} */
  get origin() {
    const { scheme, path } = this.#parts;
    if (scheme === 'blob') return /^https?$/.test(parse(path)?.scheme ?? '') ? new URL(path).origin : 'null';
    return isSpecial(scheme) && scheme !== 'file' ? `${this.protocol}//${this.host}` : 'null';
  }

  get protocol() {
    return `${this.#parts.scheme}:`;
  }
  set protocol(text) {
    const scheme = /^[a-z][a-z\d+.-]*(?=:|$)/i.exec(oneLine(text))?.[0].toLowerCase();
    if (!scheme || isSpecial(scheme) !== isSpecial(this.#parts.scheme)) return;
    if (this.#parts.scheme !== 'file' || this.hostname) this.#edit({ scheme });
  }

  get username() {
    return this.#parts.username;
  }
  set username(text) {
    if (this.hostname) this.#edit({ username: fenced(`${text}`, '/\\?#:@') });
  }

  get password() {
    return this.#parts.password;
  }
  set password(text) {
    if (this.hostname) this.#edit({ password: fenced(`${text}`, '/\\?#:@') });
  }

  get host() {
    return this.hostname + (this.port && `:${this.port}`);
  }
  set host(text) {
    this.#setHost(text, true);
  }

  get hostname() {
    return this.#parts.hostname ?? '';
  }
  set hostname(text) {
    this.#setHost(text, false);
  }

  get port() {
    return this.#parts.port;
  }
  set port(text) {
    const port = `${text}` === '' ? '' : /^\d+/.exec(oneLine(text))?.[0];
    if (port !== undefined && this.hostname) this.#edit({ port });
  }

  get pathname() {
    return this.#parts.path;
  }
  set pathname(text) {
    if (this.#isOpaque) return;
    const path = fenced(oneLine(text), '?#');
    const start = isSpecial(this.#parts.scheme) ? /^[/\\]?/ : /^\/?/;
    this.#edit({ path: path || this.#parts.hostname === null ? path.replace(start, '/') : '' });
  }

  get search() {
    return this.#parts.query ? `?${this.#parts.query}` : '';
  }
  set search(text) {
    this.#edit({ query: `${text}` === '' ? null : fenced(oneLine(`${text}`.replace(/^\?/, '')), '#') });
  }

  get searchParams() {
    return this.#params;
  }

  get hash() {
    return this.#parts.fragment ? `#${this.#parts.fragment}` : '';
  }
  set hash(text) {
    this.#edit({ fragment: `${text}` === '' ? null : fenced(oneLine(`${text}`.replace(/^#/, '')), '') });
  }

  toString() {
    return this.href;
  }

  toJSON() {
    return this.href;
  }

  get [Symbol.toStringTag]() {
    return 'URL';
  }
}

module.exports = { URL, URLSearchParams };
