import type { Page } from 'playwright';
import { describe, expect, test } from 'vitest';
import { pick, press, qrCode, see, seePaid } from './support/browser.js';
import {
  answerAndReturn,
  answerHostedPage,
  control,
  expectEvents,
  useDemo,
} from './support/demo.js';

const { newVisitor } = useDemo();

const CARD = 'Credit or debit card';
const notice = (page: Page, hasText: string) => page.locator('[part=notice]', { hasText });
const payButton = (page: Page) => page.getByRole('button', { name: /^Pay Rp/ });

async function take(flow: string, offer: string, visitor?: Page) {
  const page = visitor ?? (await newVisitor());
  await page.goto(`/flows/${flow}`);
  await press(page, `Try it: ${offer}`);
  await page.waitForURL(/\/orders\//);
  return page;
}

function watch(page: Page, pattern: RegExp) {
  const seen: string[] = [];
  page.on('request', (request) => seen.push(...(pattern.exec(request.url()) ?? [])));
  return seen;
}

describe('Google Pay', () => {
  test('loads only when picked, takes one tap of two, and is paid after 3-D Secure', async () => {
    const page = await newVisitor();
    const scripts = watch(page, /[\w.-]*google-pay\.js$/);
    const attempts = watch(page, /attempts$/);
    await take('google-pay', 'A payment that succeeds', page);
    await see(page, 'Choose how to pay');
    expect(scripts).toEqual([]);

    await pick(page, 'Google Pay');
    await page
      .getByRole('button', { name: 'Google Pay (simulator)' })
      .evaluate((button: HTMLElement) => [button.click(), button.click()]);
    await answerHostedPage(page);
    await seePaid(page);
    await expectEvents(page, 'session.paid');
    expect(scripts).toEqual(['pay-elements.google-pay.js', 'google-pay.js']);
    // One opens the button, and one carries the token.
    expect(attempts).toHaveLength(2);
  });

  test('a declined card leaves the other methods', async () => {
    const page = await take('google-pay', 'A payment that is declined');
    await pick(page, 'Google Pay');
    await press(page, 'Google Pay (simulator)');
    await notice(page, 'declined').waitFor();
    await pick(page, 'QRIS');
    await control(page, 'Pay');
    await seePaid(page);
    await expectEvents(page, 'attempt.failed', 'session.paid');
  });
});

describe('saved methods', () => {
  const OPTIONAL = 'Pay, and save if you like';

  test('nothing is saved unless the buyer ticks the box', async () => {
    const page = await take('saved-methods', OPTIONAL);
    expect(await page.getByLabel('Save this method').isChecked()).toBe(false);
    await pick(page, CARD);
    await payButton(page).click();
    await seePaid(page);
    await expectEvents(page, 'session.paid');
    await page.goto('/flows/saved-methods');
    expect(await page.locator('.saved').innerText()).toContain('Nothing yet');
  });

  test('a saved card pays with one tap, for its owner alone', async () => {
    const page = await take('saved-methods', OPTIONAL);
    await page.getByLabel('Save this method').check();
    await pick(page, CARD);
    await payButton(page).click();
    await expectEvents(page, 'method.saved', 'session.paid');

    await take('saved-methods', OPTIONAL, page);
    await pick(page, /1091/);
    await seePaid(page);

    const stranger = await take('saved-methods', OPTIONAL);
    await see(stranger, 'Choose how to pay');
    expect(await stranger.getByRole('radio', { name: /1091/ }).count()).toBe(0);
  });

  test('forced saving is stated, and offers only what can be saved', async () => {
    const page = await take('saved-methods', 'Pay and save');
    await notice(page, 'will be saved').waitFor();
    expect(await page.getByRole('radio', { name: 'QRIS' }).count()).toBe(0);
    await pick(page, 'DANA');
    await control(page, 'Pay');
    await expectEvents(page, 'method.saved', 'session.paid');
  });

  test('a method saved with no payment is charged and removed by the merchant', async () => {
    const page = await take('saved-methods', 'Save only');
    await pick(page, 'DANA');
    await answerHostedPage(page, 'Approve');
    await see(page, 'Payment method saved');
    await expectEvents(page, 'method.saved');

    await page.goto('/flows/saved-methods');
    await press(page, 'Charge a renewal');
    await seePaid(page);
    await page.goto('/flows/saved-methods');
    await press(page, 'Remove');
    await page.getByText('Nothing yet').waitFor();
  });
});

describe('Xendit Components', () => {
  const fields = (page: Page) => page.getByLabel('Test card (Xendit simulator)');

  test('mounts in the light DOM, leaves cleanly, and pays after a declined card', async () => {
    const page = await take('xendit-components', 'Pay by card');
    await pick(page, CARD);
    expect(await fields(page).evaluate((field) => field.getRootNode() === document)).toBe(true);

    await press(page, 'Change method');
    await pick(page, 'QRIS');
    await qrCode(page).waitFor();
    expect(await page.evaluate(() => document.querySelector('pay-checkout')!.children.length)).toBe(
      0,
    );

    await press(page, 'Change method');
    await pick(page, CARD);
    await fields(page).selectOption('fail');
    await payButton(page).click();
    await page.getByText('The card was declined.').waitFor();
    await fields(page).selectOption('pay');
    await payButton(page).click();
    await seePaid(page);
    expect(await fields(page).count()).toBe(0);
  });

  test('holds the money until the merchant captures it', async () => {
    const page = await take('xendit-components', 'Hold on a card');
    await payButton(page).click();
    await see(page, 'Payment approved');
    await control(page, 'Capture');
    await seePaid(page);
    await expectEvents(page, 'session.authorized', 'session.paid');
  });
});

describe('GoPay holds', () => {
  async function link(offer: string) {
    const page = await take('gopay-hold', offer);
    await pick(page, 'Link GoPay');
    await page.getByLabel('Phone number for GoPay').fill('0812 3456 7890');
    await press(page, 'Agree and link');
    await answerHostedPage(page, 'Approve');
    return page;
  }

  test('links, holds, captures and refunds', async () => {
    const page = await link('Link and hold');
    await see(page, 'Payment approved');
    await control(page, 'Capture');
    await seePaid(page);
    await control(page, 'Refund');
    await see(page, 'Payment refunded');
    const sessionEvents = ['session.authorized', 'session.paid', 'session.refunded'];
    await expectEvents(page, 'method.saved', ...sessionEvents);
  });

  test('a linked wallet holds with one tap, and canceling voids the hold', async () => {
    const page = await link('Link only');
    await see(page, 'Payment method saved');
    await take('gopay-hold', 'Link and hold', page);
    await pick(page, /7890/);
    await see(page, 'Payment approved');
    await control(page, 'Cancel');
    await see(page, 'Nothing was charged');
    await expect.poll(() => page.locator('#payment-status').innerText()).toBe('canceled');
  });
});

describe('Safe Acceptance', () => {
  async function post(page: Page, answer: string) {
    const orderPage = page.url();
    await payButton(page).click();
    await answerAndReturn(page, answer, orderPage);
  }

  test('posts only with a card token, and is paid by the signed result', async () => {
    const page = await take('safe-acceptance', 'Pay with a signed form');
    await pick(page, CARD);
    await page.getByLabel('Test card').selectOption({ index: 1 });
    await payButton(page).click();
    await notice(page, 'Check your card details').waitFor();
    await page.getByLabel('Test card').selectOption({ index: 0 });
    await post(page, 'Pay');
    await seePaid(page);
    await expectEvents(page, 'session.paid');
  });

  test('a declined result fails the attempt', async () => {
    const page = await take('safe-acceptance', 'Pay with a signed form');
    await pick(page, CARD);
    await post(page, 'Decline');
    await see(page, 'Choose how to pay');
    await expectEvents(page, 'attempt.failed');
  });
});

test.each([
  ['/google-pay.js', 'google-pay', 'A payment that succeeds', 'Google Pay'],
  ['/pay-elements.google-pay.js', 'google-pay', 'A payment that succeeds', 'Google Pay'],
  ['/components.js', 'xendit-components', 'Pay by card', CARD],
])('with %s blocked, the buyer is told and pays another way', async (file, flow, offer, method) => {
  const page = await take(flow, offer);
  await page.route(`**${file}`, (route) => route.abort('blockedbyclient'));
  await pick(page, method);
  await notice(page, 'could not load').waitFor();
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  await expect.poll(() => page.locator('#payment').innerText()).toMatch(/qris/i);
  await control(page, 'Pay');
  await seePaid(page);
});
