import type { Provider } from '../../contract/provider.js';
import { createApi } from '../shared/http.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  requireEnvironment,
  requireKey,
  resolveBaseUrl,
  type ProviderOptions,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { StripeApi } from './api.js';
import { checkout } from './checkout.js';
import { canExpress } from './money.js';
import { cueIfDelayed, readEvent } from './webhook.js';

export interface StripeOptions extends ProviderOptions {
  /** A secret key (`sk_…`) or a restricted one (`rk_…`). */
  secretKey: string;
  /** The signing secret of the webhook endpoint (`whsec_…`). */
  webhookSecret: string;
}

const HOST = 'https://api.stripe.com';

/** Both environments share one host, so only the key keeps real money out of a test. */
function requireSecretKey(options: StripeOptions): string {
  const key = requireKey('stripe', 'secretKey', options.secretKey);
  if (/^(pk|whsec)_/.test(key)) {
    throw invalidOption('stripe', 'secretKey', 'is not a secret key. Use the one that starts sk_');
  }
  const environment = requireEnvironment('stripe', options.environment);
  const wrongMode = environment === 'sandbox' ? 'live' : 'test';
  if (key.startsWith(`k_${wrongMode}_`, 1)) {
    const problem = `is a ${wrongMode} key, and the environment is '${environment}'. Change one`;
    throw invalidOption('stripe', 'secretKey', problem);
  }
  return key;
}

export function stripe(options: StripeOptions): Provider {
  const secretKey = requireSecretKey(options);
  const secret = requireKey('stripe', 'webhookSecret', options.webhookSecret);
  if (/^[spr]k_/.test(secret)) {
    throw invalidOption('stripe', 'webhookSecret', 'is an API key. Use the one that starts whsec_');
  }
  const baseUrl = resolveBaseUrl('stripe', options, { sandbox: HOST, production: HOST });
  return {
    ...identify('stripe', options),
    livemode: isLivemode('stripe', options),
    warnings: optionWarnings('stripe', options, { secretKey: true, webhookSecret: true }),
    methods: ({ amount, currency }) =>
      Number(amount) > 0 && canExpress(amount, currency)
        ? [{ id: 'stripe', kind: 'hosted', refunds: 'partial' }]
        : [],
    ...checkout(new StripeApi(createApi('Stripe', baseUrl, options.fetch), secretKey)),
    webhook: (delivery, now) => readEvent(delivery, { secret, now }).map(cueIfDelayed),
  };
}

/** `secret` is the endpoint's signing secret. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('stripe', readEvent);
