import * as z from 'zod';
import type { Provider } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { within } from '../shared/amounts.js';
import { minutesFor } from '../shared/lifetime.js';
import { anotherRecord, differs, unknownStatus } from '../shared/look-up.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  requireKey,
  wordOf,
} from '../shared/options.js';
import { quote } from '../shared/quote.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { paylaterApi, type PaylaterAccess } from './api.js';
import { readWebhook, refundNews } from './webhook.js';

export interface PaylaterOptions extends PaylaterAccess {
  outletId: number | string;
  /** From your account manager. */
  webhookSecret: string;
}

const MAX_MINUTES = 1440;

const Checkout = z.object({ paymentLinkUrl: z.url({ protocol: /^https?$/ }) });
const Text = z.union([z.number(), z.string()]).transform(String);
const Order = z.object({ status: Text, merchantReference: Text.nullish() });
const Accepted = z.object({ message: z.string() });

/** Checks a PayLater webhook with no server. Its notices are never `confirmed`. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('paylater', readWebhook);

/** PayLater's hosted instalment checkout, in Qatari riyals. */
export function paylater(options: PaylaterOptions): Provider {
  const ask = paylaterApi(options);
  const secret = requireKey('paylater', 'webhookSecret', options.webhookSecret);
  const outletId = wordOf(options.outletId);
  if (!/^\d+$/.test(outletId)) {
    throw invalidOption('paylater', 'outletId', 'must be the outlet’s number');
  }

  return {
    ...identify('paylater', options),
    livemode: isLivemode('paylater', options),
    warnings: optionWarnings('paylater', options, {
      clientId: true,
      clientSecret: true,
      outletId: true,
      webhookSecret: true,
    }),

    methods: (terms) =>
      within(terms, 'QAR', 300, 25_000)
        ? [{ id: 'paylater', kind: 'hosted', refunds: 'partial' }]
        : [],

    async create(request, call) {
      const minutes = minutesFor(request, call.now, [1, MAX_MINUTES]);
      const json = {
        outlet_id: Number(outletId),
        currency: request.currency,
        amount: Number(request.amount),
        order_id: request.reference,
        success_redirect_url: request.returnUrl,
        fail_redirect_url: request.returnUrl,
        expiry_duration: minutes,
      };
      const { paymentLinkUrl: url } = await ask({ method: 'POST', path: '', json }, Checkout, call);
      return {
        status: 'pending',
        action: { type: 'redirect', url },
        expiresAt: call.now + minutes * 60_000,
        data: { url },
      };
    },

    async status({ reference, amount, currency, data }, call, hint) {
      const path = `/status?order_id=${encodeURIComponent(reference)}`;
      const { status, merchantReference } = await ask({ method: 'GET', path }, Order, call);
      if (differs(merchantReference, reference)) return anotherRecord('merchantReference');
      // The reply has no amount. An order id is unique, and its amount is fixed when it is made.
      if (status === '2') return { status: 'paid', amount, currency, ...refundNews(hint) };
      if (status === '3') return { status: 'failed', failure: 'declined' };
      if (status === '1') return { status: 'pending' };
      // 0 is "not initiated": a link that nobody has opened, or no link at all.
      return status === '0' ? { status: data.url ? 'pending' : 'unknown' } : unknownStatus(status);
    },

    async refund({ reference }, { full, amount }, call) {
      const json = { order_id: reference, amount: full ? undefined : amount };
      const { message } = await ask({ method: 'POST', path: '/refund', json }, Accepted, call);
      // No look-up shows a refund, so acceptance counts. Some of its errors are a message too.
      if (/^refund request accepted/i.test(message.trim())) return { status: 'succeeded' };
      throw new ProviderError(
        'unknown',
        `PayLater answered a refund with "${quote(message)}". Check it in the portal.`,
      );
    },

    webhook: (delivery) => readWebhook(delivery, { secret }),
  };
}
