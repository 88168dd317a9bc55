import assert from 'node:assert/strict';
import { browser } from '../chromium.mjs';

export const { SLUICE_URL: url, SLUICE_ADMIN_TOKEN: token } = process.env;

/** If a screen took this for markup, the page would have an element of that id, and would ask for the image. */
export const HOSTILE = '<img id=injected src=/injected onerror=alert(1)><script>alert(2)</script>';

// The tests share a tab, since each new one costs a process.
const page = await browser.newPage();
const faults = [];
page.on('pageerror', (error) => faults.push(error.stack));
page.on('request', (request) => {
  const isOwn = ['console', 'admin/', 'v1/'].some((path) => request.url().startsWith(`${url}/${path}`));
  if (!isOwn || request.url().split('#')[0].includes(token)) faults.push(request.url());
});
await page.addInitScript(() => {
  window.violations = [];
  addEventListener('securitypolicyviolation', (event) => window.violations.push(event.violatedDirective));
});

/** Runs `use` on a new page, and then fails if it broke its policy, threw, or asked for anything unexpected. */
export async function inTab(fragment, use) {
  try {
    await page.goto(`${url}/console${fragment}`);
    await use(page);
    assert.deepEqual([...faults.splice(0), ...(await page.evaluate(() => window.violations))], []);
    assert.equal(await page.locator('#injected').count(), 0);
  } finally {
    // From another address, the next visit loads the page anew, and is not just a change of fragment.
    await page.evaluate(() => {
      sessionStorage.clear();
      localStorage.clear();
      history.replaceState(null, '', '?used');
    });
  }
}

export const onScreen = (title, use) =>
  inTab(`#token=${encodeURIComponent(token)}`, async (page) => {
    await page.getByRole('navigation').getByText(title).click();
    await page.getByRole('heading', { level: 1, name: title }).waitFor();
    await use(page);
  });

/** Waits until the text is visible there. */
export const shows = (place, text) => place.getByText(text).filter({ visible: true }).first().waitFor();

export const region = (page, name) => page.getByRole('region', { name });
export const textbox = (page, name) => page.getByRole('textbox', { name, exact: true });
export const press = (place, name) => place.getByRole('button', { name, exact: true }).click();

export async function pressAndConfirm(page, name, verb = name) {
  await press(page, name);
  await press(page.getByRole('dialog'), verb);
}

/** Asks the server directly, and gives the reply's text. */
export async function api(method, path, body) {
  const headers = { authorization: `Bearer ${token}` };
  return (await fetch(url + path, { method, headers, body: body && JSON.stringify(body) })).text();
}

/** Resolves when all that follows from the message has ended. */
export const publish = (channel, message) => api('POST', `/admin/trace/${channel}`, message);
