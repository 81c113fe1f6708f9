import { readFile } from 'node:fs/promises';
import { parseQris } from 'pay-elements/qris';
import { describe, expect, test } from 'vitest';
import { PHONE, pick, press, qrCode, scan, see, seePaid } from './support/browser.js';
import {
  answerHostedPage,
  control,
  expectEvents,
  providerCode,
  sandboxState,
  useDemo,
} from './support/demo.js';
import { readQr } from './support/read-qr.mjs';

const { newVisitor, visit, checkOut } = useDemo();

async function showQris() {
  const page = await checkOut();
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  return page;
}

describe('paying', () => {
  test('QRIS: the screen shows the provider’s string, and the stream brings the payment', async () => {
    const page = await showQris();
    const scanned = await scan(page);
    expect(scanned).toBe(await providerCode(page));
    expect(parseQris(scanned!)).toMatchObject({ amount: '150000', merchantName: 'Toko Sandbox' });

    await page.route(/\/pay\/session(\/refresh)?$/, (route) => route.abort());
    await control(page, 'Pay');
    await seePaid(page);
    expect(await qrCode(page).count()).toBe(0);
    await expectEvents(page, 'session.paid');
  });

  test('QRIS on a phone: the saved image holds the same string', async () => {
    const page = await checkOut('/', PHONE);
    await pick(page, 'QRIS');
    const download = page.waitForEvent('download');
    await press(page, 'Save QR image');
    const image = await readFile(await (await download).path());
    expect(readQr(image)).toBe(await providerCode(page));
    await press(page, 'Pay in the sandbox');
    await seePaid(page);
  });

  test('a virtual account: the bare number and amount are copied', async () => {
    const page = await checkOut('/', { permissions: ['clipboard-read', 'clipboard-write'] });
    const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
    await pick(page, 'BCA');
    await press(page, 'Copy: Virtual account number');
    await expect.poll(clipboard).toBe(await providerCode(page));
    await press(page, 'Copy: Amount');
    await expect.poll(clipboard).toBe('150000');
    await control(page, 'Pay');
    await seePaid(page);
  });

  test('a redirect: a phone goes to the wallet and comes back paid', async () => {
    const page = await checkOut('/', PHONE);
    await pick(page, 'GoPay');
    await answerHostedPage(page);
    await seePaid(page);
    // It is back already, so a link there would only reload the page.
    expect(await page.getByRole('link', { name: 'Back to the shop' }).count()).toBe(0);
    await expectEvents(page, 'session.paid');
  });

  test('a redirect: a desktop shows the wallet’s link as a code', async () => {
    const page = await checkOut();
    await pick(page, 'GoPay');
    const phone = await newVisitor(PHONE);
    await phone.goto((await scan(page))!);
    await press(phone, 'Pay');
    await seePaid(page);
  });

  test('a return address that claims success pays nothing', async () => {
    const page = await checkOut('/', PHONE);
    await pick(page, 'GoPay');
    await page.getByRole('link', { name: 'Continue to GoPay' }).waitFor();
    const refreshed = page.waitForResponse(/\/session\/refresh$/);
    await page.goto(`${page.url()}?status_code=200&transaction_status=settlement&result=success`);
    expect((await (await refreshed).json()).status).toBe('open');
    expect(await page.locator('pay-checkout').getAttribute('status')).toBe('open');
  });

  test('with the stream blocked, polling brings the payment', async () => {
    const page = await visit('/');
    let blocked = 0;
    await page.route('**/session/events', (route) => (blocked++, route.abort()));
    await press(page, 'Check out');
    await pick(page, 'QRIS');
    expect(await scan(page)).toBe(await providerCode(page));
    await control(page, 'Pay');
    await seePaid(page);
    expect(blocked).toBeGreaterThan(0);
  });

  test('a reload keeps the code, and only a deliberate change replaces it', async () => {
    const page = await showQris();
    const code = await providerCode(page);
    await page.reload();
    expect(await scan(page)).toBe(code);

    await press(page, 'Change method');
    await press(page, 'Keep QRIS');
    expect(await scan(page)).toBe(code);

    await press(page, 'Change method');
    await pick(page, 'BNI');
    const number = page.locator('[part=number]');
    await expect.poll(() => number.innerText()).toMatch(/^\d+$/);
    const shown = await number.innerText();
    await page.reload();
    expect(await number.innerText()).toBe(shown);
    expect(shown).toBe(await providerCode(page));
  });

  test('the language switch reaches the checkout', async () => {
    const page = await checkOut();
    await page.goto(`${page.url()}?lang=ar`);
    await page.locator('pay-checkout [part=base][lang=ar][dir=rtl]').first().waitFor();
    await pick(page, 'QRIS');
    await control(page, 'Pay');
    await expectEvents(page, 'session.paid');
  });
});

