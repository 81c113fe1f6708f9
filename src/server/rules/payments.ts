import { PayError } from '../../protocol/errors.js';
import { fromMinor, minorOrNothing } from '../../protocol/money.js';
import type { UnexpectedReason } from '../types.js';
import { isLive } from './attempt-states.js';
import { endAttempt, winAttempt } from './attempts.js';
import { raise } from './events.js';
import type { Draft, Located, OrderRecord, PaymentRecord, SessionRecord } from './model.js';
import { presentAttempt } from './present.js';
import { openClaims } from './provider-news/cues.js';
import { hasComeBack, reversedAt } from './reversals.js';
import { isWaiting, liveAttempt } from './selectors.js';
import { closeSession, correctDetails, isSameSale } from './sessions.js';

export interface Money {
  amount: string;
  currency: string;
  paymentId?: string;
  paidAt?: number;
}

export function matchesTerms(session: SessionRecord, { amount, currency }: Money): boolean {
  return currency === session.currency && minorOrNothing(amount, currency) === session.amount;
}

function whyUnexpected(
  order: OrderRecord,
  session: SessionRecord,
  money: Money,
): UnexpectedReason | undefined {
  if (!matchesTerms(session, money)) return 'amount_mismatch';
  if (order.sessions.some((each) => each.paidBy)) return 'duplicate';
  // Canceling an order's newest session is the merchant's last word on the whole order.
  const newest = order.sessions.at(-1) ?? session;
  if (session.status === 'canceled' || newest.status === 'canceled') return 'after_cancel';
  // An order that started again for another price, cart or customer is not paid by the old one.
  return isSameSale(session, newest) ? undefined : 'amount_mismatch';
}

/** Goes by when it was paid, else by its first webhook, else by whether the expiry has been told. */
function isLate({ session, attempt }: Located, money: Money): boolean {
  const { status, expiresAt, expiredAt = expiresAt } = session;
  if (status === 'authorized') return false;
  const paidAt = money.paidAt ?? openClaims(attempt)[0]?.at;
  if (status === 'open') return paidAt !== undefined && paidAt >= expiresAt;
  return paidAt === undefined ? session.lastWordDueAt === undefined : paidAt >= expiredAt;
}

function isSamePayment(payment: PaymentRecord, money: Money): boolean {
  if (payment.id && money.paymentId) return payment.id === money.paymentId;
  return payment.currency === money.currency && Number(payment.amount) === Number(money.amount);
}

/** Ends a session well, and with it whatever else could still take the order's money. */
export function completeSession(
  draft: Draft,
  session: SessionRecord,
  status: 'paid' | 'saved',
): void {
  const live = liveAttempt(session);
  if (live) endAttempt(draft, live, 'canceled');
  session.status = status;
  delete session.lastWordDueAt;
  const successor = draft.order.sessions.find(isWaiting);
  if (successor) closeSession(draft, successor, 'canceled');
}

/**
 * Books money once, however often it is reported: as the order's payment, or as unexpected. Only a
 * look-up, begun at `askedAt`, can show that a reversed payment is back, which is booked anew.
 */
export function receiveMoney(
  draft: Draft,
  located: Located,
  money: Money,
  askedAt: number = -Infinity,
): PaymentRecord {
  const { session, attempt } = located;
  const same = attempt.payments.filter((payment) => isSamePayment(payment, money));
  const known = same.find((payment) => reversedAt(session, payment) === undefined) ?? same.at(-1);
  if (known && !hasComeBack(session, known, askedAt)) {
    known.id ??= money.paymentId;
    return known;
  }
  const afterReversal = known && true;
  const { amount, currency, paymentId: id, paidAt } = money;
  const reason = whyUnexpected(draft.order, session, money);
  const late = isLate(located, money);
  const payment = {
    id,
    amount,
    currency,
    at: draft.now,
    paidAt,
    unexpected: reason,
    afterReversal,
  };
  attempt.payments.push(payment);

  if (reason !== 'amount_mismatch') {
    if (session.paidBy !== attempt.reference) winAttempt(draft, attempt, 'pay');
  } else if (isLive(attempt)) {
    attempt.failure = reason;
    endAttempt(draft, attempt, 'failed');
    if (session.status === 'authorized') closeSession(draft, session, 'expired');
  }

  const shown = presentAttempt(attempt);
  if (reason) {
    const details = { reason, attempt: shown, amount, currency, afterReversal };
    const eventId = raise(draft, session, { type: 'payment.unexpected', ...details });
    const fields = { eventId, sessionId: session.id, reason };
    const message = afterReversal ? 'a reversed payment has come back' : 'unexpected payment';
    draft.warnings.push({ fields, message });
  } else {
    session.paidBy = attempt.reference;
    session.paidAt = draft.now;
    // The shop ships by this session, so it takes what the buyer corrected in a later one.
    correctDetails(session, draft.order.sessions.at(-1) ?? session);
    completeSession(draft, session, 'paid');
    raise(draft, session, { type: 'session.paid', attempt: shown, late });
  }
  return payment;
}

/** The cashier saw the money arrive for a code that no provider reports on. */
export function confirmByCashier(draft: Draft, session: SessionRecord): void {
  const shown = session.attempts.filter(
    (each) => each.offer.confirmedByCashier && each.state !== 'refused',
  );
  const attempt = shown.find((each) => each.payments.length > 0) ?? shown.at(-1);
  if (!attempt) {
    throw new PayError(
      'not_confirmable',
      'Only a session that has shown a static QRIS can be confirmed. Others are paid by their provider.',
      409,
    );
  }
  const { currency } = session;
  receiveMoney(
    draft,
    { session, attempt },
    { amount: fromMinor(session.amount, currency), currency },
  );
}
