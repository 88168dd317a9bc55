// The latest runs that failed, each with the event that it was given.

import { call } from './api.js';
import { editMessage } from './channels.js';
import { fill, h, setText } from './dom.js';
import { finderButton } from './finder.js';
import { clip, clock, moment } from './format.js';
import { bodyView, jsonOf, pairsView } from './http-view.js';
import { repeat } from './live.js';
import { editRequest } from './tester.js';
import { button, card, copyButton, disclosure, functionAddress } from './widgets.js';

/**
 * @param {import('./activity.js').Activity} activity
 * @param {string | undefined} name A function, or else all of them.
 * @param {AbortSignal} signal
 */
export function failuresCard(activity, name, signal) {
  const [list, state] = [h('div', 'rows failures'), h('span', 'muted')];
  const element = card('Failed runs', [state], list);
  element.hidden = true;
  let shown = NaN;

  // A row that is being read or aimed at must not be pushed away.
  const isInUse = () =>
    list.querySelector('[open], :focus-visible') !== null ||
    (matchMedia('(hover: hover)').matches && list.matches(':hover'));

  async function refresh() {
    const failed = (activity.status?.functions ?? [])
      .filter((each) => name === undefined || each.name === name)
      .reduce((sum, each) => sum + each.outcomes.failed, 0);
    setText(state, failed !== shown && isInUse() ? 'Paused, with newer ones to show' : 'Newest first');
    if (failed === shown || isInUse()) return;
    /** @type {{failures: Admin.Failure[]}} */
    const { failures } = await call('GET', 'admin/failures', {
      query: { function: name, limit: name ? 20 : 5 },
      signal,
    });
    if (isInUse()) return;
    shown = failed;
    element.hidden = failures.length === 0;
    fill(
      list,
      failures.map((failure) => failureRow(failure, name === undefined)),
    );
  }

  void repeat(1000, refresh, signal);
  return element;
}

/** @type {(failure: Admin.Failure, withFunction: boolean) => HTMLElement} */
function failureRow(failure, withFunction) {
  const { time, version, attempt = 1, error, channel, method, path, window, body } = failure;
  const place = channel ?? (window ? clip(window.keyText, 200) : path && `${method} ${path}`);
  return disclosure(
    [
      h('time', {}, clock(time)),
      withFunction && h('strong', {}, failure.function),
      place && h('span', 'channel', place),
      h('code', 'bad', clip(error.split('\n')[0], 300)),
    ],
    () => [
      h(
        'p',
        'muted text',
        [moment(time), `version ${version}`, attempt > 1 && `try ${attempt}`, place].filter(Boolean).join(' · '),
      ),
      h('pre', 'problem', error),
      window && h('p', 'muted text', `The window from ${moment(window.start)} to ${clock(window.end)}`),
      body && bodyView(path ? 'Body' : window ? 'Messages' : 'Message', body),
      pairsView('Parameters', failure.params),
      pairsView('Headers', failure.headers),
      h('div', 'actions', actionsOn(failure)),
    ],
  );
}

/** @param {Admin.Failure} failure */
function actionsOn(failure) {
  const { channel, path, body } = failure;
  const json = jsonOf(body);
  const text = body?.text;
  return [
    channel !== undefined && json !== undefined && button('Edit and publish', () => editMessage(channel, json)),
    path !== undefined && body?.complete && text !== null && button('Edit and send', () => editRequest(failure)),
    json !== undefined && finderButton(() => json),
    !!text && copyButton('Copy', () => text),
    button('Source', () => (location.hash = functionAddress(failure.function, 'source'))),
  ];
}
