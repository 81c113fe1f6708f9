// The buyer's screens, on mock sessions.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { devices } from 'playwright';
import { root } from '../tools.mjs';

const logo = readFileSync(join(root, 'stories/stand-ins/logos/merchant.svg'), 'base64');
const ORDER = {
  merchant: {
    name: 'Toko Contoh',
    logoUrl: `data:image/svg+xml;base64,${logo}`,
    contactUrl: 'mailto:help@shop.example',
  },
  items: [{ name: 'Gayo beans', price: 75000, quantity: 2 }],
  methods: [
    ...['qris', 'gopay', 'shopeepay', 'dana', 'ovo', 'alfamart', 'indomaret'],
    ...['bca', 'mandiri', 'bni', 'bri', 'bsi', 'permata'].map((bank) => `va_${bank}`),
  ],
  expiresIn: 86_400,
};

const SCRIPT = buildSync({
  stdin: {
    contents: `import 'pay-elements';
      import { mockSession } from 'pay-elements/mock';
      window.show = ({ state, move: [control, given] = [], properties }) => {
        const connection = mockSession({ ...${JSON.stringify(ORDER)}, ...state });
        if (control) connection[control](given);
        const checkout = document.createElement('pay-checkout');
        document.body.append(Object.assign(checkout, properties, { connection }));
      };`,
    resolveDir: root,
  },
  bundle: true,
  write: false,
}).outputFiles[0].text;

/** Each card is cut where a phone's screen would end. `part` tells that it has been drawn. */
async function photograph(openPage, height, screens) {
  const pictures = [];
  for (const { part, ...screen } of screens) {
    const page = await openPage(340, height, { userAgent: devices['Moto G4'].userAgent });
    await page.setContent(`<!doctype html><html lang="en"><body style="margin: 0;
      --pay-font: Inter, system-ui, sans-serif; --pay-font-size: 15px; --pay-min-height: ${height}px">`);
    await page.addScriptTag({ content: SCRIPT });
    await page.evaluate((given) => globalThis.show(given), screen);
    await page.locator(`[part~=${part}]`).first().waitFor();
    pictures.push(await page.screenshot());
  }
  return pictures;
}

export const checkoutScreens = (openPage) =>
  photograph(openPage, 640, [
    { part: 'method' },
    { part: 'qr', state: { attempt: 'qris' } },
    { part: 'number', state: { attempt: 'va_bri' }, properties: { lang: 'id', theme: 'dark' } },
    {
      part: 'receipt',
      state: { attempt: 'qris', status: 'paid', returnUrl: 'https://shop.example' },
    },
  ]);

const SHORT_PAYMENT = { amount: '149000', currency: 'IDR' };

export const troubleScreens = (openPage) =>
  photograph(openPage, 520, [
    { part: 'notice', state: { attempt: 'gopay' }, move: ['fail', 'insufficient_funds'] },
    { part: 'heading', state: { attempt: 'qris' }, move: ['expireAttempt'] },
    { part: 'heading', state: { attempt: 'qris' }, move: ['claimPayment'] },
    { part: 'contact-link', move: ['update', { strayPayments: [SHORT_PAYMENT] }] },
  ]);
