// An application as it would be written for any other host of Workers.

import { Hono } from 'hono';
import { basicAuth } from 'hono/basic-auth';
import { bodyLimit } from 'hono/body-limit';
import { compress } from 'hono/compress';
import { getCookie, setCookie } from 'hono/cookie';
import { cors } from 'hono/cors';
import { etag } from 'hono/etag';
import { logger } from 'hono/logger';
import { secureHeaders } from 'hono/secure-headers';
import { streamSSE, streamText } from 'hono/streaming';
import { timeout } from 'hono/timeout';
import { timing } from 'hono/timing';

const app = new Hono().basePath('/shop');
app.use(logger(), cors(), secureHeaders(), timing(), timeout(60_000));

app.get('/items/:id', (c) => c.json([c.req.param('id'), c.req.queries('t')]));
app.post('/json', bodyLimit({ maxSize: 99 }), async (c) => c.json(await c.req.json(), 201));
app.post('/form', async (c) => c.json(await c.req.parseBody({ all: true })));
app.get('/tagged', etag(), (c) => c.text('same'));
app.get('/large', compress(), (c) => c.text('long '.repeat(1000)));
app.get('/private', basicAuth({ username: 'ann', password: 'é' }), (c) => c.text('welcome'));
app.get('/away', (c) => c.redirect('/elsewhere'));

app.get('/cookies', (c) => {
  setCookie(c, 'a', '1', { expires: new Date(0) });
  setCookie(c, 'b', getCookie(c, 'b') ?? '');
  return c.body(null, 204);
});

app.get('/lines', (c) =>
  streamText(c, async (stream) => {
    await stream.writeln('one');
    await stream.sleep(1);
    await stream.write('two');
  }),
);

app.get('/events', (c) => streamSSE(c, (stream) => stream.writeSSE({ event: 'e', data: 'é' })));

export default app;
