import kvstore from 'kvstore';

/** @type {Sluice.RequestHandler} */
export default async (request, response) => {
  const key = `customer:${request.params.id}`;
  const before = await kvstore.get(key);
  await kvstore.set(key, { seen: Date.now() });
  return response.send(before);
};
