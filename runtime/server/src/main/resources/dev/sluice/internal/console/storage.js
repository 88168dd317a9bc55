// The values and counters of kvstore.

import { call } from './api.js';
import { fill, h } from './dom.js';
import { finderButton } from './finder.js';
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

export function storageScreen() {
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

  /** @type {(key: string | null) => boolean} */
  const isWanted = (key) => key !== null && key.startsWith(prefix.value);

  const reloadValues = loader(values, () =>
    pagedList(
      async (after = justBefore(prefix.value)) => {
        /** @type {{keys: string[], next: string | null}} */
        const { keys, next } = await call('GET', 'admin/kv', { query: { after } });
        return {
          rows: keys.filter(isWanted).map((key) => button(key, () => open(key), 'row')),
          next: isWanted(next) ? next : null,
        };
      },
      none('values', 'set'),
    ),
  );

  const reloadCounters = loader(counters, () =>
    pagedList(
      async (after = justBefore(prefix.value)) => {
        /** @type {{counters: {key: string, value: Admin.Json}[], next: string | null}} */
        const { counters, next } = await call('GET', 'admin/kv/counters', { query: { after } });
        const rows = counters
          .filter(({ key }) => isWanted(key))
          .map(({ key, value }) => h('div', 'row', h('span', {}, key), jsonInline(value)));
        return { rows, next: isWanted(next) ? next : null };
      },
      none('counters', 'incrCounter'),
    ),
  );

  function reload() {
    return Promise.all([reloadValues(), reloadCounters()]);
  }

  /** @param {string} key */
  async function open(key) {
    const { value } = await call('GET', 'admin/kv/value', { query: { key } });
    edit({ key, value });
  }

  /** @param {{key: string, value: Admin.Json}} [stored] */
  function edit(stored) {
    const key = h('input', { value: stored?.key, required: true, readonly: stored !== undefined, ...VERBATIM });
    const value = h('textarea', { rows: 12, required: true, ...VERBATIM }, stored && editable(stored.value));
    const ttl = h('input', { type: 'number', min: 1, max: 525_600, value: 1440, required: true });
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

/**
 * The server lists the keys after a given one. This one sorts just before all that have the prefix.
 * @param {string} prefix
 */
const justBefore = (prefix) =>
  prefix.replace(/.$/su, (last) => String.fromCodePoint(Math.max(0, Number(last.codePointAt(0)) - 1), 0x10ffff));
