// The names of the secrets. The server never gives their values.

import { call } from './api.js';
import { h } from './dom.js';
import { button, empty, heading, loader, table } from './widgets.js';

/** @type {Record<string, string>} */
const PLACES = { stored: 'The vault', environment: "The server's environment" };

export function secretsScreen() {
  const list = h('div', 'card');
  const reload = loader(list, async () => {
    /** @type {{secrets: {name: string, source: string}[]}} */
    const { secrets } = await call('GET', 'admin/secrets');
    secrets.sort((a, b) => a.name.localeCompare(b.name));
    return secrets.length === 0
      ? empty('No secrets', 'Functions read them from ', h('code', {}, 'vault'), '.')
      : table(
          ['Name', 'Kept in'],
          secrets.map(({ name, source }) =>
            h('tr', {}, h('td', 'text', h('code', {}, name)), h('td', 'muted', PLACES[source] ?? source)),
          ),
        );
  });
  void reload();
  return [
    heading(
      'Secrets',
      ['Their values are never shown. Set one with ', h('code', {}, 'sluice secret set NAME'), '.'],
      button('Refresh', reload),
    ),
    list,
  ];
}
