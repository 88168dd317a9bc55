// Ways to write where a value is.

/** @import { Steps } from './json.js' */

/**
 * @param {Steps} steps
 * @param {string} dialect
 */
export function pathOf(steps, dialect = 'rfc9535') {
  const path = steps.map(segment).join('');
  return dialect === 'kubectl' ? `{${path || '$'}}` : `$${path}`;
}

/** @param {string | number} step */
function segment(step) {
  if (typeof step === 'number') return `[${step}]`;
  if (/^[A-Za-z_]\w*$/.test(step)) return `.${step}`;
  const escaped = JSON.stringify(step).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `['${escaped}']`;
}

/**
 * The JSON Pointer, by which the server names a match.
 * @param {Steps} steps
 */
export const pointerOf = (steps) =>
  steps.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
