import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { EmbedOptions } from 'pay-elements/server';
import type { BrowserContextOptions, Page } from 'playwright';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { reaches, useShop } from './pages/shop.js';
import { PHONE } from './support/browser.js';
import { readQr } from './support/read-qr.mjs';

const shop = useShop();
const NONCE = 'c2hvcA+/nonce==';
const ZONE = 'Asia/Jakarta';
const FOOTER = '<footer>Questions?</footer>';
const policy = (sources: string) =>
  `<meta charset="utf-8"><meta http-equiv="content-security-policy" content="default-src 'none'; connect-src 'self'; script-src ${sources}; style-src ${sources}">`;

/** Opens the page with its scripts held back. `takeOver` lets them come. */
async function openHeld(html: string, head?: string, options?: BrowserContextOptions) {
  const page = await shop.newPage({ reducedMotion: 'reduce', timezoneId: ZONE, ...options });
  const refused: string[] = [];
  page.on('console', (line) => /Security Policy/.test(line.text()) && refused.push(line.text()));
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(/pay-elements.*\.js/, (route) => released.then(() => route.continue()));
  await page.goto(shop.publish(html + FOOTER, head), { waitUntil: 'commit' });
  await page.locator('footer').waitFor({ state: 'attached' });
  async function takeOver() {
    release();
    await page.waitForFunction(() =>
      /live|polling|closed/.test(document.querySelector('pay-checkout')!.state?.connection),
    );
  }
  return { page, takeOver, refused };
}

/** Playwright's own screenshot waits for the page to load. */
async function picture(page: Page, name?: string) {
  const devTools = await page.context().newCDPSession(page);
  const png = Buffer.from((await devTools.send('Page.captureScreenshot')).data, 'base64');
  if (name) {
    mkdirSync('test-results/embed', { recursive: true });
    writeFileSync(`test-results/embed/${name.replace(/\W+/g, '-')}.png`, png);
  }
  return png;
}

/** The pixels that differ to the eye, apart from those of the countdown's digits. */
async function changedPixels(page: Page, before: Buffer, after: Buffer) {
  const [a, b] = [PNG.sync.read(before), PNG.sync.read(after)];
  const clock = page.locator('[part=timer] b');
  const box = (await clock.count()) ? await clock.boundingBox() : undefined;
  let changed = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    const [x, y] = [(at / 4) % a.width, Math.floor(at / 4 / a.width)];
    const ticks =
      box &&
      x > box.x - 2 &&
      x < box.x + box.width + 2 &&
      y > box.y - 2 &&
      y < box.y + box.height + 2;
    if (!ticks && [0, 1, 2].some((c) => Math.abs(a.data[at + c] - b.data[at + c]) > 8)) changed++;
  }
  return changed;
}

const layoutShift = (page: Page) =>
  page.evaluate(() => {
    const observer = new PerformanceObserver(() => {});
    observer.observe({ type: 'layout-shift', buffered: true });
    return observer.takeRecords().reduce((sum, entry: any) => sum + entry.value, 0);
  });

type Screen = [
  name: string,
  methods: string[],
  EmbedOptions,
  BrowserContextOptions?,
  then?: 'pay' | 'cancel',
];
const MANY = ['qris', 'gopay', 'shopeepay', 'va_bca', 'va_bni', 'alfamart'];
const SCREENS: Screen[] = [
  ['QRIS on a phone', ['qris'], { lang: 'id' }, PHONE],
  ['QRIS, dark, chosen from many', MANY, { method: 'qris', theme: 'dark' }],
  ['QRIS in Arabic', ['qris'], { lang: 'ar', theme: 'auto' }, { ...PHONE, colorScheme: 'dark' }],
  ['a kiosk', ['qris'], { kiosk: true, lang: 'pt' }, { viewport: { width: 1024, height: 600 } }],
  ['an account number', ['va_bca'], { lang: 'id' }, PHONE],
  ['a barcode', ['alfamart'], {}],
  ['a wallet on a phone', ['gopay'], {}, PHONE],
  ['a wallet on a desktop', ['gopay'], {}],
  ['the picker', MANY, {}, PHONE],
  ['a receipt', ['qris'], {}, PHONE, 'pay'],
  ['a canceled order', ['qris'], {}, {}, 'cancel'],
];

test.each(SCREENS)('%s looks the same before and after the takeover', async (...screen) => {
  const [name, methods, options, device, then] = screen;
  const order = await shop.order(...methods);
  if (then) await shop.embed(order);
  if (then === 'cancel') await shop.pay.cancel(order.id);
  if (then === 'pay') {
    await shop.settle(order);
    await expect.poll(async () => (await shop.pay.getSession(order.id))!.status).toBe('paid');
  }
  const html = await shop.embed(order, { ...options, nonce: NONCE });
  const payments = shop.sandbox.payments().length;
  const { page, takeOver, refused } = await openHeld(html, policy(`'nonce-${NONCE}'`), device);
  const before = await picture(page, `${name} before`);
  // Notes any frame in which the card is not as tall as it was.
  await page.evaluate(() => {
    const heights = ((window as any).heights = new Set());
    (function look() {
      const card = document.querySelector('pay-checkout')!.shadowRoot!.querySelector('.root');
      heights.add(card?.getBoundingClientRect().height);
      requestAnimationFrame(look);
    })();
  });
  await takeOver();

  expect(await changedPixels(page, before, await picture(page, `${name} after`))).toBe(0);
  expect(await page.evaluate(() => (window as any).heights.size)).toBe(1);
  expect(await layoutShift(page)).toBe(0);
  expect(refused).toEqual([]);
  expect(shop.sandbox.payments()).toHaveLength(payments);
});

