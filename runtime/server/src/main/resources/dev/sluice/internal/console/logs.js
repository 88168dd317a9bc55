// Follows what functions log.

import { call, pause } from './api.js';
import { h } from './dom.js';
import { clip, clock, plural } from './format.js';
import { card, empty, select, VERBATIM } from './widgets.js';

const MAX_LINES = 500;
const LEVELS = ['debug', 'info', 'warn', 'error'];

/**
 * @param {string | undefined} name A function, or else all of them.
 * @param {AbortSignal} signal
 */
export function logsCard(name, signal) {
  const list = h('div', { class: 'logs', tabindex: 0, role: 'group', 'aria-label': 'Log lines' });
  const nothing = empty(
    'No lines to show',
    'What a function writes with ',
    h('code', {}, 'console.log'),
    ' appears here as it happens.',
  );
  const search = h('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter the lines',
    input: sift,
    ...VERBATIM,
  });
  const least = select(
    'Level',
    [
      ['debug', 'All levels'],
      ['warn', 'Warnings and errors'],
      ['error', 'Errors'],
    ],
    'debug',
    sift,
  );

  function sift() {
    const rows = /** @type {HTMLElement[]} */ ([...list.children]);
    const wanted = search.value.toLowerCase();
    for (const row of rows) {
      const isTooLow = LEVELS.indexOf(row.dataset.level ?? 'error') < LEVELS.indexOf(least.value);
      row.hidden = isTooLow || (wanted !== '' && !row.textContent.toLowerCase().includes(wanted));
    }
    list.hidden = rows.every((row) => row.hidden);
    nothing.hidden = !list.hidden;
  }

  /** @param {Admin.LogPage} page */
  function add({ restarted, missed, lines }) {
    const wasAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 30;
    if (restarted) list.append(h('p', 'note', 'The server restarted.'));
    if (missed > 0) list.append(h('p', 'note', `The server dropped ${plural(missed, 'line')} before they were read.`));
    list.append(...lines.slice(-MAX_LINES).map((line) => logRow(line, name === undefined)));
    while (list.children.length > MAX_LINES) list.firstElementChild?.remove();
    sift();
    if (wasAtEnd) list.scrollTop = list.scrollHeight;
  }

  sift();
  void follow(name, add, signal);
  return card('Logs', [search, least], list, nothing);
}

/** @type {(name: string | undefined, add: (page: Admin.LogPage) => void, signal: AbortSignal) => Promise<void>} */
async function follow(name, add, signal) {
  let after;
  while (!signal.aborted) {
    /** @type {Admin.LogPage | null} */
    const page = await call('GET', 'admin/logs', {
      query: { function: name, after, limit: after ? 1000 : MAX_LINES, wait: 20 },
      signal,
    })
      // The banner says when the server is away.
      .catch(() => null);
    if (page) {
      after = page.cursor;
      add(page);
    }
    await pause(page ? 200 : 1000);
  }
}

/** @type {(line: Admin.LogLine, withFunction: boolean) => HTMLElement} */
const logRow = (line, withFunction) =>
  h(
    'div',
    { class: 'log', 'data-level': line.level },
    h('time', { title: line.time }, clock(line.time)),
    h('span', 'level', line.level),
    h('span', 'source', [withFunction && line.function, line.channel ?? line.path].filter(Boolean).join(' · ')),
    h('span', 'text', clip(line.message, 10_000)),
  );
