// The URL Pattern standard's syntax for one component: its tokens, its parts, and the regular expression they make.

/**
 * @typedef {'open' | 'close' | 'regexp' | 'name' | 'char' | 'escaped' | 'modifier' | 'asterisk' | 'invalid' | 'end'} Kind
 * @typedef {{ kind: Kind, at: number, value: string }} Token
 * @typedef {{ kind: 'text' | 'regexp' | 'segment' | 'wildcard', value: string, modifier: string, name: string,
 *   prefix: string, suffix: string }} Part
 * @typedef {{ delimiter?: string, prefix?: string, ignoreCase?: boolean }} Options
 */

const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*/uy;
const NAME_PART = /^(?:[\p{ID_Continue}$]|\u200c|\u200d)/u;
const WILDCARD = '.*';

/** @type {Record<string, Kind | undefined>} */
const MARKS = { '*': 'asterisk', '+': 'modifier', '?': 'modifier', '{': 'open', '}': 'close' };

const escapeRegexp = (/** @type {string} */ text) => text.replace(/[.+*?^${}()[\]|/\\]/g, '\\$&');
const escapePattern = (/** @type {string} */ text) => text.replace(/[+*?:{}()\\]/g, '\\$&');

/**
 * Where the group that opens at `start` has ended, or what is wrong with it.
 * @param {string} text
 * @param {number} start
 */
function endOfRegexp(text, start) {
  if (text[start + 1] === '?' || text[start + 1] === ')') return 'a group cannot be empty or begin with ?';
  for (let at = start + 1, depth = 1; at < text.length; at++) {
    const isEscaped = text[at] === '\\';
    if (isEscaped) at++;
    if (text[at] > '\x7f') return 'a regular expression must be ASCII';
    if (isEscaped) continue;
    if (text[at] === ')' && --depth === 0) return at + 1;
    if (text[at] === '(') {
      if (text[at + 1] !== '?') return 'a group inside another must begin with (?';
      depth++;
    }
  }
  return 'a ( is not closed';
}

/**
 * @param {string} text
 * @param {boolean} lenient whether a mistake is a token and not an error
 */
function tokenize(text, lenient) {
  /** @type {Token[]} */
  const tokens = [];
  let at = 0;
  const pointAt = (/** @type {number} */ i) => String.fromCodePoint(/** @type {number} */ (text.codePointAt(i)));
  const add = (/** @type {Kind} */ kind, /** @type {string} */ value, length = value.length) => {
    tokens.push({ kind, at, value });
    at += length;
  };
  const mistake = (/** @type {string} */ problem) => {
    if (!lenient) throw new TypeError(`${problem}, at character ${at + 1}`);
    add('invalid', text[at]);
  };
  while (at < text.length) {
    const point = pointAt(at);
    if (point === '\\') {
      if (at + 1 === text.length) mistake('nothing follows the \\');
      else add('escaped', pointAt(at + 1), pointAt(at + 1).length + 1);
    } else if (point === ':') {
      NAME.lastIndex = at + 1;
      const name = NAME.exec(text)?.[0];
      if (name) add('name', name, name.length + 1);
      else mistake('no name follows the :');
    } else if (point === '(') {
      const end = endOfRegexp(text, at);
      if (typeof end === 'string') mistake(end);
      else add('regexp', text.slice(at + 1, end - 1), end - at);
    } else {
      add(MARKS[point] ?? 'char', point);
    }
  }
  add('end', '');
  return tokens;
}

const segmentOf = (/** @type {Options} */ { delimiter = '' }) => `[^${escapeRegexp(delimiter)}]+?`;

/**
 * @param {string} pattern
 * @param {Options} options
 * @param {(text: string) => string} encode puts fixed text as a URL would have it
 */
