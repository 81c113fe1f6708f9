import { beforeAll, expect, test } from 'vitest';
import { PHONE, useBrowser } from '../e2e/support/browser.js';
import { App } from './support/app.js';
import {
  expectQrWithoutScripts,
  expectSale,
  expectWalletSale,
  showQr,
  simulatePayment,
} from './support/buyer.js';

const openPage = useBrowser();
let app: App;
beforeAll(async () => void (app = await App.install('examples/nuxt')));
const databases = () => app.files().filter((name) => name.endsWith('.db'));

test('the build opens nothing, and the built app starts its jobs and takes a payment', async () => {
  const page = app.read('pages/orders/[id].vue');
  const api = app
    .read('server/api/orders/[id].post.ts')
    .replace(
      /findSession\((.*)\);/,
      "createSession({ orderId: $1, amount: 150000, currency: 'IDR' });",
    );
  app.write('pages/qris/[id].vue', page.replace('/orders/', '/qris/'));
  app.write('server/api/qris/[id].post.ts', api.replace("'IDR'", "'IDR', methods: ['qris']"));
  app.write(
    'pages/plain/[id].vue',
    page
      .replace('/orders/', '/plain/')
      .replace('{ PayEmbed } from ', '')
      .replace(/<PayEmbed .*\/>/, '<pay-checkout endpoint="/pay" :token="data?.token" />'),
  );
  app.write(
    'server/api/plain/[id].post.ts',
    api.replace(/return .*/, 'return { token: session.token };'),
  );
  const built = await app.run('npm run build', { PAY_PUBLIC_URL: 'unset' });
  expect(built).not.toMatch(/pay-elements:|WARN.*pay-elements/);
  expect(databases()).toEqual([]);

  const server = await app.serve('npm start');
  await expect.poll(databases).toEqual(['pay-elements.sandbox.db']);
  await expectQrWithoutScripts(await openPage({ javaScriptEnabled: false }), server, '/qris/A');
  expect((await showQr(await openPage(), server, '/plain/B')).warnings()).toEqual([]);
  await expectSale(await openPage(), server, '/');
  await expectWalletSale(await openPage(PHONE), server);
});

test('in development, an open checkout is paid after a hot reload, by the new code alone', async () => {
  app.remove('pay-elements.sandbox.db');
  const server = await app.serve('npm run dev');
  const page = await openPage();
  const { orderId, shopName, shipments, warnings } = await showQr(page, server);

  // Nuxt starts its server anew, so the simulators have forgotten the code on screen.
  app.edit('server/utils/pay.ts', { 'Ship order': 'Send order', 'Toko Kopi': 'Toko Baru' });
  await expect.poll(shopName, { interval: 500 }).toBe('Toko Baru');
  await simulatePayment(page);
  await expect.poll(shipments).toEqual([`Send order ${orderId}`]);
  expect(warnings()).toEqual([]);
});
