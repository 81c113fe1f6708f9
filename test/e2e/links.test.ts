// Payment links and edited orders, as a buyer meets them.
import axe from 'axe-core';
import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import type { BrowserContextOptions, Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { HOUR } from '../support/time.js';
import { checkout, heard, SCRIPT, Shop } from './pages/shop.js';
import { overflowing, PHONE, pick, press, qrCode, scan, see, seePaid } from './support/browser.js';
import { readQr } from './support/read-qr.mjs';

const shop = new Shop();
beforeAll(() => shop.start([], { name: 'Kopi Contoh', contactUrl: 'mailto:halo@kopi.example' }));
afterEach(() => shop.reset());
afterAll(() => shop.stop());

const SMALL = { ...PHONE, viewport: { width: 320, height: 640 } };
const CHANGED = /The amount has changed. It was Rp.150.000/;

const order = (terms: object = {}) =>
  shop.pay.createSession({
    ...{ orderId: randomUUID(), amount: 150000, currency: 'IDR', methods: ['qris'] },
    description: '2 kopi susu, diantar',
    ...terms,
  });
const edit = ({ orderId }, terms: object = {}) =>
  order({ orderId, amount: 175000, replace: true, ...terms });
const notice = (page: Page) => page.locator('[part=notice]').first();

async function open(url: string, options: BrowserContextOptions = SMALL) {
  const page = await shop.newPage(options);
  page.on(
    'console',
    (line) => /Security Policy/.test(line.text()) && shop.thrown.push(line.text()),
  );
  await page.goto(url);
  return page;
}

async function look(page: Page, name: string) {
  mkdirSync('test-results/links', { recursive: true });
  await page.screenshot({ path: `test-results/links/${name}.png`, animations: 'disabled' });
  expect(await overflowing(page)).toEqual([]);
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate('axe.run()')) as axe.AxeResults;
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
}

test('a link has its code with no script, and ends as the receipt with one', async () => {
  const session = await order();
  const plain = await open(session.url, { ...PHONE, javaScriptEnabled: false });
  mkdirSync('test-results/links', { recursive: true });
  const picture = await plain.screenshot({ path: 'test-results/links/no-script.png' });
  expect(readQr(picture)).toBe((await shop.paymentOf(session)).code);

  const page = await open(session.url, { ...SMALL, locale: 'id-ID' });
  await page.waitForFunction(
    () => document.querySelector('pay-checkout')!.state?.connection === 'live',
  );
  await look(page, 'qris');
  await shop.scanAndPay(page, session);
  await page.reload();
  await see(page, 'Pembayaran berhasil');
  await look(page, 'receipt');
});

test('in a browser that does not say it is one, the script gets a code, and a fresh one later', async () => {
  const session = await order();
  // Browsers send `Sec-Fetch-Dest` only to an origin that they trust.
  const page = await open(session.url.replace('127.0.0.1', 'shop.test'));
  const first = await scan(page);
  await page.goto('about:blank');
  shop.skippedMs += 3 * HOUR;
  await page.goBack();
  await expect.poll(() => scan(page)).not.toBe(first);
  await shop.scanAndPay(page, session);
});

test('a wallet sends the buyer back to the receipt, and another browser to no link', async () => {
  const session = await order({ methods: ['gopay'] });
  const page = await open(session.url);
  const sent: string[] = [];
  page.on('request', (request) => sent.push(request.headers().referer ?? ''));
  await page.getByRole('link', { name: 'Continue to GoPay' }).click();
  const elsewhere = await open(page.url());
  await press(page, 'Pay');
  await seePaid(page);
  await page.getByText('2 kopi susu').waitFor();

  const { reference } = await shop.paymentOf(session);
  await elsewhere.goto(`/pay/return/midtrans/${reference}`);
  await seePaid(elsewhere);
  const secret = session.url.slice(-32);
  expect([elsewhere.url(), await elsewhere.content(), ...sent].join()).not.toContain(secret);
});

test('the link leaves the address before a provider’s script loads, and a reload still works', async () => {
  const session = await order({ methods: ['card'] });
  const page = await open(session.url);
  await page.waitForURL(/\/pay\/checkout$/);
  await page.reload();
  await page.locator('[part~=widget]').waitFor();
});

