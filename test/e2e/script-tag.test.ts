// Each page loads the built script from a second origin and calls a server on a third.
import type { Page } from 'playwright';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { pick, press, qrCode, scan, see, seePaid, useBrowser } from './support/browser.js';
import { openPlainSite } from './support/plain-site.mjs';

const openPage = useBrowser();
let site: Awaited<ReturnType<typeof openPlainSite>>;
let session: { id: string; token: string };
let script: string;
let checkout: string;

beforeAll(async () => void (site = await openPlainSite()));
afterAll(() => site?.close());
beforeEach(async () => {
  session = await site.newSession();
  script = `<script src="${site.scriptUrl}"></script>`;
  checkout = `<pay-checkout endpoint="${site.endpoint}" token="${session.token}"></pay-checkout>`;
});

async function open(body: string, headers?: object) {
  const page = await openPage();
  await page.addInitScript(() => {
    (window as any).successes = 0;
    addEventListener('pay-success', () => (window as any).successes++);
  });
  await page.goto(site.publish(body, headers));
  return page;
}

async function payShownCode(page: Page) {
  const scanned = await scan(page);
  const payment = await site.paymentOf(session);
  expect(scanned).toBe(payment.code);
  await site.sandbox.pay(payment.id);
  await seePaid(page);
  expect(await page.evaluate(() => (window as any).successes)).toBe(1);
}

async function payByQris(page: Page) {
  await pick(page, 'QRIS');
  await payShownCode(page);
}

const strictPolicy = (more = '') => ({
  'content-security-policy': `default-src 'none'; connect-src ${site.origins.api}; script-src ${site.origins.cdn} ${more}`,
});

test('from other origins than the page’s', async () => {
  expect(new Set(Object.values(site.origins)).size).toBe(3);
  await payByQris(await open(script + checkout));
});

test('a page whose origin is not allowed says that it cannot connect', async () => {
  const stranger = await openPlainSite();
  try {
    const page = await openPage();
    await page.goto(stranger.publish(script + checkout));
    await see(page, 'No connection');
  } finally {
    await stranger.close();
  }
});

test('under a strict CSP with Trusted Types, styled and able to save the code', async () => {
  const policy = strictPolicy("; require-trusted-types-for 'script'; trusted-types lit-html");
  const page = await open(script + checkout, policy);
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  expect((await qrCode(page).boundingBox())!.width).toBe(280);
  const download = page.waitForEvent('download');
  await press(page, 'Save QR image');
  expect((await download).suggestedFilename()).toMatch(/\.png$/);
  await payShownCode(page);
});

test('under a nonce-only CSP, a flow’s scripts load from beside the main one', async () => {
  const page = await open(`<script nonce="dGVzdA" src="${site.scriptUrl}"></script>${checkout}`, {
    'content-security-policy': `default-src 'none'; connect-src ${site.origins.api}; script-src 'nonce-dGVzdA'`,
  });
  await pick(page, 'Google Pay');
  await page.getByRole('button', { name: 'Google Pay (simulator)' }).waitFor();
  expect(await page.locator(`script[src^="${site.origins.cdn}"]`).count()).toBe(2);
});

test('aggressive CSS does not change how it looks', async () => {
  const aggressive = `<style>
    html { font-size: 62.5% }
    * { box-sizing: content-box !important; color: hotpink !important; line-height: 3 !important;
        font: italic 900 31px/3 cursive !important; letter-spacing: 4px !important;
        word-spacing: 1em !important; text-transform: uppercase !important; text-indent: 2em !important;
        text-align: right !important; white-space: nowrap !important; list-style: square !important;
        text-shadow: 2px 2px red !important; fill: red !important; stroke: lime !important }
    div, p, h2, span, button, svg { display: inline !important; padding: 2em !important; border: 4px dotted }
  </style>`;
  const pictures = [];
  let page!: Page;
  for (const style of ['', aggressive]) {
    page = await open(style + script + checkout);
    await see(page, 'Choose how to pay');
    pictures.push(PNG.sync.read(await page.locator('pay-checkout').screenshot()).data);
  }
  const [plain, styled] = pictures;
  expect(styled.length).toBe(plain.length);
  // The smoothing of a round corner may differ by a shade from one paint to the next.
  expect(styled.filter((level, at) => Math.abs(level - plain[at]) > 24).length).toBe(0);
  await payByQris(page);
});

test('inside a form, it submits nothing and adds no field', async () => {
  const page = await open(`${script}
    <form onsubmit="event.preventDefault(); document.title = 'Submitted'">
      <input name="note" value="gift">${checkout}<button>Order</button>
    </form>`);
  await pick(page, 'BCA');
  await press(page, 'Copy: Amount');
  await press(page, 'Change method');
  await page.getByRole('radio', { name: 'QRIS' }).press('Enter');
  await payShownCode(page);
  expect(await page.title()).toBe('Shop');
  expect(await page.evaluate(() => [...new FormData(document.forms[0]).keys()])).toEqual(['note']);
});

test('inside another shadow root, with its events and a provider’s widget', async () => {
  const page = await open(
    `${script}<div><template shadowrootmode="open">${checkout}</template></div>`,
  );
  await pick(page, 'Google Pay');
  await page.getByRole('button', { name: 'Google Pay (simulator)' }).waitFor();
  await press(page, 'Change method');
  await payByQris(page);
});

test('loaded twice, it keeps one connection', async () => {
  const status = checkout.replaceAll('pay-checkout', 'pay-status');
  const page = await open(`${script}${checkout}${script}${status}`);
  await page.locator('pay-status[status=open]').waitFor({ state: 'attached' });
  await page.locator('pay-status').evaluate((element: HTMLElement) => (element.hidden = true));
  await expect.poll(async () => (await site.pay.stats()).openStreams).toBe(1);
  await payByQris(page);
});

test('with attributes set before it loads', async () => {
  const page = await open('<pay-qris></pay-qris>');
  await page
    .locator('pay-qris')
    .evaluate(
      (element, attributes) =>
        attributes.forEach(([name, value]) => element.setAttribute(name, value)),
      Object.entries({ token: session.token, endpoint: site.endpoint, 'auto-start': '' }),
    );
  await page.addScriptTag({ url: site.scriptUrl });
  await payShownCode(page);
});

test('with properties set before it loads, which stay live afterwards', async () => {
  const page = await open('<pay-checkout></pay-checkout>');
  const assign = (properties: object) =>
    page
      .locator('pay-checkout')
      .evaluate((element, given) => void Object.assign(element, given), properties);
  await assign({ token: session.token, endpoint: site.endpoint, strings: { choose: 'Pick one' } });
  await page.addScriptTag({ url: site.scriptUrl });
  await see(page, 'Pick one');

  session = await site.newSession({ methods: ['qris'] });
  await assign({ token: session.token });
  await payShownCode(page);
});

test('a language’s script may come before the main one', async () => {
  const arabic = script.replace('.js', '.ar.js');
  const page = await open(`${arabic}${script}<div lang="ar">${checkout}</div>`);
  await page.getByRole('radio', { name: 'QRIS' }).waitFor();
  expect(await page.getByRole('heading').innerText()).toMatch(/\p{Script=Arabic}/u);
});
