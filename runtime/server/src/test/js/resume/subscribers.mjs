import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { after } from 'node:test';
import PubNub from 'pubnub';
import { browser } from '../chromium.mjs';

/** What each subscriber has seen, by its name. */
const records = new Map();
const changes = new EventEmitter().setMaxListeners(0);

function report(name, what, value) {
  records.get(name)[what].push(value);
  changes.emit('change');
}

// The page is on an origin of its own, so that every reply must pass the browser's check.
const site = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html>'));
await once(site.listen(0, '127.0.0.1'), 'listening');
after(() => site.close().closeAllConnections());

export const page = await browser.newPage();
await page.goto(`http://127.0.0.1:${site.address().port}`);
await page.addScriptTag({ path: createRequire(import.meta.url).resolve('pubnub/dist/web/pubnub.min.js') });
await page.exposeFunction('report', report);

// These two are also sent to the page, where `PubNub` and `report` are globals.
function withPubnub({ name, url, cursor, settings }) {
  const origin = new URL(url).host;
  const pubnub = new PubNub({ origin, ssl: false, subscribeKey: 'demo', userId: name, ...settings });
  pubnub.addListener({
    message: (event) => report(name, 'messages', event.message),
    status(status) {
      if (status.operation !== 'PNSubscribeOperation') return;
      report(name, status.error ? 'breaks' : 'opens', status.category);
    },
  });
  pubnub.subscribe({ channels: ['c'], timetoken: cursor });
  return () => pubnub.destroy(true);
}

function withEventSource({ name, url, cursor }) {
  const source = new globalThis.EventSource(`${url}/v1/channels/c/events?after=${cursor ?? ''}`);
  source.onopen = () => report(name, 'opens', 'open');
  source.onmessage = (event) => report(name, 'messages', JSON.parse(event.data).message);
  source.onerror = () => report(name, 'breaks', source.readyState === source.CLOSED ? 'gave up' : 'will retry');
}

const KINDS = {
  'pubnub in Node': (t, terms) => t.after(withPubnub(terms)),
  'pubnub with heartbeats': (t, terms) =>
    t.after(withPubnub({ ...terms, settings: { keepAlive: true, heartbeatInterval: 1, autoNetworkDetection: true } })),
  'pubnub in Chromium': (_, terms) => page.evaluate(withPubnub, terms),
  EventSource: (_, terms) => page.evaluate(withEventSource, terms),
};

/** Starts a subscriber of each kind at each address, and gives their records. */
export async function subscribeAll(t, label, urls, cursor) {
  const started = [];
  for (const [way, url] of Object.entries(urls)) {
    for (const [kind, subscribe] of Object.entries(KINDS)) {
      const name = `${t.name} ${label} ${way} ${kind}`;
      records.set(name, { name, opens: [], breaks: [], messages: [] });
      started.push(records.get(name));
      await subscribe(t, { name, url, cursor });
    }
  }
  return started;
}

/** Waits until it holds of every one, and otherwise names those that are stuck. */
export async function untilAll(subscribers, holds) {
  const signal = AbortSignal.timeout(60_000);
  while (!subscribers.every(holds)) {
    await once(changes, 'change', { signal }).catch(() => {
      throw new Error(`never ${holds}: ${JSON.stringify(subscribers.filter((one) => !holds(one)))}`);
    });
  }
}