test.each([
  ['phone', SMALL],
  ['desktop-dark', { colorScheme: 'dark' as const }],
])('an open page moves to the new amount and a new code, on a %s', async (name, device) => {
  const first = await order();
  const page = await open(first.url, device);
  const old = await scan(page);
  const second = await edit(first);
  await page.getByText(CHANGED).first().waitFor();
  await expect.poll(() => scan(page)).not.toBe(old);
  await page.evaluate(() => scrollTo(0, 0));
  await look(page, `edited-${name}`);
  expect(await notice(page).innerText()).toMatch(/Do not use an earlier code/);
  await shop.scanAndPay(page, second);
  expect(await page.getByText(CHANGED).count()).toBe(0);
  expect(await heard(page, 'pay-error')).toEqual([]);
  expect(await heard(page, 'pay-success')).toMatchObject([{ view: { id: second.id } }]);
});

test('money for the old number is told of, and no more is asked for', async () => {
  const methods = ['va_bca', 'qris'];
  const first = await order({ methods });
  const page = await open(first.url);
  await pick(page, 'BCA');
  await page.locator('[part=number]').waitFor();
  const { id } = await shop.paymentOf(first);
  await edit(first, { methods });
  await page.getByText(CHANGED).first().waitFor();
  await look(page, 'edited-picker');
  await shop.sandbox.pay(id, { late: true });
  await page.getByRole('heading', { name: /150.000 received/ }).waitFor();
  expect(await page.getByRole('radio').count()).toBe(0);
  await look(page, 'edited-stray');
});

test('a tap that would charge the new amount unseen shows it instead', async () => {
  const methods = ['ovo'];
  const first = await order({ methods });
  const attributes = 'transport="polling" poll-interval="600000"';
  const page = await shop.open(SCRIPT + checkout(first, attributes));
  await pick(page, 'OVO');
  await page.getByRole('textbox').fill('081234567890');
  const second = await edit(first, { methods });
  await press(page, 'Continue');
  await page.getByText(CHANGED).first().waitFor();
  expect((await shop.pay.getSession(second.id))!.attempts).toEqual([]);
  expect(await heard(page, 'pay-error')).toEqual([]);
  if (!(await page.getByRole('textbox').count())) await pick(page, 'OVO');
  await page.getByRole('textbox').fill('081234567890');
  await press(page, 'Continue');
  await see(page, 'Approve in OVO');
});

test('a till’s display moves to the new amount, in Arabic too', async () => {
  const first = await order();
  const viewport = { width: 480, height: 320 };
  const html = await shop.embed(first, { kiosk: true, lang: 'ar' });
  const page = await shop.open(html, undefined, { viewport });
  const second = await edit(first);
  await expect
    .poll(async () => (await shop.pay.getView(second.id)).attempt?.status)
    .toBe('pending');
  await notice(page).waitFor();
  await page.locator('[part=qr]').waitFor();
  mkdirSync('test-results/links', { recursive: true });
  const picture = await page.screenshot({ path: 'test-results/links/edited-kiosk.png' });
  expect(readQr(picture)).toBe((await shop.paymentOf(second)).code);
  expect(await overflowing(page, { downwards: true })).toEqual([]);
});

test('a long cart by weight is listed with its rounding', async () => {
  const items = [
    {
      name: 'Biji kopi Gayo, sangrai sedang, giling halus '.repeat(3),
      price: 66667,
      quantity: 0.75,
    },
    { name: 'Kaos kaki', price: 33333, quantity: 3 },
  ];
  const page = await open((await order({ items })).url, { ...SMALL, locale: 'id-ID' });
  await press(page, 'Rincian');
  await page.getByText('Pembulatan').waitFor();
  await look(page, 'cart');
});

test('a damaged link says what to do', async () => {
  const page = await open((await order()).url.slice(0, -5));
  await see(page, 'Open your payment link again');
  await look(page, 'damaged');
  expect(await qrCode(page).count()).toBe(0);
});
