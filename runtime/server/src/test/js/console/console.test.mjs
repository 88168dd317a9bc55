import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { test } from 'node:test';
import {
  api,
  HOSTILE,
  inTab,
  onScreen,
  press,
  pressAndConfirm,
  publish,
  region,
  shows,
  textbox,
  token,
  url,
} from './support.mjs';

const BIG = '12345678901234567891';
const files = Object.fromEntries(readdirSync('project').map((name) => [name, readFileSync(`project/${name}`, 'utf8')]));
const follow = (page, name) => page.getByRole('link', { name, exact: true }).click();

test('the form refuses a wrong token, takes the right one, and signing out forgets it', () =>
  inTab('#/versions', async (page) => {
    await page.getByLabel('Admin token').fill('wrong é');
    await page.keyboard.press('Enter');
    await shows(page, 'The server does not accept that token.');
    await page.keyboard.type(token);
    await page.keyboard.press('Enter');
    await shows(page, 'current');

    await Promise.all([page.waitForEvent('load'), press(page, 'Sign out')]);
    await page.getByLabel('Admin token').waitFor();
    assert.equal(await page.evaluate(() => sessionStorage.length), 0);
  }));

test('a token leaves the address; it and the theme outlast a reload; a lost server is reported', () =>
  inTab(`#token=${encodeURIComponent(token)}`, async (page) => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await shows(page, 'has 3 functions');
    assert.match(page.url(), /\/console$/);
    const light = await background();
    await page.getByLabel('Theme').selectOption('dark');
    await page.reload();
    await shows(page, 'has 3 functions');
    assert.notEqual(await background(), light);
    assert.deepEqual(await page.evaluate(() => Object.values(localStorage)), ['dark']);

    await page.context().setOffline(true);
    await shows(page, 'The server cannot be reached.');
    await page.context().setOffline(false);
    await page.getByText('The server cannot be reached.').waitFor({ state: 'hidden' });
  }));

test('functions show their runs and logs as they happen, and can be stopped and started', () =>
  onScreen('Functions', async (page) => {
    await page.getByRole('link', { name: 'edit' }).click();
    await shows(region(page, 'Rate'), '0 in all');
    await publish('edit.a', { text: HOSTILE });
    await publish('edit.a', { text: 'second line' });
    await shows(region(page, 'Rate'), '2 in all');
    await region(page, 'Latency').locator('.curve').first().waitFor({ state: 'attached' });
    await shows(region(page, 'Logs'), HOSTILE);
    await page.getByLabel('Filter the lines').fill('SECOND');
    await shows(region(page, 'Logs'), 'second line');
    assert.equal(await page.locator('.log:visible').count(), 1);

    await press(page, 'Stop');
    await shows(page.getByRole('dialog'), 'Messages will pass untouched');
    await page.keyboard.press('Escape');
    await page.getByRole('dialog', { includeHidden: true }).waitFor({ state: 'detached' });
    assert.doesNotMatch(await api('GET', '/admin/functions'), /stopped/);
    await pressAndConfirm(page, 'Stop');
    await shows(page, /^stopped$/);
    assert.match(await api('GET', '/admin/functions'), /stopped/);
    await press(page, 'Start');
    await shows(page, /^running$/);
  }));

test('charts open on what happened before the console did', () =>
  onScreen('Functions', async (page) => {
    const chart = region(page, 'Rate');
    await shows(chart, '30 min ago');
    await chart.locator('.frame').hover({ position: { x: 1, y: 40 } });
    await shows(chart, /^0.1\/s$/);
    await page.getByLabel('Range of the charts').selectOption('live');
    await shows(chart, '20 s ago');
  }));

