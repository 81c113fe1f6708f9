import { duitku } from '../providers/duitku/index.js';
import { midtrans } from '../providers/midtrans/index.js';
import { monxa } from '../providers/monxa/index.js';
import { paylater } from '../providers/paylater/index.js';
import { singapay } from '../providers/singapay/index.js';
import { staticQris } from '../providers/static-qris/index.js';
import { stripe } from '../providers/stripe/index.js';
import { sxpay } from '../providers/sxpay/index.js';
import { tripay } from '../providers/tripay/index.js';
import { wayl } from '../providers/wayl/index.js';
import { xendit } from '../providers/xendit/index.js';
import type { Provider } from '../contract/provider.js';
import { duitkuSimulator } from '../testing/sandbox/duitku/index.js';
import { midtransSimulator } from '../testing/sandbox/midtrans/index.js';
import { monxaSimulator } from '../testing/sandbox/monxa/index.js';
import { paylaterSimulator } from '../testing/sandbox/paylater/index.js';
import { singapaySimulator } from '../testing/sandbox/singapay/index.js';
import { stripeSimulator } from '../testing/sandbox/stripe/index.js';
import { sxpaySimulator } from '../testing/sandbox/sxpay/index.js';
import { tripaySimulator } from '../testing/sandbox/tripay/index.js';
import { waylSimulator } from '../testing/sandbox/wayl/index.js';
import { xenditSimulator } from '../testing/sandbox/xendit/index.js';

// The built-in providers. The service's variables, `simulated` and `startSandbox` follow from this.

export type VariableKind =
  'text' | 'secret' | 'url' | 'flag' | 'whole' | 'list' | readonly string[];

/** A required option inside a group, such as `biSnap`, is required once the group is in use. */
export type Variable = [option: string, kind: VariableKind, need?: 'required'];

export interface CatalogueEntry {
  /** Checks its own options. Its `pageSources` has the hosts that a page's CSP must admit. */
  factory(options: never): Provider;
  /** By the variable's name, less the provider's prefix. */
  variables: Record<string, Variable>;
  /** It has the option `proxyHops`, which the service fills in. */
  checksSender?: true;
  /**
   * Releases before it ignored its variables, which a shop may have for its own use. So beside
   * another provider, it is on only once its `ENVIRONMENT` is set.
   */
  isLateAddition?: true;
  /** A printed code has none. */
  simulator?(context: never): { options: object };
  /** From the simulator's options, those that switch on the provider's widgets and other extras. */
  extras?(simulated: never): object;
}

const key = (option: string): Variable => [option, 'secret', 'required'];
const id = (option: string): Variable => [option, 'text', 'required'];

// No default: a live shop that fell back to a sandbox would ship goods for test payments.
const HOSTED = {
  ENVIRONMENT: ['environment', ['sandbox', 'production'], 'required'],
  BASE_URL: ['baseUrl', 'url'],
} satisfies Record<string, Variable>;

/** In the default order of preference. */
export const CATALOGUE = {
  midtrans: {
    factory: midtrans,
    simulator: midtransSimulator,
    extras: ({ extras }: { extras: object }) => extras,
    variables: {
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
    simulator: xenditSimulator,
    extras: ({ withComponents }: { withComponents: object }) => withComponents,
    variables: {
      API_KEY: key('secretKey'),
      CALLBACK_TOKEN: key('callbackToken'),
      ...HOSTED,
      COMPONENTS: ['components', 'flag'],
      COMPONENTS_SCRIPT_URL: ['components.scriptUrl', 'url'],
    },
  },
  singapay: {
    factory: singapay,
    simulator: singapaySimulator,
    checksSender: true,
    variables: {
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
    simulator: monxaSimulator,
    variables: {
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
    simulator: waylSimulator,
    variables: { API_KEY: key('apiKey'), WEBHOOK_SECRET: key('webhookSecret'), ...HOSTED },
  },
  sxpay: {
    factory: sxpay,
    simulator: sxpaySimulator,
    variables: {
      API_KEY: key('apiKey'),
      WEBHOOK_SECRET: key('webhookSecret'),
      CURRENCY: id('currency'),
      ...HOSTED,
    },
  },
  paylater: {
    factory: paylater,
    simulator: paylaterSimulator,
    variables: {
      CLIENT_ID: id('clientId'),
      CLIENT_SECRET: key('clientSecret'),
      OUTLET_ID: id('outletId'),
      WEBHOOK_SECRET: key('webhookSecret'),
      ...HOSTED,
    },
  },
  stripe: {
    factory: stripe,
    simulator: stripeSimulator,
    variables: { SECRET_KEY: key('secretKey'), WEBHOOK_SECRET: key('webhookSecret'), ...HOSTED },
  },
  tripay: {
    factory: tripay,
    simulator: tripaySimulator,
    isLateAddition: true,
    variables: {
      MERCHANT_CODE: id('merchantCode'),
      API_KEY: key('apiKey'),
      PRIVATE_KEY: key('privateKey'),
      ...HOSTED,
      QRIS_CHANNEL: ['qrisChannel', 'text'],
      DEFAULT_EMAIL: ['defaultEmail', 'text'],
    },
  },
  duitku: {
    factory: duitku,
    simulator: duitkuSimulator,
    isLateAddition: true,
    variables: {
      MERCHANT_CODE: id('merchantCode'),
      API_KEY: key('apiKey'),
      ...HOSTED,
      QRIS_CHANNEL: ['qrisChannel', 'text'],
      DEFAULT_EMAIL: ['defaultEmail', 'text'],
      CALLS_PER_MINUTE: ['callsPerMinute', 'whole'],
    },
  },
  'static-qris': { factory: staticQris, variables: { PAYLOAD: id('payload') } },
} satisfies Record<string, CatalogueEntry>;

export type ProviderId = keyof typeof CATALOGUE;

export const PROVIDER_IDS = Object.keys(CATALOGUE) as ProviderId[];

export const entryOf = (id: ProviderId): CatalogueEntry => CATALOGUE[id];
