import * as z from 'zod';
import type { OutcomeStatus, Terms } from '../../contract/provider.js';
import { readAmount, scaleAmount } from '../shared/amounts.js';
import { quote } from '../shared/quote.js';

// Xendit's objects, as far as they are read, and what their fields mean.

export const optionalText = z.string().nullish();
export const amountShape = z.union([z.number(), z.string()]);
/** A status or a code. Xendit's own list of them has one with a stray space. */
export const codeShape = z.string().trim().toUpperCase();
export const capturesShape = z
  .array(z.object({ capture_amount: amountShape, capture_timestamp: optionalText }))
  .nullish();

const charge = {
  payment_request_id: z.string(),
  reference_id: z.string(),
  status: codeShape,
  request_amount: amountShape,
  currency: z.string(),
  type: optionalText,
  payment_token_id: optionalText,
  channel_code: optionalText,
  failure_code: codeShape.nullish(),
};

export const paymentShape = z.object({
  ...charge,
  payment_id: z.string(),
  captures: capturesShape,
  payment_details: z.object({ issuer_name: optionalText }).nullish().catch(undefined),
});

export const paymentRequestShape = z.object({
  ...charge,
  latest_payment_id: optionalText,
  actions: z.array(z.object({ descriptor: optionalText, value: z.unknown().optional() })).nullish(),
});

export const sessionShape = z.object({
  payment_session_id: z.string(),
  reference_id: z.string(),
  status: codeShape,
  amount: amountShape.nullish(),
  currency: optionalText,
  expires_at: optionalText,
  payment_link_url: optionalText,
  components_sdk_key: optionalText,
  payment_id: optionalText,
  payment_request_id: optionalText,
  payment_token_id: optionalText,
});

export type Payment = z.infer<typeof paymentShape>;
export type PaymentRequest = z.infer<typeof paymentRequestShape>;
export type Session = z.infer<typeof sessionShape>;

const STATUSES = new Map<string, OutcomeStatus>([
  ['ACTIVE', 'pending'],
  ['PENDING', 'pending'],
  ['REQUIRES_ACTION', 'pending'],
  ['ACCEPTING_PAYMENTS', 'pending'],
  ['AUTHORIZED', 'authorized'],
  ['SUCCEEDED', 'paid'],
  ['CAPTURED', 'paid'],
  ['FAILED', 'failed'],
  ['EXPIRED', 'expired'],
  ['CANCELED', 'canceled'],
]);

/** For payments, payment requests and sessions. What `COMPLETED` means depends on the session. */
export function readStatus(status: string | null | undefined): OutcomeStatus {
  return STATUSES.get(status ?? '') ?? 'unknown';
}

export function unknownStatus(status: string): string {
  return `Xendit’s status "${quote(status)}" is not known.`;
}

/** What a session creates carries the session's reference, then `_` and a random suffix. */
export function belongsTo(reference: string, object: { reference_id: string }): boolean {
  return object.reference_id === reference || object.reference_id.startsWith(`${reference}_`);
}

export function sumAmounts(amounts: (number | string)[], currency: string): string {
  const thousandths = amounts.map((each) => scaleAmount(readAmount(each, currency), 3));
  const total = thousandths.reduce((sum, each) => sum + each, 0);
  return readAmount(total, currency, 3);
}

/** Whether an object was made for this amount. References need not be unique at Xendit. */
export function asksFor(terms: Terms, object: Payment | PaymentRequest | Session): boolean {
  const asked = 'request_amount' in object ? object.request_amount : object.amount;
  return object.currency === terms.currency && Number(asked) === Number(terms.amount);
}

/** What was captured, which may be less than what was asked for. An open amount asks for none. */
export function amountTaken(
  asked: number | string | null | undefined,
  captures: Payment['captures'],
  currency: string,
): string | undefined {
  const captured = captures?.map((capture) => capture.capture_amount) ?? [];
  if (captured.length > 0) return sumAmounts(captured, currency);
  return asked === null || asked === undefined ? undefined : readAmount(asked, currency);
}

export function capturedAt(captures: Payment['captures']): number | undefined {
  return Date.parse(captures?.at(-1)?.capture_timestamp ?? '') || undefined;
}

/**
 * One id for a payment, whichever object reports it. Only a reusable code can be paid twice, and
 * other requests may report success before they name their payment, so they lend their own id.
 */
export function stablePaymentId(object: {
  type?: string | null;
  payment_id?: string | null;
  payment_request_id?: string | null;
}): string | undefined {
  const reusable = object.type === 'REUSABLE_PAYMENT_CODE';
  return (reusable ? object.payment_id : object.payment_request_id) ?? undefined;
}
