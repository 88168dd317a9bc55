// The chat tutorial's page, on the server that the tutorial leaves running.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { browser } from '../../../../server/src/test/js/chromium.mjs';

const url = process.env.SLUICE_URL;
const MARKUP = '<img id=injected src=/injected onerror=alert(1)>';

const page = await browser.newPage({ viewport: { width: 360, height: 640 } });
const errors = [];
page.on('pageerror', (error) => errors.push(error.stack));

const draft = page.getByLabel('Message', { exact: true });
const shown = () => page.locator('article p').allTextContents();
const appears = (text) => page.getByRole('log').getByText(text, { exact: true }).waitFor();

async function say(name, text) {
  await page.getByLabel('Your name').fill(name);
  await draft.fill(text);
  await draft.press('Enter');
}

test('shows history and then what is said, as text, and keeps a refused draft', async () => {
  await page.goto(url);
  await page.getByText('Connected', { exact: true }).waitFor();
  const expected = ['What the ****?', 'I love ****'];
  assert.deepEqual(await shown(), expected);

  // A signal is not moderated, so it must not be shown.
  const signal = encodeURIComponent('{"text":"heck"}');
  assert.ok((await fetch(`${url}/signal/demo/demo/0/chat.lobby/0/${signal}?uuid=eve`)).ok);
  for (const text of [MARKUP, 'w'.repeat(500)]) {
    await say('<i>eve</i>', text);
    await appears(text);
    expected.push(text);
  }
  assert.deepEqual(await shown(), expected);
  assert.equal(await page.locator('article bdi').last().textContent(), '<i>eve</i>');
  assert.equal(await page.locator('#injected, article i').count(), 0);
  assert.ok(await page.getByRole('log').evaluate((log) => log.scrollWidth <= log.clientWidth));

  await say('idiot', 'Hello');
  await page.getByText('Choose a polite name of up to 24 characters.', { exact: true }).waitFor();
  assert.equal(await draft.inputValue(), 'Hello');

  await draft.fill('  ');
  assert.ok(await draft.evaluate((input) => input.validity.patternMismatch));

  await page.reload();
  await page.getByText('Connected', { exact: true }).waitFor();
  assert.deepEqual(await shown(), expected);
  assert.deepEqual(errors, []);
});
