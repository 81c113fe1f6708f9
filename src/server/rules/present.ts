import { fromMinor } from '../../protocol/money.js';
import type { AttemptView, MethodView, SessionView } from '../../protocol/view.js';
import type { Attempt, Refund, SavedMethod, Session } from '../types.js';
import { currentAttempt } from './lookups.js';
import type { AttemptRecord, RefundRecord, SavedMethodRecord, SessionRecord } from './model.js';

// Each field is picked by name, so that nothing new in a record can leak by accident.

export const iso = (time: number): string => new Date(time).toISOString();

export function presentAttempt(attempt: AttemptRecord): Attempt {
  const { id, provider, method, reference, providerId, status, failure } = attempt;
  return {
    id,
    provider,
    method,
    reference,
    providerId,
    status,
    failure,
    payments: attempt.payments.map(({ amount, currency, at, unexpected }) => ({
      amount,
      currency,
      receivedAt: iso(at),
      unexpected,
    })),
    createdAt: iso(attempt.createdAt),
    expiresAt: iso(attempt.expiresAt),
  };
}

export function presentRefund(refund: RefundRecord, currency: string): Refund {
  const { id, key, reason, status, providerId } = refund;
  const amount = fromMinor(refund.amount, currency);
  const createdAt = iso(refund.createdAt);
  return { id, idempotencyKey: key, amount, reason, status, providerId, createdAt };
}

export function presentSession(orderId: string, session: SessionRecord): Session {
  const { id, status, type, capture, currency, description, items, customer, metadata } = session;
  const attempt = currentAttempt(session);
  return {
    id,
    orderId,
    status,
    type,
    capture,
    amount: fromMinor(session.amount, currency),
    currency,
    refundedAmount: fromMinor(session.refunded, currency),
    description,
    items,
    customer,
    metadata,
    returnUrl: session.returnUrl,
    attempt: attempt && presentAttempt(attempt),
    attempts: session.attempts.map(presentAttempt),
    refunds: session.refunds.map((refund) => presentRefund(refund, currency)),
    createdAt: iso(session.createdAt),
    expiresAt: iso(session.expiresAt),
    paidAt: session.paidAt === undefined ? undefined : iso(session.paidAt),
  };
}

export function presentSavedMethod(saved: SavedMethodRecord): SavedMethod {
  const { id, customerId, provider, method, label } = saved;
  return { id, customerId, provider, method, label, createdAt: iso(saved.createdAt) };
}

function viewOfAttempt(attempt: AttemptRecord): AttemptView {
  const { id, method, status, action, failure } = attempt;
  return { id, method, status, expiresAt: iso(attempt.expiresAt), action, failure };
}

export function presentView(
  orderId: string,
  session: SessionRecord,
  methods: MethodView[],
  now: number,
): SessionView {
  const { id, version, status, currency, description, returnUrl } = session;
  const attempt = currentAttempt(session);
  return {
    id,
    version,
    orderId,
    status,
    amount: fromMinor(session.amount, currency),
    currency,
    expiresAt: iso(session.expiresAt),
    serverTime: iso(now),
    methods,
    attempt: attempt && viewOfAttempt(attempt),
    description,
    refundedAmount: session.refunded > 0 ? fromMinor(session.refunded, currency) : undefined,
    type: session.type === 'save' ? 'save' : undefined,
    save: session.save === 'disabled' ? undefined : session.save,
    returnUrl,
  };
}

/** Differs whenever the view does, apart from its clock and methods. */
export function viewFingerprint(session: SessionRecord): string {
  const { id, status, expiresAt, action, failure } = currentAttempt(session) ?? {};
  return JSON.stringify([session.status, session.refunded, id, status, expiresAt, action, failure]);
}
