// The staff's list, as someone at a shop meets it.
import axe from 'axe-core';
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import type { BrowserContextOptions, Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { HOUR, MINUTE } from '../support/time.js';
import { checkout, heard, SCRIPT, Shop } from './pages/shop.js';
import { overflowing, PHONE, press, see, seePaid } from './support/browser.js';

const shop = new Shop();
beforeAll(() => shop.start([], { name: 'Kopi Contoh', contactUrl: 'mailto:halo@kopi.example' }));
afterEach(() => shop.reset());
afterAll(() => shop.stop());

const SMALL = { ...PHONE, viewport: { width: 320, height: 640 } };
const DESKTOP = { viewport: { width: 1100, height: 900 } };
const ALL = ['refund', 'confirm', 'export'] as const;

let orders = 1000;
async function sale(method = 'qris', terms = {}) {
  const customer = {
    name: 'Test Buyer',
    email: `buyer${++orders}@example.com`,
    phone: `08120000${orders}`,
  };
  const session = await shop.pay.createSession({
    orderId: `INV-${orders}`,
    amount: 150000,
    currency: 'IDR',
    description: '2 kopi susu',
    customer,
    ...terms,
  });
  const pick = async (method: string) => {
    await shop.pay.startAttempt(session.id, { method });
    return shop.paymentOf(session);
  };
  const current = async () => (await shop.pay.getSession(session.id))!;
  async function pay({ id }, options = {}) {
    await shop.sandbox.pay(id, { late: true, ...options });
    if (!('webhook' in options)) await shop.pay.refresh(session.id);
  }
  return { ...session, first: await pick(method), pick, pay, current };
}

async function paidTwice(method: string) {
  const order = await sale(method);
  await order.pay(await order.pick('gopay'));
  await order.pay(order.first);
  return order;
}

async function paidShort(terms = {}) {
  const order = await sale('va_bca', terms);
  await order.pay(order.first, { amount: 149000 });
  return order;
}

async function open(options: BrowserContextOptions = SMALL, grant = {}) {
  const { url } = await shop.pay.staffToken({ by: 'staff-1', can: [...ALL], ...grant });
  const page = await shop.newPage(options);
  page.on(
    'console',
    (line) => /Security Policy/.test(line.text()) && shop.thrown.push(line.text()),
  );
  await page.goto(url);
  return page;
}

async function look(page: Page, name: string) {
  mkdirSync('test-results/staff', { recursive: true });
  await page.screenshot({
    path: `test-results/staff/${name}.png`,
    fullPage: true,
    animations: 'disabled',
  });
  expect(await overflowing(page)).toEqual([]);
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate('axe.run()')) as axe.AxeResults;
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
}

const rows = (page: Page, part = 'list') => page.locator(`[part=${part}] [part=row]`);
const says = (page: Page, text: string | RegExp) =>
  page.getByText(text).filter({ visible: true }).first().waitFor();
const pressIn = (page: Page, part: string, name: string | RegExp) =>
  page.locator(`[part=${part}]`).getByRole('button', { name }).click();

async function openPayment(page: Page, { orderId }: { orderId: string }) {
  await page.getByRole('searchbox').fill(orderId);
  await expect.poll(() => rows(page).count()).toBe(1);
  await rows(page).click();
  await page.locator('.story').waitFor();
}

test('an empty shop says so, and its first sale shows by itself', async () => {
  const page = await open();
  await says(page, 'There are no payments yet.');
  await look(page, 'empty');
  const order = await sale();
  await says(page, 'Not paid yet');
  await order.pay(order.first);
  await says(page, 'Paid orders (1)');
});

