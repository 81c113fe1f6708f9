// A shop's copy of the script and its server are not upgraded at the same moment.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildRelease, hasRelease } from '../support/release.mjs';
import { PHONE, pick, press, scan, see, seePaid, useBrowser } from './support/browser.js';
import { openPlainSite } from './support/plain-site.mjs';

const openPage = useBrowser();

const releasedDist = () => join(buildRelease(), 'dist');

async function releasedServer() {
  const load = (path: string) => import(pathToFileURL(join(releasedDist(), path, 'index.js')).href);
  const modules = await Promise.all(['server', 'providers/midtrans', 'stores/sqlite'].map(load));
  return { library: Object.assign({}, ...modules) };
}

const releasedScript = async () => ({
  scripts: releasedDist(),
  options: { merchant: { name: 'Kopi Contoh' } },
});

describe.skipIf(!hasRelease).each([
  ['the released script with this server', releasedScript],
  ['this script with the released server', releasedServer],
])('%s', (_name, versions) => {
  let site: Awaited<ReturnType<typeof openPlainSite>>;
  beforeAll(async () => void (site = await openPlainSite(await versions())));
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
