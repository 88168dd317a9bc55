// LibrariesTest runs this on Sluice and on Node, and compares the answers.

import { addBusinessDays, differenceInDays, format, parseISO } from 'date-fns';
import { Hono } from 'hono';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import { SignJWT, jwtVerify } from 'jose';
import jsonata from 'jsonata';
import { cloneDeep, groupBy, sortBy } from 'lodash-es';
import { customAlphabet, nanoid } from 'nanoid';
import Stripe from 'stripe';
import { z } from 'zod';

const Order = z.object({
  email: z.email(),
  placed: z.iso.datetime(),
  items: z.array(z.object({ kind: z.string(), price: z.number().positive(), count: z.number().default(1) })),
});
type Order = z.infer<typeof Order>;

const app = new Hono()
  .use(cors())
  .post('/orders/:id', async (c) => c.json({ id: c.req.param('id'), sent: await c.req.json() }, 201))
  .get('/secret', () => {
    throw new HTTPException(401, { message: 'no entry' });
  });

const nameOf = (error: Error) => error.constructor.name;

const uses: Record<string, (order: Order) => unknown> = {
  zod: (order) => [order, Order.safeParse({ email: 'nobody', items: [{ price: -1 }] }).error?.issues],

  async jose(order) {
    const key = new TextEncoder().encode('thirty-two bytes of a shared key');
    const token = await new SignJWT({ sub: order.email }).setProtectedHeader({ alg: 'HS256' }).sign(key);
    return [token, (await jwtVerify(token, key)).payload, await jwtVerify(token, key.toReversed()).catch(nameOf)];
  },

  nanoid: () => [/^[\w-]{21}$/.test(nanoid()), nanoid() === nanoid(), customAlphabet('x', 4)()],

  async hono(order) {
    const created = await app.request('/orders/7', { method: 'POST', body: JSON.stringify(order.items) });
    const refused = await app.request('/secret');
    return [created.status, [...created.headers], await created.json(), refused.status, await refused.text()];
  },

  jsonata: (order) => jsonata('{"total": $sum(items.(price * count)), "dear": items[price > 5].kind}').evaluate(order),

  lodash: (order) => groupBy(sortBy(cloneDeep(order.items), 'price'), 'kind'),

  dateFns(order) {
    const due = addBusinessDays(parseISO(order.placed), 10);
    return [format(due, 'EEEE do MMMM yyyy, HH:mm'), differenceInDays(due, parseISO(order.placed))];
  },

  async stripe(order) {
    const { webhooks } = new Stripe('sk_test_example');
    const secret = process.env.WEBHOOK_SECRET!;
    const payload = JSON.stringify({ id: 'evt_1', object: 'event', data: { object: order } });
    const header = await webhooks.generateTestHeaderStringAsync({ payload, secret, timestamp: 1_800_000_000 });
    const check = (body: string) => webhooks.constructEventAsync(body, header, secret, 1e10);
    return [header, await check(payload), await check(`${payload} `).catch(nameOf)];
  },
};

export default async (request: { message: unknown; ok(): unknown }) => {
  const order = Order.parse(request.message);
  const answers: Record<string, unknown> = {};
  for (const [name, use] of Object.entries(uses)) answers[name] = await use(order);
  request.message = answers;
  return request.ok();
};
