// An endpoint at /fn/customers. A shop POSTs a customer's tier to it, and GET ?id= tells what is known.

const kvstore = require('kvstore');
const pubnub = require('pubnub');

const ONE_YEAR_IN_MINUTES = 365 * 24 * 60;

/** @type {Sluice.RequestHandler} */
export default async (request, response) => {
  if (request.method === 'GET') {
    const { id } = request.params;
    if (!id) return response.send({ error: 'give the customer as ?id=' }, 400);
    const [customer, orders, cents] = await Promise.all([
      kvstore.get(`customer:${id}`),
      kvstore.getCounter(`orders:${id}`),
      kvstore.getCounter(`spent-cents:${id}`),
    ]);
    return response.send({ id, tier: customer?.tier ?? 'standard', orders, spent: cents / 100 });
  }

  if (request.method !== 'POST') {
    response.headers.allow = 'GET, POST';
    return response.send({ error: 'use GET or POST' }, 405);
  }

  const { id, tier } = (await request.json().catch(() => null)) ?? {};
  if (typeof id !== 'string' || (tier !== 'standard' && tier !== 'gold')) {
    return response.send({ error: 'send {"id": "...", "tier": "standard" or "gold"}' }, 400);
  }
  await kvstore.set(`customer:${id}`, { tier }, ONE_YEAR_IN_MINUTES);
  await pubnub.publish({ channel: 'customers', message: { id, tier } });
  return response.send({ id, tier });
};
