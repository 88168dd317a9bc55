// Averages each freezer's readings, and alerts when it becomes too warm and when it recovers.

import kvstore from 'kvstore';
import pubnub from 'pubnub';

const LIMIT = Number(process.env.LIMIT_CELSIUS);

/** @type {Sluice.WindowHandler<{ celsius: number }, string>} */
export default async (event) => {
  const { key: device, start, messages } = event;
  const sum = messages.reduce((total, reading) => total + reading.celsius, 0);
  const mean = Math.round((sum / messages.length) * 10) / 10;
  const state = mean > LIMIT ? 'too warm' : 'cold';

  // After a crash a window may run again. With this key, a repeated publish stores nothing.
  const idempotencyKey = `${device}:${start}`;
  await pubnub.publish({ channel: 'means', message: { device, start, mean }, idempotencyKey });

  // One device's windows run in turn, so nothing comes between the get and the set.
  const previous = (await kvstore.get(`state:${device}`)) ?? 'cold';
  if (state !== previous) await pubnub.publish({ channel: 'alerts', message: { device, state, mean }, idempotencyKey });
  await kvstore.set(`state:${device}`, state);
  return event.ok();
};
