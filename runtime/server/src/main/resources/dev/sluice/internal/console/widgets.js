// The parts that screens are built from.

import { fill, h, setText } from './dom.js';
import { reason } from './format.js';
import { parse } from './json.js';

/** @import { Child } from './dom.js' */

/** @type {(title: Child | Child[], about: Child | Child[], ...actions: Child[]) => HTMLElement} */
export const heading = (title, about, ...actions) =>
  h(
    'header',
    'heading',
    h('div', {}, h('h1', { tabindex: -1 }, title), h('p', 'muted', about)),
    h('div', 'actions', actions),
  );

/** @type {(title: string, actions: Child[], ...content: Child[]) => HTMLElement} */
export const card = (title, actions, ...content) =>
  h(
    'section',
    { class: 'card', 'aria-label': title },
    h('header', {}, h('h2', {}, title), h('div', 'actions', actions)),
    content,
  );

/** @type {(title: string, ...advice: Child[]) => HTMLElement} */
export const empty = (title, ...advice) => h('div', 'empty', h('strong', {}, title), h('p', {}, advice));

/** @param {unknown} error */
export const problem = (error) => h('pre', { class: 'problem', role: 'alert' }, reason(error));

/** @type {(text: string, tone?: string) => HTMLElement} */
export const badge = (text, tone = '') => h('span', `badge ${tone}`, text);

/** @type {(label: string, control: HTMLElement) => HTMLElement} */
export const field = (label, control) => h('label', 'field', h('span', {}, label), control);

/** For code and names, which a browser must not correct or remember. */
export const VERBATIM = { spellcheck: 'false', autocomplete: 'off', autocapitalize: 'off' };

/**
 * @param {string} label
 * @param {string[][]} choices Each a value and its text.
 * @param {string} chosen
 * @param {() => unknown} change
 */
export const select = (label, choices, chosen, change) =>
  h(
    'select',
    { 'aria-label': label, change },
    choices.map(([value, text]) => h('option', { value, selected: value === chosen }, text)),
  );

/**
 * @param {(string | [string, string])[]} columns Each a title, or a title and its class.
 * @param {HTMLElement[]} rows
 */
export function table(columns, rows) {
  const titles = columns.map((column) => (Array.isArray(column) ? h('th', column[1], column[0]) : h('th', {}, column)));
  return h('div', 'table', h('table', {}, h('thead', {}, h('tr', {}, titles)), h('tbody', {}, rows)));
}

/**
 * A row of figures.
 * @param {string[]} labels
 */
export function totalsCard(labels) {
  const values = labels.map(() => h('dd', {}, '–'));
  return {
    element: h(
      'dl',
      'card totals',
      labels.map((label, index) => h('div', {}, h('dt', {}, label), values[index])),
    ),
    /** @param {string[]} texts */
    show: (texts) => texts.forEach((text, index) => setText(values[index], text)),
  };
}

/** @type {(name: string, view?: string) => string} */
export const functionAddress = (name, view = '') => `#/functions/${encodeURIComponent(name)}${view && `/${view}`}`;

/**
 * A row that opens. Its content is built only then.
 * @param {Child[]} summary
 * @param {() => Child[]} content
 */
export function disclosure(summary, content) {
  const details = h('details', {}, h('summary', {}, summary));
  details.addEventListener('toggle', () => details.append(h('div', 'opened', content())), { once: true });
  return details;
}

/** @type {(text: string, action: () => unknown, tone?: string) => HTMLButtonElement} */
export const button = (text, action, tone = '') =>
  h('button', { type: 'button', class: tone, click: oneAtATime(action, (error) => toast(reason(error), 'bad')) }, text);

/**
 * A form that shows its action's failure at its end. Ctrl+Enter submits it from a text area too.
 * @param {() => unknown} action
 * @param {...Child} content
 */
export function form(action, ...content) {
  const failure = h('div', 'failure');
  const submit = oneAtATime(
    () => {
      fill(failure);
      return action();
    },
    (error) => fill(failure, problem(error)),
  );
  const element = h('form', { submit }, content, failure);
  element.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    element.requestSubmit();
  });
  return element;
}

/**
 * Marks the control as busy, since disabling it would take the keyboard's focus away.
 * @param {() => unknown} action
 * @param {(error: unknown) => unknown} failed
 */
function oneAtATime(action, failed) {
  return async (/** @type {Event} */ event) => {
    event.preventDefault();
    const control = /** @type {HTMLElement} */ (event.currentTarget);
    if (control.ariaBusy) return;
    control.ariaBusy = 'true';
    try {
      await action();
    } catch (error) {
      failed(error);
    } finally {
      control.ariaBusy = null;
    }
  };
}

/**
 * Gives a function that fills `place` with what `load` builds, or with its failure. Only the latest call counts.
 * @param {HTMLElement} place
 * @param {() => Promise<Child | Child[]>} load
 */
export function loader(place, load) {
  let latest = 0;
  return async function reload() {
    const turn = ++latest;
    const content = await load().catch((error) => h('div', 'empty', problem(error), button('Try again', reload)));
    if (turn === latest) fill(place, content);
  };
}

/**
 * A list that grows by a page at a time.
 * @param {(after?: string) => Promise<{rows: HTMLElement[], next?: string | null}>} page
 * @param {HTMLElement} whenEmpty
 */
export async function pagedList(page, whenEmpty) {
  const list = h('div', 'rows');
  /** @type {string | undefined} */
  let after;
  const more = button('Show more', extend, 'more');
  async function extend() {
    const { rows, next } = await page(after);
    list.append(...rows);
    after = next ?? undefined;
    more.hidden = next == null;
  }
  await extend();
  return list.hasChildNodes() ? h('div', {}, list, more) : whenEmpty;
}

/**
 * @param {HTMLTextAreaElement} editor
 * @param {string} what Starts the error's sentence.
 */
export function jsonIn(editor, what) {
  try {
    return parse(editor.value);
  } catch (error) {
    throw new Error(`${what} is not JSON. ${reason(error)}`, { cause: error });
  }
}

/** @type {(question: string, consequence: string, verb: string) => Promise<boolean>} */
export function confirmed(question, consequence, verb) {
  const dialog = h('dialog', { 'aria-label': question }, h('h2', {}, question), h('p', 'muted', consequence));
  dialog.append(
    h(
      'div',
      'actions',
      button('Cancel', () => dialog.close()),
      button(verb, () => dialog.close('yes'), 'primary'),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    }),
  );
}

export const toasts = h('div', { class: 'toasts', role: 'status' });

/** @type {(text: string, tone?: string) => void} */
export function toast(text, tone = '') {
  const element = h('p', tone, text);
  fill(toasts, element);
  setTimeout(() => element.remove(), tone === 'bad' ? 10_000 : 4000);
}

/** @type {(label: string, text: () => string) => HTMLButtonElement} */
export const copyButton = (label, text) =>
  button(label, async () => {
    if (!navigator.clipboard) throw new Error('Browsers allow copying only over HTTPS or on localhost.');
    await navigator.clipboard.writeText(text());
    toast('Copied');
  });
