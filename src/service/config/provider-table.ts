import { midtrans } from '../../providers/midtrans/index.js';
import { monxa } from '../../providers/monxa/index.js';
import { paylater } from '../../providers/paylater/index.js';
import { singapay } from '../../providers/singapay/index.js';
import { staticQris } from '../../providers/static-qris/index.js';
import { stripe } from '../../providers/stripe/index.js';
import { sxpay } from '../../providers/sxpay/index.js';
import { wayl } from '../../providers/wayl/index.js';
import { xendit } from '../../providers/xendit/index.js';
import type { Provider } from '../../contract/provider.js';

export type Kind = 'text' | 'secret' | 'url' | 'flag' | 'whole' | 'list' | readonly string[];

/** A required option inside a group, such as `biSnap`, is required once the group is in use. */
export type Setting = [option: string, kind: Kind, need?: 'required'];

export interface ProviderEntry {
  /** Each factory checks its own options. */
  factory(options: never): Provider;
  /** By the variable's name, less the provider's prefix. */
  settings: Record<string, Setting>;
}

const key = (option: string): Setting => [option, 'secret', 'required'];
const id = (option: string): Setting => [option, 'text', 'required'];

// No default: a live shop that fell back to a sandbox would ship goods for test payments.
const HOSTED: Record<string, Setting> = {
  ENVIRONMENT: ['environment', ['sandbox', 'production'], 'required'],
  BASE_URL: ['baseUrl', 'url'],
};

/** In the default order of preference. */
export const PROVIDERS: Record<string, ProviderEntry> = {
  midtrans: {
    factory: midtrans,
    settings: {
      SERVER_KEY: key('serverKey'),
      ...HOSTED,
      API: ['api', ['auto', 'core', 'snap']],
      SNAP: ['snap', 'flag'],
      CLIENT_KEY: ['clientKey', 'text'],
      GOOGLE_PAY_MERCHANT_NAME: id('googlePay.merchantName'),
      GOOGLE_PAY_MERCHANT_ID: ['googlePay.merchantId', 'text'],
      GOOGLE_PAY_AMEX: ['googlePay.amex', 'flag'],
      GOOGLE_PAY_SCRIPT_URL: ['googlePay.scriptUrl', 'url'],
      BISNAP_CLIENT_ID: id('biSnap.clientId'),
      BISNAP_CLIENT_SECRET: key('biSnap.clientSecret'),
      BISNAP_PARTNER_ID: id('biSnap.partnerId'),
      BISNAP_MERCHANT_ID: id('biSnap.merchantId'),
      BISNAP_MERCHANT_HANDLE: id('biSnap.merchantHandle'),
      BISNAP_PRIVATE_KEY: key('biSnap.privateKey'),
      BISNAP_PUBLIC_KEY: id('biSnap.publicKey'),
      BISNAP_HOLD_SECONDS: ['biSnap.holdSeconds', 'whole'],
      BISNAP_LANG: ['biSnap.lang', ['id', 'en']],
    },
  },
  xendit: {
    factory: xendit,
    settings: {
      API_KEY: key('secretKey'),
      CALLBACK_TOKEN: key('callbackToken'),
      ...HOSTED,
      COMPONENTS: ['components', 'flag'],
      COMPONENTS_SCRIPT_URL: ['components.scriptUrl', 'url'],
    },
  },
  singapay: {
    factory: singapay,
    settings: {
      CLIENT_ID: id('clientId'),
      CLIENT_SECRET: key('clientSecret'),
      API_KEY: key('apiKey'),
      ACCOUNT_ID: id('accountId'),
      ...HOSTED,
      ALLOWED_IPS: ['allowedIps', 'list'],
    },
  },
  monxa: {
    factory: monxa,
    settings: {
      SECRET_KEY: key('secretKey'),
      CALLBACK_TOKEN: key('callbackToken'),
      ...HOSTED,
      BASE_URL: ['baseUrl', 'url', 'required'],
      AMOUNT_UNIT: ['amountUnit', ['major', 'minor'], 'required'],
      FLOW: ['flow', ['charge', 'order']],
      ACTION_FLOW: ['actionFlow', ['payload', 'redirection', 'embedded']],
    },
  },
  wayl: {
    factory: wayl,
    settings: { API_KEY: key('apiKey'), WEBHOOK_SECRET: key('webhookSecret'), ...HOSTED },
  },
  sxpay: {
    factory: sxpay,
    settings: {
      API_KEY: key('apiKey'),
      WEBHOOK_SECRET: key('webhookSecret'),
      CURRENCY: id('currency'),
      ...HOSTED,
    },
  },
  paylater: {
    factory: paylater,
    settings: {
      CLIENT_ID: id('clientId'),
      CLIENT_SECRET: key('clientSecret'),
      OUTLET_ID: id('outletId'),
      WEBHOOK_SECRET: key('webhookSecret'),
      ...HOSTED,
    },
  },
  stripe: {
    factory: stripe,
    settings: { SECRET_KEY: key('secretKey'), WEBHOOK_SECRET: key('webhookSecret'), ...HOSTED },
  },
  'static-qris': { factory: staticQris, settings: { PAYLOAD: id('payload') } },
};

export const prefixOf = (provider: string): string =>
  `${provider.toUpperCase().replace('-', '_')}_`;
