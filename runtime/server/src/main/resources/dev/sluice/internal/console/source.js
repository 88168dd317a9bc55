// A function's files, as the current version has them.

import { call } from './api.js';
import { codeView } from './code-view.js';
import { fill, h } from './dom.js';
import { card, copyButton, loader, select } from './widgets.js';

/** @param {import('./app.js').Visit} visit */
export function sourceView({ activity, subject: name, signal }) {
  const place = h('div');
  let chosen = '';
  const reload = loader(place, async () => {
    /** @type {{version: number, files: {path: string, text: string}[]}} */
    const { version, files } = await call('GET', `admin/functions/${encodeURIComponent(name)}/source`);
    const file = () => files.find(({ path }) => path === chosen) ?? files[0];
    const listing = h('div', {}, codeView(file().path, file().text));
    const choices = files.map(({ path }) => [path, path]);
    const picker = select('File', choices, chosen, () => {
      chosen = picker.value;
      fill(listing, codeView(file().path, file().text));
    });
    return card(
      `Source in version ${version}`,
      [files.length > 1 ? picker : h('code', 'muted', files[0].path), copyButton('Copy', () => file().text)],
      listing,
    );
  });
  activity.watchVersion(reload, signal);
  return [place];
}
