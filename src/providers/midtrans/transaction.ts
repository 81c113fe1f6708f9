import * as z from 'zod';
import type { Outcome, OutcomeStatus, ProviderData } from '../../contract/provider.js';
import { readAmount } from '../shared/amounts.js';
import { fromJakartaTime } from '../shared/jakarta-time.js';
import { quote } from '../shared/quote.js';
import { denialOf } from './denials.js';

const money = z.union([z.string(), z.number()]);
const text = z.string().nullish();
/** For fields that no money hangs on: one that is unreadable is left out. */
const aside = text.catch(undefined);
// DANA's and ShopeePay's statuses can come in capitals.
const word = z.string().toLowerCase();
const feeShape = z.object({ gross_amount_info: z.object({ original_amount: money }) });

/** A charge's reply, a status reply and a notification all have this shape. */
export const transactionShape = z.object({
  order_id: z.string(),
  status_code: z.string(),
  gross_amount: money,
  transaction_status: word,
  transaction_id: text,
  fraud_status: word.nullish(),
  currency: text,
  payment_type: text,
  acquirer: aside,
  issuer: aside,
  status_message: aside,
  channel_response_code: aside,
  channel_response_message: aside,
  settlement_time: aside,
  expiry_time: aside,
  refund_amount: money.nullish(),
  refunds: z.array(z.object({ refund_key: text, refund_amount: money.nullish() })).nullish(),
  metadata: z.object({ extra_info: feeShape }).optional().catch(undefined),
  extra_info: feeShape.optional().catch(undefined),
  qr_string: text,
  actions: z.array(z.object({ name: text, url: text })).nullish(),
  va_numbers: z.array(z.object({ va_number: z.string(), bank: aside })).nullish(),
  permata_va_number: text,
  biller_code: text,
  bill_key: text,
  payment_code: text,
  redirect_url: text,
});

export type Transaction = z.infer<typeof transactionShape>;

const BANKS_BY_ID_ONLY = ['bsi', 'danamon', 'seabank', 'saqu'];

const REFUNDS: [Outcome['refunds'], string[]][] = [
  ['partial', ['credit_card', 'gopay', 'qris', 'dana', 'akulaku', 'kredivo']],
  ['full', ['shopeepay', 'ovo']],
  ['none', ['bank_transfer', 'echannel', 'cstore', 'uob_ezpay', 'danamon_online']],
  ['none', ['bca_klikpay', 'bca_klikbca', 'cimb_clicks', 'bri_epay']],
];

/** Some methods give their transaction id in place of the merchant's order id. */
export function namesOnlyItself({ order_id, transaction_id }: Transaction, id: string): boolean {
  return order_id === id && transaction_id === id;
}

/** Such a transaction can be canceled, but not expired. */
export function answersToIdOnly(transaction: Transaction): boolean {
  return (
    namesOnlyItself(transaction, transaction.order_id) ||
    transaction.payment_type === 'dana' ||
    BANKS_BY_ID_ONLY.includes(transaction.va_numbers?.[0]?.bank ?? '')
  );
}

export function isChallenged(transaction: Transaction): boolean {
  return transaction.fraud_status === 'challenge';
}

/** Money counts only under code 200, and once the fraud check has let it through. */
function cleared(transaction: Transaction, status: OutcomeStatus): OutcomeStatus {
  const fraud = transaction.fraud_status ?? 'accept';
  if (fraud === 'challenge') return 'pending';
  if (fraud === 'deny') return 'failed';
  return fraud === 'accept' && transaction.status_code === '200' ? status : 'unknown';
}

