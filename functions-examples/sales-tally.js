// Adds up what each customer has spent. It runs after the order is stored, so the publisher does not wait for it.

const kvstore = require('kvstore');

/** @type {Sluice.MessageHandler} */
export default async (request) => {
  const { customerId, total } = request.message;
  await kvstore.incrCounter(`spent-cents:${customerId}`, Math.round(total * 100));
  return request.ok();
};
