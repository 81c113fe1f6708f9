import type { BrowserContextOptions, Page } from 'playwright';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFile } from '../stores/databases.js';
import { startDemo } from './support/demo-process.mjs';
import { overflowing, PHONE, press, qrCode, see, seePaid } from './support/browser.js';
import { control, expectEvents, providerCode, useDemo } from './support/demo.js';
import { openPlainSite } from './support/plain-site.mjs';
import { readQr } from './support/read-qr.mjs';

const { newVisitor, visit } = useDemo();

const SIZES = [
  [480, 320],
  [320, 480],
  [800, 480],
  [720, 720],
  [1024, 600],
  [768, 1024],
  [1920, 1080],
  [1080, 1920],
];

/** The display is another device: it shares no cookie with the cashier. */
async function openCounter(options?: BrowserContextOptions, prepare?: (display: Page) => unknown) {
  const cashier = await visit('/kiosk');
  const link = cashier.getByRole('link', { name: 'Open it in a window of its own' });
  const display = await newVisitor({ viewport: { width: 800, height: 480 }, ...options });
  await prepare?.(display);
  await display.goto((await link.getAttribute('href'))!);
  await see(display, 'Toko Sandbox');
  return { cashier, display };
}

async function ringUp(cashier: Page, ...keys: string[]) {
  for (const key of keys) await press(cashier, key);
  await press(cashier, 'Charge');
  await cashier.locator('#amount:placeholder-shown').waitFor();
}

const seeSale = (cashier: Page, hasText: RegExp) =>
  cashier.locator('pay-payments [part=sale]', { hasText }).waitFor();

/** Nobody scrolls a display, so the code is read from the screen as it stands. */
async function readScreen(display: Page) {
  await qrCode(display).waitFor();
  return readQr(await display.screenshot());
}

test('the keypad drives the display from idle to paid and back, with a chime', async () => {
  const { cashier, display } = await openCounter({}, (page) =>
    page.addInitScript(() => {
      const noted: string[] = ((window as any).noted = []);
      navigator.wakeLock.request = async () => (noted.push('awake'), { release() {} }) as any;
      AudioContext.prototype.resume = async () => void noted.push('chime');
    }),
  );
  await ringUp(cashier, '2', '5', '7', 'Delete a digit', '000');
  expect(await readScreen(display)).toBe(await providerCode(cashier));
  expect(await display.locator('[part=amount]').innerText()).toMatch(/^Rp\s25\.000$/);

  await control(cashier, 'Pay');
  await seePaid(display);
  await seeSale(cashier, /25\.000\s*Paid/);
  await display.getByText('Pay here with QRIS').waitFor();
  expect(await display.evaluate(() => (window as any).noted)).toEqual(['awake', 'chime']);
});

test('a static QRIS is paid only when the cashier confirms', async () => {
  const { cashier, display } = await openCounter();
  await cashier.getByLabel('Static QRIS').check();
  await ringUp(cashier, '1', '8', '000');
  expect(await readScreen(display)).toContain('540518000');
  await display.getByText('then show the cashier').waitFor();
  expect(await display.locator('pay-checkout').getAttribute('status')).toBe('open');
  await cashier.reload();
  expect(await cashier.getByLabel('Static QRIS').isChecked()).toBe(true);
  await press(cashier, 'I see the money: confirm');
  await cashier.getByRole('button', { name: /^Accept Rp/ }).click();
  await seePaid(display);
  await expectEvents(cashier, 'session.paid');
});

test('the cashier cannot confirm a provider’s code, and a sale that leaves the screen is canceled', async () => {
  const { cashier, display } = await openCounter();
  await ringUp(cashier, '5', '000');
  await qrCode(display).waitFor();
  const orderId = await cashier.locator('#sandbox').getAttribute('data-order');
  const confirmed = await cashier.request.post(`/kiosk/sales/${orderId}/confirm`, { data: {} });
  expect(confirmed.status()).toBe(409);

  await press(cashier, 'Clear the sale');
  await display.getByText('Pay here with QRIS').waitFor();
  const state = async () => (await cashier.request.get(`/orders/${orderId}/sandbox`)).json();
  await expect.poll(async () => (await state()).events[0]?.type).toBe('session.canceled');
});

test('a code that expires is replaced with no tap', async () => {
  const { cashier, display } = await openCounter();
  await ringUp(cashier, '5', '000');
  const first = await readScreen(display);
  await control(cashier, 'Expire');
  await expect.poll(() => providerCode(cashier)).not.toBe(first);
  await expect.poll(() => readScreen(display)).toBe(await providerCode(cashier));
});

test('at every size the code is large and readable, and nothing overflows', async () => {
  const { cashier, display } = await openCounter();
  await display.locator('pay-checkout').evaluate((till) => till.setAttribute('idle-after', '0'));
  async function atEverySize(check: (shortSide: number, size: string) => Promise<void>) {
    for (const [width, height] of SIZES) {
      const size = `${width}×${height}`;
      await display.setViewportSize({ width, height });
      expect.soft(await overflowing(display, { downwards: true }), size).toEqual([]);
      const filled = await display.locator('pay-checkout').boundingBox();
      expect.soft(filled, size).toEqual({ x: 0, y: 0, width, height });
      await check(Math.min(width, height), size);
    }
  }

  await atEverySize(() => display.getByText('Pay here with QRIS').waitFor());
  // The largest QRIS payment, for the widest amount.
  await ringUp(cashier, '1', '0', '000', '000');
  await qrCode(display).waitFor();
  const code = await providerCode(cashier);
  await atEverySize(async (shortSide, size) => {
    expect.soft(await readScreen(display), size).toBe(code);
    expect
      .soft((await qrCode(display).boundingBox())!.width, size)
      .toBeGreaterThan(shortSide * 0.45);
  });
  await control(cashier, 'Pay');
  await seePaid(display);
  await atEverySize(() => seePaid(display));
});

