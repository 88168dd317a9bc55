// The live list of messages.

import { readReply } from './api.js';
import { fill, h, setText } from './dom.js';
import { finderButton } from './finder.js';
import { clock, count, moment } from './format.js';
import { jsonBlock, jsonInline } from './json-view.js';
import { editable } from './json.js';
import { subscribe, TIMETOKENS_PER_MS } from './subscription.js';
import {
  badge,
  button,
  card,
  copyButton,
  disclosure,
  empty,
  field,
  form,
  problem,
  select,
  toast,
  VERBATIM,
} from './widgets.js';

const MAX_ROWS = 200;
const DRAW_EVERY_MS = 150;
const REACHES = [
  ['0', 'Now'],
  ['60', 'A minute ago'],
  ['3600', 'An hour ago'],
  ['Infinity', 'The start'],
];

/** Kept while other screens are shown. */
const terms = { channels: '*', filter: '', reach: '60' };

/**
 * @param {(entry: Admin.Entry) => void} reuse Puts a message into the publish box.
 * @param {AbortSignal} signal
 */
export function feedCard(reuse, signal) {
  const channels = h('input', { value: terms.channels, required: true, placeholder: 'orders.*', ...VERBATIM });
  const filter = h('input', { value: terms.filter, placeholder: '@.total > 100', ...VERBATIM });
  const reach = select('Since', REACHES, terms.reach, watch);
  const [state, notice, list] = [h('span'), h('div'), h('div', 'rows feed')];
  const hold = button('Pause', () => setPaused(!paused));
  let current = new AbortController();
  /** @type {string[]} */
  let waiting = [];
  let unseen = 0;
  let paused = false;

  /** @param {boolean} value */
  function setPaused(value) {
    paused = value;
    draw();
  }

  function draw() {
    if (!paused && waiting.length > 0) {
      fill(notice);
      list.prepend(...waiting.reverse().map((text) => entryRow(readReply(text), reuse)));
      while (list.children.length > MAX_ROWS) list.lastElementChild?.remove();
      [waiting, unseen] = [[], 0];
    }
    setText(hold, paused ? `Resume${unseen > 0 ? ` (${count(unseen)} new)` : ''}` : 'Pause');
  }

  function watch() {
    Object.assign(terms, {
      channels: channels.value.replace(/\s*,\s*/g, ',').trim(),
      filter: filter.value.trim(),
      reach: reach.value,
    });
    current.abort();
    current = new AbortController();
    [waiting, unseen, paused] = [[], 0, false];
    fill(list);
    fill(state, badge('connecting'));
    fill(notice, empty('No messages yet', 'Publish one, or look further back with Since.'));
    subscribe(
      { ...terms, lookBackMs: 1000 * Number(terms.reach) },
      {
        changed: (now) => fill(state, badge(now, now === 'live' ? 'good' : 'warn')),
        received(entries) {
          unseen += entries.length;
          waiting = waiting.concat(entries).slice(-MAX_ROWS);
        },
        missed: () => toast('Some messages of that time have expired.'),
      },
      AbortSignal.any([signal, current.signal]),
    ).catch((error) => {
      fill(state);
      fill(notice, problem(error));
    });
  }

  // A message that is being read must not be pushed away.
  for (const touch of ['pointerdown', 'focusin']) list.addEventListener(touch, () => setPaused(true));
  const timer = setInterval(draw, DRAW_EVERY_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
  watch();
  const controls = h(
    'div',
    'fields',
    field('Channels', channels),
    field('Filter', filter),
    field('Since', reach),
    h('button', {}, 'Watch'),
  );
  const element = card('Messages', [state, hold], form(watch, controls), notice, list);
  return {
    element,
    /** @param {string} channel */
    follow(channel) {
      channels.value = channel;
      watch();
      controls.scrollIntoView({ block: 'nearest' });
    },
  };
}

/** @type {(entry: Admin.Entry, reuse: (entry: Admin.Entry) => void) => HTMLElement} */
function entryRow(entry, reuse) {
  const { channel, timetoken, kind, message, meta } = entry;
  const time = Number(BigInt(timetoken) / TIMETOKENS_PER_MS);
  return disclosure(
    [h('time', {}, clock(time)), h('span', 'channel', channel), kind && badge(kind), jsonInline(message)],
    () => [
      h('p', 'muted', `${moment(time)} · timetoken ${timetoken}`),
      jsonBlock(message),
      meta !== undefined && h('p', {}, h('span', 'muted', 'Meta '), jsonInline(meta)),
      h(
        'div',
        'actions',
        finderButton(() => message),
        button('Edit and publish', () => reuse(entry)),
        copyButton('Copy', () => editable(message)),
      ),
    ],
  );
}
