// The versions that the server keeps, and rollback.

import { call } from './api.js';
import { h } from './dom.js';
import { moment, plural } from './format.js';
import { badge, button, confirmed, heading, loader, table, toast } from './widgets.js';

/** @param {import('./app.js').Visit} visit */
export function versionsScreen({ activity, signal }) {
  const list = h('div', 'card');
  const reload = loader(list, async () => {
    /** @type {{current: number, versions: Admin.Version[]}} */
    const { current, versions } = await call('GET', 'admin/versions');
    return table(
      ['Version', 'Created', ['Source', 'wide'], ['Functions', 'wide'], ['Digest', 'wide'], ['Status', 'numeric']],
      versions.map(({ version, createdAt, source, functions, digest }) =>
        h(
          'tr',
          {},
          h('th', { scope: 'row' }, version),
          h('td', {}, moment(createdAt)),
          h('td', 'wide', source),
          h('td', { class: 'wide', title: functions.join(', ') }, plural(functions.length, 'function')),
          h('td', 'wide', h('code', { class: 'muted', title: digest }, digest.slice(0, 12))),
          h(
            'td',
            'numeric',
            version === current
              ? badge('current', 'good')
              : switchButton(version, version < current ? 'Roll back' : 'Roll forward'),
          ),
        ),
      ),
    );
  });

  /** @type {(version: number, verb: string) => HTMLElement} */
  const switchButton = (version, verb) =>
    button(verb, async () => {
      const consequence =
        'Its code and settings take over at once. Messages, stored values and secrets stay as they are.';
      if (!(await confirmed(`${verb} to version ${version}?`, consequence, verb))) return;
      await call('POST', 'admin/rollback', { body: JSON.stringify({ version }) });
      toast(`Version ${version} is running`);
      await activity.refresh();
    });

  let shown = 0;
  activity.watch(({ version }) => {
    if (version !== shown) void reload();
    shown = version;
  }, signal);
  return [
    heading('Versions', [
      'Each ',
      h('code', {}, 'sluice deploy'),
      ' makes one. Switching between them drops no message.',
    ]),
    list,
  ];
}
