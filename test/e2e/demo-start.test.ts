import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startSandbox } from 'pay-elements/sandbox';
import { expect, onTestFinished, test } from 'vitest';
import { pick, press, scan, seePaid, useBrowser } from './support/browser.js';
import { startDemo } from './support/demo-process.mjs';

const openPage = useBrowser();

test('listens on loopback, names a way out of a taken port, and stops cleanly', async () => {
  const demo = await startDemo();
  onTestFinished(async () => void (await demo.stop()));
  const { hostname, port } = new URL(demo.url);
  expect(hostname).toBe('127.0.0.1');
  await expect(startDemo({ PORT: ` ${port}\n` })).rejects.toThrow(
    new RegExp(`Exit code 1: .*Port ${port} is taken.*PORT=0 npm start`),
  );

  const page = await openPage();
  await page.goto(`${demo.url}/kiosk`);
  expect(await demo.stop()).toBe(0);
});

const KEYED = { MIDTRANS_SERVER_KEY: 'not-a-key' };

test.each([
  [{ PORT: 'eighty' }, 'PORT must be a number'],
  [{ ...KEYED, MIDTRANS_ENVIRONMENT: 'live' }, 'MIDTRANS_ENVIRONMENT must be'],
  [{ ...KEYED, PAY_PUBLIC_URL: 'shop.example/pay' }, 'PAY_PUBLIC_URL must'],
])('refuses %o', async (env, message) => {
  await expect(startDemo(env)).rejects.toThrow(message);
});

async function startWithKey(env: object = {}) {
  const sandbox = await startSandbox();
  const folder = mkdtempSync(join(tmpdir(), 'demo-'));
  const { serverKey, baseUrl } = sandbox.midtrans;
  const keys = { MIDTRANS_SERVER_KEY: `${serverKey}\r\n`, MIDTRANS_BASE_URL: baseUrl };
  const demo = await startDemo({ ...keys, ...env }, folder);
  onTestFinished(async () => {
    await demo.stop();
    await sandbox.close();
    rmSync(folder, { recursive: true });
  });
  const page = await openPage({ baseURL: demo.url });
  await page.goto('/');
  await press(page, 'Check out');
  await pick(page, 'QRIS');
  return { sandbox, demo, page, code: (await scan(page))! };
}

test('with a Midtrans key it pays through that account, and has no controls', async () => {
  const { sandbox, demo, page, code } = await startWithKey();
  expect(await page.getByRole('complementary').count()).toBe(0);
  const [orderId] = /TS-\w+/.exec(await page.title())!;
  expect((await page.request.post(`/orders/${orderId}/sandbox/cancel`)).status()).toBe(404);
  expect((await page.request.get('/providers/xendit')).status()).toBe(404);

  await sandbox.pay(code);
  await seePaid(page);
  expect(demo.output()).toContain('Midtrans’s sandbox');
  expect(demo.output()).not.toContain(sandbox.midtrans.serverKey);
});

test('PAY_PUBLIC_URL is where Midtrans is told to send webhooks', async () => {
  // An origin that this test owns. Its answers do not matter.
  const tunnel = await startSandbox();
  onTestFinished(() => tunnel.close());
  const { sandbox, code } = await startWithKey({ PAY_PUBLIC_URL: `${tunnel.url}/` });
  expect(sandbox.payment(code).webhookUrl).toBe(`${tunnel.url}/pay/webhooks/midtrans`);
});
