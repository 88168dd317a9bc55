// For parts of a screen that follow the server.

import { pause } from './api.js';
import { fill, h } from './dom.js';
import { table } from './widgets.js';

/**
 * Runs `step` now and again after each pause, but not while the tab is hidden.
 * @param {number} ms
 * @param {() => Promise<unknown>} step
 * @param {AbortSignal} signal
 */
export async function repeat(ms, step, signal) {
  while (!signal.aborted) {
    // The banner says when the server is away.
    if (!document.hidden) await step().catch(() => {});
    await pause(ms);
  }
}

/**
 * Makes `parent` hold these children, but keeps each that it has in the same form, with its focus and selected text.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function refill(parent, children) {
  children.forEach((child, index) => {
    const old = parent.children[index];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.children.length > children.length) parent.lastElementChild?.remove();
}

/**
 * A table whose rows are changed in place.
 * @param {Parameters<typeof table>[0]} columns
 */
export function liveTable(columns) {
  const [whole, notice] = [table(columns, []), h('div')];
  const body = /** @type {HTMLElement} */ (whole.querySelector('tbody'));
  /** @type {Map<string, HTMLElement>} */
  let known = new Map();
  whole.hidden = true;
  return {
    element: h('div', {}, whole, notice),
    /** @type {(rows: {key: string, cells: HTMLElement[]}[], whenEmpty: HTMLElement) => void} */
    show(rows, whenEmpty) {
      const focused = /** @type {HTMLElement | null} */ (document.activeElement);
      known = new Map(rows.map(({ key }) => [key, known.get(key) ?? h('tr')]));
      const elements = [...known.values()];
      rows.forEach(({ cells }, index) => refill(elements[index], cells));
      if (elements.length !== body.children.length || elements.some((row, index) => row !== body.children[index])) {
        fill(body, elements);
        if (body.contains(focused)) focused?.focus({ preventScroll: true });
      }
      whole.hidden = rows.length === 0;
      refill(notice, rows.length === 0 ? [whenEmpty] : []);
    },
  };
}
