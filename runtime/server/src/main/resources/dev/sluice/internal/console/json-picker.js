// A document in which a value can be chosen, by pointer or by keyboard, and matches are marked.

import { h } from './dom.js';
import { jsonLines } from './json-view.js';
import { pointerOf } from './paths.js';

const MAX_LINES = 5000;

/**
 * @param {Admin.Json} value
 * @param {(steps: import('./json.js').Steps) => void} picked
 */
export function jsonPicker(value, picked) {
  const { lines, note } = jsonLines(value, MAX_LINES);
  const options = lines.filter((line) => !line.closes);
  const list = h(
    'div',
    { class: 'json picker', role: 'listbox', 'aria-label': 'Values', tabindex: 0, keydown },
    lines.map((line) => line.element),
  );
  let active = 0;

  options.forEach(({ element }, index) => {
    Object.assign(element, { id: `value-${index}`, role: 'option' });
    element.addEventListener('click', () => {
      activate(index);
      picked(options[index].steps);
    });
  });

  /** @param {number} index */
  function activate(index) {
    options[active].element.ariaSelected = null;
    active = Math.max(0, Math.min(index, options.length - 1));
    options[active].element.ariaSelected = 'true';
    list.setAttribute('aria-activedescendant', options[active].element.id);
  }

  /** @param {KeyboardEvent} event */
  function keydown(event) {
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20, End: Infinity, Home: -Infinity }[event.key];
    if (move) {
      activate(active + move);
      options[active].element.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter' || event.key === ' ') {
      picked(options[active].steps);
    } else {
      return;
    }
    event.preventDefault();
  }

  activate(0);
  return {
    element: h('div', {}, list, note),

    /** @param {Set<string>} pointers */
    mark(pointers) {
      /** Whether each value on the way to the line is a match, or inside one. */
      const covered = [false];
      for (const { steps, element } of lines) {
        const isMatch = pointers.size > 0 && pointers.has(pointerOf(steps));
        covered[steps.length + 1] = isMatch || covered[steps.length];
        element.classList.toggle('match', isMatch);
        element.classList.toggle('covered', covered[steps.length + 1]);
      }
    },

    /** @param {string} pointer */
    reveal(pointer) {
      const index = options.findIndex(({ steps }) => pointerOf(steps) === pointer);
      if (index < 0) return;
      activate(index);
      list.focus();
      options[index].element.scrollIntoView({ block: 'nearest' });
    },
  };
}
