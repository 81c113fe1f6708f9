import axe from 'axe-core';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { chromium, devices, type Browser, type BrowserContext, type Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { openInbox, run, serve, type Service } from '../service/harness.js';
import { installPacked, type Packed } from '../support/packed.js';

const LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"/>';

let packed: Packed;
let service: Service;
let inbox: Awaited<ReturnType<typeof openInbox>>;
let browser: Browser;
/** The shop's own site, which has its logos. */
let pictures: Server;
/** Each URL and referrer that a browser sent, and each complaint that it made. */
const sent: string[] = [];
const complaints: string[] = [];

beforeAll(async () => {
  packed = await installPacked();
  inbox = await openInbox();
  pictures = createServer((_request, response) =>
    response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(LOGO),
  );
  await once(pictures.listen(0, '127.0.0.1'), 'listening');
  const site = `http://127.0.0.1:${(pictures.address() as any).port}`;
  const env = {
    ...inbox.env,
    PAY_SHOP_NAME: 'Kopi Contoh',
    PAY_SHOP_LOGO_URL: `${site}/shop.svg`,
    PAY_LOGOS_URL: `${site}/logos/{method}.svg`,
  };
  service = await serve(['--sandbox'], { cwd: packed.folder, command: [packed.bin], env });
  browser = await chromium.launch(await chromiumLaunchOptions());
});

afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(complaints.splice(0)).toEqual([]);
  expect([...sent, service.output.stdout].join('\n')).not.toMatch(/ps_[0-9a-f]{24}_[\w-]{43}/);
});

afterAll(async () => {
  await browser?.close();
  pictures?.close();
  await service?.stop();
  await packed?.remove();
});

async function phone(options: object = {}): Promise<BrowserContext> {
  const context = await browser.newContext({ ...devices['Moto G4'], locale: 'en-US', ...options });
  context.on('request', (request) =>
    sent.push(request.url().split('#')[0], request.headers().referer),
  );
  context.on('weberror', (error) => complaints.push(String(error.error())));
  context.on('console', (message) => {
    if (/Content.Security.Policy/i.test(message.text())) complaints.push(message.text());
  });
  return context;
}

async function open(url: string, context?: BrowserContext): Promise<Page> {
  const page = await (context ?? (await phone())).newPage();
  await page.goto(url);
  return page;
}

const heading = (page: Page, name: string) => page.getByRole('heading', { name }).waitFor();

async function expectAccessible(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate('axe.run()')) as axe.AxeResults;
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
}

/** Gets as far as GoPay's link, which a phone opens outside the tab. */
async function chooseWallet(order: { id: string; checkout_url: string }) {
  const page = await open(order.checkout_url);
  const walletUrl = await page
    .getByRole('link', { name: 'Continue to GoPay' })
    .getAttribute('href');
  const { reference } = (await service.api(`/v1/tx/${order.id}`)).body.attempt;
  return { page, walletUrl: walletUrl!, returnUrl: `${service.url}/return/midtrans/${reference}` };
}

test('an order goes from plain HTTP through the hosted page to a verified event', async () => {
  const order = await service.checkout({ order_id: 'INV-1001', metadata: { cart: 7 } });
  const page = await open(order.checkout_url);
  expect(await page.title()).toBe('Payment · Kopi Contoh');
  await page.getByRole('radio', { name: 'QRIS' }).click();
  await page.getByRole('img', { name: 'QR code to pay' }).waitFor();
  await expectAccessible(page);
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save QR image' }).click();
  expect((await download).suggestedFilename()).toMatch(/\.png$/);

  await page.getByRole('button', { name: 'Simulate payment' }).click();
  await heading(page, 'Payment successful');
  await expect
    .poll(() => inbox.about(order))
    .toMatchObject([
      {
        type: 'session.paid',
        session: { order_id: 'INV-1001', status: 'paid', amount: '150000', metadata: { cart: 7 } },
      },
    ]);
  expect(await page.evaluate('JSON.stringify(localStorage)')).not.toContain(order.token);
  const { stdout } = await run(['order', 'INV-1001'], {
    cwd: packed.folder,
    command: [packed.bin],
  });
  expect(stdout).toMatch(/^Order INV-1001: paid 150000 IDR by qris/);
});

