import * as z from 'zod';
import type { Call, Provider } from '../../contract/provider.js';
import { within } from '../shared/amounts.js';
import { anotherRecord, differs } from '../shared/look-up.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  requireKey,
  type ProviderOptions,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { waylApi } from './api.js';
import { lineItems, Link, linkOutcome } from './link.js';
import {
  cancelRefund,
  listRefunds,
  refundCalls,
  type WaylRefund,
  type WaylRefundFilter,
} from './refunds.js';
import { readWebhook } from './webhook.js';

export type { WaylRefund, WaylRefundFilter };

export interface WaylOptions extends ProviderOptions {
  /** The merchant token. */
  apiKey: string;
  /** A random string of your own, of 10 to 255 characters. It is sent with each link. */
  webhookSecret: string;
}

export interface WaylProvider extends Provider {
  /** Every refund that matches, newest first, whoever asked for it. */
  listRefunds(filter?: WaylRefundFilter): Promise<WaylRefund[]>;
  /** Withdraws a refund that is still `Requested`. `id` is Wayl's. */
  cancelRefund(id: string): Promise<void>;
}

const MAX_MINUTES = 30 * 24 * 60;

const linkPath = (reference: string): string => `/links/${encodeURIComponent(reference)}`;
const merchantCall = (): Call => ({ signal: AbortSignal.timeout(30_000), now: Date.now() });

/** Checks a Wayl webhook with no server. Its notices are never `confirmed`. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('wayl', readWebhook);

/** Wayl's payment links, in Iraqi dinars. */
export function wayl(options: WaylOptions): WaylProvider {
  const api = waylApi(options);
  const livemode = isLivemode('wayl', options);
  const secret = requireKey('wayl', 'webhookSecret', options.webhookSecret);
  if (secret.length < 10 || secret.length > 255) {
    throw invalidOption('wayl', 'webhookSecret', 'must have 10 to 255 characters');
  }

  return {
    ...identify('wayl', options),
    livemode,
    warnings: optionWarnings('wayl', options, { apiKey: true, webhookSecret: true }),

    methods: (terms) =>
      within(terms, 'IQD', 1000) ? [{ id: 'wayl', kind: 'hosted', refunds: 'partial' }] : [],

    async create(request, call) {
      const wanted = Math.ceil((request.expiresAt - call.now) / 60_000);
      const minutes = Math.min(Math.max(wanted, 1), MAX_MINUTES);
      const json = {
        env: livemode ? 'live' : 'test',
        referenceId: request.reference,
        total: Number(request.amount),
        currency: request.currency,
        customParameter: request.orderId,
        lineItem: lineItems(request),
        webhookUrl: request.webhookUrl,
        webhookSecret: secret,
        redirectionUrl: request.returnUrl,
        linkExpiresIn: `${minutes}m`,
      };
      const link = api.read(await api.send({ method: 'POST', path: '/links', json }, call), Link);
      return { ...linkOutcome(link), expiresAt: call.now + minutes * 60_000 };
    },

    async status({ reference, providerId, amount, paid }, call) {
      const reply = await api.send({ method: 'GET', path: linkPath(reference) }, call);
      if (reply.status === 404) return { status: 'not_found' };
      const link = api.read(reply, Link);
      if (differs(link.id, providerId)) return anotherRecord('id');
      if (differs(link.referenceId, reference)) return anotherRecord('referenceId');
      if (!providerId && link.total !== amount) return anotherRecord('total');
      if (!paid && link.status !== 'Returned') return linkOutcome(link);

      // No link status says how much money went back, not even Returned: the refunds do.
      const refunded = (await listRefunds(api, { reference }, call))
        .filter(({ status }) => status === 'Refunded')
        .reduce((sum, refund) => sum + Number(refund.amount), 0);
      if (refunded === 0) return linkOutcome(link);
      const status = refunded >= Number(link.total) ? 'refunded' : 'paid';
      return { ...linkOutcome(link), status, detail: undefined, refundedAmount: String(refunded) };
    },

    async cancel({ reference }, call) {
      const path = `${linkPath(reference)}/invalidate`;
      const reply = await api.send({ method: 'POST', path }, call);
      // 400 and 404 mean that the link has already ended, or never was.
      if (reply.status < 300 || reply.status === 400 || reply.status === 404) return;
      api.read(reply, z.unknown());
    },

    ...refundCalls(api),
    listRefunds: (filter = {}) => listRefunds(api, filter, merchantCall()),
    cancelRefund: (id) => cancelRefund(api, id, merchantCall()),

    webhook: (delivery) => readWebhook(delivery, { secret }),
  };
}
