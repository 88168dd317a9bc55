// Plays the service that gets the alerts. It checks each request as Standard Webhooks says, and prints it.

import { createHmac, timingSafeEqual } from 'node:crypto';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

const MAX_AGE_SECONDS = 300;

const secret = process.env.PAGER_KEY;
if (!secret?.startsWith('whsec_')) throw new Error('PAGER_KEY must be set, and begin with whsec_');
const key = Buffer.from(secret.slice('whsec_'.length), 'base64');

/**
 * @param {import('node:http').IncomingHttpHeaders} headers
 * @param {Buffer} body
 */
function isGenuine({ 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures }, body) {
  const digest = createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64');
  const expected = Buffer.from(`v1,${digest}`);
  const isSigned = String(signatures)
    .split(' ')
    .map((signature) => Buffer.from(signature))
    .some((given) => given.length === expected.length && timingSafeEqual(given, expected));
  return isSigned && Math.abs(Date.now() / 1000 - Number(timestamp)) <= MAX_AGE_SECONDS;
}

createServer(async (request, response) => {
  const body = await buffer(request).catch(() => null);
  if (body && isGenuine(request.headers, body)) {
    console.log(`ALERT ${body}`);
    response.writeHead(204).end();
  } else {
    console.log('Refused a request that is not signed with PAGER_KEY');
    response.writeHead(401).end();
  }
}).listen(9000, '127.0.0.1', () => console.log('Waiting for alerts on port 9000'));
