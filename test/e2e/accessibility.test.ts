import axe from 'axe-core';
import type { BrowserContextOptions, Locator, Page } from 'playwright';
import { expect, test } from 'vitest';
import { overflowing, PHONE, pick, press, qrCode, scan, see, seePaid } from './support/browser.js';
import { control, providerCode, useDemo } from './support/demo.js';

const { visit, checkOut } = useDemo();

const hasFocus = (target: Locator) => target.evaluate((element) => element.matches(':focus'));

async function tabTo(page: Page, target: Locator) {
  for (let presses = 0; presses < 50; presses++) {
    if (await hasFocus(target)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reached ${target}.`);
}

async function violations(page: Page) {
  await page.evaluate(axe.source);
  const values = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
  const results = await page.evaluate(
    (values) => (window as any).axe.run({ runOnly: { type: 'tag', values }, iframes: false }),
    values,
  );
  return results.violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target)}`);
}

test('the whole flow works by keyboard, and the focus follows each step', async () => {
  const page = await visit('/');
  const { keyboard } = page;
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const radio = (name: string) => page.getByRole('radio', { name, exact: true });
  const heading = (name: string) => page.getByRole('heading', { name, exact: true });
  const expectFocus = (target: Locator) => expect.poll(() => hasFocus(target)).toBe(true);

  await tabTo(page, button('Check out'));
  await keyboard.press('Enter');
  await tabTo(page, radio('QRIS'));
  for (let presses = 0; presses < 3; presses++) await keyboard.press('ArrowDown');
  await expectFocus(radio('BCA'));
  expect(await radio('BCA').isChecked()).toBe(true);
  await keyboard.press('Space');
  await expectFocus(page.getByRole('group', { name: 'BCA' }));
  await keyboard.press('Tab');
  await expectFocus(button('Copy: Virtual account number'));

  await keyboard.press('Shift+Tab');
  await expectFocus(button('Change method'));
  await keyboard.press('Enter');
  await expectFocus(heading('Choose how to pay'));
  await tabTo(page, radio('BCA'));
  for (let presses = 0; presses < 3; presses++) await keyboard.press('ArrowUp');
  await keyboard.press('Enter');
  await expectFocus(heading('Toko Sandbox'));

  await expect.poll(() => page.locator('#payment').innerText()).toContain('qris');
  await tabTo(page, button('Pay'));
  await keyboard.press('Enter');
  await seePaid(page);
  const liveRegions = page.locator('#checkout').getByRole('status');
  expect(await liveRegions.allTextContents()).toEqual(['Payment successful']);
});

const SCREENS: [string, BrowserContextOptions][] = [
  ['320 px', { ...PHONE, viewport: { width: 320, height: 568 } }],
  // What a 1280×800 window gives a page at that zoom.
  ['200% zoom', { viewport: { width: 640, height: 400 }, deviceScaleFactor: 2 }],
  ['forced colours', { forcedColors: 'active', colorScheme: 'dark' }],
];

test.each(SCREENS)('with %s every step fits and the code scans', async (_name, options) => {
  const page = await visit('/', options);
  const expectToFit = async (step: string) =>
    expect.soft(await overflowing(page), step).toEqual([]);
  await expectToFit('storefront');
  await press(page, 'Check out');
  await see(page, 'Choose how to pay');
  await expectToFit('picker');
  await pick(page, 'Mandiri');
  await page.getByRole('button', { name: 'Copy: Bill key' }).waitFor();
  await expectToFit('bill key');
  await press(page, 'Change method');
  await pick(page, 'QRIS');
  expect(await scan(page)).toBe(await providerCode(page));
  await expectToFit('QRIS');
  await expect.poll(() => page.locator('#payment').innerText()).toContain('qris');
  await control(page, 'Pay');
  await seePaid(page);
  await expectToFit('paid');
  for (const path of ['/kiosk', '/providers/stripe', '/flows/saved-methods']) {
    await page.goto(path);
    await expectToFit(path);
  }
});

test('with forced colours the methods keep their outlines and their focus ring', async () => {
  const page = await checkOut('/', { forcedColors: 'active' });
  const method = page.getByRole('radio', { name: 'QRIS' });
  await tabTo(page, method);
  const style = await method.evaluate((element) => ({ ...getComputedStyle(element) }));
  expect(style.borderTopStyle).toBe('solid');
  expect(style.borderTopColor).not.toBe(style.backgroundColor);
  expect(style.outlineStyle).toBe('solid');
});

test.each([
  ['no-preference', 'appear'],
  ['reduce', 'none'],
] as const)('with reduced motion at %s, the paid sign’s animation is %s', async (motion, name) => {
  const page = await checkOut('/', { reducedMotion: motion });
  await pick(page, 'QRIS');
  await control(page, 'Pay');
  await seePaid(page);
  const sign = page.locator('[part=icon]');
  expect(await sign.evaluate((element) => getComputedStyle(element).animationName)).toBe(name);
});

test.each([
  ['a desktop', '/', {}],
  ['a phone', '/', PHONE],
  ['a phone, with no view in the page', '/react', PHONE],
])('on %s nothing shifts from loading to paid', async (_screen, path, options) => {
  const page = await visit(path, options);
  await page.addInitScript(() => {
    const shifted: string[] = ((window as any).shifted = []);
    new PerformanceObserver((list) => {
      for (const { sources } of list.getEntries() as any[]) {
        shifted.push(...sources.map(({ node }) => node?.outerHTML?.slice(0, 60) ?? 'the checkout'));
      }
    }).observe({ type: 'layout-shift', buffered: true });
  });
  // Each stage of loading gets painted before the next may come.
  const painted = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  const tops = new Set<number>();
  const noteWhatFollows = async () => {
    await painted();
    tops.add(await page.locator('.receipt').evaluate((below: HTMLElement) => below.offsetTop));
  };
  await page.route(/pay-elements\.js$|react\.js$|\/session(\/events)?$/, async (route) => {
    await noteWhatFollows();
    await route.continue();
  });

  await press(page, 'Check out');
  await see(page, 'Choose how to pay');
  await noteWhatFollows();
  expect(await page.evaluate(() => (window as any).shifted)).toEqual([]);
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  await noteWhatFollows();
  await control(page, 'Pay');
  await seePaid(page);
  await noteWhatFollows();
  expect([...tops]).toHaveLength(1);
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

test.each(['light', 'dark'] as const)('axe finds nothing on the %s demo', async (colorScheme) => {
  const page = await visit('/', { colorScheme });
  for (const path of ['/flows/saved-methods', '/kiosk', '/nowhere', '/providers/midtrans']) {
    await page.goto(path);
    expect.soft(await violations(page), path).toEqual([]);
  }
  await press(page, 'Check out');
  await pick(page, 'QRIS');
  await qrCode(page).waitFor();
  expect.soft(await violations(page), 'QRIS').toEqual([]);
  await control(page, 'Pay');
  await page.locator('#events li').waitFor();
  expect.soft(await violations(page), 'paid').toEqual([]);
  const elsewhere = await visit(page.url(), { colorScheme });
  expect.soft(await violations(elsewhere), 'in another browser').toEqual([]);
});
