import type { Page } from 'playwright';
import { describe, expect, test } from 'vitest';
import { overflowing, PHONE, pick, press, qrCode, scan, see, seePaid } from './support/browser.js';
import { answerAndReturn, control, expectEvents, useDemo } from './support/demo.js';

const { newVisitor, visit, checkOut } = useDemo();

const FRONTENDS = ['/', '/script-tag', '/react', '/vue'];
const card = (page: Page) => page.locator('#checkout [part=base]:visible').first();

async function chooseLanguage(page: Page, name: string) {
  await page.locator('.languages summary').click();
  await page.getByRole('link', { name }).click();
}

describe('language', () => {
  test.each([
    ['id-ID,id;q=0.9,en;q=0.8', 'id'],
    ['in-ID', 'id'],
    ['jv,en;q=0.5,id;q=0.8', 'id'],
    ['pt-PT', 'pt-BR'],
    ['ar-IQ', 'ar'],
    ['fr', 'en'],
    ['*', 'en'],
  ])('a browser that asks for %s gets %s', async (asked, tag) => {
    const { request } = await newVisitor();
    const response = await request.get('/', { headers: { 'accept-language': asked } });
    expect(await response.text()).toContain(`<html lang="${tag}"`);
  });

  test('an Indonesian phone shops and pays in Indonesian', async () => {
    const page = await visit('/', { ...PHONE, locale: 'id-ID' });
    await see(page, 'Biji kopi Gayo');
    await press(page, 'Lanjut bayar');
    await see(page, 'Pesanan Anda');
    await pick(page, 'QRIS');
    await press(page, 'Pay in the sandbox');
    await see(page, 'Pembayaran berhasil');
  });

  test.each(FRONTENDS)('on %s a choice is near the top, and outlives a reload', async (path) => {
    const page = await checkOut(path, PHONE);
    const orderPage = page.url();
    expect((await page.locator('.languages').boundingBox())!.y).toBeLessThan(60);
    await chooseLanguage(page, 'العربية');
    await see(page, 'طلبك');
    await page.reload();
    expect(page.url()).toBe(orderPage);
    await expect.poll(() => card(page).getAttribute('lang')).toBe('ar');
    expect(await card(page).getAttribute('dir')).toBe('rtl');
  });

  test('a choice wins over the phone’s, also on the way back from a wallet', async () => {
    const page = await checkOut('/', PHONE);
    const orderPage = page.url();
    await chooseLanguage(page, 'Indonesia');
    await see(page, 'Pesanan Anda');
    await pick(page, 'GoPay');
    await page.getByRole('link', { name: /GoPay/ }).click();
    await answerAndReturn(page, 'Pay', orderPage);
    await see(page, 'Pembayaran berhasil');
  });

  test('the switch never leads off the demo', async () => {
    const page = await visit('/');
    const { headers } = await fetch(`${page.url()}/elsewhere?lang=id`, { redirect: 'manual' });
    expect(headers.get('location')).toBe('/elsewhere');
  });
});

describe.each(['light', 'dark'] as const)('on a %s device', (colorScheme) => {
  const isDark = (colour: string) => Number(/\d+/.exec(colour)![0]) < 128;

  test.each(FRONTENDS)('%s follows it, whatever the checkout’s theme', async (path) => {
    const page = await checkOut(path, { colorScheme });
    await see(page, 'Choose how to pay');
    const dark = colorScheme === 'dark';
    for (const theme of ['auto', 'light', 'dark']) {
      const host = page.locator('pay-checkout, pay-session');
      await host.evaluate((element, theme) => element.setAttribute('theme', theme), theme);
      for (const box of [page.locator('body'), card(page)]) {
        const style = await box.evaluate((element) => ({ ...getComputedStyle(element) }));
        expect([isDark(style.backgroundColor), isDark(style.color)], theme).toEqual([dark, !dark]);
      }
    }
  });
});

test.each(['en', 'id', 'ar', 'pt-BR'])(
  'at 320 px with text at twice the size, no page in %s is wider than the screen',
  async (locale) => {
    const page = await newVisitor({ viewport: { width: 320, height: 568 }, locale });
    const browser = await page.context().newCDPSession(page);
    await browser.send('Page.setFontSizes', { fontSizes: { standard: 32, fixed: 26 } });
    async function expectToFit() {
      const sizes = await page.evaluate(() => [
        getComputedStyle(document.body).fontSize,
        document.documentElement.scrollWidth,
      ]);
      expect.soft(sizes, page.url()).toEqual(['32px', 320]);
      expect.soft(await overflowing(page), page.url()).toEqual([]);
    }
    for (const path of ['/kiosk', '/flows/saved-methods', '/providers/wayl', '/nowhere', '/']) {
      await page.goto(path);
      await expectToFit();
    }
    await page.locator('.languages summary').click();
    await expectToFit();
    await page.locator('#check-out').click();
    await page.locator('[part~=methods]').waitFor();
    await expectToFit();
    await page.context().clearCookies();
    await page.reload();
    await page.locator('#outcome').waitFor();
    await expectToFit();
  },
);