test('the QR is in 5,000 gzipped bytes, and scans with JavaScript off', async () => {
  const order = await shop.pay.createSession({
    orderId: 'INV-1001',
    amount: 150000,
    currency: 'IDR',
    methods: ['qris'],
    description: 'Kopi Gayo dan kertas saring',
    items: [
      { name: 'Kopi Gayo, 250 g', price: 110000, quantity: 1 },
      { name: 'Kertas saring', price: 20000, quantity: 2 },
    ],
  });
  const path = shop.publish(await shop.embed(order, { lang: 'id' }));
  expect(gzipSync(shop.files.get(path)!).length).toBeLessThan(5000);
  const page = await shop.newPage({ ...PHONE, javaScriptEnabled: false });
  await page.goto(path);
  expect(readQr(await page.screenshot())).toBe((await shop.paymentOf(order)).code);
});

async function openWithoutScript(html: string, name: string) {
  const page = await shop.newPage({ ...PHONE, javaScriptEnabled: false });
  await page.goto(shop.publish(html, policy(`'nonce-${NONCE}'`)));
  await page.screenshot({ path: `test-results/embed/no-script-${name}.png` });
  return page;
}

const shown = (page: Page, selector: string) =>
  page
    .locator(`${selector} >> visible=true`)
    .evaluateAll((all) => all.map((e: any) => e.innerText));

test.each(['qris', 'va_bca', 'qris,gopay,va_bca'])(
  'with JavaScript off, %s has dim buttons, the reason, and a deadline that stays true',
  async (methods) => {
    const order = await shop.order(...methods.split(','));
    const html = await shop.embed(order, { lang: 'id', nonce: NONCE });
    const page = await openWithoutScript(html, methods);
    expect(await shown(page, '.root > noscript')).toEqual([
      'Tombol di sini perlu JavaScript. Muat ulang halaman ini untuk melihat hasilnya.',
    ]);
    const looks = await page
      .locator('button')
      .evaluateAll((all) => all.map((button) => getComputedStyle(button).opacity));
    expect(new Set(looks)).toEqual(new Set(['0.4']));

    const { attempt } = await shop.pay.getView(order.id);
    const inJakarta = (time: string) =>
      new Date(Date.parse(time) + 7 * 3_600_000).toISOString().slice(11, 16).replace(':', '.');
    const deadline = attempt && `^Bayar sebelum .* ${inJakarta(attempt.expiresAt)} WIB$`;
    expect(await shown(page, '[part=timer]')).toEqual(
      deadline ? [expect.stringMatching(deadline)] : [],
    );
  },
);

test('with JavaScript off, a receipt asks for nothing and has no dead button', async () => {
  const order = await shop.order('qris');
  await shop.embed(order);
  await shop.settle(order);
  await expect.poll(async () => (await shop.pay.getSession(order.id))!.status).toBe('paid');
  const page = await openWithoutScript(await shop.embed(order, { nonce: NONCE }), 'receipt');
  expect(await shown(page, '[part=receipt]')).toEqual([expect.stringContaining('GMT+7')]);
  expect([...(await shown(page, 'noscript')), ...(await shown(page, 'button'))].join('')).toBe('');
});

test('with its styles blocked the QR scans, and the page stays still', async () => {
  const order = await shop.order('qris');
  const { page, takeOver } = await openHeld(await shop.embed(order), policy("'self'"), PHONE);
  expect(readQr(await picture(page, 'blocked before'))).toBe((await shop.paymentOf(order)).code);
  await takeOver();
  expect(await layoutShift(page)).toBe(0);
  await shop.scanAndPay(page, order);
});

test('a browser that makes no shadow root of a template shows the bare code', async () => {
  const embed = async (method: string) => {
    const order = await shop.order(method);
    const html = (await shop.embed(order)).replaceAll('shadowrootmode', 'data-unknown');
    return { order, code: (await shop.paymentOf(order)).code, ...(await openHeld(html)) };
  };
  const account = await embed('va_bca');
  expect(await account.page.innerText('pay-checkout')).toContain(account.code);
  const { page, order, code, takeOver } = await embed('qris');
  expect(readQr(await picture(page))).toBe(code);
  await takeOver();
  await shop.scanAndPay(page, order);
});

test("a shop's text stays text, in any charset", async () => {
  const description = `</template></style><img src=x> "&amp;' $& Kafé 東京😀`;
  const order = await shop.pay.createSession({
    orderId: randomUUID(),
    amount: 150000,
    currency: 'IDR',
    methods: ['qris'],
    description,
  });
  const html = 'HERE'.replace('HERE', await shop.embed(order));
  const { page, takeOver } = await openHeld(html, '<meta charset="windows-1252">');
  expect(await page.textContent('[part=summary] .muted')).toBe(description);
  expect(await page.locator('img').count()).toBe(0);
  expect(JSON.parse((await page.getAttribute('pay-checkout', 'view'))!)).toMatchObject({
    description,
  });
  await takeOver();
  await shop.settle(order);
  await reaches(page, 'paid');
});

test('a page that arrives piece by piece moves nothing', async () => {
  const order = await shop.order('qris');
  const pieces = (await shop.embed(order)).replace(/<script.*/, FOOTER).split(/(?=<)/);
  const page = await shop.open('');
  await page.evaluate(async (pieces) => {
    document.open().write('<!doctype html>');
    for (const piece of pieces) {
      document.write(piece);
      await new Promise(requestAnimationFrame);
    }
    document.close();
  }, pieces);
  expect(await layoutShift(page)).toBe(0);
  expect(readQr(await picture(page))).toBe((await shop.paymentOf(order)).code);
});
