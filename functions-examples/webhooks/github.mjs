// Plays GitHub: signs a file with GITHUB_SECRET, sends it as a webhook, and prints the answer.

import { createHmac } from 'node:crypto';
import { readFile } from 'node:fs/promises';

const [event, file, url = 'http://127.0.0.1:8080/fn/github'] = process.argv.slice(2);
const secret = process.env.GITHUB_SECRET;
if (!file || !secret) {
  console.error('Usage: GITHUB_SECRET=... node github.mjs EVENT FILE [URL]');
  process.exit(2);
}

const body = await readFile(file);
const reply = await fetch(url, {
  method: 'POST',
  headers: {
    'content-type': 'application/json',
    'x-github-event': event,
    'x-hub-signature-256': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
  },
  body,
});
console.log(reply.status, await reply.text());
