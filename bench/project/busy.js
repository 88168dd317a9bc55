import { JSONPath } from 'jsonpath';
import kvstore from 'kvstore';
import pubnub from 'pubnub';
import { summarise } from './summarise.js';

/** @type {Sluice.MessageHandler} */
export default async (request) => {
  const order = summarise(request.message);
  const fragile = JSONPath({ path: "$.items[?(@.attributes.includes('fragile'))].productId", json: order });
  const number = await kvstore.incrCounter('orders');
  await pubnub.publish({ channel: 'packing', message: { number, fragile } });
  return request.ok();
};
