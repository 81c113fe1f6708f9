// The staff's and the till's screens, on a real server and a simulated Midtrans.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { midtrans } from 'pay-elements/providers/midtrans';
import { startSandbox } from 'pay-elements/sandbox';
import { createPayServer } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';

async function withShop(use) {
  const sandbox = await startSandbox();
  const http = createServer((request, response) => pay.node(request, response));
  await once(http.listen(0, '127.0.0.1'), 'listening');
  const pay = await createPayServer({
    publicUrl: `http://127.0.0.1:${http.address().port}/pay`,
    providers: [midtrans(sandbox.midtrans)],
    store: sqlite(':memory:'),
    merchant: { name: 'Toko Contoh' },
    logger: { info() {}, warn() {}, error: console.error },
    onEvent() {},
  });
  /** Gives the reference of the order's new attempt. */
  async function start(orderId, amount, method, more) {
    const { id } = await pay.createSession({ orderId, amount, currency: 'IDR', ...more });
    await pay.startAttempt(id, { method });
    return (await pay.getSession(id)).attempt.reference;
  }
  try {
    return await use({ pay, sandbox, start });
  } finally {
    await pay.close();
    await sandbox.close();
    http.close().closeAllConnections();
  }
}

export const staffScreens = (openPage) =>
  withShop(async ({ pay, sandbox, start }) => {
    await sandbox.pay(await start('INV-1001', 150000, 'va_bca'));
    const left = await start('INV-1002', 85000, 'qris');
    await sandbox.pay(await start('INV-1002', 85000, 'gopay'));
    await sandbox.pay(await start('INV-1003', 240000, 'qris'));
    await sandbox.pay(await start('INV-1004', 150000, 'va_bri'), { amount: 149000 });
    await sandbox.pay(left, { late: true });

    const page = await openPage(700, 720);
    await page.goto((await pay.staffToken({ by: 'staff-1', can: ['refund', 'confirm'] })).url);
    await page.getByText('Needs attention (2)').waitFor();
    const list = await page.screenshot();
    await page.locator('[part~=cases] [part~=row]', { hasText: 'INV-1002' }).click();
    await page.locator('[part~=story]').waitFor();
    return [list, await page.screenshot()];
  });

export const tillScreens = (openPage) =>
  withShop(async ({ pay, sandbox, start }) => {
    const till = { display: 'till-1', methods: ['qris'] };
    const [display, cashier] = [await openPage(800, 480), await openPage(560, 480)];
    const earlier = await start('T1-0122', 25000, 'qris', till);
    await sandbox.pay(earlier, { webhook: 'drop' });
    await start('T1-0123', 62000, 'qris', { ...till, description: 'Table 4' });

    await display.goto((await pay.displayToken(till.display)).url);
    await cashier.goto((await pay.staffToken({ by: 'cashier-1', display: till.display })).url);
    await display.locator('[part~=qr]').waitFor();
    await cashier.locator('[part~=alarm]').waitFor();
    await cashier.getByText('The display is showing this sale.').waitFor();
    return [await display.screenshot(), await cashier.screenshot()];
  });
