import kvstore from 'kvstore';

/** @type {Sluice.MessageHandler} */
export default async (request) => {
  const { device, celsius } = request.message;
  const state = await kvstore.update(device, (old) => ({
    count: (old?.count ?? 0) + 1,
    highest: Math.max(old?.highest ?? 0, celsius),
  }));
  request.message.highest = state.highest;
  return request.ok();
};
