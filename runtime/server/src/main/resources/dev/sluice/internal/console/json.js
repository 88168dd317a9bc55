// JSON as it was written. JSON.parse would round large integers, and move members whose names are numbers.

/** @typedef {(string | number)[]} Steps The way from a document's root to a value. */

const MAX_DEPTH = 300;
const MAX_INDENTED = 50_000;

/**
 * @param {string} text
 * @returns {Admin.Json}
 * @throws {SyntaxError}
 */
export function parse(text) {
  // The browser checks the syntax and words the error, so the rest can trust the tokens.
  JSON.parse(text);
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}]+/g;
  const next = () => tokens.exec(text)?.[0] ?? '';

  /** @type {(token: string, depth: number) => Admin.Json} */
  const read = (token, depth) => {
    if (depth > MAX_DEPTH) throw new SyntaxError('It is nested too deeply');
    if (token === '[') {
      const items = [];
      for (let item = next(); item !== ']'; item = next()) items.push(read(item, depth + 1));
      return items;
    }
    if (token === '{') {
      const members = new Map();
      for (let name = next(); name !== '}'; name = next()) members.set(JSON.parse(name), read(next(), depth + 1));
      return members;
    }
    return /^[-\d]/.test(token) ? { digits: token } : JSON.parse(token);
  };
  return read(next(), 0);
}

/** @type {(value: Admin.Json) => value is Admin.Json[] | Map<string, Admin.Json>} */
export const isContainer = (value) => Array.isArray(value) || value instanceof Map;

/**
 * @param {Admin.Json} value
 * @returns {Map<string | number, Admin.Json>}
 */
export const childrenOf = (value) => new Map(/** @type {any} */ (isContainer(value) ? value.entries() : []));

/**
 * On one line.
 * @param {Admin.Json} value
 * @param {string} space What follows each comma and colon.
 * @returns {string}
 */
export function compact(value, space = '') {
  if (Array.isArray(value)) return `[${value.map((item) => compact(item, space)).join(`,${space}`)}]`;
  if (value instanceof Map) {
    const members = [...value].map(([name, member]) => `${JSON.stringify(name)}:${space}${compact(member, space)}`);
    return `{${members.join(`,${space}`)}}`;
  }
  return value !== null && typeof value === 'object' ? value.digits : JSON.stringify(value);
}

/**
 * @typedef {object} Line
 * @property {Steps} steps
 * @property {Admin.Json} value
 * @property {string} text The value, or one of its brackets.
 * @property {boolean} closes
 * @property {boolean} comma
 */

/**
 * The lines of the indented form.
 * @param {Admin.Json} value
 * @param {Steps} steps
 * @returns {Generator<Line>}
 */
export function* linesOf(value, steps = [], comma = false) {
  const children = childrenOf(value);
  if (children.size === 0) {
    yield { steps, value, text: compact(value), closes: false, comma };
    return;
  }
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  yield { steps, value, text: open, closes: false, comma: false };
  let left = children.size;
  for (const [step, child] of children) yield* linesOf(child, [...steps, step], --left > 0);
  yield { steps, value, text: close, closes: true, comma };
}

/** @param {Line} line */
export function nameOn({ steps, closes }) {
  const step = steps.at(-1);
  return typeof step === 'string' && !closes ? `${JSON.stringify(step)}: ` : '';
}

/**
 * Indented, unless it is large: a text area would then be slow, and the message might outgrow the server's limit.
 * @param {Admin.Json} value
 */
export function editable(value) {
  const text = compact(value);
  if (text.length > MAX_INDENTED) return text;
  const write = (/** @type {Line} */ line) =>
    '  '.repeat(line.steps.length) + nameOn(line) + line.text + (line.comma ? ',' : '');
  return Array.from(linesOf(value), write).join('\n');
}
