import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { build } from 'esbuild';
import express from 'express';
import { xendit, type XenditOptions } from 'pay-elements/providers/xendit';
import type { Sandbox } from 'pay-elements/sandbox';
import { chromium, type Browser } from 'playwright';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { openShop } from '../support/shop.js';
import { fillCard, SCRIPT_URL, serveMockSdk } from './xendit-mock-sdk.js';

const customer = { id: 'customer-1' };

let browser: Browser;
let elements: string;

beforeAll(async () => {
  const built = await build({
    entryPoints: ['src/index.ts'],
    bundle: true,
    ignoreAnnotations: true,
    write: false,
  });
  elements = built.outputFiles[0]!.text;
  browser = await chromium.launch(await chromiumLaunchOptions());
});
afterAll(() => browser?.close());

/** The whole way: `<pay-checkout>` in a browser, the server, and the simulator. */
async function openCheckout(options: (sandbox: Sandbox) => XenditOptions) {
  const app = express();
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const shop = await openShop((sandbox) => ({
    publicUrl: `${origin}/pay`,
    providers: [xendit(options(sandbox))],
    jobs: 'inline',
  }));
  app.use('/pay', shop.pay.node);
  app.get('/elements.js', (_, response) => response.type('js').send(elements));
  app.get('/thanks', (_, response) => response.send('Thank you'));
  let token = '';
  app.get('/', (_, response) =>
    response.send(`<!doctype html><html lang="en"><body style="font-family:sans-serif">
      <script src="/elements.js"></script><pay-checkout token="${token}"></pay-checkout>`),
  );

  const page = await browser.newPage({ viewport: { width: 390, height: 844 } });
  await serveMockSdk(page);
  onTestFinished(async () => {
    await page.close();
    server.close().closeAllConnections();
  });

  async function visit(input: object = {}) {
    const buyer = await shop.buyer({ methods: ['card', 'qris'], ...input });
    token = buyer.token;
    await page.goto(origin);
    return buyer;
  }
  const press = (name: RegExp) => page.getByRole('button', { name }).click();
  const pick = (name: RegExp) => page.getByRole('radio', { name }).click();
  const shownStatus = () => page.locator('pay-status').first().getAttribute('status');
  return { ...shop, page, origin, visit, pick, press, shownStatus };
}

test('Xendit’s widget cannot pay a session on its own word', async () => {
  const shop = await openCheckout(({ xendit }) => ({ ...xendit, components: true }));
  const { page } = shop;
  const buyer = await shop.visit();
  await shop.pick(/card/);
  await fillCard(page);
  expect(await page.evaluate(() => !!document.querySelector('xendit-payment-channel'))).toBe(true);
  await expect
    .poll(async () => {
      await shop.press(/^Pay/);
      return page.getByRole('button', { name: /^Pay/ }).isDisabled();
    })
    .toBe(true);
  const refreshed = page.waitForResponse(/session\/refresh/);
  await page.frameLocator('.xendit-action-iframe').getByText('Simulate Success').click();
  expect((await (await refreshed).json()).status).toBe('open');
  await shop.sandbox.pay(await buyer.reference());
  await expect.poll(shop.shownStatus).toBe('paid');
  await expect.poll(() => page.locator('iframe, xendit-payment-channel').count()).toBe(0);
});

test('a blocked script leaves the buyer the other methods', async () => {
  const shop = await openCheckout(({ xendit }) => ({ ...xendit, components: true }));
  await shop.page.route(SCRIPT_URL, (route) => route.abort());
  await shop.visit();
  await shop.pick(/card/);
  await shop.page
    .getByText(/not load/i)
    .first()
    .waitFor();
  await shop.pick(/QRIS/);
  await expect.poll(() => shop.sandbox.payments().map(({ method }) => method)).toContain('QRIS');
});

test('a card saved with consent pays the next order with one tap', async () => {
  const shop = await openCheckout(({ xendit }) => xendit.withComponents);
  const { page } = shop;
  await shop.visit({ customer, save: 'optional' });
  expect(await page.getByRole('checkbox').isChecked()).toBe(false);
  await page.getByRole('checkbox').check();
  await shop.pick(/card/);
  await page.getByLabel('Test card').selectOption('fail');
  await shop.press(/^Pay/);
  await page.getByText('The card was declined.').waitFor();
  await page.getByLabel('Test card').selectOption('pay');
  await shop.press(/^Pay/);
  await expect.poll(() => shop.types().sort()).toEqual(['method.saved', 'session.paid']);

  await shop.visit({ customer });
  await shop.pick(/Visa •••• 1091/);
  await expect.poll(shop.shownStatus).toBe('paid');
});

test('Safe Acceptance posts the merchant’s token and comes back paid', async () => {
  const shop = await openCheckout(({ xendit }) => xendit.withSafeAcceptance);
  const { page } = shop;
  const buyer = await shop.visit({ returnUrl: `${shop.origin}/thanks` });
  await page
    .locator('pay-checkout')
    .evaluate((element) => void Object.assign(element, { tokenize: async () => 'card-token' }));
  await shop.pick(/card/);
  const posted = page.waitForRequest(/safe_acceptance/);
  await shop.press(/^(Pay|Continue)/);
  expect((await posted).postDataJSON()).toMatchObject({ token_id: 'card-token', amount: '150000' });
  await page.waitForURL(/hosted/);
  await shop.press(/^Pay$/);
  await page.getByText('Thank you').waitFor();
  expect((await buyer.current()).status).toBe('paid');
});
