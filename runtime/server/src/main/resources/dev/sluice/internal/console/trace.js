// What came of one publish or request.

import { changesBetween } from './changes.js';
import { h } from './dom.js';
import { clip, duration, plural } from './format.js';
import { jsonBlock, jsonInline } from './json-view.js';
import { pathOf } from './paths.js';
import { badge, disclosure, functionAddress } from './widgets.js';

const MAX_CHANGES = 50;

/** @type {Record<string, string>} */
const TONES = { ok: 'good', aborted: 'warn', failed: 'bad', unavailable: 'bad' };

/** @type {Record<string, string>} */
const VERBS = { publish: 'Published', fire: 'Fired', signal: 'Signalled' };

/** @param {Admin.Trace} trace */
export function traceView(trace) {
  const { error, channel, message = null } = trace;
  return h(
    'div',
    'trace',
    error
      ? h('div', 'verdict', badge('refused', 'bad'), h('span', 'text', error.message))
      : disclosure([badge('accepted', 'good'), h('span', 'channel', channel), jsonInline(message)], () => [
          jsonBlock(message),
        ]),
    runsView(trace),
  );
}

/** @param {Admin.Runs} trace */
export function runsView({ complete, runs, windows }) {
  return [
    runs.length > 0 ? h('ol', {}, runs.map(runView)) : h('p', 'note', 'No function ran.'),
    ...windows.map(({ function: name, key, end }) =>
      h(
        'p',
        'note',
        `Joined a window of ${name} for the key ${clip(JSON.stringify(key), 100)}, which closes at ${new Date(Number(end)).toLocaleString()}.`,
      ),
    ),
    !complete &&
      h('p', 'note', 'The trace is cut short: work went on for over ten seconds, or there was too much of it.'),
  ];
}

/** @param {Admin.Run} run */
function runView(run) {
  const tone = TONES[run.outcome] ?? '';
  return h(
    'li',
    tone,
    h(
      'header',
      {},
      h('a', { href: functionAddress(run.function) }, run.function),
      h('span', 'muted', run.trigger, run.channel && ` on ${run.channel}`),
      h('span', 'actions', h('span', 'muted', duration(run.durationMs)), badge(run.outcome, tone)),
    ),
    run.error !== null && h('pre', `problem ${tone}`, run.error),
    run.after !== undefined && changesView(run),
    run.reroutedTo !== null && h('p', {}, h('span', 'muted', 'Rerouted to '), h('span', 'channel', run.reroutedTo)),
    run.published.map(({ kind, channel, message }) =>
      disclosure(
        [h('span', 'muted', `${VERBS[kind] ?? kind} to`), h('span', 'channel', channel), jsonInline(message)],
        () => [jsonBlock(message)],
      ),
    ),
    run.scheduled.map(({ id, at, channel, message }) =>
      disclosure(
        [
          h('span', 'muted', `Scheduled for ${new Date(at).toLocaleString()} to`),
          h('span', 'channel', channel),
          jsonInline(message),
        ],
        () => [h('p', 'muted', `Its id is ${id}.`), jsonBlock(message)],
      ),
    ),
    run.cancelled.map((id) => h('p', 'muted', `Cancelled the scheduled message ${id}.`)),
    run.logs.map(({ level, message }) =>
      h(
        'div',
        { class: 'log', 'data-level': level },
        h('span', 'level', level),
        h('span', 'text', clip(message, 10_000)),
      ),
    ),
  );
}

/** @param {Admin.Run} run */
function changesView(run) {
  const changes = changesBetween(run.before, run.after);
  if (changes.length === 0) return h('p', 'muted', 'Left the message as it was.');
  return h(
    'div',
    'changes',
    changes
      .slice(0, MAX_CHANGES)
      .flatMap(({ steps, before, after }) => [
        before !== undefined && h('del', {}, h('code', {}, pathOf(steps)), ' ', jsonInline(before)),
        after !== undefined && h('ins', {}, h('code', {}, pathOf(steps)), ' ', jsonInline(after)),
      ]),
    changes.length > MAX_CHANGES && h('p', 'note', `And ${plural(changes.length - MAX_CHANGES, 'more change')}.`),
  );
}
