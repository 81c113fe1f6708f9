// A provider that adds a fee for the buyer and cannot cancel, as the buyer meets it.
import axe from 'axe-core';
import { mkdirSync } from 'node:fs';
import { tripay } from 'pay-elements/providers/tripay';
import type { Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { checkout, SCRIPT, Shop } from './pages/shop.js';
import { overflowing, PHONE, pick, press, qrCode, see, seePaid } from './support/browser.js';

const shop = new Shop();
beforeAll(async () => {
  const merchant = { name: 'Kopi Contoh', contactUrl: 'mailto:halo@kopi.example' };
  await shop.start([], merchant, (sandbox) => [tripay(sandbox.tripay)]);
  shop.sandbox.tripay.controls.chargeBuyers();
});
afterEach(() => shop.reset());
afterAll(() => shop.stop());

const SMALL = { ...PHONE, viewport: { width: 320, height: 720 } };
const FOLDER = 'test-results/buyer-fee';

const shown = async (page: Page, part: string) =>
  (await page.locator(`[part=${part}]:visible`).allInnerTexts()).map((text) =>
    text.replace(/\s/g, ' '),
  );

async function look(page: Page, name: string) {
  mkdirSync(FOLDER, { recursive: true });
  await page.screenshot({ path: `${FOLDER}/${name}.png`, animations: 'disabled' });
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate(
    'axe.run({ runOnly: ["wcag2a", "wcag2aa"], rules: { "document-title": { enabled: false } } })',
  )) as axe.AxeResults;
  expect([await overflowing(page), violations.map(({ id }) => id)]).toEqual([[], []]);
}

async function printed(page: Page, button: string) {
  await page.evaluate(() => void (window.print = () => dispatchEvent(new Event('beforeprint'))));
  await press(page, button);
  return page
    .locator('pay-slip article')
    .evaluate((slip) => slip.textContent!.replace(/\s+/g, ' '));
}

test('each screen has the sum that the bank asks for, with the fee named once', async () => {
  const order = await shop.order('qris', 'va_bri', 'dana');
  const page = await shop.open(SCRIPT + checkout(order), undefined, SMALL);
  await see(page, 'Choose how to pay');
  expect([await shown(page, 'amount'), await shown(page, 'fee')]).toEqual([['Rp 150.000'], []]);

  await pick(page, 'BRI');
  await expect.poll(() => shown(page, 'amount')).toEqual(['Rp 154.250', 'Rp 154.250']);
  expect(await shown(page, 'fee')).toEqual(['Includes a payment fee of Rp 4.250.']);
  expect(await page.locator('[part=instructions]').textContent()).not.toContain('150.000');
  await look(page, 'number');
  expect(await printed(page, 'Print')).toMatch(/154\.250.*Payment fee \(included\) ?Rp 4\.250/);

  await press(page, 'Change method');
  expect((await shown(page, 'notice'))[0]).toContain('cannot be canceled, so it can still be paid');
  await look(page, 'change');
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  await expect.poll(() => shown(page, 'amount')).toEqual(['Rp 151.800']);
  await look(page, 'qris');
  const saved = page.waitForEvent('download');
  await press(page, 'Save QR image');
  await (await saved).saveAs(`${FOLDER}/picture.png`);

  await shop.settle(order);
  await seePaid(page);
  expect([await shown(page, 'amount'), await shown(page, 'fee')]).toEqual([
    ['Rp 151.800'],
    ['Includes a payment fee of Rp 1.800.'],
  ]);
  await look(page, 'receipt');
  expect(await printed(page, 'Print receipt')).toMatch(
    /151\.800.*Payment fee \(included\) ?Rp 1\.800/,
  );
});

test('a link has it before any script runs', async () => {
  const { url } = await shop.order('qris');
  const page = await shop.newPage({ ...SMALL, javaScriptEnabled: false, locale: 'id-ID' });
  await page.goto(url);
  expect([await shown(page, 'amount'), await shown(page, 'fee')]).toEqual([
    ['Rp 151.800'],
    ['Sudah termasuk biaya pembayaran Rp 1.800.'],
  ]);
});

test('a till has it beside the code', async () => {
  const order = await shop.order('qris');
  const viewport = { width: 480, height: 320 };
  const page = await shop.open(
    `<body style="margin:0">${SCRIPT}${checkout(order, 'kiosk')}`,
    undefined,
    { viewport },
  );
  await qrCode(page).waitFor();
  expect([await shown(page, 'amount'), await shown(page, 'fee')]).toEqual([
    ['Rp 151.800'],
    ['Includes a payment fee of Rp 1.800.'],
  ]);
  await look(page, 'till');
  expect(await overflowing(page, { downwards: true })).toEqual([]);
});
