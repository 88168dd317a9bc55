import scheduler from 'scheduler';

const DAY = 86_400_000;

/** @type {Sluice.RequestHandler} */
export default async ({ params }, response) => {
  const ids = Array.from({ length: Number(params.count ?? 1) }, (_, i) => `device-${Number(params.first) + i}`);
  const at = Number(params.at ?? Date.now() + DAY);
  await Promise.all(ids.map((id) => scheduler.publish({ id, channel: 'silent', message: { id }, at })));
  return response.send();
};
