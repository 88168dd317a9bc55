// Takes GitHub's webhooks: checks the signature, and publishes the events that have a route.

import { createHmac, timingSafeEqual } from 'node:crypto';
import pubnub from 'pubnub';
import vault from 'vault';
import { ZodError, prettifyError } from 'zod';
import { route } from './routes.ts';

async function isSigned(body: Uint8Array, signature: string): Promise<boolean> {
  const secret = await vault.get('GITHUB_SECRET');
  if (!secret) throw new Error('the secret GITHUB_SECRET is not set');
  const expected = Buffer.from(`sha256=${createHmac('sha256', secret).update(body).digest('hex')}`);
  const given = Buffer.from(signature);
  return given.length === expected.length && timingSafeEqual(given, expected);
}

const receive: Sluice.RequestHandler = async (request, response) => {
  const signature = request.headers['x-hub-signature-256'] ?? '';
  if (!(await isSigned(await request.bytes(), signature))) return response.send('wrong signature', 401);

  try {
    const routed = route(request.headers['x-github-event'], await request.json());
    if (!routed) return response.send('ignored', 200);

    // The signature stands for the body, so neither a redelivery nor a replay is published twice.
    await pubnub.publish({ ...routed, idempotencyKey: signature });
    return response.send(`routed to ${routed.channel}`, 202);
  } catch (error) {
    if (error instanceof ZodError) return response.send(prettifyError(error), 400);
    if (error instanceof SyntaxError) return response.send('the body is not JSON', 400);
    throw error;
  }
};

export default receive;
