import { PayError } from '../../protocol/errors.js';
import { fromMinor, toMinor } from '../../protocol/money.js';
import type { UnexpectedReason } from '../types.js';
import { endAttempt } from './attempts.js';
import { replanCheck } from './checks.js';
import { raise } from './events.js';
import { isLive, liveAttempt } from './lookups.js';
import type { Draft, Located, OrderRecord, PaymentRecord, SessionRecord } from './model.js';
import { presentAttempt } from './present.js';
import { closeSession, isWaiting } from './sessions.js';
import { unschedule } from './tasks.js';

export interface Money {
  amount: string;
  currency: string;
  paymentId?: string;
}

/** A provider's amount in minor units, if the currency can have such an amount. */
export function minorOrNothing(amount: string, currency: string): number | undefined {
  try {
    return toMinor(amount, currency);
  } catch {
    return undefined;
  }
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
  // An order that started again at another price is not paid by the old one.
  return matchesTerms(newest, money) ? undefined : 'amount_mismatch';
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
  const successor = draft.order.sessions.find(isWaiting);
  if (successor) closeSession(draft, successor, 'canceled');
}

/** Books money once, however often it is reported: as the order's payment, or as unexpected. */
export function receiveMoney(
  draft: Draft,
  { session, attempt }: Located,
  money: Money,
): PaymentRecord {
  const known = attempt.payments.find((payment) => isSamePayment(payment, money));
  if (known) {
    known.id ??= money.paymentId;
    return known;
  }
  const { amount, currency } = money;
  const reason = whyUnexpected(draft.order, session, money);
  const payment = { id: money.paymentId, amount, currency, at: draft.now, unexpected: reason };
  attempt.payments.push(payment);

  if (reason === 'amount_mismatch') {
    if (isLive(attempt)) {
      attempt.failure = reason;
      endAttempt(draft, attempt, 'failed');
      if (session.status === 'authorized') closeSession(draft, session, 'expired');
    }
  } else if (session.paidBy !== attempt.reference) {
    attempt.status = 'paid';
    attempt.endedAt = draft.now;
    attempt.stopped = true;
    delete attempt.action;
    delete attempt.failure;
    unschedule(draft, 'cancel', attempt.reference);
    unschedule(draft, 'capture', attempt.reference);
    replanCheck(draft, attempt);
  }

  const shown = presentAttempt(attempt);
  if (reason) {
    raise(draft, session, { type: 'payment.unexpected', reason, attempt: shown, amount, currency });
  } else {
    const late = session.status === 'expired';
    session.paidBy = attempt.reference;
    session.paidAt = draft.now;
    completeSession(draft, session, 'paid');
    raise(draft, session, { type: 'session.paid', attempt: shown, late });
  }
  return payment;
}

export function reversePayment(
  draft: Draft,
  { session, attempt }: Located,
  paymentId?: string,
): void {
  attempt.takenBack = true;
  if (attempt.status !== 'paid') return;
  // Taking back a second payment to the same number leaves the one that counts.
  const counted = attempt.payments.find((payment) => !payment.unexpected)?.id;
  if (counted && paymentId && paymentId !== counted) return;
  attempt.status = 'reversed';
  if (session.paidBy !== attempt.reference) return;
  session.status = 'reversed';
  raise(draft, session, { type: 'session.reversed', attempt: presentAttempt(attempt) });
}

/** The cashier saw the money arrive for a code that no provider reports on. */
export function confirmByCashier(draft: Draft, session: SessionRecord): void {
  const shown = session.attempts.filter((each) => each.offer.confirmedByCashier && !each.refused);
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
