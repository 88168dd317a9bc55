// The values and counters of kvstore.

import { call } from './api.js';
import { fill, h } from './dom.js';
import { finderButton } from './finder.js';
import { clip, moment, period } from './format.js';
import { jsonInline } from './json-view.js';
import { compact, editable } from './json.js';
import {
  button,
  card,
  confirmed,
  empty,
  field,
  form,
  heading,
  jsonIn,
  loader,
  pagedList,
  toast,
  VERBATIM,
} from './widgets.js';

const DAY_MINUTES = 1440;
const YEAR_MINUTES = 525_600;

/** @param {import('./app.js').Visit} visit */
export function storageScreen({ activity }) {
  const prefix = h('input', {
    type: 'search',
    placeholder: 'Keys that start with…',
    'aria-label': 'Keys that start with',
    input: reload,
    ...VERBATIM,
  });
  const [values, counters, editor] = [h('div', 'scroll'), h('div', 'scroll'), h('div')];

  /** @type {(things: string, method: string) => HTMLElement} */
  const none = (things, method) =>
    prefix.value
      ? empty(`No ${things} start with that`)
      : empty(`No ${things} yet`, 'Functions make them with ', h('code', {}, `kvstore.${method}`), '.');

  /** @param {string} time */
  const timeLeft = (time) => Date.parse(time) - activity.history.now();

  /** @param {Admin.Stored} stored */
  const cellsOf = ({ key, value, expiresAt }) => [
    h('span', 'key', clip(key, 300)),
    jsonInline(value),
    expiresAt === null
      ? h('span', 'expiry', 'no expiry')
      : h('span', { class: 'expiry', title: `Expires ${moment(expiresAt)}` }, `${period(timeLeft(expiresAt))} left`),
  ];

  /** @type {(list: string, row: (stored: Admin.Stored) => HTMLElement, whenEmpty: HTMLElement) => Promise<HTMLElement>} */
  function listOf(list, row, whenEmpty) {
    const query = { prefix: prefix.value };
    return pagedList(async (after) => {
      const page = await call('GET', `admin/kv/${list}`, { query: { ...query, after } });
      await activity.history.known;
      return { rows: page[list].map(row), next: page.next };
    }, whenEmpty);
  }

  const reloadValues = loader(values, () =>
    listOf(
      'entries',
      // The row must not keep the value, which may be large.
      (stored) => fill(button('', open.bind(null, stored.key), 'row stored'), cellsOf(stored)),
      none('values', 'set'),
    ),
  );

  const reloadCounters = loader(counters, () =>
    listOf(
      'counters',
      (stored) =>
        h(
          'div',
          'row stored',
          cellsOf(stored),
          button('Delete', () => removeCounter(stored.key), 'link danger'),
        ),
      none('counters', 'incrCounter'),
    ),
  );

  /** @param {string} key */
  async function removeCounter(key) {
    if (!(await confirmed(`Delete the counter ${key}?`, 'It will count from zero again.', 'Delete'))) return;
    await call('DELETE', 'admin/kv/counter', { query: { key } });
    await reloadCounters();
    toast(`Deleted ${key}`);
  }

  function reload() {
    return Promise.all([reloadValues(), reloadCounters()]);
  }

  /** @param {string} key */
  async function open(key) {
    edit(await call('GET', 'admin/kv/value', { query: { key } }));
  }

  /** @param {Admin.Stored} [stored] */
  function edit(stored) {
    const key = h('input', { value: stored?.key, required: true, readonly: stored !== undefined, ...VERBATIM });
    const value = h('textarea', { rows: 12, required: true, ...VERBATIM }, stored && editable(stored.value));
    const minutes = stored?.expiresAt ? Math.round(timeLeft(stored.expiresAt) / 60_000) : DAY_MINUTES;
    const ttl = h('input', {
      type: 'number',
      min: 1,
      max: YEAR_MINUTES,
      value: Math.min(Math.max(1, minutes), YEAR_MINUTES),
      required: true,
    });
    const save = async () => {
      const body = compact(jsonIn(value, 'The value'));
      await call('PUT', 'admin/kv/value', { query: { key: key.value, ttl: ttl.valueAsNumber }, body });
      await reloadValues();
      toast(`Saved ${key.value}`);
    };
    const remove = async () => {
      if (!(await confirmed(`Delete ${key.value}?`, 'This cannot be undone.', 'Delete'))) return;
      await call('DELETE', 'admin/kv/value', { query: { key: key.value } });
      closeEditor();
      await reloadValues();
      toast(`Deleted ${key.value}`);
    };
    fill(
      editor,
      form(
        save,
        field('Key', key),
        field('Value', value),
        field('Minutes to keep it, from when you save', ttl),
        stored?.expiresAt && h('p', 'muted', `As it is, it expires on ${moment(stored.expiresAt)}.`),
        h(
          'div',
          'actions',
          h('button', 'primary', 'Save'),
          finderButton(() => jsonIn(value, 'The value')),
          stored && button('Delete', remove, 'danger'),
        ),
      ),
    );
    (stored ? value : key).focus();
  }

  const closeEditor = () => fill(editor, empty('No value is open', 'Choose a key to read or change its value.'));
  closeEditor();
  void reload();
  return [
    heading('Storage', 'What functions keep in kvstore.', prefix, button('Refresh', reload)),
    h(
      'div',
      'columns',
      h('div', 'stack', card('Values', [button('New value', () => edit())], values), card('Counters', [], counters)),
      card('Editor', [], editor),
    ),
  ];
}
