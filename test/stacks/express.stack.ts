// The Express example, which is also the README's integration.
import { beforeAll, expect, test } from 'vitest';
import { PHONE, press, useBrowser } from '../e2e/support/browser.js';
import { App } from './support/app.js';
import { blocksOf } from './support/blocks.js';
import { expectSale, expectWalletSale, showQr, simulatePayment } from './support/buyer.js';

const openPage = useBrowser();
const codeIn = (page, language) => blocksOf(page).find((each) => each.language === language)!.code;
const readme = (language) => codeIn('README.md', language);
let app: App;
beforeAll(async () => {
  app = await App.install('examples/express');
  app.write('server.mjs', readme('js'));
});

test('the example takes a payment in production, and is told that its provider is not real', async () => {
  const server = await app.serve('npm start', { NODE_ENV: 'production' });
  await expectSale(await openPage(), server, '/');
  await expectWalletSale(await openPage(PHONE), server);
  expect(server.output()).toContain('a provider is simulated');
});

test('the README runs as pasted: a payment fails, and then one succeeds', async () => {
  app.remove('pay-elements.sandbox.db');
  expect(readme('js')).toBe(app.read('server.js'));
  const server = await app.serve('node server.mjs', { PAY_PUBLIC_URL: undefined });
  const page = await openPage();
  const { orderId, shipments, warnings } = await showQr(page, server, '/');
  await press(page, 'Fail');
  await page.locator('pay-sandbox').waitFor({ state: 'detached' });
  expect(shipments()).toEqual([]);

  await showQr(page, server, `/orders/${orderId}`);
  await simulatePayment(page);
  await expect.poll(shipments).toEqual([`Ship order ${orderId}`]);
  expect(warnings()).toEqual([]);
  // Only placing an order makes a session.
  expect((await fetch(`${server.origin}/orders/another`)).status).toBe(404);
});

test('the guide’s one change takes it live in the same folder, with no trace of the sandbox', async () => {
  const diff = codeIn('docs/guide/6-going-live.md', 'diff');
  const lines = (sign) => [...diff.matchAll(new RegExp(`^[${sign}](.*)`, 'gm'))];
  app.edit(
    'server.mjs',
    Object.fromEntries(lines('-').map(([, old], at) => [old, lines('+')[at][1]])),
  );
  const server = await app.serve('node server.mjs', { MIDTRANS_SERVER_KEY: 'Mid-server-made-up' });
  const page = await openPage();
  const asked: string[] = [];
  page.on('request', (request) => asked.push(request.url()));
  // No method is picked, so nothing calls Midtrans.
  await page.goto(server.origin);
  await page.locator('[part~=methods]').waitFor();
  expect(await page.locator('[part~=test-mode]').count()).toBe(0);
  expect(asked.filter((url) => url.includes('sandbox'))).toEqual([]);

  const id = (await page.locator('pay-checkout').getAttribute('token'))!.slice(0, 27);
  const response = await fetch(`${server.origin}/pay/sandbox/pay/${id}`, { method: 'POST' });
  expect((await response.json()).error.code).toBe('not_found');
  expect(server.output()).not.toContain('pay-elements:');
});