function statusOf(transaction: Transaction, wasPaid: boolean): OutcomeStatus {
  switch (transaction.transaction_status) {
    case 'pending':
      return 'pending';
    case 'authorize':
      return cleared(transaction, 'authorized');
    case 'capture':
    case 'settlement':
    case 'partial_refund':
    case 'partial_chargeback':
      return cleared(transaction, 'paid');
    case 'refund':
      return transaction.status_code === '200' ? 'refunded' : 'unknown';
    case 'chargeback':
      return 'reversed';
    case 'deny':
    case 'failure':
      return wasPaid ? 'reversed' : 'failed';
    case 'cancel':
      // A card payment that has not settled yet is given back by canceling it.
      return wasPaid ? 'refunded' : 'canceled';
    case 'expire':
      return 'expired';
    default:
      return 'unknown';
  }
}

/** The order's own amount: `gross_amount` includes any fee that the buyer was charged. */
function orderAmount(transaction: Transaction): number | string {
  const gross = transaction.gross_amount;
  const fee = transaction.metadata?.extra_info ?? transaction.extra_info;
  const original = fee?.gross_amount_info.original_amount ?? gross;
  return Number(original) <= Number(gross) ? original : gross;
}

function refundsOf({ payment_type: type, acquirer }: Transaction): Outcome['refunds'] {
  if (type === 'qris' && acquirer === 'airpay shopee') return 'full';
  return REFUNDS.find(([, types]) => types.includes(type ?? ''))?.[0];
}

/** A card settles a day after the buyer has paid, and no other field says when that was. */
function paidAt({ payment_type, settlement_time }: Transaction): number | undefined {
  return payment_type === 'credit_card' ? undefined : fromJakartaTime(settlement_time);
}

/** On a Snap page, the buyer is given a number that no action of ours has shown. */
function howPaid(transaction: Transaction): Pick<Outcome, 'payerApp' | 'accountNumber'> {
  const { issuer, va_numbers, permata_va_number, bill_key, payment_code } = transaction;
  const number = va_numbers?.[0]?.va_number ?? permata_va_number ?? bill_key ?? payment_code;
  return { ...(issuer && { payerApp: issuer }), ...(number && { accountNumber: number }) };
}

function describeUnknown({ transaction_status, status_code, fraud_status }: Transaction): string {
  const fraud = fraud_status ?? 'none';
  return quote(
    `Midtrans says "${transaction_status}" (code ${status_code}, fraud check ${fraud}).`,
  );
}

export function toOutcome(transaction: Transaction, wasPaid: boolean = false): Outcome {
  const currency = transaction.currency ?? 'IDR';
  const amount = readAmount(orderAmount(transaction), currency);
  const status = statusOf(transaction, wasPaid);
  const outcome: Outcome = {
    status,
    amount,
    currency,
    paymentId: transaction.transaction_id ?? undefined,
  };
  const buyerFee = Number(transaction.gross_amount) - Number(amount);
  if (buyerFee > 0) outcome.buyerFee = readAmount(buyerFee.toFixed(2), currency);
  if (status === 'failed') return { ...outcome, ...denialOf(transaction) };
  if (status === 'unknown') return { ...outcome, detail: describeUnknown(transaction) };
  if (status === 'paid' || status === 'refunded') {
    outcome.paidAt = paidAt(transaction);
    outcome.refunds = refundsOf(transaction);
    Object.assign(outcome, howPaid(transaction));
  }
  const refunded = Number(transaction.refund_amount ?? 0);
  if (status === 'refunded' || (status === 'paid' && refunded >= Number(amount))) {
    return { ...outcome, status: 'refunded', refundedAmount: amount };
  }
  if (status === 'paid' && refunded > 0) outcome.refundedAmount = readAmount(refunded, currency);
  if (status === 'pending') outcome.expiresAt = fromJakartaTime(transaction.expiry_time);
  return outcome;
}

/** What a later refund needs to know of a payment. `paidWith` is the id to ask for it by. */
export function paymentData({ status, refunds }: Outcome, paidWith?: string): ProviderData {
  if (status !== 'paid' && status !== 'refunded') return {};
  return { ...(paidWith && { paidWith }), ...(refunds && { refunds }) };
}
