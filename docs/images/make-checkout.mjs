// Photographs the built elements for the README. After a build: node docs/images/make-checkout.mjs
import { writeFileSync } from 'node:fs';
import { chromium } from 'playwright';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { openPlainSite } from '../../test/e2e/support/plain-site.mjs';

const MAX_BYTES = 150_000;
const METHODS = [
  ...['qris', 'gopay', 'shopeepay', 'alfamart', 'indomaret'],
  ...['bca', 'mandiri', 'bni', 'bri', 'cimb', 'permata'].map((bank) => `va_${bank}`),
];

// Flat colours keep the file small.
const STYLE = `<style>
  body { margin: 0 }
  main { display: grid; grid-template: auto 1fr / repeat(3, 360px); gap: 24px; width: max-content;
    padding: 36px; border-radius: 24px; background: #dfe8fa;
    --pay-font: Inter, system-ui, sans-serif; --pay-font-size: 15px; --pay-min-height: 33em }
  pay-checkout { grid-row: 1 / 3; width: 100% }
  main > *::part(base) { height: 100% }
  pay-checkout::part(base) { align-content: start }
  pay-status::part(message) { min-height: 0; padding: 0 }
  pay-va::part(instructions), pay-status::part(hint) { display: none }
</style>`;

const site = await openPlainSite();

async function element(tag, { method, paid, theme = 'light' } = {}) {
  const session = await site.newSession({ description: 'Order INV-1001', methods: METHODS });
  if (method) await site.pay.startAttempt(session.id, { method });
  if (paid) await site.sandbox.pay((await site.paymentOf(session)).id);
  return `<${tag} theme="${theme}" endpoint="${site.endpoint}" token="${session.token}"></${tag}>`;
}

const elements = [
  await element('pay-checkout'),
  await element('pay-checkout', { method: 'qris' }),
  await element('pay-va', { method: 'va_mandiri', theme: 'dark' }),
  await element('pay-status', { method: 'qris', paid: true }),
];

const browser = await chromium.launch(await chromiumLaunchOptions());
try {
  const viewport = { width: 1280, height: 900 };
  const page = await browser.newPage({ viewport, deviceScaleFactor: 1.5, reducedMotion: 'reduce' });
  const body = `${STYLE}<script src="${site.scriptUrl}"></script><main>${elements.join('')}</main>`;
  await page.goto(site.publish(body));
  for (const part of ['method', 'qr', 'biller-code', 'icon']) {
    await page.locator(`[part=${part}]`).first().waitFor();
  }
  const picture = await page.locator('main').screenshot({ omitBackground: true });
  if (picture.length > MAX_BYTES) throw new Error(`${picture.length} bytes is too many.`);
  writeFileSync(new URL('checkout.png', import.meta.url), picture);
  console.log(`Wrote docs/images/checkout.png (${picture.length} bytes).`);
} finally {
  await browser.close();
  await site.close();
}
