// A paired display and its cashier's page, as the two people at a counter meet them.
import axe from 'axe-core';
import { mkdirSync } from 'node:fs';
import { sqlite } from 'pay-elements/stores/sqlite';
import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { temporaryFile } from '../stores/databases.js';
import { overflowing, PHONE, press, see, seePaid, useBrowser } from './support/browser.js';
import { openCounter } from './support/counter.js';
import { readQr } from './support/read-qr.mjs';

const openPage = useBrowser();
const SMALL = { ...PHONE, viewport: { width: 320, height: 640 } };

async function open(options = {}) {
  const file = temporaryFile();
  const counter = await openCounter(() => sqlite(file), openPage);
  return { ...counter, ...(await counter.till('till-1', { cashier: SMALL, ...options })) };
}

const says = (page: Page, text: string | RegExp) =>
  page.getByText(text).filter({ visible: true }).first().waitFor();

async function look(page: Page, name: string) {
  mkdirSync('test-results/till', { recursive: true });
  await page.screenshot({ path: `test-results/till/${name}.png`, animations: 'disabled' });
  expect(await overflowing(page)).toEqual([]);
  await page.evaluate(axe.source);
  const { violations } = (await page.evaluate('axe.run()')) as axe.AxeResults;
  expect(violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`)).toEqual([]);
}

test('a sale goes from idle to paid on both screens, over one connection, and a reload repeats nothing', async () => {
  const { display, cashier, ring, sandbox, counted, any } = await open();
  await says(cashier, 'No sale is on the display.');
  await look(display, 'display-idle');
  const streams: string[] = [];
  display.on(
    'request',
    (request) => request.url().endsWith('/events') && streams.push(request.url()),
  );

  const sale = await ring(62000, { description: 'Table 4, share 2 of 3 <b>' });
  const reference = await sale.shown();
  expect(readQr(await display.screenshot())).toBe(sandbox.payment(reference).code);
  await says(cashier, 'The display is showing this sale.');
  await look(display, 'display-code');
  await look(cashier, 'cashier-waiting');

  await sandbox.pay(reference);
  await seePaid(display);
  await cashier.locator('[part=sale]').getByText('Paid', { exact: true }).waitFor();
  await says(cashier, 'Paid orders (1)');
  await look(cashier, 'cashier-paid');
  await sandbox.pay(await (await ring(63000)).shown());
  await seePaid(display);
  expect(streams).toEqual([]);

  await display.reload();
  await expect
    .poll(async () => display.locator('pay-checkout').evaluate((it: any) => it.state.connection))
    .toBe('live');
  await see(display, 'Welcome');
  expect([await counted('successes'), await counted('chimes')]).toEqual([2, 2]);

  await any().displayToken('till-1', { rotate: true });
  await see(display, 'This sale cannot be shown');
  await look(display, 'display-cut-off');
});

test('the cashier is told loudly of money for an earlier code, until they have dealt with it', async () => {
  const { cashier, ring, sandbox } = await open();
  const first = await ring(250000);
  await sandbox.pay(await first.shown(), { webhook: 'drop' });
  const second = await ring(25000);
  const reference = await second.shown();
  await (await ring(18000)).shown();
  await expect.poll(async () => (await second.current()).status).toBe('canceled');
  await sandbox.pay(reference, { late: true });

  const alarms = cashier.getByRole('alert').locator('[part=alarm]');
  await expect.poll(() => alarms.count()).toBe(2);
  await cashier.reload();
  await says(cashier, /250\.000 came for an earlier sale, order TILL-1-0001/);
  await says(cashier, /25\.000 came for an earlier code, of order TILL-1-0002/);
  await look(cashier, 'cashier-alarms');
  const answer = cashier.getByRole('button', { name: 'Understood' });
  expect((await answer.boundingBox())!.height).toBeGreaterThanOrEqual(44);
  await press(cashier, 'Understood');
  await press(cashier, 'Look at it');
  await see(cashier, 'Paid after a cancel');
  await cashier.locator('[part=case]').getByRole('button', { name: 'Refund' }).click();
  await cashier.getByRole('button', { name: /^Refund Rp/ }).click();
  await says(cashier, /has been refunded/);
  await cashier.reload();
  await see(cashier, 'Current sale');
  expect(await alarms.count()).toBe(0);
});

test('a sticker’s sale is confirmed on the cashier’s page, also after the next customer', async () => {
  const { cashier, display, ring } = await open();
  const first = await ring(18000, { providers: ['static-qris'] });
  await first.shown();
  const second = await ring(19000, { providers: ['static-qris'] });
  await second.shown();
  await says(cashier, /Before it: Rp\s18\.000/);
  await look(cashier, 'cashier-sticker');
  await cashier.getByRole('button', { name: /^Before it/ }).click();
  await press(cashier, 'Confirm');
  await cashier.getByRole('button', { name: /^Accept Rp\s18\.000/ }).click();
  await says(cashier, 'The order is now paid.');
  expect([(await first.current()).status, (await second.current()).status]).toEqual([
    'paid',
    'open',
  ]);
  await press(cashier, 'All payments');
  await press(cashier, 'I see the money: confirm');
  await cashier.getByRole('button', { name: /^Accept Rp\s19\.000/ }).click();
  await seePaid(display);
});

test('an idle display notices a silent network, the cashier is told, and the sale comes when it is back', async () => {
  const { display, cashier, ring } = await open({
    display: { locale: 'id' },
    cashier: { locale: 'id', colorScheme: 'dark', viewport: { width: 900, height: 700 } },
  });
  await expect
    .poll(async () => display.locator('pay-checkout').evaluate((it: any) => it.state.connection))
    .toBe('live');
  display.line.set('silent');
  const sale = await ring(45000);
  await says(cashier, /tidak menampilkan transaksi ini/);
  await display.locator('[part=notice]').waitFor();
  await look(display, 'display-offline');
  await look(cashier, 'cashier-missing');
  display.line.set('up');
  await sale.shown();
  await says(cashier, 'Layar pelanggan menampilkan transaksi ini.');
  await display.locator('[part=notice]').waitFor({ state: 'detached' });
});

test('the widest amount prints on one line of a 48 mm roll', async () => {
  const { display, ring } = await open();
  await (await ring(10_000_000)).shown();
  await display.evaluate(() => (window.print = () => dispatchEvent(new Event('beforeprint'))));
  await display.locator('pay-checkout').evaluate((it: any) => it.print());
  await display.emulateMedia({ media: 'print' });
  // What the page's margins leave of the 48 mm.
  await display.setViewportSize({ width: 143, height: 600 });
  const amount = display.locator('pay-slip b');
  const lines = await amount.evaluate((it) => {
    const range = document.createRange();
    range.selectNodeContents(it);
    return [...range.getClientRects()].map(({ left, right }) => left >= 0 && right <= innerWidth);
  });
  expect([await amount.innerText(), lines]).toEqual(['Rp\xa010.000.000', [true]]);
});

test('a wake lock that was refused is asked for again at a tap', async () => {
  const { display } = await open();
  await display.addInitScript(() => {
    let wasTapped = false;
    addEventListener('pointerdown', () => (wasTapped = true), true);
    navigator.wakeLock.request = async () => {
      if (!wasTapped) throw new DOMException('', 'NotAllowedError');
      document.title = 'awake';
      return { release() {} } as any;
    };
  });
  await display.reload();
  await see(display, 'Welcome');
  await display.mouse.click(10, 10);
  await expect.poll(() => display.title()).toBe('awake');
});