test('a request function is tested, shows the request that failed it, and has its source', () =>
  onScreen('Functions', async (page) => {
    const [reply, trace] = [region(page, 'Reply'), region(page, 'Trace')];
    await follow(page, 'page');
    await follow(page, 'Test');
    await page.getByLabel('Method').selectOption('POST');
    await textbox(page, 'Body').fill(HOSTILE);
    await page.getByLabel('Headers, one on each line').fill('x-a: 1\nnonsense');
    await press(page, 'Send');
    await shows(page, 'Line 2 of the headers');
    await page.getByLabel('Headers, one on each line').fill('x-a: 1\nX-A: 2');
    await press(page, 'Send');
    for (const text of [/^200$/, 'text/html', HOSTILE]) await shows(reply, text);
    await shows(trace, 'asked with no credential');

    await textbox(page, 'Path').fill('/fn/page?fail=a+b');
    await press(page, 'Send');
    await shows(reply, /^500$/);
    await textbox(page, 'Path').fill('/elsewhere');
    await follow(page, 'Overview');
    await region(page, 'Failed runs').locator('summary').click();
    await shows(region(page, 'Failed runs').locator('.verbatim'), HOSTILE);
    await press(page, 'Edit and send');
    assert.equal(await textbox(page, 'Path').inputValue(), '/fn/page?fail=a+b');
    assert.equal(await page.getByLabel('Headers, one on each line').inputValue(), 'x-a: 1, 2');

    await follow(page, 'Source');
    await shows(page, "import { say } from './say.mjs';");
    await page.getByLabel('File').selectOption('say.mjs');
    await shows(page, '// <img id=injected');
  }));

test('a busy channel leads to its messages, and its subscribers are paged and found', async () => {
  const name = '<img id=injected src=injected>';
  const leaving = new AbortController();
  const subscribe = (channel, uuid) =>
    fetch(`${url}/v1/channels/${encodeURIComponent(channel)}/events?${new URLSearchParams({ uuid })}`, leaving);
  for (const n of [1, 2, 3, 4, 5, 6]) await publish(encodeURIComponent(name), n);
  await onScreen('Channels', async (page) => {
    await press(region(page, 'Busiest'), name);
    assert.equal(await textbox(page, 'Channels').inputValue(), name);

    // A reply that nothing refers to may be closed.
    const streams = await Promise.all(Array.from({ length: 50 }, () => subscribe('other', 'someone')));
    streams.push(await subscribe(name, HOSTILE));
    await follow(page, 'Clients');
    await press(page, 'Next');
    await shows(page, HOSTILE);
    await page.getByLabel('Find clients').fill('onerror');
    await shows(page, '1 match');
    await shows(page.locator('tbody'), name);
    await Promise.all(streams.map(({ body }) => body.cancel()));
    await shows(page, 'No client matches that');
  }).finally(() => leaving.abort());
});

test('secrets are listed by name', () =>
  onScreen('Secrets', async (page) => {
    await shows(page, 'No secrets');
    await api('PUT', '/admin/secrets/API_KEY', { value: 'not-for-show' });
    await press(page, 'Refresh');
    await shows(page, 'API_KEY');
    assert.doesNotMatch(await page.content(), /not-for-show/);
  }));

test('a publish is traced, appears in the feed with its digits, and goes on to the finder', () =>
  onScreen('Channels', async (page) => {
    const [feed, trace] = [region(page, 'Messages'), region(page, 'Trace')];
    const send = async (message) => {
      await textbox(page, 'Message').fill(message);
      await page.keyboard.press('Control+Enter');
    };
    await textbox(page, 'Channels').fill('edit.b');
    await press(page, 'Watch');
    await shows(feed, 'No messages yet');

    await page.getByLabel('Channel', { exact: true }).fill('edit.b');
    await send('{"id": ');
    await shows(page, 'The message is not JSON.');
    await send(JSON.stringify({ refuse: HOSTILE }));
    await shows(trace, `aborted by function 'edit': ${HOSTILE}`);
    await send(`{"id": ${BIG}, "price": 1.50, "secret": 7, "text": "${HOSTILE}", "${HOSTILE}": 1}`);
    await shows(trace, 'accepted');
    assert.deepEqual(await trace.locator('del').allTextContents(), ['$.secret 7']);
    assert.deepEqual(await trace.locator('ins').allTextContents(), ['$.seen true']);
    await shows(trace.locator('li summary'), 'copies');
    await shows(trace.locator('.log'), HOSTILE);

    await feed.locator('summary').click();
    await shows(feed.locator('.json'), BIG);
    await publish('edit.b', { text: 'later' });
    await press(feed, 'Resume (1 new)');
    await shows(feed, 'later');

    await press(feed, 'Find paths');
    await page.getByRole('option', { name: BIG }).click();
    await shows(region(page, 'Matches'), BIG);
    assert.equal(await textbox(page, 'Path').inputValue(), '$.id');
  }));

