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
beforeAll(async () => void (app = await App.install('examples/next')));
const databases = () => app.files().filter((name) => name.endsWith('.db'));

test('the build opens nothing, and the built app starts its jobs and takes a payment', async () => {
  const page = app
    .read('app/orders/[id]/page.tsx')
    .replace(
      /findSession\((.*)\)\) \?\?/,
      "createSession({ orderId: $1, amount: 150000, currency: 'IDR' })) ??",
    );
  app.write('app/qris/[id]/page.tsx', page.replace("'IDR'", "'IDR', methods: ['qris']"));
  app.write(
    'app/plain/[id]/page.tsx',
    page
      .replace(/<PayEmbed .*\/>/, '<PayCheckout endpoint="/pay" token={session.token} />')
      .replace('PayEmbed', 'PayCheckout'),
  );
  // Options that cannot start, as on a machine that has no secrets.
  const built = await app.run('npm run build', { PAY_PUBLIC_URL: 'unset' });
  expect(built).not.toMatch(/pay-elements[:/]/);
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
  // Each server that runs jobs reads its clock four times a second.
  app.edit('lib/pay.ts', {
    'export const pay': 'const EDITION = {};\nexport const pay',
    'merchant:': 'clock: () => ((globalThis as any).clocks?.add(EDITION), Date.now()), merchant:',
  });
  app.write(
    'app/servers/route.ts',
    `export async function POST() {
      const clocks = ((globalThis as any).clocks = new Set());
      await new Promise((resolve) => setTimeout(resolve, 1000));
      return Response.json(clocks.size);
    }`,
  );
  const server = await app.serve('npm run dev');
  const page = await openPage();
  const { orderId, shopName, shipments, warnings } = await showQr(page, server);

  app.edit('lib/pay.ts', { 'Ship order': 'Send order', 'Toko Kopi': 'Toko Baru' });
  await expect.poll(shopName, { interval: 500 }).toBe('Toko Baru');
  await simulatePayment(page);
  await expect.poll(shipments).toEqual([`Send order ${orderId}`]);
  const servers = async () => (await fetch(`${server.origin}/servers`, { method: 'POST' })).json();
  await expect.poll(servers).toBe(1);
  expect(warnings()).toEqual([]);
});
