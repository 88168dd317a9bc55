// Finds the path of a value, and the values of a path. The server's own engine decides what matches.

import { call, pause } from './api.js';
import { fill, h } from './dom.js';
import { clip, count, plural } from './format.js';
import { jsonPicker } from './json-picker.js';
import { jsonInline } from './json-view.js';
import { compact, editable } from './json.js';
import { pathOf } from './paths.js';
import { button, card, copyButton, empty, field, heading, jsonIn, problem, select, VERBATIM } from './widgets.js';

const TYPING_MS = 120;
const DIALECTS = [
  ['rfc9535', 'RFC 9535'],
  ['plus', 'JSONPath Plus'],
  ['kubectl', 'kubectl'],
];

/** @type {Record<string, string>} */
const EXAMPLES = {
  rfc9535: '$.items[?@.price > 10].sku',
  plus: '$.items[?(@.price > 10)].sku',
  kubectl: '{.items[?(@.price > 10)].sku}',
};

/** Kept while other screens are shown. */
const draft = {
  dialect: 'rfc9535',
  path: EXAMPLES.rfc9535,
  text: `{"order": 1042, "customer": {"name": "Ada", "tier": "gold"}, "items": [
  {"sku": "kettle", "price": 34.5}, {"sku": "tea", "price": 4.2}, {"sku": "teapot", "price": 18}]}`,
};

/** @param {() => Admin.Json} value */
export const finderButton = (value) =>
  button('Find paths', () => {
    Object.assign(draft, { text: editable(value()), path: '' });
    location.hash = '#/jsonpath';
  });

export function finderScreen() {
  const path = h('input', { value: draft.path, input: () => search(TYPING_MS), ...VERBATIM });
  const dialect = select('Dialect', DIALECTS, draft.dialect, changeDialect);
  const editor = h('textarea', { rows: 5, placeholder: 'Paste JSON here', input: read, ...VERBATIM }, draft.text);
  const [view, results, summary] = [h('div'), h('div', 'scroll'), h('span', { class: 'muted', role: 'status' })];
  /** @type {{body: string, picker: ReturnType<typeof jsonPicker>} | undefined} */
  let shown;
  /** @type {import('./json.js').Steps | undefined} */
  let picked;
  let searches = 0;

  function read() {
    draft.text = editor.value;
    shown = undefined;
    try {
      const value = jsonIn(editor, 'The document');
      shown = { body: compact(value), picker: jsonPicker(value, pick) };
      fill(view, shown.picker.element);
    } catch (error) {
      fill(
        view,
        editor.value.trim()
          ? problem(error)
          : empty(
              'No document',
              'Paste one, or open a message under ',
              h('a', { href: '#/channels' }, 'Channels'),
              ' and choose Find paths.',
            ),
      );
    }
    void search(TYPING_MS);
  }

  /** @param {import('./json.js').Steps} steps */
  function pick(steps) {
    picked = steps;
    path.value = pathOf(steps, dialect.value);
    void search(0);
  }

  /** A path that the console wrote is written again for the new dialect. One that was typed is left alone. */
  function changeDialect() {
    if (picked && path.value === pathOf(picked, draft.dialect)) path.value = pathOf(picked, dialect.value);
    else if (path.value === EXAMPLES[draft.dialect]) path.value = EXAMPLES[dialect.value];
    void search(0);
  }

  /** @param {number} delay */
  async function search(delay) {
    Object.assign(draft, { path: path.value, dialect: dialect.value });
    path.placeholder = EXAMPLES[dialect.value];
    const turn = ++searches;
    await pause(delay);
    if (turn !== searches) return;
    if (!shown || !path.value.trim()) {
      show(empty('Nothing to match yet', 'Click a value to get its path, or type a path to see what it matches.'));
      return;
    }
    try {
      const found = await call('POST', 'admin/jsonpath', {
        query: { path: path.value, dialect: dialect.value },
        body: shown.body,
      });
      if (turn === searches)
        show(
          matchesView(found, (pointer) => shown?.picker.reveal(pointer)),
          found,
        );
    } catch (error) {
      if (turn === searches) show(problem(error));
    }
  }

  /** @type {(content: HTMLElement, found?: Admin.Matches) => void} */
  function show(content, found) {
    fill(results, content);
    fill(summary, found && (found.count > 0 || !found.text) && plural(found.count, 'match', 'matches'));
    shown?.picker.mark(new Set(found?.matches.map((match) => match.pointer)));
  }

  read();
  return [
    heading(
      'JSONPath',
      'Click a value to get its path, or type a path to see its matches. The engine is the one your functions use.',
    ),
    h(
      'div',
      'card fields query',
      field('Path', path),
      field('Dialect', dialect),
      copyButton('Copy path', () => path.value),
    ),
    h(
      'div',
      'columns',
      card('Document', [], h('div', 'padded', field('JSON', editor)), view),
      card('Matches', [summary], results),
    ),
  ];
}

/** @type {(found: Admin.Matches, reveal: (pointer: string) => void) => HTMLElement} */
function matchesView({ count: total, matches, text }, reveal) {
  if (total === 0 && !text) return empty('No matches', 'The path is valid, but selects nothing in this document.');
  return h(
    'div',
    'rows',
    text !== null && h('pre', { class: 'printed', title: 'What the template prints' }, clip(text, 100_000)),
    matches.map(({ path, pointer, value }) =>
      h('button', { class: 'row', click: () => reveal(pointer) }, h('span', {}, clip(path, 300)), jsonInline(value)),
    ),
    total > matches.length && h('p', 'note', `Only the first ${count(matches.length)} are shown and marked.`),
  );
}
