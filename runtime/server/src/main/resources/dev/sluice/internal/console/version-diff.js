// How one version differs from another.

import { call } from './api.js';
import { patchView } from './code-view.js';
import { h } from './dom.js';
import { count, plural } from './format.js';
import { badge, card, disclosure, empty, loader, select } from './widgets.js';

/** Files start open until they come to this many characters. */
const OPEN_CHARACTERS = 50_000;

/** @type {Record<string, string>} */
const TONES = { added: 'good', removed: 'bad' };

/**
 * @param {Admin.Version[]} versions Newest first.
 * @param {number} shown It is compared with the one before, until the user chooses another.
 */
export function diffCard(versions, shown) {
  const choices = versions.map(({ version }) => [String(version), `Version ${version}`]);
  const earlier = versions.find(({ version }) => version < shown)?.version ?? 0;
  const from = select('Compare from', [...choices, ['0', 'Nothing']], String(earlier), () => reload());
  const to = select('Compare to', choices, String(shown), () => reload());
  const list = h('div');
  const reload = loader(list, async () =>
    diffView(await call('GET', `admin/versions/${to.value}/diff`, { query: { from: from.value } })),
  );
  void reload();
  return card('Changes', [from, h('span', 'muted', 'to'), to], list);
}

/** @param {Admin.Diff} diff */
function diffView({ environment, files }) {
  const packages = files.filter(({ kind }) => kind === 'package');
  let characters = 0;
  const rows = [
    environment.from !== environment.to &&
      h('p', 'note', `The environment changes from ${environment.from ?? 'none'} to ${environment.to ?? 'none'}.`),
    ...files
      .filter(({ kind }) => kind !== 'package')
      .map((file) => {
        characters += file.patch?.length ?? 0;
        return Object.assign(fileRow(file), { open: file.patch !== null && characters <= OPEN_CHARACTERS });
      }),
    packages.length > 0 &&
      disclosure([h('strong', {}, 'npm packages'), h('span', 'muted', plural(packages.length, 'built file'))], () =>
        packages.map(({ path, change }) => h('p', 'text', badge(change, TONES[change]), ' ', h('code', {}, path))),
      ),
  ].filter(Boolean);
  return rows.length > 0 ? h('div', 'rows diff', rows) : empty('No changes', 'The two have the same files.');
}

/** @param {Admin.Diff['files'][number]} file */
function fileRow({ path, kind, change, patch }) {
  const linesWith = (/** @type {string} */ sign) => count(patch?.split(`\n${sign}`).slice(1).length ?? 0);
  return disclosure(
    [
      h('code', { title: path }, path),
      kind === 'asset' && badge('asset'),
      change !== 'changed' && badge(change, TONES[change]),
      patch !== null &&
        h('span', 'tally', h('span', 'good', `+${linesWith('+')}`), h('span', 'bad', `−${linesWith('-')}`)),
    ],
    () => [
      patch
        ? patchView(path, patch)
        : h('p', 'note', patch === '' ? 'It is empty.' : 'It is not text, or too much of it differs to be shown.'),
    ],
  );
}
