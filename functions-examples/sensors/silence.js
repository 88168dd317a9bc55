// Each reading replaces its device's waiting alert with a later one, so the alert goes out only if readings stop.

import scheduler from 'scheduler';

const SILENCE_MS = Number(process.env.SILENCE_SECONDS) * 1000;

/** @type {Sluice.AfterHandler<{ device: string }>} */
export default async (request) => {
  const { device } = request.message;
  await scheduler.publish({
    id: `silent:${device}`,
    channel: 'alerts',
    message: { device, state: 'silent' },
    delay: SILENCE_MS,
  });
  return request.ok();
};
