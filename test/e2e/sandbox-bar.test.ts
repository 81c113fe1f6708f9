import type { Locator } from 'playwright';
import { simulated } from 'pay-elements/sandbox';
import { expect, onTestFinished, test } from 'vitest';
import { PHONE, pick, press, seePaid } from './support/browser.js';
import { useDemo } from './support/demo.js';
import { openPlainSite } from './support/plain-site.mjs';

const { newVisitor, checkOut } = useDemo();

/** The buttons and links that the bar lies over, at any point of scrolling down the page. */
async function coveredBy(bar: Locator) {
  const page = bar.page();
  const covered = new Set<string>();
  const height = await page.evaluate(() => document.documentElement.scrollHeight);
  for (let top = 0; top < Math.min(height, 1000); top += 40) {
    await page.evaluate((top) => scrollTo(0, top), top);
    const names = await page.locator('pay-checkout :is(button, a, summary):visible').evaluateAll(
      (controls, box) =>
        controls
          .filter((control) => {
            if ((control.getRootNode() as ShadowRoot).host.localName === 'pay-sandbox')
              return false;
            const { left, right, top, bottom } = control.getBoundingClientRect();
            const beside = right <= box.x || left >= box.x + box.width;
            return !beside && bottom > box.y && top < box.y + box.height;
          })
          .map((control) => control.textContent!.trim()),
      (await bar.boundingBox())!,
    );
    for (const name of names) covered.add(name);
  }
  return [...covered];
}

const SMALL_PHONE = { ...PHONE, viewport: { width: 320, height: 568 } };

test('the demo’s sandbox button covers nothing of the checkout', async () => {
  const page = await checkOut('/', SMALL_PHONE);
  await pick(page, 'QRIS');
  await page.getByRole('button', { name: 'Save QR image' }).waitFor();
  expect(await coveredBy(page.locator('.dock'))).toEqual([]);
});

test.each([
  ['', 'QRIS', SMALL_PHONE],
  ['kiosk', 'QRIS', SMALL_PHONE],
  ['kiosk', 'GoPay', SMALL_PHONE],
  ['kiosk', 'BCA', { viewport: { width: 480, height: 320 } }],
])('the bar of <pay-checkout %s> covers no button of %s', async (attribute, method, screen) => {
  const site = await openPlainSite({ options: { providers: [await simulated('midtrans')] } });
  onTestFinished(() => site.close());
  const { token } = await site.newSession({ methods: ['qris', 'gopay', 'va_bca'] });
  const page = await newVisitor(screen);
  await page.goto(
    site.publish(`<script src="${site.scriptUrl}"></script>
      <pay-checkout ${attribute} token="${token}"></pay-checkout>`),
  );
  await pick(page, method);
  await page.getByRole('button', { name: 'Simulate payment' }).waitFor();
  expect(await coveredBy(page.locator('pay-sandbox'))).toEqual([]);
  await press(page, 'Simulate payment');
  await seePaid(page);
});
