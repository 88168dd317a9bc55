// Shows a file, or the changes to one, with numbered lines.

import { h } from './dom.js';
import { clip, count } from './format.js';

const MAX_LINES = 5000;
const MAX_LINE_LENGTH = 2000;

/** Roughly JavaScript's tokens, which is enough to colour them. Each group's name is its class. */
const TOKENS = new RegExp(
  [
    /(?<comment>(?<!\\)\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*(?:[ /].*|$))/,
    /(?<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`)/,
    /(?<number>\b\d[\w.]*)/,
    /(?<keyword>(?<![.$])\b(?:async|await|break|case|catch|class|const|continue|default|else|export|finally|for|from|function|if|import|interface|let|new|of|return|switch|throw|try|var|while)\b)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/** @type {(path: string, text: string) => HTMLElement} */
export function codeView(path, text) {
  const isScript = /\.([cm]?[jt]s|json)$/.test(path);
  return listing(path, text.replace(/\r?\n$/, '').split(/\r?\n/), (line, index) =>
    h('div', {}, gutter(index + 1), h('span', {}, isScript ? coloured(line) : line)),
  );
}

/**
 * @param {string} path
 * @param {string} patch The hunks of a unified diff.
 */
export function patchView(path, patch) {
  let [old, now] = [0, 0];
  return listing(path, patch.split('\n').slice(0, -1), (line) => {
    const text = h('span', {}, line);
    const hunk = /^@@ -(\d+)\S* \+(\d+)/.exec(line);
    if (hunk) [old, now] = [Number(hunk[1]), Number(hunk[2])];
    if (line[0] === '+') return h('ins', {}, gutter(''), gutter(now++), text);
    if (line[0] === '-') return h('del', {}, gutter(old++), gutter(''), text);
    if (line[0] === ' ') return h('div', {}, gutter(old++), gutter(now++), text);
    return h('div', 'hunk', gutter(''), gutter(''), text);
  });
}

/** @type {(path: string, lines: string[], row: (line: string, index: number) => HTMLElement) => HTMLElement} */
const listing = (path, lines, row) =>
  h(
    'div',
    { class: 'code', tabindex: 0, role: 'group', 'aria-label': path },
    h(
      'div',
      {},
      lines.slice(0, MAX_LINES).map((line, index) => row(clip(line, MAX_LINE_LENGTH), index)),
    ),
    lines.length > MAX_LINES && h('p', 'note', `Only the first ${count(MAX_LINES)} lines are shown.`),
  );

/**
 * The style sheet draws the number, so that it is not copied with the code.
 * @param {number | ''} number
 */
const gutter = (number) => h('span', { class: 'gutter', 'data-line': number });

/** @param {string} line */
function coloured(line) {
  const parts = [];
  let end = 0;
  for (const { 0: token, index, groups = {} } of line.matchAll(TOKENS)) {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined);
    parts.push(line.slice(end, index), h('span', kind, token));
    end = index + token.length;
  }
  return [...parts, line.slice(end)];
}
