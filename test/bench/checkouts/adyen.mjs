// Adyen at its leanest: the PromptPay component with no Drop-in, in the language that it bundles,
// with analytics and device fingerprinting off. Its back end is a stand-in.
import QRCode from 'qrcode';
import { bundle, peerFile, peersFolder } from '../support/bundles.mjs';

const API = 'checkoutshopper-test.adyen.com';
const AMOUNT = { value: 15_000, currency: 'THB' };
const PATH = ['img[data-testid="promptpay-qr-image"]'];

export function adyenFiles(components) {
  const source = `export { AdyenCheckout, ${components} } from '@adyen/adyen-web';`;
  return {
    'adyen.js': bundle(source, peersFolder(), { format: 'iife', globalName: 'AdyenWeb' }),
    'adyen.css': peerFile('@adyen/adyen-web/dist/es/adyen.css'),
  };
}

function page(options, show) {
  const all = {
    environment: 'test',
    clientKey: 'test_benchmark',
    locale: 'en-US',
    countryCode: 'TH',
    analytics: { enabled: false },
    risk: { enabled: false },
    ...options,
  };
  return {
    head: '<link rel="stylesheet" href="/adyen.css"><script src="/adyen.js"></script>',
    body: `<div id="pay"></div>
      <script>AdyenWeb.AdyenCheckout(${JSON.stringify(all)}).then((checkout) => ${show})</script>`,
  };
}

export async function adyenCheckout(payload) {
  const action = {
    type: 'qrCode',
    paymentMethodType: 'promptpay',
    paymentData: 'benchmark',
    qrCodeData: payload,
  };
  const session = { id: 'CS1', sessionData: 'benchmark' };
  const paymentMethods = { paymentMethods: [{ type: 'promptpay', name: 'PromptPay' }] };
  // In grey, which is the smallest PNG that the encoder makes.
  const image = await QRCode.toBuffer(payload, { rendererOpts: { colorType: 0 } });
  return {
    files: adyenFiles('PromptPay'),
    hosts: [API, 'checkoutshopper-test.cdn.adyen.com', 'checkoutanalytics-test.adyen.com'],
    replies: [
      [/\/setup$/, { ...session, amount: AMOUNT, paymentMethods }],
      [/\/payments$/, { ...session, resultCode: 'Pending', action }],
      [/\/v1\/status$/, { type: 'pending', resultCode: 'pending' }],
      [/\/barcode\.png$/, image],
      [/\/analytics/, { checkoutAttemptId: 'benchmark' }],
    ],
    setUps: [
      {
        name: 'Adyen, session',
        path: PATH,
        page: () => page({ session }, "new AdyenWeb.PromptPay(checkout).mount('#pay').submit()"),
      },
      {
        name: 'Adyen, action in the page',
        path: PATH,
        page: () =>
          page(
            { amount: AMOUNT },
            `(AdyenWeb.AdyenCheckout.register(AdyenWeb.PromptPay),
              checkout.createFromAction(${JSON.stringify(action)}).mount('#pay'))`,
          ),
      },
    ],
  };
}
