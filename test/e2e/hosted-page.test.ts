// The server's own pages, off the happy path. The result page is the library's, as the service mounts it.
import axe from 'axe-core';
import { mkdirSync } from 'node:fs';
import { chromium, devices, type Browser, type BrowserContextOptions, type Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { serve, type Service } from '../service/harness.js';

const CONTACT = 'mailto:halo@kopi.example';

let service: Service;
let browser: Browser;
const complaints: string[] = [];

beforeAll(async () => {
  const shop = { PAY_SHOP_NAME: 'Kopi Contoh', PAY_SHOP_CONTACT_URL: ` ${CONTACT} ` };
  service = await serve(['--sandbox'], { env: { ...shop, PAY_LOG_LEVEL: 'debug' } });
  browser = await chromium.launch(await chromiumLaunchOptions());
});

afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(complaints.splice(0)).toEqual([]);
});

afterAll(() => browser?.close());

async function phone(options?: BrowserContextOptions) {
  const context = await browser.newContext({ ...devices['Moto G4'], locale: 'en-US', ...options });
  context.on('weberror', (error) => complaints.push(String(error.error())));
  context.on(
    'console',
    (line) => /Security.Policy/.test(line.text()) && complaints.push(line.text()),
  );
  return context.newPage();
}

async function open(url: string, options?: BrowserContextOptions) {
  const page = await phone(options);
  await page.goto(url);
  return page;
}

const heading = (page: Page, name: string) => page.getByRole('heading', { name }).waitFor();

async function picture(page: Page, name: string) {
  mkdirSync('test-results/pages', { recursive: true });
  await page.screenshot({ path: `test-results/pages/${name}.png`, animations: 'disabled' });
}

/** One link to the shop, and nothing that axe objects to. */
async function expectWayOn(page: Page, name: string) {
  const links = page.getByRole('link').and(page.locator(`[href="${CONTACT}"]`));
  await expect.poll(() => links.count()).toBe(1);
  await picture(page, name);
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate('axe.run()')) as axe.AxeResults;
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
}

async function atWallet() {
  const order = await service.checkout({ methods: ['gopay'] });
  const { reference } = await service.pick(order, 'gopay');
  return { order, returnUrl: `${service.url}/return/midtrans/${reference}` };
}

async function pay(order) {
  await service.api(`/sandbox/pay/${order.id}`, {});
  await expect.poll(() => service.statusOf(order)).toBe('paid');
}

test('the result page waits, then has the receipt, and then the refund', async () => {
  const { order, returnUrl } = await atWallet();
  const page = await open(returnUrl);
  await page.locator('[part~=line]').getByText('Waiting for payment').waitFor();
  await expectWayOn(page, 'result-waiting');
  await pay(order);
  await heading(page, 'Payment successful');
  expect(await page.getByText('Not paid yet?').isVisible()).toBe(false);
  await service.api(`/v1/tx/${order.id}/refund`, { amount: 50000, idempotency_key: 'one' });
  await page
    .getByText(/50.000 has been refunded/)
    .first()
    .waitFor();
  await expectWayOn(page, 'result-refunded');
});

test('the result page tells of a decline, and no longer waits', async () => {
  const { order, returnUrl } = await atWallet();
  const page = await open(returnUrl);
  await service.api(`/sandbox/fail/${order.id}`, {});
  await page.locator('[part~=line].bad').waitFor();
  expect(await page.getByText('Not paid yet?').isVisible()).toBe(true);
  await expectWayOn(page, 'result-declined');
});

test('the result page of a canceled order leads to the shop', async () => {
  const { order, returnUrl } = await atWallet();
  await service.api(`/v1/tx/${order.id}/cancel`, {});
  const page = await open(returnUrl, { colorScheme: 'dark' });
  await heading(page, 'Payment canceled');
  await expectWayOn(page, 'result-canceled');
});

