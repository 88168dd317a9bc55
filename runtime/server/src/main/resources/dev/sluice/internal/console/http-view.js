// Headers and bodies, whatever their type, as text.

import { h } from './dom.js';
import { clip, size } from './format.js';
import { jsonBlock } from './json-view.js';
import { parse } from './json.js';

const MAX_CHARACTERS = 100_000;

/** @type {(title: string, pairs: Admin.Pair[] | undefined) => HTMLElement | false} */
export const pairsView = (title, pairs = []) =>
  pairs.length > 0 &&
  titled(
    title,
    h(
      'dl',
      'pairs',
      pairs.flatMap(({ name, value }) => [h('dt', {}, clip(name, 200)), h('dd', {}, clip(value, 2000))]),
    ),
  );

/** @type {(title: string, body: Admin.Body) => HTMLElement} */
export function bodyView(title, body) {
  const { text, bytes, complete } = body;
  if (bytes === 0) return titled(title, h('p', 'muted', 'Empty'));
  if (text === null) return titled(title, h('p', 'muted', `${size(bytes)} that are not text`));
  const json = jsonOf(body);
  return titled(
    `${title}, ${size(bytes)}`,
    json === undefined
      ? h('pre', { class: 'json verbatim', tabindex: 0 }, clip(text, MAX_CHARACTERS))
      : jsonBlock(json),
    json === undefined && (!complete || text.length > MAX_CHARACTERS) && h('p', 'muted', 'Only its start is shown.'),
  );
}

/**
 * Nothing unless all of it is there, and is JSON.
 * @param {Admin.Body | undefined} body
 */
export function jsonOf(body) {
  try {
    return body?.complete && body.text !== null ? parse(body.text) : undefined;
  } catch {
    return undefined;
  }
}

/** @type {(title: string, ...content: import('./dom.js').Child[]) => HTMLElement} */
const titled = (title, ...content) => h('div', 'field', h('span', {}, title), content);
