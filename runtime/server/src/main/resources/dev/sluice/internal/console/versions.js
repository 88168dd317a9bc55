// The versions that the server keeps, what changed in each, and rollback.

import { call } from './api.js';
import { fill, h } from './dom.js';
import { moment, plural } from './format.js';
import { diffCard } from './version-diff.js';
import { badge, button, confirmed, empty, heading, loader, table, toast } from './widgets.js';

/** @param {import('./app.js').Visit} visit */
export function versionsScreen({ activity, signal }) {
  const [list, changes] = [h('div', 'card'), h('div')];
  const reload = loader(list, async () => {
    /** @type {{current: number, versions: Admin.Version[]}} */
    const { current, versions } = await call('GET', 'admin/versions');
    if (versions.length === 0) return empty('No versions yet', 'This server is waiting for its first deployment.');
    /** @param {number} version */
    const compare = (version) => fill(changes, diffCard(versions, version));
    compare(current);
    return table(
      [
        'Version',
        'Created',
        ['Source', 'wide'],
        ['Functions', 'wide'],
        ['Digest', 'wide'],
        ['Changes', 'wide'],
        ['Status', 'numeric'],
      ],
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
            'wide',
            button('Show', () => compare(version).scrollIntoView(), 'link'),
          ),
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

  activity.watchVersion(reload, signal);
  return [
    heading('Versions', [
      'Each ',
      h('code', {}, 'sluice deploy'),
      ' makes one. Switching between them drops no message.',
    ]),
    list,
    changes,
  ];
}