test.each([
  ['va_bca', '[part=number] span'],
  ['va_mandiri', '[part=number] span'],
  ['gopay', '[part=qr]'],
])('with %s alone it goes straight there, and that fits every size too', async (method, part) => {
  const site = await openPlainSite();
  onTestFinished(() => site.close());
  const { token } = await site.newSession({ methods: [method] });
  const display = await newVisitor();
  await display.goto(
    site.publish(`<script src="${site.scriptUrl}"></script>
      <pay-checkout kiosk endpoint="${site.endpoint}" token="${token}"></pay-checkout>`),
  );
  await display.locator(part).first().waitFor();
  for (const [width, height] of SIZES) {
    await display.setViewportSize({ width, height });
    expect.soft(await overflowing(display, { downwards: true }), `${width}×${height}`).toEqual([]);
  }
});

test('says when it is offline, and catches up unaided', async () => {
  const { cashier, display } = await openCounter({ viewport: { width: 480, height: 320 } });
  await ringUp(cashier, '9', '000');
  const code = await readScreen(display);

  await display.context().setOffline(true);
  await display.locator('[part=notice]', { hasText: 'No connection' }).waitFor();
  expect.soft(await overflowing(display, { downwards: true })).toEqual([]);
  expect(await readScreen(display)).toBe(code);
  await display.context().setOffline(false);
  await display.locator('[part=notice]').waitFor({ state: 'detached' });

  await display.context().setOffline(true);
  await display.locator('[part=notice]').waitFor();
  await control(cashier, 'Pay');
  await seeSale(cashier, /9\.000\s*Paid/);
  await display.context().setOffline(false);
  await seePaid(display);

  await ringUp(cashier, '7', '000');
  expect(await readScreen(display)).toBe(await providerCode(cashier));
});

test('the keypad reads an amount as it is meant, or says what is wrong with it', async () => {
  const { cashier } = await openCounter();
  const charge = async (typed: string) => {
    await cashier.locator('#amount').fill('');
    await cashier.locator('#amount').pressSequentially(typed);
    await cashier.keyboard.press('Enter');
  };
  await charge('25.000,00');
  await seeSale(cashier, /^\s*Current sale\s*Rp\s25\.000\s*Not paid/);
  for (const key of ['2', '6', '000']) await press(cashier, key);
  await cashier.keyboard.press('Enter');
  await seeSale(cashier, /^\s*Current sale\s*Rp\s26\.000\s*Not paid/);
  await charge('25,000');
  await cashier.getByText('Enter whole rupiah').waitFor();
  await charge('15.000.000');
  await cashier.getByText(/at most Rp\s10\.000\.000/).waitFor();
});

test('a Charge whose reply was lost shows on both screens, and is the same sale when repeated', async () => {
  const { cashier, display } = await openCounter();
  await cashier.route('/kiosk/sales', (route) => route.fetch().then(() => route.abort()), {
    times: 1,
  });
  for (const key of ['7', '000', 'Charge']) await press(cashier, key);
  await cashier.getByText('The demo does not answer').waitFor();
  await seeSale(cashier, /7\.000\s*Not paid yet\s*Order POS-/);
  const code = await readScreen(display);
  await ringUp(cashier);
  expect([await providerCode(cashier), await readScreen(display)]).toEqual([code, code]);
});

test('on a phone, Charge brings the code and Confirm on screen, and a failed Confirm is told there', async () => {
  const cashier = await visit('/kiosk', { ...PHONE, viewport: { width: 360, height: 640 } });
  await cashier.getByLabel('Static QRIS').check();
  await ringUp(cashier, '8', '000');
  expect(await readScreen(cashier)).toContain('54048000');
  await cashier.route(/confirm$/, (route) => route.abort(), { times: 1 });
  await cashier.locator('#confirm-here').click();
  await cashier.locator('pay-dialog').getByText('The demo does not answer').click();
  await cashier.screenshot({ path: 'test-results/till/demo-phone.png' });
  await cashier.locator('#confirm-here').click();
  await seePaid(cashier);
});

test('the display and its sale outlive a restart of the demo', async () => {
  const env = { TILL_FILE: temporaryFile(), PORT: '0' };
  let demo = await startDemo(env);
  onTestFinished(async () => void (await demo.stop()));
  const cashier = await newVisitor({ baseURL: demo.url });
  await cashier.goto('/kiosk');
  const display = cashier.frameLocator('iframe');
  await ringUp(cashier, '6', '2', '000');
  await display.locator('[part=qr]').waitFor();
  await demo.stop();
  await display.getByText('No connection').first().waitFor();
  demo = await startDemo({ ...env, PORT: new URL(demo.url).port });
  await ringUp(cashier, '6', '3', '000');
  await display.locator('pay-qris', { hasText: '63.000' }).locator('[part=qr]').waitFor();
  await cashier.getByText('The display is showing this sale.').waitFor();
  await seeSale(cashier, /63\.000[^]*Before it: Rp\s62\.000/);
  await cashier.screenshot({ path: 'test-results/till/demo.png' });
});
