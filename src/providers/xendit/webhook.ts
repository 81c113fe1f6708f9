import * as z from 'zod';
import type { Delivery, Notice, OutcomeStatus } from '../../contract/provider.js';
import {
  checkSignature,
  requireHeader,
  webhookJson,
  webhookShape,
  type VerifyOptions,
} from '../shared/webhook.js';
import {
  amountShape,
  amountTaken,
  capturedAt,
  capturesShape,
  codeShape,
  optionalText,
  readStatus,
  stablePaymentId,
} from './objects.js';
import { hasEnded } from './tokens.js';

const FOLLOWED = /^(payment|payment_request|payment_session|payment_token|refund)\./;
const MONEY_EVENTS = /^payment\.(capture|authorization|succeeded)$/;

// Ids end up in the path of a call to Xendit.
const id = z
  .string()
  .regex(/^[\w-]{0,100}$/)
  .nullish();

const objectShape = z.object({
  id,
  payment_id: id,
  payment_request_id: id,
  payment_session_id: id,
  payment_token_id: id,
  refund_id: id,
  reference_id: optionalText,
  status: codeShape.nullish(),
  type: optionalText,
  session_type: optionalText,
  capture_method: optionalText,
  currency: optionalText,
  amount: amountShape.nullish(),
  request_amount: amountShape.nullish(),
  captures: capturesShape,
});

const envelopeShape = z.object({ event: optionalText });
// Xendit's sample of a refund webhook wraps the refund in a second envelope.
const eventShape = z.object({ data: objectShape.extend({ data: objectShape.nullish() }) });

type EventObject = z.infer<typeof objectShape>;

function present(fields: Record<string, string | null | undefined>): Record<string, string> {
  const given = Object.entries(fields).filter((field): field is [string, string] => !!field[1]);
  return Object.fromEntries(given);
}

function claimedStatus(event: string, object: EventObject): OutcomeStatus {
  if (event.startsWith('payment_token.')) return object.status === 'ACTIVE' ? 'saved' : 'unknown';
  if (object.status !== 'COMPLETED') return readStatus(object.status);
  if (object.session_type === 'SAVE') return 'saved';
  return object.capture_method === 'MANUAL' ? 'authorized' : 'paid';
}

function toNotice(event: string, object: EventObject, raw: unknown): Notice {
  const { payment_request_id: paymentRequestId, payment_token_id: tokenId, currency } = object;
  if (event.startsWith('refund.')) {
    // Its reference and amount are the refund's, and say nothing of the payment as a whole.
    const aliases = Object.values(present({ paymentRequestId, paymentId: object.payment_id }));
    const hint = present({ paymentRequestId, refundId: object.id ?? object.refund_id });
    return { reference: '', aliases, status: 'unknown', confirmed: false, hint, raw };
  }
  const aboutToken = event.startsWith('payment_token.');
  const sessionId = object.payment_session_id;
  const asked = object.request_amount ?? object.amount;
  const amount = currency && amountTaken(asked, object.captures, currency);
  const ended = aboutToken && hasEnded(object.status);
  return {
    reference: object.reference_id ?? '',
    // A charge of a saved method names the token too, but is not the attempt that saved it.
    aliases: Object.values(present(aboutToken ? { tokenId } : { paymentRequestId, sessionId })),
    status: claimedStatus(event, object),
    // The event's name says so too, in case its status is a new one.
    ...(MONEY_EVENTS.test(event) && { claimsMoney: true }),
    ...(amount && currency && { amount, currency }),
    paidAt: capturedAt(object.captures),
    paymentId: stablePaymentId(object),
    revokedToken: (ended && tokenId) || undefined,
    confirmed: false,
    hint: present({ paymentId: object.payment_id, paymentRequestId, sessionId, tokenId }),
    raw,
  };
}

const disputeEventShape = z.object({ id, payment_id: id, reference_id: optionalText });

/** A dispute comes with no envelope. */
function disputeNotice(event: string, raw: unknown): Notice {
  const {
    id: disputeId,
    payment_id: paymentId,
    reference_id,
  } = webhookShape(raw, disputeEventShape);
  return {
    reference: reference_id ?? '',
    aliases: Object.values(present({ paymentId })),
    status: event === 'dispute.lost' ? 'reversed' : 'unknown',
    confirmed: false,
    hint: present({ paymentId, disputeId }),
    raw,
  };
}

/** The token proves who sent it and nothing about the body, so no notice is `confirmed`. */
export function readWebhook(delivery: Delivery, { secret }: VerifyOptions): Notice[] {
  checkSignature(requireHeader(delivery, 'x-callback-token'), secret);
  const raw = webhookJson(delivery);
  const { event } = webhookShape(raw, envelopeShape);
  if (event?.startsWith('dispute.')) return [disputeNotice(event, raw)];
  if (!event || !FOLLOWED.test(event)) return [];
  const { data } = webhookShape(raw, eventShape);
  return [toNotice(event, data.data ?? data, raw)];
}
