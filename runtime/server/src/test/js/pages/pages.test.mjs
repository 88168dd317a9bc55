import assert from 'node:assert/strict';
import { test } from 'node:test';
import { browser } from '../chromium.mjs';

const { SLUICE_URL: url, SLUICE_ADMIN_TOKEN: token } = process.env;
const page = await (await browser.newContext()).newPage();

const withHeaders = (path, headers) => `${url}${path}?${new URLSearchParams(headers)}`;
const PAGES = [
  `${url}/`,
  withHeaders('/fn/page', {
    'content-type': 'text/html',
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
  }),
];

const signedIn = () => page.getByRole('button', { name: 'Sign out' }).waitFor();

test('a page in the same tab finds no token, and the console is still signed in afterwards', async () => {
  await page.goto(`${url}/console#token=${token}`);
  await page.getByRole('navigation').getByText('Versions').click();
  await page.getByRole('heading', { level: 1, name: 'Versions' }).waitFor();
  for (const address of PAGES) {
    await page.goto(address);
    const found = await page.evaluate(async () => ({
      seen: JSON.stringify([
        sessionStorage,
        localStorage,
        history.state,
        document.cookie,
        document.referrer,
        window.name,
        window.navigation.entries().map((entry) => [entry.url, entry.getState()]),
      ]),
      status: (await fetch('/admin/versions')).status,
      imported: (await import('/console/session.js')).token(),
    }));
    assert.ok(!found.seen.includes(token));
    assert.deepEqual([found.status, found.imported], [401, null]);
    await page.goBack();
    await page.reload();
    await signedIn();
  }
});

test('signing out also ends the sign-in of earlier history entries', async () => {
  await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Sign out' }).click()]);
  await page.goBack();
  await page.reload();
  await page.getByLabel('Admin token').waitFor();
});

test('a page that opens the console has no hold on its window', async () => {
  for (const address of PAGES) {
    await page.goto(address);
    const [opened] = await Promise.all([
      page.context().waitForEvent('page'),
      page.evaluate(() => void (window.held = window.open('/console'))),
    ]);
    await opened.getByLabel('Admin token').waitFor();
    assert.equal(await opened.evaluate(() => window.opener), null);
    await page.waitForFunction(() => window.held.closed);
    await opened.close();
  }
});

test('a service worker may have a folder, and never the console', async () => {
  await page.goto(`${url}/`);
  const register = (script, scope) =>
    page.evaluate(
      ([script, scope]) =>
        navigator.serviceWorker.register(script, { scope }).then(
          () => true,
          () => false,
        ),
      [script, scope],
    );
  const script = { 'content-type': 'text/javascript' };
  const allowing = (scope) => withHeaders('/fn/a/worker', { ...script, 'service-worker-allowed': scope });

  assert.equal(await register('/app/worker.js', '/app/'), true);
  assert.equal(await register(allowing('/fn/'), '/fn/'), true);
  for (const address of ['/worker.js', withHeaders('/fn', script), allowing('/'), allowing('/fn/../')]) {
    assert.equal(await register(address, '/console'), false, address);
  }
});
