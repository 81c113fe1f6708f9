// examples/php-backend, with nothing but PHP between a browser and Midtrans's simulator.
import { spawn } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { freePort } from '../support/postgres.mjs';
import { schemaErrors } from '../support/view-schema.js';
import { PHONE, press, scan, seePaid, useBrowser } from './support/browser.js';

const openPage = useBrowser();
const folder = mkdtempSync(join(tmpdir(), 'pay-php-backend-'));
let [url, log] = ['', ''];
let sandbox: Sandbox;
let php: ReturnType<typeof spawn>;

beforeAll(async () => {
  sandbox = await startSandbox();
  url = `http://127.0.0.1:${await freePort()}`;
  copyFileSync('examples/php-backend/index.php', join(folder, 'index.php'));
  copyFileSync('dist/pay-elements.js', join(folder, 'pay-elements.js'));
  const { serverKey, baseUrl } = sandbox.midtrans;
  const settings = {
    MIDTRANS_SERVER_KEY: serverKey,
    MIDTRANS_BASE_URL: baseUrl,
    SHOP_URL: url,
    ORDERS_FOLDER: folder,
  };
  php = spawn('php', ['-S', new URL(url).host, 'index.php'], {
    cwd: folder,
    env: { PATH: process.env.PATH, ...settings },
  });
  php.stderr!.on('data', (part) => (log += part));
  await vi.waitFor(() => fetch(url), 10_000);
});
afterAll(async () => {
  php?.kill();
  await sandbox?.close();
  rmSync(folder, { recursive: true });
});

async function buy() {
  const page = await openPage(PHONE);
  await page.goto(url);
  const polled = page.waitForResponse(`${url}/pay/session`);
  await press(page, 'Buy a bag of coffee');
  expect(schemaErrors(await (await polled).json())).toEqual([]);
  const { reference } = sandbox.payment((await scan(page))!);
  return { page, reference, shipments: () => log.split(`Ship ${reference}`).length - 1 };
}

test('a buyer pays its QRIS, and the goods go out once', async () => {
  const { page, reference, shipments } = await buy();
  mkdirSync('test-results/php-backend', { recursive: true });
  await page.screenshot({ path: 'test-results/php-backend/code.png' });
  await sandbox.pay(reference);
  await seePaid(page);
  expect(await sandbox.repeatWebhook(reference)).toBe(200);
  await page.reload();
  await seePaid(page);
  await page.screenshot({ path: 'test-results/php-backend/paid.png', animations: 'disabled' });
  expect(shipments()).toBe(1);
  expect(log).not.toMatch(/PHP (Warning|Notice|Deprecated|Fatal)/);
});

test('a forged or edited webhook pays nothing, and "I have paid" finds a lost one', async () => {
  const { page, reference, shipments } = await buy();
  await sandbox.idle();
  const [pending] = sandbox.webhooks(reference);
  const edited = pending.body.replace('"pending"', '"settlement"');
  const forged = edited.replace('"201"', '"200"');
  expect([
    await sandbox.sendWebhook({ ...pending, body: edited }),
    await sandbox.sendWebhook({ ...pending, body: forged }),
  ]).toEqual([200, 401]);
  expect(shipments()).toBe(0);

  await sandbox.pay(reference, { webhook: 'drop' });
  await press(page, 'I have paid');
  await seePaid(page);
  await expect.poll(shipments).toBe(1);
});

test('too little money ships nothing', async () => {
  const { reference, shipments } = await buy();
  await sandbox.pay(reference, { amount: 15_000 });
  expect([sandbox.webhooks(reference).at(-1)!.replies, shipments()]).toEqual([[200], 0]);
});
