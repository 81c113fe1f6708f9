import { readFileSync } from 'node:fs';
import type { Page } from 'playwright';

const PACKAGE = 'node_modules/xendit-components-web';
const { version } = JSON.parse(readFileSync(`${PACKAGE}/package.json`, 'utf8'));
export const SCRIPT_URL = `https://assets.xendit.co/components/v${version}/index.umd.js`;
export const REAL_SDK = readFileSync(`${PACKAGE}/sdk/dist/index.umd.js`, 'utf8');
const MOCK_SDK = `${REAL_SDK}\n;Xendit.XenditComponents = Xendit.XenditComponentsTest;`;

// The package lacks the page that runs inside each card field. This one reports a valid value.
const CARD_FIELD = `<input style="border:0"><script>
  const count = location.search.includes('expiry') ? 2 : 1;
  parent.postMessage({ type: 'xendit-iframe-ready', ecdhPublicKey: 'key' }, '*');
  oninput = () => parent.postMessage({
    type: 'xendit-iframe-change', valid: true, validationErrorCodes: [],
    encrypted: Array(count).fill({ iv: 'iv', value: 'secret' }),
  }, '*');
</script>`;

/** Answers for Xendit's hosts with the mock that its package ships. Nothing else gets out. */
export async function serveMockSdk(page: Page) {
  await page.route(/^https:/, (route) => route.abort());
  await page.route(SCRIPT_URL, (route) =>
    route.fulfill({ contentType: 'text/javascript; charset=utf-8', body: MOCK_SDK }),
  );
  await page.route(/secure-iframe/, (route) =>
    route.fulfill({ contentType: 'text/html', body: CARD_FIELD }),
  );
}

export async function fillCard(page: Page) {
  for (const index of [0, 1, 2]) {
    await page.frameLocator('xendit-payment-channel iframe').nth(index).locator('input').fill('4');
  }
  await page.locator('[name$=first_name]').fill('Test');
  await page.locator('[name$=last_name]').fill('Buyer');
  await page.locator('[name$=cardholder_email]').fill('buyer@example.com');
  await page.locator('input[type=tel]').fill('81234567890');
}
