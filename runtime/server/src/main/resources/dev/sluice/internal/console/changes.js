import { childrenOf, compact, isContainer } from './json.js';

/**
 * Where two documents differ. What was added has no `before`, and what was removed has no `after`.
 * @param {Admin.Json | undefined} before
 * @param {Admin.Json | undefined} after
 * @param {import('./json.js').Steps} steps
 * @returns {{steps: import('./json.js').Steps, before?: Admin.Json, after?: Admin.Json}[]}
 */
export function changesBetween(before, after, steps = []) {
  if (before === undefined || after === undefined) return [{ steps, before, after }];
  if (isContainer(before) && isContainer(after) && Array.isArray(before) === Array.isArray(after)) {
    const [old, now] = [childrenOf(before), childrenOf(after)];
    return [...new Set([...old.keys(), ...now.keys()])].flatMap((step) =>
      changesBetween(old.get(step), now.get(step), [...steps, step]),
    );
  }
  return isSame(compact(before), compact(after)) ? [] : [{ steps, before, after }];
}

/**
 * A script writes 1.50 back as 1.5, which is no change. Integers must agree in every digit.
 * @param {string} a
 * @param {string} b
 */
const isSame = (a, b) => a === b || (/[.eE]/.test(a + b) && Number(a) === Number(b));