describe('the sandbox’s controls', () => {
  test('fail offers the methods again', async () => {
    const page = await showQris();
    await control(page, 'Fail');
    await see(page, 'Choose how to pay');
    await expectEvents(page, 'attempt.failed');
  });

  test('expire takes the code away and offers a new one', async () => {
    const page = await showQris();
    const first = await providerCode(page);
    await control(page, 'Expire');
    await see(page, 'This code has expired');
    expect(await qrCode(page).count()).toBe(0);
    await press(page, 'Get a new code');
    const second = await scan(page);
    expect(second).toBe(await providerCode(page));
    expect(second).not.toBe(first);
  });

  test('a wrong amount is raised and pays nothing', async () => {
    const page = await showQris();
    await control(page, 'Wrong amount');
    await page.locator('#events').getByText('payment.unexpected').waitFor();
    await page.getByRole('heading', { name: /^Rp\s[\d.]+ received$/ }).waitFor();
    expect(await page.getByRole('radio').count()).toBe(0);
    expect(await page.locator('pay-checkout').getAttribute('status')).toBe('open');
  });

  test('a dropped webhook is made up for, and a repeated one pays once', async () => {
    const page = await showQris();
    await page.getByLabel('Drop webhook').check();
    await control(page, 'Pay');
    await page.getByRole('button', { name: 'I have paid' }).click();
    await seePaid(page);
    const deliveries = async () => (await sandboxState(page)).webhooks.at(-1);
    expect(await deliveries()).toEqual([]);
    await control(page, 'Repeat webhook');
    await control(page, 'Repeat webhook');
    await expect.poll(deliveries).toEqual([200, 200]);
    await expectEvents(page, 'session.paid');
  });

  test('refund and cancel reach the buyer', async () => {
    const paid = await showQris();
    await control(paid, 'Pay');
    await control(paid, 'Refund');
    await see(paid, 'Payment refunded');
    await expectEvents(paid, 'session.paid', 'session.refunded');

    const open = await showQris();
    await control(open, 'Cancel');
    await see(open, 'Payment canceled');
    await expectEvents(open, 'session.canceled');
  });
});

describe('the storefront', () => {
  test('the server prices the basket', async () => {
    const page = await visit('/');
    await press(page, 'One more: Pouring kettle');
    await press(page, 'One less: Clay dripper');
    await expect.poll(() => page.locator('#total').textContent()).toMatch(/^Rp\s405\.000$/);
    const form = { gayo: 1, kettle: 1, amount: 1, price: 1 };
    await page.goto((await page.request.post('/', { form })).url());
    const amount = page.locator('[part=summary] [part=amount]');
    expect(await amount.innerText()).toMatch(/^Rp\s405\.000$/);
  });

  test.each([
    ['/', { gayo: 0 }, 'The basket is empty'],
    ['/', { gayo: -1 }, 'Order from 0 to 9'],
    ['/', { gayo: '1.5' }, 'Order from 0 to 9'],
    ['/flows/google-pay', { offer: 7 }, 'Pick one of the offers'],
    ['/providers/paylater', { cup: 1 }, 'QAR'],
  ])('%s refuses %o', async (path, form, message) => {
    const response = await (await newVisitor()).request.post(path, { form });
    expect(response.status()).toBeGreaterThanOrEqual(400);
    expect(response.status()).toBeLessThan(500);
    expect(await response.text()).toContain(message);
  });

  test('an order belongs to the browser that placed it', async () => {
    const orderPage = (await showQris()).url();
    const { request } = await newVisitor();
    expect(await (await request.get(orderPage)).text()).not.toContain('token');
    expect((await request.post(`${orderPage}/sandbox/pay`)).status()).toBe(404);
  });
});

test.each([
  ['/script-tag', 'Payment successful'],
  ['/react', 'onPaySuccess: thank you for TS-'],
  ['/vue', '@pay-success: thank you for TS-'],
])('%s pays over one stream with one attempt', async (path, thanks) => {
  const page = await visit(path);
  const calls: string[] = [];
  page.on('request', (request) => calls.push(...(/events$|attempts$/.exec(request.url()) ?? [])));
  await press(page, 'Check out');
  await pick(page, 'QRIS');
  expect(await scan(page)).toBe(await providerCode(page));
  await control(page, 'Pay');
  await seePaid(page);
  await page.getByText(thanks).first().waitFor();
  expect(calls.sort()).toEqual(['attempts', 'events']);
});
