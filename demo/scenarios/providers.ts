import type { Currency } from '../catalog.js';
import type { Scenario } from './scenario.js';
import { HOME } from './storefronts.js';

interface Entry {
  name: string;
  provider: string;
  /** The one line that a merchant changes. */
  factory: string;
  methods?: string[];
  currency?: Currency;
  about: string;
}

const ENTRIES: Entry[] = [
  {
    name: 'Midtrans',
    provider: 'midtrans',
    factory: 'midtrans({ serverKey, environment })',
    methods: HOME.terms.methods,
    about: 'The Core API: QRIS, wallets, virtual accounts and convenience stores.',
  },
  {
    name: 'Midtrans Snap',
    provider: 'midtrans',
    factory: 'midtrans({ ...keys, snap: true })',
    methods: ['midtrans_snap'],
    about: 'Midtrans’s hosted page. The buyer picks a method there.',
  },
  {
    name: 'Xendit',
    provider: 'xendit',
    factory: 'xendit({ secretKey, … })',
    methods: ['qris', 'dana', 'ovo', 'va_bca', 'va_bsi', 'alfamart', 'xendit_link'],
    about: 'A few of Xendit’s methods. OVO asks for a phone number and is approved in its app.',
  },
  {
    name: 'Xendit Maya',
    provider: 'xendit',
    factory: 'xendit({ secretKey, … })',
    methods: ['maya', 'gcash', 'grabpay', 'qrph', 'xendit_link'],
    currency: 'PHP',
    about: 'The same adapter in Philippine pesos: Maya, GCash, GrabPay and QR Ph.',
  },
  {
    name: 'Singapay',
    provider: 'singapay',
    factory: 'singapay({ clientId, … })',
    methods: ['qris', 'va_bni', 'va_bri', 'singapay_link'],
    about: 'QRIS, virtual accounts and a payment link.',
  },
  {
    name: 'Tripay',
    provider: 'tripay',
    factory: 'tripay({ merchantCode, … })',
    methods: ['qris', 'dana', 'va_bca', 'va_bri', 'alfamidi'],
    about: 'This account has the buyer pay Tripay’s fee, so each screen shows the sum with it.',
  },
  {
    name: 'Duitku',
    provider: 'duitku',
    factory: 'duitku({ merchantCode, … })',
    methods: ['qris', 'linkaja', 'va_bca', 'va_mandiri', 'indomaret'],
    about: 'Duitku forbids polling. If its webhook is lost, “I have paid” finds the payment.',
  },
  {
    name: 'Wayl',
    provider: 'wayl',
    factory: 'wayl({ apiKey, … })',
    methods: ['wayl'],
    currency: 'IQD',
    about: 'A hosted page, in Iraqi dinars.',
  },
  {
    name: 'SX Digital Pay',
    provider: 'sxpay',
    factory: 'sxpay({ apiKey, currency, … })',
    methods: ['sxpay'],
    currency: 'USD',
    about: 'A single-use link, for more than $25.',
  },
  {
    name: 'PayLater',
    provider: 'paylater',
    factory: 'paylater({ outletId, … })',
    methods: ['paylater'],
    currency: 'QAR',
    about: 'Instalments on a hosted page, for QAR 300 to 25,000.',
  },
  {
    name: 'Monxa',
    provider: 'monxa',
    factory: 'monxa({ baseUrl, amountUnit, … })',
    methods: ['qris', 'dana'],
    about: 'QRIS and DANA. This adapter is experimental.',
  },
  {
    name: 'Stripe',
    provider: 'stripe',
    factory: 'stripe({ secretKey, … })',
    methods: ['stripe'],
    currency: 'USD',
    about: 'Stripe Checkout, in dollars.',
  },
  {
    name: 'Static QRIS',
    provider: 'static-qris',
    factory: 'staticQris({ payload })',
    methods: ['qris'],
    about:
      'The shop’s printed code, with the amount put in. No provider reports this payment, so the merchant confirms it.',
  },
];

export const PROVIDERS: Scenario[] = ENTRIES.map(
  ({ name, provider, factory, methods, currency = 'IDR', about }) => ({
    path: `/providers/${name.toLowerCase().replaceAll(' ', '-')}`,
    name,
    about,
    code: `providers: [\n  ${factory},\n]`,
    currency,
    terms: { providerPreference: provider, methods },
  }),
);
