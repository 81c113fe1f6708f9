import { readdirSync } from 'node:fs';
import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { pick, press, scan, see, seePaid } from './support/browser.js';
import {
  answerHostedPage,
  control,
  expectEvents,
  providerCode,
  sandboxState,
  useDemo,
} from './support/demo.js';

const { visit } = useDemo();

const byQr = (method: string) => async (page: Page) => {
  await pick(page, method);
  expect(await scan(page)).toBe(await providerCode(page));
  await control(page, 'Pay');
};

const byQris = byQr('QRIS');

const byNumber = (method: string) => async (page: Page) => {
  await pick(page, method);
  const number = page.locator('[part=number]');
  await expect.poll(() => number.innerText()).not.toBe('');
  expect(await number.innerText()).toBe(await providerCode(page));
  await control(page, 'Pay');
};

const byLink = (method: string | RegExp) => async (page: Page) => {
  await pick(page, method);
  await answerHostedPage(page);
};

const byPush = async (page: Page) => {
  await pick(page, 'OVO');
  await page.getByLabel('Phone number for OVO').fill('0812 3456 7890');
  await press(page, 'Continue');
  await see(page, 'Approve in OVO');
  await control(page, 'Pay');
};

const byCashier = async (page: Page) => {
  expect(await scan(page)).toContain('5406150000');
  expect((await sandboxState(page)).available).toEqual(['expireSession', 'confirm', 'cancel']);
  await control(page, 'Confirm');
};

const RUPIAH = /^Rp\s150\.000$/;
const RUNS: [string, string, string, RegExp, (page: Page) => Promise<void>][] = [
  ['Midtrans', 'a retail code', 'midtrans', RUPIAH, byNumber('Alfamart')],
  ['Midtrans Snap', 'its page', 'midtrans', RUPIAH, answerHostedPage],
  ['Xendit', 'QRIS', 'xendit', RUPIAH, byQris],
  ['Xendit', 'a virtual account', 'xendit', RUPIAH, byNumber('BSI')],
  ['Xendit', 'OVO’s push', 'xendit', RUPIAH, byPush],
  ['Xendit', 'its page', 'xendit', RUPIAH, byLink(/Xendit/)],
  ['Xendit Maya', 'a wallet', 'xendit', /^₱760\.00$/, byLink('Maya')],
  ['Xendit Maya', 'QR Ph', 'xendit', /^₱760\.00$/, byQr('QR Ph')],
  ['Singapay', 'QRIS', 'singapay', RUPIAH, byQris],
  ['Singapay', 'a virtual account', 'singapay', RUPIAH, byNumber('BRI')],
  ['Singapay', 'its page', 'singapay', RUPIAH, byLink(/Singapay/i)],
  ['Tripay', 'QRIS', 'tripay', RUPIAH, byQris],
  ['Tripay', 'a virtual account', 'tripay', RUPIAH, byNumber('BRI')],
  ['Duitku', 'QRIS', 'duitku', RUPIAH, byQris],
  ['Duitku', 'a wallet', 'duitku', RUPIAH, byLink('LinkAja')],
  ['Wayl', 'its page', 'wayl', /^IQD\s48,000$/, answerHostedPage],
  ['SX Digital Pay', 'its page', 'sxpay', /^\$36\.50$/, answerHostedPage],
  ['PayLater', 'its page', 'paylater', /^QAR\s320\.00$/, answerHostedPage],
  ['Monxa', 'QRIS', 'monxa', RUPIAH, byQris],
  ['Stripe', 'its page', 'stripe', /^\$36\.50$/, answerHostedPage],
  ['Static QRIS', 'the cashier’s word', 'static-qris', RUPIAH, byCashier],
];

test('every provider has a run', () => {
  const ids = readdirSync('src/providers').filter((name) => name !== 'shared');
  expect([...new Set(RUNS.map(([, , id]) => id))].sort()).toEqual(ids.sort());
});

test.each(RUNS)('%s is paid by %s', async (name, _how, id, amount, pay) => {
  const page = await visit('/');
  await page.getByRole('link', { name: 'Providers' }).click();
  await page.getByRole('link', { name, exact: true }).click();
  await press(page, 'Check out');
  expect(await page.locator('[part=summary] [part=amount]').innerText()).toMatch(amount);
  await pay(page);
  await seePaid(page);
  await expectEvents(page, 'session.paid');
  const record = id === 'static-qris' ? undefined : { provider: id, status: 'paid' };
  expect((await sandboxState(page)).payment).toEqual(record && expect.objectContaining(record));
});