function parse(pattern, options, encode) {
  const tokens = tokenize(pattern, false);
  /** @type {Part[]} */
  const parts = [];
  let next = 0;
  let unnamed = 0;
  let pending = '';

  const take = (/** @type {Kind} */ kind) => (tokens[next].kind === kind ? tokens[next++].value : undefined);
  const takeCharacter = () => take('char') ?? take('escaped');
  const takeModifier = () => take('modifier') ?? take('asterisk') ?? '';
  const takeRegexp = (/** @type {unknown} */ name) =>
    take('regexp') ?? (!name && take('asterisk') ? WILDCARD : undefined);

  function takeText() {
    let text = '';
    for (let each = takeCharacter(); each; each = takeCharacter()) text += each;
    return text;
  }

  function expect(/** @type {Kind} */ kind) {
    const { at, value } = tokens[next];
    if (take(kind) !== undefined) return;
    throw new TypeError(value ? `'${pattern[at]}' is not expected at character ${at + 1}` : 'a { is not closed');
  }

  function addText(/** @type {string} */ text, modifier = '') {
    if (text) parts.push({ kind: 'text', value: encode(text), modifier, name: '', prefix: '', suffix: '' });
  }

  function flush() {
    addText(pending);
    pending = '';
  }

  /** @type {(prefix: string, name: string | undefined, regexp: string | undefined, suffix: string) => void} */
  function addPart(prefix, name, regexp, suffix) {
    const modifier = takeModifier();
    if (!name && !regexp && !modifier) {
      pending += prefix;
      return;
    }
    flush();
    if (!name && !regexp) return addText(prefix, modifier);
    if (parts.some((part) => part.name === name)) throw new TypeError(`two groups are named '${name}'`);
    const value = regexp ?? segmentOf(options);
    const kind = value === segmentOf(options) ? 'segment' : value === WILDCARD ? 'wildcard' : 'regexp';
    parts.push({ kind, value, modifier, name: name ?? `${unnamed++}`, prefix: encode(prefix), suffix: encode(suffix) });
  }

  while (next < tokens.length) {
    const character = take('char');
    const name = take('name');
    const regexp = takeRegexp(name);
    if (name || regexp) {
      const isPrefix = character === options.prefix;
      if (!isPrefix) pending += character ?? '';
      addPart(isPrefix ? (character ?? '') : '', name, regexp, '');
      continue;
    }
    const fixed = character ?? take('escaped');
    if (fixed) {
      pending += fixed;
    } else if (take('open')) {
      const prefix = takeText();
      const inner = take('name');
      const innerRegexp = takeRegexp(inner);
      const suffix = takeText();
      expect('close');
      addPart(prefix, inner, innerRegexp, suffix);
    } else {
      flush();
      expect('end');
    }
  }
  return parts;
}

/** @param {Part} part */
function regexpOf({ kind, value, modifier, prefix, suffix }) {
  if (kind === 'text') return modifier ? `(?:${escapeRegexp(value)})${modifier}` : escapeRegexp(value);
  const repeats = modifier === '*' || modifier === '+';
  if (!prefix && !suffix) return repeats ? `((?:${value})${modifier})` : `(${value})${modifier}`;
  const [before, after] = [prefix, suffix].map(escapeRegexp);
  if (!repeats) return `(?:${before}(${value})${after})${modifier}`;
  return `(?:${before}((?:${value})(?:${after}${before}(?:${value}))*)${after})${modifier === '*' ? '?' : ''}`;
}

const isNumbered = (/** @type {Part} */ part) => /^\d/.test(part.name);

/**
 * A part in its shortest spelling that reads back the same between its neighbours.
 * @param {Part} part
 * @param {Part | undefined} previous
 * @param {Part | undefined} next
 * @param {Options} options
 */
function spell(part, previous, next, options) {
  const { kind, value, modifier, name, prefix, suffix } = part;
  if (kind === 'text') return modifier ? `{${escapePattern(value)}}${modifier}` : escapePattern(value);
  const isBareName = kind === 'segment' && !isNumbered(part);
  const runsIntoNext =
    isBareName &&
    !modifier &&
    next &&
    !next.prefix &&
    !next.suffix &&
    (next.kind === 'text' ? NAME_PART.test(next.value) : isNumbered(next));
  const takesFromPrevious = !prefix && previous?.kind === 'text' && previous.value.at(-1) === (options.prefix ?? '');
  const braced = suffix || (prefix && prefix !== options.prefix) || runsIntoNext || takesFromPrevious;
  const isStar =
    kind === 'wildcard' &&
    isNumbered(part) &&
    (!previous || previous.kind === 'text' || previous.modifier || braced || prefix);
  const text =
    escapePattern(prefix) +
    (isNumbered(part) ? '' : `:${name}`) +
    (isStar ? '*' : isBareName ? '' : `(${value})`) +
    (isBareName && NAME_PART.test(suffix) ? '\\' : '') +
    escapePattern(suffix);
  return (braced ? `{${text}}` : text) + modifier;
}

/**
 * @param {string} component
 * @param {string} pattern
 * @param {(text: string) => string} encode
 * @param {Options} [options]
 */
function compile(component, pattern, encode, options = {}) {
  try {
    const parts = parse(pattern, options, encode);
    const hasRegExpGroups = parts.some((part) => part.kind === 'regexp');
    // The two flags differ only in what a user's own expression may say, and the engine is quicker with u.
    const flags = (hasRegExpGroups ? 'v' : 'u') + (options.ignoreCase ? 'i' : '');
    return {
      pattern: parts.map((part, i) => spell(part, parts[i - 1], parts[i + 1], options)).join(''),
      regexp: new RegExp(`^${parts.map(regexpOf).join('')}$`, flags),
      names: parts.map((part) => part.name).filter(Boolean),
      hasRegExpGroups,
    };
  } catch (/** @type {any} */ error) {
    throw new TypeError(`URLPattern: the ${component} '${pattern}' is not valid: ${error.message}`, { cause: error });
  }
}

module.exports = { compile, escapePattern, tokenize };
