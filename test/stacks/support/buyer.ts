import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright';
import { expect } from 'vitest';
import { SERVER_KEY } from '../../../src/testing/sandbox/midtrans/model.js';
import { pick, press, qrCode, seePaid } from '../../e2e/support/browser.js';
import { readQr } from '../../e2e/support/read-qr.mjs';
import type { Server } from './app.js';

/** What names this package or its elements. Lit greets every development build, whoever uses it. */
const OURS =
  /pay-elements:|<?pay-(checkout|qris|status|sandbox|method)|lit\.dev\/msg\/(?!dev-mode)|hydrat/i;
/** A production build is told, rightly, that its provider is not real. */
const isComplaint = (line: string) => OURS.test(line) && !line.includes('a provider is simulated');

/** Opens a new order and picks QRIS. */
export async function showQr(page: Page, server: Server, path = '/') {
  const warnings: string[] = [];
  page.on('console', (message) => {
    if (['warning', 'error'].includes(message.type())) warnings.push(message.text());
  });
  page.setDefaultTimeout(90_000);
  await page.goto(server.origin + path);
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  const orderId = page.url().split('/').at(-1)!;
  const token = await page.locator('pay-checkout').evaluate((element: any) => element.token);
  const headers = { authorization: `Bearer ${token}` };
  return {
    orderId,
    /** As the server has it now. */
    shopName: async () =>
      (await (await fetch(`${server.origin}/pay/session`, { headers })).json()).merchant?.name,
    /** The lines that the app's `onEvent` printed for this order. */
    shipments: () => server.output().match(new RegExp(`\\w+ order ${orderId}`, 'g')) ?? [],
    warnings: () => [...warnings, ...server.output().split('\n')].filter(isComplaint),
  };
}

export async function simulatePayment(page: Page) {
  await press(page, 'Simulate payment');
  await seePaid(page);
}

/** Pays on the wallet's own page, and comes back to the shop's, which has the receipt. */
export async function expectWalletSale(page: Page, { origin }: Server) {
  page.setDefaultTimeout(90_000);
  await page.goto(origin);
  await pick(page, 'GoPay');
  const orderPage = page.url();
  await page.getByRole('link', { name: 'Continue to GoPay' }).click();
  await press(page, 'Pay');
  await seePaid(page);
  expect(page.url()).toBe(orderPage);
  await page.getByRole('link', { name: 'New order' }).click();
  await page.locator('[part~=methods]').waitFor();
}

/** For a page that embeds a session whose only method is QRIS. */
export async function expectQrWithoutScripts(page: Page, { origin }: Server, path: string) {
  await page.goto(origin + path);
  expect(readQr(await page.screenshot())).toMatch(/^000201/);
}

/** The simulator's own webhooks take no socket, so this one shows that a body gets through whole. */
async function postWebhook({ origin }: Server, key: string) {
  const notice = { order_id: 'elsewhere', status_code: '200', gross_amount: '150000.00' };
  const signature_key = createHash('sha512')
    .update(Object.values(notice).join('') + key)
    .digest('hex');
  const response = await fetch(`${origin}/pay/webhooks/midtrans`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ ...notice, transaction_status: 'settlement', signature_key }),
  });
  return response.status;
}

/** A whole sale over a live stream, shipped once and with no warning of ours. */
export async function expectSale(page: Page, server: Server, path?: string) {
  const stream = page.waitForResponse(/\/pay\/session\/events/, { timeout: 0 });
  stream.catch(() => undefined);
  const { orderId, shipments, warnings } = await showQr(page, server, path);
  expect((await stream).headers()['content-type']).toMatch(/^text\/event-stream/);
  await simulatePayment(page);
  await expect.poll(shipments).toEqual([`Ship order ${orderId}`]);
  expect(warnings()).toEqual([]);
  expect(await postWebhook(server, SERVER_KEY)).toBe(200);
  expect(await postWebhook(server, 'another key')).toBe(401);
  const headers = { 'accept-encoding': 'br, gzip' };
  const script = await fetch(`${server.origin}/pay/pay-elements.js`, { headers });
  expect(script.headers.get('content-encoding')).toMatch(/^(br|gzip)$/);
  expect((await script.text()) === readFileSync('dist/pay-elements.js', 'utf8')).toBe(true);
}
