// Reads server-sent events through fetch, since EventSource could carry the token only in its address.

import { pause, Refusal, send } from './api.js';

export const TIMETOKENS_PER_MS = 10_000n;

/**
 * @typedef {object} Subscriber
 * @property {(state: 'live' | 'reconnecting') => void} changed
 * @property {(entries: string[]) => void} received Each is JSON, left unparsed since few may be shown.
 * @property {() => void} missed
 */

/**
 * Resumes after each break, until the signal ends it. Rejects if the server refuses the subscription.
 * @param {{channels: string, filter: string, lookBackMs: number}} terms
 * @param {Subscriber} subscriber
 * @param {AbortSignal} signal
 */
export async function subscribe({ channels, filter, lookBackMs }, subscriber, signal) {
  /** @param {string} [after] */
  const open = (after) =>
    send('GET', `v1/channels/${encodeURIComponent(channels)}/events`, { query: { after, filter }, signal });
  /** @type {string | undefined} */
  let after = lookBackMs === Infinity ? '0' : undefined;
  while (!signal.aborted) {
    try {
      after ??= String((await presentIn(await open())) - BigInt(lookBackMs) * TIMETOKENS_PER_MS);
      const stream = await open(after);
      subscriber.changed('live');
      for await (const events of batchesIn(stream)) {
        after = events.findLast((event) => event.id)?.id ?? after;
        if (events.some((event) => event.event === 'gap')) subscriber.missed();
        subscriber.received(events.filter((event) => event.data && !event.event).map((event) => event.data));
      }
    } catch (error) {
      if (error instanceof Refusal && error.status < 500) throw error;
    }
    if (signal.aborted) return;
    subscriber.changed('reconnecting');
    await pause(1000);
  }
}

/**
 * The server's time, with which a stream that has no cursor opens. The browser's clock may be wrong.
 * @param {Response} stream
 */
async function presentIn(stream) {
  for await (const events of batchesIn(stream)) {
    if (events[0]?.id) return BigInt(events[0].id);
  }
  throw new Error('The stream ended before it began.');
}

/**
 * @param {Response} stream
 * @returns {AsyncGenerator<Record<string, string>[]>}
 */
async function* batchesIn(stream) {
  const reader = /** @type {ReadableStream} */ (stream.body).pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const events = (rest + chunk.value).split('\n\n');
      rest = events.pop() ?? '';
      yield events.map((event) => Object.fromEntries(event.split('\n').map(nameAndValue)));
    }
  } finally {
    await reader.cancel();
  }
}

/** @param {string} line */
const nameAndValue = (line) => [line.slice(0, line.indexOf(':')), line.slice(line.indexOf(':') + 2)];
