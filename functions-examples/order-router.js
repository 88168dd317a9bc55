// Refuses empty orders, adds what is known about the customer, and sends each order on to review or to shipping.

const { JSONPath } = require('jsonpath');
const kvstore = require('kvstore');
const pubnub = require('pubnub');

const REVIEW_FROM = { standard: 1000, gold: 5000 };

/** @type {Sluice.MessageHandler} */
export default async (request) => {
  // The channel's schema has checked the order's shape already.
  const order = request.message;
  const items = JSONPath({ path: '$.items[?(@.quantity > 0)]', json: order });
  if (items.length === 0) return request.abort('an order needs at least one item');

  const [customer, orderNumber] = await Promise.all([
    kvstore.get(`customer:${order.customerId}`),
    kvstore.incrCounter(`orders:${order.customerId}`),
  ]);
  const tier = customer?.tier === 'gold' ? 'gold' : 'standard';
  const cents = items.reduce((sum, item) => sum + Math.round(item.price * 100) * item.quantity, 0);
  order.total = cents / 100;
  order.customer = { tier, orderNumber };

  await pubnub.publish({ channel: order.total >= REVIEW_FROM[tier] ? 'review' : 'shipping', message: order });
  return request.ok();
};
