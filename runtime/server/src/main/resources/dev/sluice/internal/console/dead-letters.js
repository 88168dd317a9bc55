// The events that functions, sources and sinks gave up on.

import { call } from './api.js';
import { h } from './dom.js';
import { finderButton } from './finder.js';
import { clip, moment, plural } from './format.js';
import { jsonBlock } from './json-view.js';
import { button, confirmed, disclosure, empty, heading, loader, pagedList, select, toast } from './widgets.js';

const PAGE_SIZE = 100;

/** @param {import('./app.js').Visit} visit */
export function deadLettersScreen({ activity, signal }) {
  const list = h('div', 'card');
  const chosen = select('Function or connector', [['', 'All']], '', () => reload());
  const offered = new Set();

  /** @param {string} name */
  function offer(name) {
    if (!offered.has(name)) chosen.append(h('option', { value: name }, name));
    offered.add(name);
  }

  const reload = loader(list, () =>
    pagedList(
      async (after) => {
        /** @type {{deadLetters: Admin.DeadLetter[]}} */
        const { deadLetters } = await call('GET', 'admin/dead-letters', { query: { function: chosen.value, after } });
        // A letter outlives its function.
        deadLetters.forEach((letter) => offer(letter.function));
        // A page of large messages ends early, so only the server can say whether more follow.
        const last = deadLetters.at(-1)?.id;
        const hasMore = deadLetters.length === PAGE_SIZE || (last !== undefined && (await anyAfter(last)));
        return { rows: deadLetters.map(letterRow), next: hasMore ? String(last) : null };
      },
      empty('No dead letters', 'When an After function fails on its last try, the event waits here to be replayed.'),
    ),
  );

  /** @param {number} after */
  const anyAfter = async (after) =>
    (await call('GET', 'admin/dead-letters', { query: { function: chosen.value, after } })).deadLetters.length > 0;

  /** @type {(method: string, path: string, done: string, id?: number) => Promise<void>} */
  async function change(method, path, done, id) {
    const { count } = await call(method, path, { query: { function: chosen.value, id } });
    await reload();
    toast(`${done} ${plural(count, 'dead letter')}`);
  }

  const all = () => `all dead letters${chosen.value && ` of ${chosen.value}`}`;

  /** @param {number} [id] */
  async function replay(id) {
    if (
      id === undefined &&
      !(await confirmed(`Replay ${all()}?`, 'Each runs again, on the current version.', 'Replay'))
    )
      return;
    await change('POST', 'admin/dead-letters/replay', 'Replayed', id);
  }

  /** @param {number} [id] */
  async function drop(id) {
    if (!(await confirmed(`Drop ${id === undefined ? all() : `dead letter ${id}`}?`, 'This cannot be undone.', 'Drop')))
      return;
    await change('DELETE', 'admin/dead-letters', 'Dropped', id);
  }

  /** @param {Admin.DeadLetter} letter */
  const letterRow = ({ id, function: name, channel, time, attempts, error, message }) =>
    disclosure(
      [
        h('time', {}, moment(time)),
        h('strong', {}, name),
        h('span', 'channel', channel),
        h('code', 'bad', clip(error.split('\n')[0], 300)),
      ],
      () => [
        h('p', 'muted', `Dead letter ${id}, after ${plural(attempts, 'try', 'tries')}`),
        h('pre', 'problem', error),
        jsonBlock(message),
        h(
          'div',
          'actions',
          button('Replay', () => replay(id), 'primary'),
          finderButton(() => message),
          button('Drop', () => drop(id), 'danger'),
        ),
      ],
    );

  activity.watch(
    ({ functions }) => functions.filter(({ deadLetters }) => deadLetters > 0).forEach(({ name }) => offer(name)),
    signal,
  );
  void reload();
  return [
    heading(
      'Dead letters',
      'Events that a function, a source or a sink gave up on, oldest first.',
      chosen,
      button('Refresh', reload),
      button('Replay all', () => replay()),
      button('Drop all', () => drop(), 'danger'),
    ),
    list,
  ];
}