describe('an order’s page in another browser', () => {
  test('tells the phone that paid a desktop’s code, and gives it nothing to pay with', async () => {
    const desktop = await checkOut();
    const token = (await desktop.locator('pay-checkout').getAttribute('token'))!;
    await pick(desktop, 'GoPay');
    const phone = await newVisitor(PHONE);
    await phone.goto((await scan(desktop))!);
    await answerAndReturn(phone, 'Pay', desktop.url());
    await seePaid(phone);
    const source = await (await phone.request.get(phone.url())).text();
    expect(source).not.toContain(token);
    expect(source).not.toMatch(/ps_[\da-f]{24}|<pay-/);
    const contact = phone.getByRole('link', { name: 'Contact the shop' });
    expect(await contact.getAttribute('href')).toBe('mailto:halo@toko.example');
  });

  test('tells of money that paid nothing, and leads with the shop’s contact', async () => {
    const desktop = await checkOut();
    await pick(desktop, 'BCA');
    await control(desktop, 'Wrong amount');
    const phone = await visit(desktop.url(), PHONE);
    await phone.getByText(/^Rp\s75\.000 arrived/).waitFor();
    const links = await phone.locator('.outcome a').allInnerTexts();
    expect(links).toEqual(['Contact the shop', 'Back to the shop']);
  });

  test('follows a payment that is heard of later, and is not found by the order’s number', async () => {
    const desktop = await checkOut();
    await pick(desktop, 'QRIS');
    const phone = await visit(desktop.url(), PHONE);
    await see(phone, 'Payment not confirmed yet');
    await control(desktop, 'Pay');
    await seePaid(phone);

    const orderId = await desktop.locator('#sandbox').getAttribute('data-order');
    expect((await phone.request.get(`/orders/${orderId}`)).status()).toBe(404);
    expect((await phone.request.post(`/orders/${orderId}/sandbox/refund`)).status()).toBe(404);
  });
});

describe('the panel', () => {
  async function showQris() {
    const page = await checkOut();
    await pick(page, 'QRIS');
    await qrCode(page).waitFor();
    return page;
  }
  const sessionIs = (page: Page, status: string) =>
    page.locator(`pay-checkout[status=${status}]`).waitFor();

  test('expires a session, whose code is then paid late, and the next order has its full time', async () => {
    const page = await showQris();
    await control(page, 'Expire the session');
    await sessionIs(page, 'expired');
    await page.locator('#events').getByText('session.expired').waitFor();
    await control(page, 'Pay late');
    await seePaid(page);

    const next = await showQris();
    expect(await next.locator('#checkout .timer').innerText()).toMatch(/1[45]:\d\d/);
    await control(next, 'Pay');
    await seePaid(next);
  });

  test('pays a canceled order’s code, and the way back leads to the storefront', async () => {
    const page = await showQris();
    await control(page, 'Cancel');
    await control(page, 'Pay late');
    await page.locator('#events').getByText('after_cancel').waitFor();
    await expectEvents(page, 'session.canceled', 'payment.unexpected');
    await page.getByRole('heading', { name: /^Rp\s150\.000 received$/ }).waitFor();
    await page.getByRole('link', { name: 'Back to the shop' }).click();
    await see(page, 'Good coffee, from the islands to your door.');
  });

  test('pays an earlier code, and then the latest as well', async () => {
    const page = await showQris();
    await press(page, 'Change method');
    await pick(page, 'BCA');
    await control(page, 'Pay an earlier code');
    await seePaid(page);
    await control(page, 'Pay late');
    await page.locator('#events').getByText('duplicate').waitFor();
    await expectEvents(page, 'session.paid', 'payment.unexpected');
  });
});

test.each([
  ['sx-digital-pay', 'en', /^SX Digital Pay takes orders of \$25\.01 or more\./],
  ['paylater', 'id', /^PayLater menerima pesanan mulai QAR\s300\./],
])(
  'under %s’s minimum the buyer reads the limit, and keeps the basket',
  async (name, locale, words) => {
    const page = await visit(`/providers/${name}`, { ...PHONE, locale });
    const drippers = page.locator('[name=dripper]');
    await drippers.fill('0');
    await page.locator('#check-out').click();
    const refusal = page.locator('#refusal');
    expect(await refusal.innerText()).toMatch(words);
    expect(await drippers.inputValue()).toBe('0');
    await page.waitForLoadState();
    await drippers.fill('1');
    expect(await refusal.count()).toBe(0);
    await page.locator('#check-out').click();
    await page.waitForURL(/\/orders\//);
  },
);

describe('an order that changes', () => {
  test('the buyer goes back, adds a cup, and pays the one order once', async () => {
    const page = await checkOut();
    const orderPage = page.url();
    await pick(page, 'QRIS');
    await qrCode(page).waitFor();
    await page.getByRole('link', { name: 'Change the basket' }).click();
    await press(page, 'One more: Morning cup');
    await press(page, 'Check out');
    await page
      .getByText(/The amount has changed. It was Rp.150.000/)
      .first()
      .waitFor();
    expect(page.url()).toBe(orderPage);
    await pick(page, 'QRIS');
    expect(await scan(page)).toContain('5406198000');
    await control(page, 'Pay');
    await seePaid(page);
    await expectEvents(page, 'session.paid');
    await page.getByRole('link', { name: 'Keep shopping' }).click();
    await press(page, 'Check out');
    await page.waitForURL((url) => url.pathname.startsWith('/orders/') && url.href !== orderPage);
  });

  test('someone else pays by the link, and the buyer’s page follows', async () => {
    const page = await checkOut('/', PHONE);
    await page.getByText('Send a payment link').click();
    await press(page, 'Copy link');
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await overflowing(page)).toEqual([]);
    await page.screenshot({ path: 'test-results/links/demo.png', fullPage: true });
    const friend = await visit(await page.getByLabel('Payment link').inputValue(), PHONE);
    await pick(friend, 'QRIS');
    await qrCode(friend).waitFor();
    await press(page, 'Pay in the sandbox');
    await seePaid(friend);
    await seePaid(page);
  });
});
