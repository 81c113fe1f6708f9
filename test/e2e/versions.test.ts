// A shop's copy of the script and its server are not upgraded at the same moment.
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { importerOf } from '../promises/surface/sources.mjs';
import { opened, useBothStores } from '../stores/databases.js';
import { buildRelease, hasRelease, RELEASES } from '../support/release.mjs';
import { PHONE, pick, press, scan, see, seePaid, useBrowser } from './support/browser.js';
import { openPlainSite } from './support/plain-site.mjs';

const openPage = useBrowser();

async function releasedServer(release: string) {
  const entries = ['./server', './providers/midtrans', './stores/sqlite', './stores/postgres'];
  const modules = await Promise.all(entries.map(importerOf(buildRelease(release))));
  return { library: Object.assign({}, ...modules) };
}

const releasedScript = async (release: string) => ({
  scripts: join(buildRelease(release), 'dist'),
  options: { merchant: { name: 'Kopi Contoh', contactUrl: 'https://shop.example/help' } },
});

const PAIRS = RELEASES.flatMap((release: string) => [
  { name: `the script of ${release} with this server`, release, versions: releasedScript },
  { name: `this script with the server of ${release}`, release, versions: releasedServer },
]);

describe.skipIf(!RELEASES.every(hasRelease)).each(PAIRS)('$name', ({ release, versions }) => {
  let site: Awaited<ReturnType<typeof openPlainSite>>;
  beforeAll(async () => void (site = await openPlainSite(await versions(release))));
  afterAll(() => site?.close());

  async function checkOut(terms: object, attributes: string, device?: object) {
    const items = [{ name: 'Kopi', price: 75000, quantity: 2 }];
    const session = await site.newSession({ items, ...terms });
    const page = await openPage(device);
    await page.goto(
      site.publish(`<script src="${site.scriptUrl}"></script>
        <pay-checkout token="${session.token}" ${attributes}></pay-checkout>`),
    );
    return { session, page };
  }

  test('pays a QRIS from another origin, over the stream, with one attempt', async () => {
    const { session, page } = await checkOut({ methods: ['qris'] }, `endpoint="${site.endpoint}"`);
    const code = await scan(page);
    const payment = await site.paymentOf(session);
    expect(code).toBe(payment.code);
    await expect
      .poll(() =>
        page.locator('pay-checkout').evaluate((checkout: any) => checkout.state.connection),
      )
      .toBe('live');
    await site.sandbox.pay(payment.id);
    await seePaid(page);
    expect((await site.pay.getSession(session.id)).attempts).toHaveLength(1);
  });

  test.runIf(versions === releasedScript)('follows an edit to the new amount', async () => {
    const { session, page } = await checkOut({ methods: ['qris'] }, `endpoint="${site.endpoint}"`);
    await scan(page);
    const terms = { orderId: session.orderId, amount: 175000, currency: 'IDR' };
    const edited = await site.pay.createSession({ ...terms, replace: true });
    await page
      .getByText(/175.000/)
      .first()
      .waitFor();
    await pick(page, 'QRIS');
    expect(await scan(page)).toBe((await site.paymentOf(edited)).code);
  });

  test('tells the buyer of a bad token', async () => {
    const page = await openPage();
    await page.goto(
      site.publish(`<script src="${site.scriptUrl}"></script>
        <pay-checkout endpoint="${site.endpoint}" token="wrong"></pay-checkout>`),
    );
    await see(page, 'This payment link is not valid');
  });

  test('changes from a wallet to a bank on its own origin, by polling, and has steps', async () => {
    const attributes = 'transport="polling" poll-interval="200"';
    const { session, page } = await checkOut({ methods: ['gopay', 'va_bri'] }, attributes, PHONE);
    await pick(page, 'GoPay');
    await page.getByRole('link', { name: 'Continue to GoPay' }).waitFor();
    await press(page, 'Change method');
    await pick(page, 'BRI');
    await page.getByRole('button', { name: 'Copy: Virtual account number' }).waitFor();
    const payment = await site.paymentOf(session);
    expect((await page.locator('[part=number]').innerText()).replace(/\s/g, '')).toBe(payment.code);
    expect(await page.locator('[part=instructions] li').count()).toBeGreaterThan(2);

    // With no webhook, only the script's own refresh can bring the news in time.
    await site.sandbox.pay(payment.id, { webhook: 'drop' });
    await page.locator('pay-checkout').evaluate((checkout: any) => checkout.refresh());
    await seePaid(page);
  });
});

describe.skipIf(!RELEASES.every(hasRelease)).each(useBothStores())('$name', (store) => {
  test.each<string>(RELEASES)(
    'is refused by %s once this version has opened it',
    async (release) => {
      const { library } = await releasedServer(release);
      const releasedStore = library[store.storeAt.name];
      const where = await store.create();
      await (await opened(releasedStore(where))).close();
      await opened(store.storeAt(where));
      await expect(opened(releasedStore(where))).rejects.toMatchObject({ code: 'schema_too_new' });
    },
  );
});
