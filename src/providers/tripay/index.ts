import { createHmac } from 'node:crypto';
import * as z from 'zod';
import type { Call, Outcome, Provider, ProviderAttempt } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { within } from '../shared/amounts.js';
import { buyerOf, requireEmail } from '../shared/buyer.js';
import { cut } from '../shared/cut.js';
import { minutesFor } from '../shared/lifetime.js';
import { anotherRecord, differs } from '../shared/look-up.js';
import {
  identify,
  isLivemode,
  optionWarnings,
  requireChoice,
  requireKey,
  type ProviderOptions,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { tripayApi } from './api.js';
import { channelsWith, QRIS_CHANNELS, type Channel, type QrisChannel } from './channels.js';
import { Transaction, transactionOutcome } from './transaction.js';
import { readWebhook } from './webhook.js';

export interface TripayOptions extends ProviderOptions {
  merchantCode: string;
  apiKey: string;
  privateKey: string;
  /** Which of Tripay's QRIS channels the account has. `QRIS` by default. */
  qrisChannel?: QrisChannel;
  /** Tripay demands an address. This one is sent for a buyer who has none. */
  defaultEmail?: string;
}

const Rows = z.array(
  z.object({ reference: z.string(), merchant_ref: z.string().nullish(), status: z.string() }),
);

/** Checks a Tripay webhook with no server. `secret` is the private key. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('tripay', readWebhook);

/** Tripay's QRIS, virtual accounts, stores and wallets, in rupiah. */
export function tripay(options: TripayOptions): Provider {
  const merchantCode = requireKey('tripay', 'merchantCode', options.merchantCode);
  const ask = tripayApi(options);
  const secret = requireKey('tripay', 'privateKey', options.privateKey);
  const defaultEmail = requireEmail('tripay', options.defaultEmail);
  const channels = channelsWith(
    requireChoice('tripay', 'qrisChannel', options.qrisChannel ?? 'QRIS', QRIS_CHANNELS),
  );
  const channelOf = (method: string): Channel | undefined =>
    channels.find(({ id }) => id === method);

  async function byId(id: string, attempt: ProviderAttempt, call: Call): Promise<Outcome> {
    const path = `/transaction/detail?reference=${encodeURIComponent(id)}`;
    const transaction = await ask({ method: 'GET', path }, Transaction, call);
    if (!transaction) return { status: 'not_found' };
    if (transaction.reference !== id) return anotherRecord('reference');
    if (differs(transaction.merchant_ref, attempt.reference)) return anotherRecord('merchant_ref');
    return transactionOutcome(transaction, channelOf(attempt.method)?.kind);
  }

  /** After a lost reply. Sending `create` again would make a second payment. */
  async function byReference(attempt: ProviderAttempt, call: Call): Promise<Outcome> {
    const path = `/merchant/transactions?merchant_ref=${encodeURIComponent(attempt.reference)}`;
    const listed = (await ask({ method: 'GET', path }, Rows, call)) ?? [];
    const rows = listed.filter((row) => row.merchant_ref === attempt.reference);
    const row = rows.find(({ status }) => status === 'PAID') ?? rows[0];
    if (!row) return { status: 'not_found' };
    const outcome = await byId(row.reference, attempt, call);
    return differs(outcome.amount, attempt.amount) ? anotherRecord('amount') : outcome;
  }

  return {
    ...identify('tripay', options),
    livemode: isLivemode('tripay', options),
    warnings: optionWarnings('tripay', options, {
      merchantCode: true,
      apiKey: true,
      privateKey: true,
      qrisChannel: true,
      defaultEmail: true,
    }),
    limits: { checkIntervalMs: 10_000 },

    methods: (terms) =>
      channels
        .filter(({ rupiah }) => within(terms, 'IDR', ...rupiah))
        .map(({ id, kind }) => ({ id, kind })),

    async create(request, call) {
      const channel = channelOf(request.method);
      if (!channel) throw new ProviderError('refused', `Tripay has no method ${request.method}.`);
      const { reference, description, orderId } = request;
      const amount = Number(request.amount);
      const { name, email, phone } = buyerOf(request.customer, defaultEmail);
      // A minute over the least, which Tripay counts from when the call arrives.
      const minutes = minutesFor(request, call.now, [channel.minutes[0] + 1, channel.minutes[1]]);
      const json = {
        method: channel.code,
        merchant_ref: reference,
        amount,
        customer_name: cut(name, 100),
        customer_email: email,
        customer_phone: phone,
        // One line, since it is not known whether a discount may be a line of its own.
        order_items: [
          { name: cut(description?.trim() || orderId, 100), price: amount, quantity: 1 },
        ],
        callback_url: request.webhookUrl,
        return_url: request.returnUrl,
        expired_time: Math.floor(call.now / 1000) + minutes * 60,
        signature: createHmac('sha256', secret)
          .update(merchantCode + reference + amount)
          .digest('hex'),
      };
      const made = await ask(
        { method: 'POST', path: '/transaction/create', json },
        Transaction,
        call,
      );
      return transactionOutcome(made!, channel.kind);
    },

    status: (attempt, call) =>
      attempt.providerId ? byId(attempt.providerId, attempt, call) : byReference(attempt, call),

    webhook: (delivery) => readWebhook(delivery, { secret }),
    acknowledge: () => ({ success: true }),
  };
}