test('the feed looks back, filters, and explains a bad filter', () =>
  onScreen('Channels', async (page) => {
    for (const n of [1, 2, 3]) await publish('past', { n });
    await textbox(page, 'Channels').fill('past');
    await textbox(page, 'Filter').fill('@.n >');
    await page.keyboard.press('Enter');
    await shows(region(page, 'Messages').getByRole('alert'), '^');
    await textbox(page, 'Filter').fill('@.n != 2');
    await page.keyboard.press('Enter');
    await shows(page, '{"n": 3}');
    assert.deepEqual(await page.locator('.feed code').allTextContents(), ['{"n": 3}', '{"n": 1}']);
  }));

test('values are paged, found by prefix, made, changed and deleted', async () => {
  const address = (key) => `/admin/kv/value?key=${encodeURIComponent(key)}`;
  await Promise.all(Array.from({ length: 101 }, (_, n) => api('PUT', address(`k${1000 + n}`), { n })));
  await onScreen('Storage', async (page) => {
    const values = region(page, 'Values');
    await press(values, 'Show more');
    await shows(values, 'k1100');
    await page.getByLabel('Keys that start with').fill('k1050');
    await values.getByText('k1100').waitFor({ state: 'detached' });
    assert.deepEqual(await values.locator('.row > *').allTextContents(), ['k1050', '{"n": 50}', '24 h left']);

    await page.getByLabel('Keys that start with').fill('<');
    await press(page, 'New value');
    await page.keyboard.type(HOSTILE);
    await textbox(page, 'Value').fill(`{"b": ${BIG}, "1": []}`);
    await press(page, 'Save');
    await values.getByText(HOSTILE).click();
    await page.getByRole('button', { name: 'Delete' }).waitFor();
    assert.equal(await textbox(page, 'Value').inputValue(), `{\n  "b": ${BIG},\n  "1": []\n}`);
    await textbox(page, 'Value').fill('false');
    await press(page, 'Save');
    await page.locator('form[aria-busy]').waitFor({ state: 'detached' });
    assert.equal(JSON.parse(await api('GET', address(HOSTILE))).value, false);

    await pressAndConfirm(page, 'Delete');
    await shows(values, 'No values start with that');
    assert.match(await api('GET', address(HOSTILE)), /not_found/);
  });
});

test('a dead letter is read and replayed, and the rest are dropped', () =>
  onScreen('Dead letters', async (page) => {
    await shows(page, 'No dead letters');
    for (const id of ['first', 'second']) await publish('fragile', { id, text: HOSTILE });
    await shows(page.getByRole('navigation'), /^2$/);
    await press(page, 'Refresh');
    await page.locator('summary').first().click();
    await shows(page.locator('.opened .problem'), HOSTILE);

    await api('PUT', '/admin/kv/value?key=mended', true);
    await press(page, 'Replay');
    await shows(page, 'Replayed 1 dead letter');
    await pressAndConfirm(page, 'Drop all', 'Drop');
    await shows(page, 'Dropped 1 dead letter');
    await shows(page, 'No dead letters');

    await page.getByRole('link', { name: 'Functions' }).click();
    await shows(region(page, 'Logs'), 'handled first');
    await region(page, 'Failed runs').locator('summary').first().click();
    await press(page, 'Edit and publish');
    assert.equal(JSON.parse(await textbox(page, 'Message').inputValue()).text, HOSTILE);
    await page.getByRole('link', { name: 'Storage' }).click();
    await shows(region(page, 'Counters'), 'handled');
    await shows(region(page, 'Counters'), 'no expiry');
    await pressAndConfirm(page, 'Delete');
    await shows(page, 'No counters yet');
  }));

