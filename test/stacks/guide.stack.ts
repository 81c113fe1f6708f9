// Follows docs/guide as its reader does, with each block added to the file that it names.
import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { press, qrCode, seePaid, useBrowser } from '../e2e/support/browser.js';
import { App } from './support/app.js';
import { blocksOf } from './support/blocks.js';
import { showQr, simulatePayment } from './support/buyer.js';

const openPage = useBrowser();
const blocks = readdirSync('docs/guide').flatMap((page) => blocksOf(`docs/guide/${page}`));
let app: App;
beforeAll(async () => {
  app = await App.install('examples/express');
  for (const name of ['pay.js', 'shop.js']) {
    const parts = blocks.filter(({ file }) => file === name);
    app.write(name, parts.map(({ code }) => code).join('\n'));
  }
});

async function openShop() {
  app.remove('pay-elements.sandbox.db');
  const server = await app.serve('node shop.js');
  async function open(path) {
    const page = await openPage();
    await page.goto(server.origin + path);
    return page;
  }
  return { ...server, open, read: async (path) => (await fetch(server.origin + path)).text() };
}

test('its shop takes a payment, in its own page and by a link, and the commands find it', async () => {
  const shop = await openShop();
  const page = await openPage();
  const { orderId } = await showQr(page, shop);
  await simulatePayment(page);
  await expect.poll(shop.output).toContain(`session.paid ${orderId}`);

  await showQr(page, shop, new URL(await shop.read('/link')).pathname);
  await simulatePayment(page);

  expect(JSON.parse(await shop.read('/ready'))).toHaveProperty('dueJobs');
  expect(await app.run(`pay-elements order ${orderId} --sandbox`)).toContain(': paid 150000 IDR');
});

test('its staff accept a short payment, and the buyer gets a receipt', async () => {
  const shop = await openShop();
  const buyer = await shop.open('/underpay');
  await buyer.getByRole('link', { name: 'Contact the shop' }).waitFor();
  await expect.poll(shop.output).toContain('payment.unexpected');

  const staff = await shop.open('/admin');
  await staff.locator('[part~=cases] [part~=row]').click();
  await press(staff, 'Confirm');
  await staff.getByRole('button', { name: /^Accept Rp/ }).click();
  await seePaid(buyer);
});

test('its till shows a sale, and tells the cashier that it is paid', async () => {
  const shop = await openShop();
  const [display, cashier] = [await shop.open('/display'), await shop.open('/cashier')];
  await shop.read('/sale');
  await qrCode(display).waitFor();
  await press(display, 'Simulate payment');
  await cashier.locator('[part~=sale]').getByText('Paid').first().waitFor();
});
