import * as z from 'zod';
import type { Outcome, OutcomeStatus } from '../../contract/provider.js';
import type { Action } from '../../protocol/actions.js';
import type { MethodKind } from '../../protocol/view.js';
import { unknownStatus } from '../shared/look-up.js';

const STATUSES = new Map<string, OutcomeStatus>([
  ['UNPAID', 'pending'],
  ['PAID', 'paid'],
  ['EXPIRED', 'expired'],
  ['FAILED', 'failed'],
  ['REFUND', 'refunded'],
]);

/** Tripay writes the same field now as a number and now as text. */
export const Figure = z.union([
  z.number(),
  z
    .string()
    .regex(/^\d+(\.\d+)?$/)
    .transform(Number),
]);
/** For fields that no money hangs on: one that is unreadable is left out. */
const aside = <T>(shape: z.ZodType<T>): z.ZodType<T | undefined> =>
  shape.optional().catch(undefined);
const Link = aside(z.url({ protocol: /^https?$/ }));

/** What a reply and a webhook have in common. */
export const Payment = z.object({
  reference: z.string().min(1),
  merchant_ref: z.string().nullish(),
  status: z.string(),
  fee_customer: Figure.nullish(),
  fee_merchant: aside(Figure),
  // How the fee was written until 2021.
  fee: aside(Figure),
  is_customer_fee: aside(Figure),
  paid_at: aside(Figure),
});

export const Transaction = Payment.extend({
  amount: Figure,
  expired_time: aside(Figure),
  pay_code: aside(z.union([z.string(), z.int().transform(String)])),
  qr_string: aside(z.string()),
  pay_url: Link,
  checkout_url: Link,
});
export type Transaction = z.infer<typeof Transaction>;

/** `total` is what the buyer is asked for, which has their fee in it. */
export function paymentOutcome(payment: z.infer<typeof Payment>, total: number): Outcome {
  const { reference, paid_at: paidAt } = payment;
  const status = STATUSES.get(payment.status);
  const buyerFee = payment.fee_customer ?? (payment.is_customer_fee ? payment.fee : 0) ?? 0;
  return {
    ...(status ? { status } : unknownStatus(payment.status)),
    providerId: reference,
    paymentId: reference,
    amount: String(total - buyerFee),
    currency: 'IDR',
    buyerFee: String(buyerFee),
    fee: payment.fee_merchant?.toString(),
    paidAt: paidAt ? paidAt * 1000 : undefined,
  };
}

/** Goes by the channel, since a QRIS may come with a `pay_code` too. Tripay's page serves any channel. */
function actionOf(transaction: Transaction, kind?: MethodKind): Action | undefined {
  const { qr_string: payload, pay_code: number } = transaction;
  if (kind === 'qr' && payload) return { type: 'qr', payload };
  if ((kind === 'va' || kind === 'retail') && number) return { type: 'code', number };
  const url = transaction.pay_url ?? transaction.checkout_url;
  return url ? { type: 'redirect', url } : undefined;
}

export function transactionOutcome(transaction: Transaction, kind?: MethodKind): Outcome {
  const outcome = paymentOutcome(transaction, transaction.amount);
  if (outcome.status !== 'pending') return outcome;
  // Tripay shortens a life that the channel cannot have.
  const expiresAt = transaction.expired_time ? transaction.expired_time * 1000 : undefined;
  return { ...outcome, expiresAt, action: actionOf(transaction, kind) };
}