test('a duplicate is refunded by keyboard alone, and the order stays paid', async () => {
  const order = await paidTwice('qris');
  const page = await open(DESKTOP);
  const focused = () =>
    page.evaluate(() =>
      document.activeElement!.shadowRoot?.activeElement?.textContent!.replace(/\s+/g, ' ').trim(),
    );
  async function tabTo(text: RegExp) {
    for (let tabs = 0; !text.test((await focused()) ?? ''); tabs++) {
      expect(tabs).toBeLessThan(12);
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press('Enter');
  }
  await says(page, 'Needs attention (1)');
  await tabTo(/Paid twice/);
  await says(page, /came after the order was already paid/);
  await look(page, 'duplicate');
  await tabTo(/^Refund$/);
  await page.keyboard.press('Escape');
  await expect.poll(focused).toBe('Refund');
  await page.keyboard.press('Enter');
  await look(page, 'duplicate-refund');
  expect(order.first.refundedAmount).toBe(0);
  await tabTo(/^Refund Rp.150.000$/);
  await expect.poll(focused).toMatch(/Rp.150.000 has been refunded/);
  expect(order.first.refundedAmount).toBe(150000);
  expect(await order.current()).toMatchObject({
    status: 'paid',
    refundedAmount: '0',
    cases: [{ resolution: { by: 'staff-1' } }],
  });
  await look(page, 'duplicate-done');
});

test("a short payment is accepted on a phone, in Indonesian, and the buyer's screen follows", async () => {
  const order = await paidShort();
  const buyer = await shop.open(checkout(order) + SCRIPT);
  await see(buyer, 'Rp 149.000 received');
  const page = await open({ ...SMALL, locale: 'id', colorScheme: 'dark' });
  await rows(page, 'cases').waitFor();
  await look(page, 'list-id');
  await rows(page, 'cases').click();
  await press(page, 'Konfirmasi');
  await page.getByLabel('Alasan').fill('Selisih <b>biaya</b> admin');
  await look(page, 'confirm-id');
  await pressIn(page, 'question', /Terima Rp.149.000/);
  await says(page, /Tagihannya Rp.150.000, dan toko menerima Rp.149.000/);
  await says(page, 'Selisih <b>biaya</b> admin');
  await look(page, 'confirmed-id');
  await seePaid(buyer);
  expect(await buyer.locator('[part=amount]').innerText()).toMatch(/149.000/);
});

test('money on a virtual account is recorded as sent back, and needs its reference', async () => {
  const order = await paidTwice('va_bca');
  const page = await open();
  await page.getByRole('searchbox').fill(order.first.code!.replace(/\d{4}/g, '$& '));
  await expect.poll(() => rows(page).count()).toBe(1);
  await rows(page).click();
  await pressIn(page, 'case', 'Refund');
  await pressIn(page, 'question', /Record/);
  await says(page, /Enter the reference of your transfer/);
  await look(page, 'transfer');
  await page.getByLabel('Reference of your transfer').fill('TRF-0012');
  await pressIn(page, 'question', /Record Rp.150.000 as sent/);
  await says(page, /sent back by the shop, with reference TRF-0012/);
});

test('a part of an order is refunded once, though the first reply is lost', async () => {
  const order = await sale();
  await order.pay(order.first);
  const page = await open();
  await openPayment(page, order);
  await press(page, 'Refund');
  await page.getByLabel('Amount').fill('200.000');
  await pressIn(page, 'question', /^Refund/);
  await says(page, /Enter an amount of up to Rp.150.000/);
  await page.getByLabel('Amount').fill('Rp 25.000,00');
  await page.route('**/staff/refund', (route) => route.fetch().then(() => route.abort()), {
    times: 1,
  });
  await pressIn(page, 'question', /Refund Rp.25.000/);
  await says(page, /may or may not have gone through/);
  await look(page, 'lost-reply');
  await pressIn(page, 'question', /Refund Rp.25.000/);
  await says(page, /Rp.25.000 of it has been refunded/);
  expect(order.first.refundedAmount).toBe(25000);
});

test('"I paid" is answered by checking again, and a silent provider is named as that', async () => {
  const order = await sale();
  const page = await open(SMALL, { can: [] });
  await openPayment(page, order);
  shop.sandbox.failNext('midtrans', 'down', { times: 5 });
  await press(page, 'Check again');
  await press(page, 'Check now');
  await says(page, /The provider did not answer/);
  shop.sandbox.clearFaults();
  await order.pay(order.first, { webhook: 'drop' });
  await press(page, 'Check now');
  await says(page, 'This order is paid.');
  expect(await page.getByRole('button', { name: 'Refund' }).count()).toBe(0);
});

test('a question closes when someone else settles its case', async () => {
  const order = await paidShort();
  const page = await open();
  await openPayment(page, order);
  await press(page, 'Dismiss');
  await look(page, 'dismiss');
  await shop.pay.confirm(order.id, { caseId: (await order.current()).cases![0].id, by: 'staff-2' });
  await says(page, /has changed meanwhile/);
  await says(page, /by staff-2/);
  expect(await page.locator('[part=question]').count()).toBe(0);
});

test('the list pages, filters and exports, and says when it is offline', async () => {
  for (let count = 0; count < 26; count++) await sale(count % 2 ? 'qris' : 'va_bni');
  await paidShort({ orderId: `<img src=x onerror=alert(1)>${randomUUID()}` });
  await paidTwice('qris');
  const page = await open(DESKTOP);
  await press(page, 'Show more');
  await expect.poll(() => rows(page).count()).toBeGreaterThan(27);
  await page.getByText('Filters').click();
  await page.getByLabel('Status').selectOption('paid');
  await expect
    .poll(() => rows(page).allInnerTexts())
    .toSatisfy((all: string[]) => !!all[0] && !/Not paid/.test(all.join()));
  await look(page, 'list');
  await page.getByLabel('Method').selectOption('va_bca');
  await press(page, 'Export');
  await page.getByLabel('Excel with Indonesian').check();
  await look(page, 'export');
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
  expect(readFileSync(await file.path(), 'utf8')).toMatch(
    /^\ufefftime.*\r\n(.*;payment;149000;.*va_bca.*\r\n){2}$/,
  );

  shop.proxy = (request) => request.socket.destroy();
  await press(page, 'Clear search and filters');
  await says(page, /No connection/);
  await look(page, 'offline');
  shop.proxy = undefined;
  await expect.poll(() => rows(page).count()).toBe(25);
  expect(await page.getByText(/No connection/).count()).toBe(0);
});

test("on a shop's own page it follows lang, and clears the screen when its token runs out", async () => {
  const { token } = await shop.pay.staffToken({ by: 'staff-1', expiresIn: 3600 });
  const page = await shop.open(
    `<main><h1>Admin</h1><pay-payments token=" ${token}\n"></pay-payments></main><script src="/pay/pay-elements.payments.js"></script>`,
    '<meta charset="utf-8"><title>Admin</title>',
  );
  await rows(page, 'cases').first().click();
  await says(page, /Your access does not allow settling this/);
  await page.evaluate(() => (document.documentElement.lang = 'id-ID'));
  await says(page, 'Riwayat');
  shop.skippedMs += HOUR + MINUTE;
  await says(page, /Akses Anda sudah berakhir/);
  expect(await page.getByText(/INV-/).count()).toBe(0);
  expect(await heard(page, 'pay-error')).toMatchObject([{ code: 'token_expired' }]);

  await page.goto('/pay/staff#pst_cut');
  await says(page, 'This link does not open the payments');
  await look(page, 'invalid');
});
