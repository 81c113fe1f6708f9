import type { Scenario } from './scenario.js';

export const HOME: Scenario = {
  path: '/',
  name: 'Shop',
  about:
    'Check out and pick a method. Then play the buyer’s bank from this panel, and watch the page follow.',
  code: `await pay.createSession({
  orderId: 'INV-1001',
  amount: 150000,
  currency: 'IDR',
}); // gives the token

<pay-checkout token="…"></pay-checkout>`,
  currency: 'IDR',
  terms: {
    providerPreference: 'midtrans',
    methods: [
      ...['qris', 'gopay', 'shopeepay'],
      ...['va_bca', 'va_mandiri', 'va_bni', 'va_bri', 'va_cimb', 'va_permata'],
      ...['alfamart', 'indomaret'],
    ],
  },
};

export const FRONTENDS: Scenario[] = [
  {
    ...HOME,
    path: '/script-tag',
    name: 'Script tag',
    frontend: 'script-tag',
    about: 'One script and no build step. Here the elements are laid out one by one.',
    code: `<script src="pay-elements.js"></script>

<pay-session token="…">
  <pay-status></pay-status>
  <pay-method-picker></pay-method-picker>
  <pay-qris></pay-qris>
  <pay-va></pay-va>
  <pay-redirect></pay-redirect>
</pay-session>`,
  },
  {
    ...HOME,
    path: '/react',
    name: 'React',
    frontend: 'react',
    about:
      'The checkout is a typed component, and a hook gives the session to the rest of the app.',
    code: `const { view } = usePaySession({
  token,
});

<PayCheckout
  token={token}
  onPaySuccess={thankTheBuyer}
/>`,
  },
  {
    ...HOME,
    path: '/vue',
    name: 'Vue',
    frontend: 'vue',
    about: 'The checkout is a typed tag in the template, with its events as Vue listeners.',
    code: `<pay-checkout
  :token="token"
  @pay-success="thankTheBuyer"
/>`,
  },
];
