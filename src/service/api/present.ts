import type * as z from 'zod';
import { RESERVED_KEYS } from '../../server/rules/sessions.js';
import type { Attempt, Claim, PayEvent, Refund, SavedMethod, Session } from '../../server/types.js';
import type * as wire from './schemas.js';

// What is absent is null and not left out, since PHP warns of a missing key.

/** Where `merchant_id` is kept in a session's metadata, clear of the shop's own keys. */
export const MERCHANT_ID: string = `${RESERVED_KEYS}merchant_id`;

function attemptOf(attempt: Attempt): z.output<typeof wire.Attempt> {
  const { id, provider, method, reference, status } = attempt;
  return {
    id,
    provider,
    method,
    reference,
    provider_id: attempt.providerId ?? null,
    status,
    failure: attempt.failure ?? null,
    payments: attempt.payments.map(({ amount, currency, receivedAt, unexpected = null }) => ({
      amount,
      currency,
      received_at: receivedAt,
      unexpected,
    })),
    created_at: attempt.createdAt,
    expires_at: attempt.expiresAt,
  };
}

export function refundOf(refund: Refund): z.output<typeof wire.Refund> {
  return {
    id: refund.id,
    idempotency_key: refund.idempotencyKey,
    amount: refund.amount,
    reason: refund.reason ?? null,
    status: refund.status,
    provider_id: refund.providerId ?? null,
    created_at: refund.createdAt,
  };
}

export function savedMethodOf(saved: SavedMethod): z.output<typeof wire.SavedMethod> {
  const { id, customerId, provider, method, label = null, createdAt } = saved;
  return { id, customer_id: customerId, provider, method, label, created_at: createdAt };
}

export function transactionOf(session: Session): z.output<typeof wire.Transaction> {
  const { id, status, type, capture, amount, currency, customer, attempt } = session;
  const { [MERCHANT_ID]: merchantId, ...metadata } = session.metadata ?? {};
  return {
    id,
    // No provider knows of a session until the buyer picks a method, and each pick has its own id.
    provider_tx_id: id,
    order_id: session.orderId,
    merchant_id: typeof merchantId === 'string' ? merchantId : null,
    livemode: session.livemode,
    status,
    type,
    capture,
    amount,
    currency,
    refunded_amount: session.refundedAmount,
    description: session.description ?? null,
    items: (session.items ?? []).map((item) => ({ ...item, id: item.id ?? null })),
    customer: customer
      ? {
          id: customer.id ?? null,
          name: customer.name ?? null,
          email: customer.email ?? null,
          phone: customer.phone ?? null,
        }
      : null,
    metadata,
    return_url: session.returnUrl ?? null,
    attempt: attempt ? attemptOf(attempt) : null,
    attempts: session.attempts.map(attemptOf),
    refunds: session.refunds.map(refundOf),
    created_at: session.createdAt,
    expires_at: session.expiresAt,
    paid_at: session.paidAt ?? null,
  };
}

function claimOf(claim: Claim): z.output<typeof wire.Claim> {
  const { status, amount = null, currency = null, paymentId = null } = claim;
  return { status, amount, currency, payment_id: paymentId };
}

export function eventOf(event: PayEvent): z.output<typeof wire.Event> {
  return {
    id: event.id,
    type: event.type,
    livemode: event.livemode,
    timestamp: event.createdAt,
    created_at: event.createdAt,
    session: transactionOf(event.session),
    ...('attempt' in event && { attempt: attemptOf(event.attempt) }),
    ...('late' in event && { late: event.late }),
    ...('amount' in event && { amount: event.amount }),
    ...(event.type === 'payment.unexpected' && {
      reason: event.reason,
      currency: event.currency,
      after_reversal: event.afterReversal ?? false,
    }),
    ...(event.type === 'payment.unconfirmed' && {
      reason: event.reason,
      message: event.message,
      claimed: claimOf(event.claimed),
      charge_in_doubt: event.chargeInDoubt ?? false,
    }),
    ...((event.type === 'session.refunded' || event.type === 'refund.failed') && {
      refund: event.refund ? refundOf(event.refund) : null,
    }),
    ...(event.type === 'refund.failed' && { counted: event.counted ?? null }),
    ...('savedMethod' in event && { saved_method: savedMethodOf(event.savedMethod) }),
  };
}
