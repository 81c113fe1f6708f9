// Xendit at its leanest: one channel with no picker, submitted as soon as the session has loaded,
// and the QR in the page with no dialog to open. Its back end is a stand-in.
import { peerFile } from '../support/bundles.mjs';

const API = 'checkout-ui-gateway.xendit.co';
const LOGO = 'https://assets.xendit.co/logo.svg';

const SESSION = {
  session: {
    payment_session_id: 'ps-1',
    reference_id: 'INV-1',
    status: 'ACTIVE',
    session_type: 'PAY',
    mode: 'COMPONENTS',
    amount: 150000,
    currency: 'IDR',
    country: 'ID',
    locale: 'en',
    expires_at: new Date(Date.now() + 3_600_000).toISOString(),
  },
  business: { name: 'Toko Sandbox' },
  customer: null,
  channel_ui_groups: [{ id: 'qr', label: 'QR', icon_url: LOGO }],
  channels: [
    {
      channel_code: 'QRIS',
      brand_name: 'QRIS',
      brand_logo_url: LOGO,
      brand_color: '#000000',
      ui_group: 'qr',
      pm_type: 'QR_CODE',
      allow_pay_without_save: true,
      allow_save: false,
      form: [],
      instructions: ['Pay with QRIS', 'Scan the code with your app.'],
    },
  ],
};

const BODY = `<div id="pay"></div>
  <script>
    const sdk = new Xendit.XenditComponents({ componentsSdkKey: 'session-1-pl-key-signature' });
    sdk.addEventListener('init', () => {
      document.querySelector('#pay').append(sdk.createActionContainerComponent());
      sdk.createChannelComponent(sdk.getActiveChannels()[0]);
    });
    sdk.addEventListener('submission-ready', () => queueMicrotask(() => sdk.submit()), { once: true });
  </script>`;

export const xenditFiles = () => ({
  'xendit.js': peerFile('xendit-components-web/sdk/dist/index.umd.js'),
});

export function xenditCheckout(payload) {
  const request = {
    payment_request_id: 'pr-1',
    session_token_request_id: 'str-1',
    status: 'REQUIRES_ACTION',
    channel_code: 'QRIS',
    actions: [{ type: 'PRESENT_TO_CUSTOMER', descriptor: 'QR_STRING', value: payload }],
  };
  return {
    files: xenditFiles(),
    hosts: [API, new URL(LOGO).host],
    replies: [
      [/\/sessions\/session-1$/, SESSION],
      [/\/payment_requests$/, request],
      [/\/poll$/, { session: SESSION.session, payment_request: request }],
    ],
    setUps: [
      {
        name: 'Xendit',
        path: ['[data-testid="qr-code"] svg'],
        page: () => ({ head: '<script src="/xendit.js"></script>', body: BODY }),
      },
    ],
  };
}
