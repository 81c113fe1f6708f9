import { QRIS_MAX_AMOUNT } from '../../qris/convert.js';
import type { MethodOffer, Provider } from '../../contract/provider.js';
import { within } from '../shared/amounts.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  requireKey,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyOptions, type VerifyWebhook } from '../shared/webhook.js';
import { allowList, type AllowListOptions } from './allow-list.js';
import { singapayApi, type SingapayAccess } from './api.js';
import { links } from './links.js';
import { noticesOf } from './notices.js';
import type { Product } from './product.js';
import { qris } from './qris.js';
import { afterRefund } from './refunds.js';
import { verifiedBody } from './signature.js';
import { banksFor, virtualAccounts } from './virtual-accounts.js';
import { pathId } from './wire.js';
import { unquote } from '../../common/unquote.js';

export interface SingapayOptions extends SingapayAccess, AllowListOptions {}

export interface SingapayVerifyOptions extends VerifyOptions, AllowListOptions {
  /** The URL in Singapay's dashboard, where a proxy changes the request's path or query. */
  webhookUrl?: string;
  /** The socket's other end, for `allowedIps` with no proxy. */
  remoteAddress?: string;
}

/** Checks a Singapay webhook with no server. `secret` is the client secret. */
export const verifyWebhook: VerifyWebhook<SingapayVerifyOptions> = standaloneVerifier(
  'singapay',
  (received, options) => {
    const url = unquote(options.webhookUrl ?? received.url);
    if (!URL.canParse(url)) throw invalidOption('singapay', 'webhookUrl', 'must be a full URL');
    const delivery = { ...received, url, remoteAddress: options.remoteAddress };
    allowList(options)(delivery);
    return noticesOf(verifiedBody(delivery, options));
  },
);

/** Singapay's QRIS, virtual accounts and payment links, in rupiah. */
export function singapay(options: SingapayOptions): Provider {
  const api = singapayApi(options);
  const secret = requireKey('singapay', 'clientSecret', options.clientSecret);
  const checkSender = allowList(options);
  const productOf = (method: string): Product =>
    (method === 'qris' ? qris : method === 'singapay_link' ? links : virtualAccounts)(api);

  return {
    ...identify('singapay', options),
    livemode: isLivemode('singapay', options),
    warnings: optionWarnings('singapay', options, {
      clientId: true,
      clientSecret: true,
      apiKey: true,
      accountId: true,
      allowedIps: true,
      proxyHops: true,
    }),

    methods(terms) {
      const offers: MethodOffer[] = banksFor(terms).map((bank) => ({
        id: `va_${bank}`,
        kind: 'va',
      }));
      if (within(terms, 'IDR', 1000, QRIS_MAX_AMOUNT))
        offers.unshift({ id: 'qris', kind: 'qr', staysPayable: true });
      if (within(terms, 'IDR', 10_000)) offers.push({ id: 'singapay_link', kind: 'hosted' });
      return offers;
    },

    create: (request, call) => productOf(request.method).create(request, call),

    async status(attempt, call, hint) {
      // Singapay finds nothing by our reference. A product whose id was lost was shown to nobody.
      if (!attempt.providerId) return { status: 'unknown' };
      const id = pathId(attempt.providerId);
      const known = afterRefund(attempt, hint);
      if (known) return known;
      const outcome = await productOf(attempt.method).status(id, attempt, call);
      const data = { ...attempt.data, ...outcome.data };
      return { ...outcome, ...afterRefund({ ...attempt, data }, hint) };
    },

    async cancel(attempt, call) {
      if (!attempt.providerId) return;
      const id = pathId(attempt.providerId);
      await productOf(attempt.method).cancel?.(id, attempt, call);
    },

    webhook(delivery, now) {
      checkSender(delivery);
      return noticesOf(verifiedBody(delivery, { secret, now }));
    },

    acknowledge: () => ({ status: 'success' }),
  };
}