test('the finder marks matches, shows the caret, and writes paths that each dialect reads back', () =>
  onScreen('JSONPath', async (page) => {
    const matches = region(page, 'Matches');
    await shows(matches, '2 matches');
    assert.deepEqual(await page.locator('.match').allTextContents(), ['"sku": "kettle",', '"sku": "teapot",']);
    await textbox(page, 'Path').fill('$.items[?(@.price < 5)]^^.order');
    await shows(matches.getByRole('alert'), /at character 24.*\^/s);
    await textbox(page, 'Path').fill('$.items[?(@.sku.endsWith("pot"))].price');
    await page.getByLabel('Dialect').selectOption('plus');
    await shows(matches, "$['items'][2]['price']");
    await textbox(page, 'JSON').fill('{');
    await shows(page, 'The document is not JSON.');

    const name = `it's "a.b"/~\\\n{*}é${HOSTILE}`;
    await textbox(page, 'JSON').fill(JSON.stringify({ [name]: { '': { 0: ['no', 'found'] } } }));
    for (const dialect of ['rfc9535', 'plus', 'kubectl']) {
      await textbox(page, 'Path').fill('');
      await page.getByLabel('Dialect').selectOption(dialect);
      await shows(matches, 'Nothing to match yet');
      await page.getByRole('listbox').press('End');
      await page.keyboard.press('Enter');
      await shows(matches, '1 match');
      assert.deepEqual(await page.locator('.match').allTextContents(), ['"found"'], dialect);
    }
  }));

test('a deployment appears with its changes, and is rolled back', () =>
  onScreen('Versions', async (page) => {
    await api('POST', '/admin/versions', { files: { ...files, 'edit.mjs': 'export default (r) => r.abort();' } });
    await shows(region(page, 'Changes').locator('del'), 'console.warn(message.text);');
    assert.deepEqual(await page.locator('ins').allTextContents(), ['+export default (r) => r.abort();']);
    await page.getByLabel('Compare from').selectOption('2');
    await shows(page, 'No changes');
    await pressAndConfirm(page, 'Roll back');
    await page.getByRole('button', { name: 'Roll forward' }).waitFor();
    assert.equal(JSON.parse(await publish('edit.c', { text: 'again' })).accepted, true);
  }));

test('a sink shows its state, lag and last error', async () => {
  const webhook = createServer((_, response) => response.writeHead(503).end()).listen(0, '127.0.0.1');
  await once(webhook, 'listening');
  const host = `127.0.0.1:${webhook.address().port}`;
  const sinks = `outbound: { allow: ["${host}"] }\nsinks: { crm: { url: "http://${host}", channel: sent } }`;
  await onScreen('Connectors', async (page) => {
    await shows(region(page, 'Sinks'), 'No sinks');
    await api('POST', '/admin/versions', { files: { ...files, 'sluice.yaml': files['sluice.yaml'] + sinks } });
    await shows(region(page, 'Sinks'), 'running');
    await publish('sent', 1);
    for (const text of ['retrying', 'the webhook answered 503', /^Lag1$/]) await shows(region(page, 'Sinks'), text);
    await shows(page.getByRole('link', { name: 'Connectors' }), '1');
  }).finally(() => webhook.close().closeAllConnections());
});

test('on a phone the functions come first, and no screen is too wide', () =>
  onScreen('Functions', async (page) => {
    await page.setViewportSize({ width: 360, height: 700 });
    const [list, chart] = [await page.getByRole('table').boundingBox(), await region(page, 'Rate').boundingBox()];
    assert.ok(list.y < chart.y);
    for (const link of await page.getByRole('navigation').getByRole('link').all()) {
      await link.click();
      await link.and(page.locator('[aria-current]')).waitFor();
      await page
        .locator('main')
        .locator('tbody tr, .rows > *, .empty strong')
        .filter({ visible: true })
        .first()
        .waitFor();
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, await link.textContent());
    }
  }));