test('a small phone shows the shop once, its logos and the whole code, and prints it', async () => {
  const items = [{ name: 'Kopi <b>', price: 75000, quantity: 2 }];
  const order = await service.checkout({ items, methods: ['qris', 'va_bri'] });
  const page = await open(order.checkout_url);
  for (const file of ['shop.svg', 'va_bri.svg']) {
    const logo = page.locator(`img[src$="${file}"]`).first();
    await expect.poll(() => logo.evaluate((img: any) => img.naturalWidth)).toBe(40);
  }
  expect(await page.locator('[part=shop]').allInnerTexts()).toEqual(['Kopi Contoh']);
  await page.getByText('Test mode').waitFor();

  await page.getByRole('radio', { name: 'QRIS' }).click();
  await page.getByRole('img', { name: 'QR code to pay' }).waitFor();
  const { y, height } = (await page.locator('[part~=save-button]').boundingBox())!;
  expect((await page.evaluate(() => scrollY)) + y + height).toBeLessThanOrEqual(640);
  await page.getByRole('button', { name: 'Details' }).click();
  await page.getByText('Kopi <b>').waitFor();

  await page.setViewportSize({ width: 1200, height: 800 });
  const card = (await page.locator('pay-checkout').boundingBox())!;
  expect(card.x + card.width / 2).toBe(600);

  await page.evaluate(() => (window.print = () => dispatchEvent(new Event('beforeprint'))));
  await page.locator('[part~=print-button]').click();
  await page.emulateMedia({ media: 'print' });
  await page.locator('pay-slip').getByText('NMID').waitFor();
  expect(await page.locator('main').isVisible()).toBe(false);
});

test('the result page tells nobody the number to pay, or the items', async () => {
  const items = [{ name: 'Kopi luwak', price: 150000, quantity: 1 }];
  const order = await service.checkout({ items, methods: ['va_bri'] });
  const page = await open(order.checkout_url);
  await page.getByRole('button', { name: 'Copy: Virtual account number' }).waitFor();
  const { reference } = (await service.api(`/v1/tx/${order.id}`)).body.attempt;
  const { body } = await service.api(`/result/midtrans/${reference}/session`);
  expect(body).toMatchObject({ livemode: false, merchant: { name: 'Kopi Contoh' } });
  expect(Object.keys(body.attempt)).toEqual(['id', 'method', 'status', 'expiresAt']);
  expect(JSON.stringify(body)).not.toContain('luwak');
});

test('a buyer who comes back from a wallet in another tab can go on, and sees the result', async () => {
  const { page, walletUrl, returnUrl } = await chooseWallet(
    await service.checkout({ methods: ['gopay'] }),
  );
  const early = await open(returnUrl, page.context());
  await early.getByRole('link', { name: 'Continue to GoPay' }).waitFor();

  const wallet = await open(walletUrl, page.context());
  await wallet.getByRole('button', { name: 'Pay' }).click();
  for (const tab of [wallet, early, page]) {
    await tab.bringToFront();
    await heading(tab, 'Payment successful');
  }
});

test('in another browser, with no token, the result shows and keeps itself current', async () => {
  const order = await service.checkout({ methods: ['gopay'] });
  const { page, returnUrl } = await chooseWallet(order);
  await page.context().close();
  const other = await open(returnUrl, await phone({ locale: 'id-ID' }));
  await other.getByText('Buka lagi tautan pembayaran').waitFor();
  expect(await other.getByText(`Pesanan ${order.order_id}`).isVisible()).toBe(true);
  await expectAccessible(other);
  await service.api(`/sandbox/pay/${order.id}`, {});
  await heading(other, 'Pembayaran berhasil');
  const receipt = await other.locator('[part=receipt]').innerText();
  expect(receipt).toMatch(new RegExp(`Kopi Contoh[^]*${order.order_id}`));
});

test("the token leaves the address before a provider's script runs, and a reload still works", async () => {
  const order = await service.checkout({ methods: ['card'] });
  const page = await (await phone()).newPage();
  const addresses: unknown[] = [];
  await page.route('**/components.js', async (route) => {
    addresses.push(await page.evaluate('location.href'));
    await route.continue();
  });
  await page.goto(order.checkout_url);
  await page.getByLabel('Test card').waitFor();
  await page.reload();
  await page.getByLabel('Test card').waitFor();
  expect(addresses).toEqual(Array(2).fill(`${service.url}/checkout`));
  await page.getByRole('button', { name: /^Pay / }).click();
  await heading(page, 'Payment successful');
});

test("it speaks the browser's language, and works with storage barred", async () => {
  const order = await service.checkout({ amount: 25000, currency: 'IQD' });
  const context = await phone({ locale: 'ar-IQ' });
  await context.addInitScript(
    "Object.defineProperty(window, 'localStorage', { get() { throw new Error('barred'); } })",
  );
  const page = await open(order.checkout_url, context);
  await page.locator('pay-checkout[status=open] [part=base][lang=ar][dir=rtl]').first().waitFor();
  expect(await page.title()).toContain('الدفع');
});

test('a link with punctuation after it works, a cut one says so, and a new one replaces it', async () => {
  const order = await service.checkout();
  const page = await open(order.checkout_url.slice(0, -5));
  await heading(page, 'Open your payment link again');
  await page.goto(`${order.checkout_url}).`);
  await page.getByText(`Order ${order.order_id}`).waitFor();
});
