// Shows users' JSON in colour. A message may have a megabyte, so each view is cut to a size that stays quick.

import { h } from './dom.js';
import { clip, count } from './format.js';
import { compact, isContainer, linesOf, nameOn } from './json.js';

/**
 * The first lines of a document, each with its element, and a note if there are more.
 * @param {Admin.Json} value
 * @param {number} limit
 */
export function jsonLines(value, limit) {
  const lines = [];
  for (const line of linesOf(value)) {
    if (lines.length === limit)
      return { lines, note: h('p', 'note', `Only the first ${count(limit)} lines are shown.`) };
    const element = h(
      'div',
      'line',
      h('span', 'name', nameOn(line)),
      h('span', kindOf(line.value), line.text),
      line.comma && ',',
    );
    element.style.setProperty('--depth', String(line.steps.length));
    lines.push({ ...line, element });
  }
  return { lines, note: null };
}

/** @param {Admin.Json} value */
export function jsonBlock(value) {
  const { lines, note } = jsonLines(value, 1000);
  return h(
    'div',
    { class: 'json', tabindex: 0 },
    lines.map((line) => line.element),
    note,
  );
}

/** @param {Admin.Json} value */
export const jsonInline = (value) => h('code', kindOf(value), clip(compact(value, ' '), 300));

/** @param {Admin.Json} value */
function kindOf(value) {
  if (isContainer(value)) return 'container';
  if (typeof value === 'string') return 'string';
  return value === null || typeof value === 'boolean' ? 'keyword' : 'number';
}
