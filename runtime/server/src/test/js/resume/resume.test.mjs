// Run by ResumeTest, which has the servers.

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { page, subscribeAll, untilAll } from './subscribers.mjs';

/** The ways by which a page that publishes meanwhile must be able to read a 503. */
const TOLD_BY = {
  drain: ['direct', 'proxied'],
  restart: [],
  outage: ['direct', 'proxied'],
  limit: ['direct', 'proxied'],
};

const publishFromPage = (url) =>
  page.evaluate(
    async (address) => (await fetch(address, { method: 'POST', body: '0' })).status,
    `${url}/v1/channels/other/messages`,
  );

describe('subscribers come back', { concurrency: true }, () => {
  for (const [interruption, ways] of Object.entries(TOLD_BY)) {
    test(interruption, async (t) => {
      async function take(step) {
        const reply = await fetch(`${process.env.CONTROL_URL}/${interruption}/${step}`, { method: 'POST' });
        assert.equal(reply.status, 200, step);
        return reply.text();
      }
      const publish = take;

      const direct = await take('start');
      const early = await subscribeAll(t, 'early', { direct, proxied: await take('proxy') });
      await untilAll(early, (one) => one.opens.length > 0);
      const cursor = await publish(1);
      await untilAll(early, (one) => one.messages.includes(1));

      await take('begin');
      // An early subscriber may sit the interruption out. These addresses have no open connections to do that on.
      const urls = { direct: direct.replace('127.0.0.1', 'localhost'), proxied: await take('proxy') };
      const late = await subscribeAll(t, 'late', urls, cursor);
      await untilAll(late, (one) => one.breaks.length > 0);
      if (interruption === 'restart') {
        // The second break is that of a reconnection, across which the cursor must be kept.
        await untilAll(
          early.filter((one) => one.name.endsWith('EventSource')),
          (one) => one.breaks.length > 1,
        );
      }
      for (const way of ways) assert.equal(await publishFromPage(urls[way]), 503, way);
      await take('end');

      await publish(3);
      await untilAll([...early, ...late], (one) => one.messages.includes(3));
      await publish(4);
      await untilAll([...early, ...late], (one) => one.messages.includes(4));
      for (const one of early) assert.deepEqual(one.messages, [1, 2, 3, 4], one.name);
      for (const one of late) assert.deepEqual(one.messages, [2, 3, 4], one.name);
      // A client that did not pause between tries would have made thousands.
      for (const one of [...early, ...late]) assert.ok(one.breaks.length < 100, one.name);
    });
  }
});
