// The eight components of a URL or of a pattern for one: finding them in a string or an object, and their usual forms.

const { URL } = require('url');
const { compile, escapePattern, tokenize } = require('./pattern-syntax.js');

/** @typedef {Record<string, string>} Components */

const COMPONENTS = ['protocol', 'username', 'password', 'hostname', 'port', 'pathname', 'search', 'hash'];

/** @type {Record<string, string>} The special schemes. */
const DEFAULT_PORTS = { ftp: '21', file: '', http: '80', https: '443', ws: '80', wss: '443' };

const isSpecial = (/** @type {string} */ scheme) => Object.hasOwn(DEFAULT_PORTS, scheme);
const matchesSpecial = (/** @type {RegExp} */ regexp) => Object.keys(DEFAULT_PORTS).some((each) => regexp.test(each));
const oneLine = (/** @type {string} */ text) => text.replace(/[\t\n\r]/g, '');

/** @type {(name: string, text: string) => string} */
const asSet = (name, text) => Object.assign(new URL('https://dummy.invalid/'), { [name]: text })[name];

/** @type {(what: string, text: string) => never} */
function refuse(what, text) {
  throw new TypeError(`'${text}' cannot be in ${what}`);
}

/** @type {Record<string, (text: string) => string>} Each puts text as a URL would have it. */
const encoders = {
  protocol: (text) => text && (URL.parse(`${text}://dummy.invalid/`) ?? refuse('a scheme', text)).protocol.slice(0, -1),
  username: (text) => text && asSet('username', text),
  password: (text) => text && asSet('password', text),
  hostname(text) {
    const [name] = oneLine(text).split(/[/?#\\]/);
    const url = /^(\[[^@]*\]|[^:@]+)$/.test(name) ? URL.parse(`https://${name}/`) : null;
    return text && (url ?? refuse('a host name', text)).hostname;
  },
  ipv6: (text) => (/^[\da-f[\]:]*$/i.test(text) ? text.toLowerCase() : refuse('an IPv6 address', text)),
  port(text) {
    const port = Number(/^\d+/.exec(oneLine(text))?.[0]);
    return text && (port <= 65535 ? `${port}` : refuse('a port', text));
  },
  // The dash keeps a piece that begins with a dot from being read as a step up.
  pathname: (text) => text && (text[0] === '/' ? asSet('pathname', text) : asSet('pathname', `/-${text}`).slice(2)),
  opaquePath: (text) =>
    oneLine(text)
      .split(/[?#]/)[0]
      .replace(/[^ -~]/gu, encodeURIComponent),
  search: (text) => text && asSet('search', `?${text}`).slice(1),
  hash: (text) => text && asSet('hash', `#${text}`).slice(1),
};

/**
 * @param {any} url
 * @returns {Components}
 */
const componentsOf = ({ protocol, username, password, hostname, port, pathname, search, hash }) => ({
  protocol: protocol.slice(0, -1),
  username,
  password,
  hostname,
  port,
  pathname,
  search: search.slice(1),
  hash: hash.slice(1),
});

/**
 * The components that a string such as `https://*.example.com/:id` spells out.
 * @param {string} text
 */
function split(text) {
  const tokens = tokenize(text, true);
  const end = tokens.length - 1;
  /** @type {Components} */
  const found = {};

  /** @type {(i: number, mark: string) => boolean} */
  function isMark(i, mark) {
    if (i >= end || tokens[i].value !== mark) return false;
    // After these, a question mark makes them optional.
    if (tokens[i].kind === 'modifier') return !['name', 'regexp', 'close', 'asterisk'].includes(tokens[i - 1]?.kind);
    return ['char', 'escaped', 'invalid'].includes(tokens[i].kind);
  }

  /** @type {(from: number, marks: string, inHost?: boolean) => number} The first that is outside braces, or the end. */
  function find(from, marks, inHost = false) {
    for (let i = from, braces = 0, brackets = 0; i < end; i++) {
      if (tokens[i].kind === 'open') braces++;
      else if (braces > 0) braces -= tokens[i].kind === 'close' ? 1 : 0;
      else if (inHost && isMark(i, '[')) brackets++;
      else if (inHost && isMark(i, ']')) brackets--;
      else if ([...marks].some((mark) => isMark(i, mark) && (mark !== ':' || brackets === 0))) return i;
    }
    return end;
  }

  let at = 0;
  /** @type {(name: string, from: number, marks: string) => void} */
  function read(name, from, marks) {
    at = find(from, marks, name === 'hostname');
    found[name] = text.slice(tokens[from].at, tokens[at].at);
  }

  if (find(0, ':') < end) {
    read('protocol', 0, ':');
    const special = matchesSpecial(compile('protocol', found.protocol, encoders.protocol).regexp);
    const hasSlashes = isMark(at + 1, '/') && isMark(at + 2, '/');
    at += hasSlashes ? 3 : 1;
    if (hasSlashes || special) {
      if (isMark(find(at, '@/?#'), '@')) {
        read('username', at, ':@');
        if (isMark(at, ':')) read('password', at + 1, '@');
        at++;
      }
      read('hostname', at, ':/?#');
      if (isMark(at, ':')) read('port', at + 1, '/?#');
      if (isMark(at, '/')) read('pathname', at, '?#');
      else if (at < end) found.pathname = special ? '/' : '';
    } else {
      read('pathname', at, '?#');
    }
    found.hostname ??= '';
    found.port ??= '';
  } else if (!isMark(0, '?') && !isMark(0, '#')) {
    read('pathname', 0, '?#');
  }
  if (isMark(at, '?')) read('search', at + 1, '#');
  if (isMark(at, '#')) {
    if (at > 0) found.search ??= '';
    read('hash', at + 1, '');
  }
  return found;
}

/**
 * The components of an object, with what its `baseURL` gives for those before the first that it has.
 * @param {Components} init
 * @param {boolean} isPattern
 */
function resolve(init, isPattern) {
  /** @type {Components} */
  const result = {};
  const literal = (/** @type {string} */ text) => (isPattern ? escapePattern(text) : text);
  const base = 'baseURL' in init ? URL.parse(init.baseURL) : undefined;
  if (base === null) throw new TypeError(`URLPattern: the base '${init.baseURL}' is not a URL`);
  for (const order of base ? [COMPONENTS.toSpliced(1, 2), ...(isPattern ? [] : [USER_ORDER])] : []) {
    for (const name of order) {
      if (name in init) break;
      result[name] = literal(componentsOf(base)[name]);
    }
  }
  for (const name of COMPONENTS.filter((each) => each in init)) {
    let text = name in DELIMITERS ? init[name].replace(DELIMITERS[name], '') : init[name];
    if (name === 'pathname' && base && !(isPattern ? /^[\\{]?\// : /^\//).test(text)) {
      if (base.pathname[0] === '/') text = literal(base.pathname).replace(/[^/]*$/, '') + text;
    }
    const isOpaque = name === 'pathname' && result.protocol && !isSpecial(result.protocol);
    result[name] = isPattern ? text : encoders[isOpaque ? 'opaquePath' : name](text);
  }
  if (isSpecial(result.protocol) && result.port === DEFAULT_PORTS[result.protocol]) result.port = '';
  return result;
}

/** Credentials belong to an origin, so they are inherited only with all of it. */
const USER_ORDER = ['protocol', 'hostname', 'port', 'username', 'password'];

/** @type {Record<string, RegExp>} What may be written with a component and is no part of it. */
const DELIMITERS = { protocol: /:$/, search: /^\?/, hash: /^#/ };

module.exports = { COMPONENTS, componentsOf, encoders, matchesSpecial, resolve, split };
