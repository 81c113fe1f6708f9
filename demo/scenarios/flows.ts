import { lineOf, type Line, type ProductId } from '../catalog.js';
import type { Scenario } from './scenario.js';

const one = (id: ProductId): Line => lineOf(id, 'IDR');

// Midtrans's sandbox decides a Google Pay charge by its amount.
const sample = (id: ProductId, price: number): Line => ({ id, price, quantity: 1 });

export const FLOWS: Scenario[] = [
  {
    path: '/flows/google-pay',
    name: 'Google Pay',
    about:
      'Through Midtrans, with 3-D Secure. The button is a local stand-in for Google’s, and the amount decides the outcome.',
    code: `midtrans({
  serverKey,
  clientKey,
  environment,
  googlePay: { merchantName },
})`,
    currency: 'IDR',
    terms: { providerPreference: 'midtrans', methods: ['google_pay', 'qris'] },
    offers: [
      {
        title: 'A payment that succeeds',
        note: 'The bank approves this amount after 3-D Secure.',
        line: sample('gayo', 10_002),
      },
      {
        title: 'A payment that is declined',
        note: 'The bank declines this amount, and QRIS is still on offer.',
        line: sample('toraja', 10_001),
      },
    ],
  },
  {
    path: '/flows/saved-methods',
    name: 'Saved methods',
    about:
      'Through Xendit. Save a card or a wallet, then come back and pay with one tap. The card field is a local stand-in.',
    code: `pay.createSession({
  ...order,
  customer: { id: 'customer-42' },
  save: 'optional',
})`,
    currency: 'IDR',
    terms: { providerPreference: 'xendit', methods: ['card', 'dana', 'qris'] },
    showsSavedMethods: true,
    offers: [
      {
        title: 'Pay, and save if you like',
        note: 'The picker has an unticked box.',
        line: one('gayo'),
        terms: { save: 'optional' },
      },
      {
        title: 'Pay and save',
        note: 'As for a subscription: the picker says that it saves.',
        line: one('toraja'),
        terms: { save: 'forced' },
      },
      { title: 'Save only', note: 'No money is taken.', terms: { type: 'save' } },
    ],
  },
  {
    path: '/flows/xendit-components',
    name: 'Xendit Components',
    about:
      'Xendit’s own card fields inside the checkout. Here a local stand-in for its script offers two test cards.',
    code: `xendit({
  secretKey,
  callbackToken,
  environment,
  components: true,
})`,
    currency: 'IDR',
    terms: { providerPreference: 'xendit', methods: ['card', 'qris'] },
    offers: [
      { title: 'Pay by card', note: 'One test card approves and one declines.', line: one('cup') },
      {
        title: 'Hold on a card',
        note: 'The money waits until you capture or cancel.',
        line: one('grinder'),
        terms: { capture: 'manual' },
      },
    ],
  },
  {
    path: '/flows/gopay-hold',
    name: 'GoPay holds',
    about:
      'Through Midtrans BI-SNAP. Link a wallet with any Indonesian number, such as 0812 3456 7890, on a simulator of GoPay’s page.',
    code: `await pay.createSession({
  ...order,
  customer: { id: 'customer-42' },
  save: 'forced',
  capture: 'manual',
});

await pay.capture(id); // or cancel`,
    currency: 'IDR',
    terms: { providerPreference: 'midtrans', methods: ['gopay_link'] },
    showsSavedMethods: true,
    offers: [
      {
        title: 'Link and hold',
        note: 'The money waits until you capture or cancel.',
        line: one('kettle'),
        terms: { save: 'forced', capture: 'manual' },
      },
      { title: 'Link only', note: 'No money is taken.', terms: { type: 'save' } },
    ],
  },
  {
    path: '/flows/safe-acceptance',
    name: 'Safe Acceptance',
    frontend: 'safe-acceptance',
    about:
      'Experimental. The browser posts a signed order to Xendit and brings back a signed result. The tokeniser is a local stand-in.',
    code: `xendit({
  ...keys,
  safeAcceptance: { endpoint, sign },
})

checkout.tokenize = createCardToken;`,
    currency: 'IDR',
    terms: { methods: ['card', 'qris'] },
    offers: [
      {
        title: 'Pay with a signed form',
        note: 'The result counts only once its signature is checked.',
        line: one('dripper'),
      },
    ],
  },
];