test.each([
  ['en-GB', 'Payment successful'],
  ['id-ID', 'Pembayaran berhasil'],
  ['ar-IQ', 'تم الدفع بنجاح'],
  ['pt-PT', 'Pagamento concluído'],
])('with JavaScript off, the result page has the receipt in %s', async (locale, words) => {
  const { order, returnUrl } = await atWallet();
  await pay(order);
  const page = await open(returnUrl, { locale, javaScriptEnabled: false });
  expect(await page.locator('[part~=heading]').innerText()).toBe(words);
  expect(await page.locator('[part=receipt]').innerText()).toContain(order.order_id);
  await picture(page, `result-${locale}`);
});

test('the language of the link lasts through the wallet, paid or not', async () => {
  const { order, returnUrl } = await atWallet();
  const page = await open(order.checkout_url.replace('#', '?lang=id#'));
  await page.locator('pay-checkout[status=open]').waitFor();
  const back = await page.context().newPage();
  await back.goto(returnUrl, { waitUntil: 'commit' });
  await back.getByRole('link', { name: /^Lanjut.* GoPay/ }).waitFor();

  await pay(order);
  await heading(back, 'Pembayaran berhasil');
  await back.goto(returnUrl, { waitUntil: 'commit' });
  await back.waitForURL(/\/result\/.*\?lang=id$/);
  await heading(back, 'Pembayaran berhasil');
});

test('when its script fails, the hosted page says so, and a reload mends it', async () => {
  const order = await service.checkout();
  const page = await phone();
  await page.route(/pay-elements\.js/, (route) => route.abort(), { times: 1 });
  await page.goto(order.checkout_url);
  await page.getByText('This page has not loaded').waitFor({ timeout: 5000 });
  await expectWayOn(page, 'script-failed');
  await page.getByRole('button', { name: 'Reload' }).click();
  await page.getByRole('radio', { name: 'QRIS' }).waitFor();
  expect(await page.getByText('This page has not loaded').isVisible()).toBe(false);
});

test('when its script hangs, the hosted page says so in the end', async () => {
  const page = await phone();
  await page.route(/pay-elements\.js/, () => {});
  await page.goto((await service.checkout()).checkout_url, { waitUntil: 'commit' });
  await page.getByText('Loading…').waitFor();
  await page.getByRole('button', { name: 'Reload' }).waitFor();
  expect(await page.getByText('This page has not loaded').isVisible()).toBe(true);
});

test('with JavaScript off, the hosted page asks for it and for nothing else', async () => {
  const page = await open((await service.checkout()).checkout_url, { javaScriptEnabled: false });
  expect(await page.innerText('pay-checkout')).toMatch(/^Turn on JavaScript.*\s+Contact the shop$/);
  await picture(page, 'no-script');
});

test.each(['%23', '/%23', '%2523', '?lang=id%23', '%3Flang%3Did%23'])(
  'a link whose # became %s opens, and its token is not logged',
  async (escaped) => {
    const order = await service.checkout();
    const page = await open(order.checkout_url.replace('#', escaped));
    await page.locator('pay-checkout[status=open]').waitFor();
    const query = escaped.includes('lang') ? '?lang=id' : '';
    expect(page.url()).toBe(order.checkout_url.replace('#', `${query}#`));
    expect(service.output.stdout).not.toContain(order.token.slice(-43));
    expect(service.output.stdout).not.toContain(`${order.id}_`);
  },
);

test.each([
  ['/chec', 'Open your payment link again'],
  ['/checkout%23ps_0123', 'Open your payment link again'],
  ['/return/midtrans', 'Open your payment link again'],
  ['/return/midtrans/CUT', 'We cannot find this payment'],
])('%s is a page that says what to do', async (path, words) => {
  const page = await phone();
  expect((await page.goto(service.url + path))!.status()).toBe(404);
  await heading(page, words);
  await expectWayOn(page, words.replaceAll(' ', '-'));
});

test('a program that asks for no page still gets JSON', async () => {
  expect((await service.api('/chec')).body.error.code).toBe('not_found');
});

test('the address that a card leaves, opened in another browser, asks for the link', async () => {
  const page = await open((await service.checkout({ methods: ['card'] })).checkout_url);
  await page.getByLabel('Test card').waitFor();
  const other = await open(page.url(), { locale: 'ar' });
  await heading(other, 'افتح رابط الدفع مرة أخرى');
  await expectWayOn(other, 'no-token');
});
