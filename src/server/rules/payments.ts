import { minorOrNothing } from '../../protocol/money.js';
import type { UnexpectedReason } from '../types.js';
import { isLive } from './attempt-states.js';
import { endAttempt, winAttempt } from './attempts.js';
import { emptyBook } from './books.js';
import { openCase } from './cases.js';
import { raise } from './events.js';
import type {
  AttemptRecord,
  Draft,
  Located,
  LocatedPayment,
  OrderRecord,
  PaymentRecord,
  SessionRecord,
} from './model.js';
import { presentAttempt, presentConfirmation } from './present.js';
import { openClaims } from './provider-news/cues.js';
import { hasComeBack } from './reversals.js';
import { isWaiting, liveAttempt } from './selectors.js';
import { closeSession, correctDetails, isSameSale } from './sessions.js';

export interface Money extends Pick<
  PaymentRecord,
  'amount' | 'currency' | 'paidAt' | 'payerApp' | 'fee' | 'confirmed'
> {
  paymentId?: string;
}

export function matchesTerms(session: SessionRecord, { amount, currency }: Money): boolean {
  return currency === session.currency && minorOrNothing(amount, currency) === session.amount;
}

export function whyUnexpected(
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

export function isSamePayment(payment: PaymentRecord, money: Money): boolean {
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

/** Makes the attempt's payment the one that pays the order. */
export function payOrder(draft: Draft, { session, attempt }: Located, late: boolean): void {
  winAttempt(draft, attempt, 'pay');
  session.paidBy = attempt.reference;
  session.paidAt = draft.now;
  // The shop ships by this session, so it takes what the buyer corrected in a later one.
  const newest = draft.order.sessions.at(-1)!;
  if (isSameSale(session, newest)) correctDetails(session, newest);
  completeSession(draft, session, 'paid');
  const confirmed = presentConfirmation(session);
  raise(draft, session, {
    type: 'session.paid',
    attempt: presentAttempt(attempt),
    late,
    confirmed,
  });
}

function caseOfPayment(
  { now }: Draft,
  { session, attempt, payment }: LocatedPayment,
  reason: UnexpectedReason,
): string {
  const { amount, currency } = payment;
  const place = { reference: attempt.reference, payment: attempt.payments.indexOf(payment) };
  return openCase(session, { type: 'unexpected', at: now, ...place, amount, currency, reason }).id;
}

function raiseUnexpected(draft: Draft, located: LocatedPayment, reason: UnexpectedReason): void {
  const { session, attempt, payment } = located;
  const { amount, currency, afterReversal } = payment;
  if (reason !== 'amount_mismatch') {
    if (session.paidBy !== attempt.reference) winAttempt(draft, attempt, 'pay');
  } else if (isLive(attempt)) {
    attempt.failure = reason;
    endAttempt(draft, attempt, 'failed');
    if (session.status === 'authorized') closeSession(draft, session, 'expired');
  }
  const caseId = caseOfPayment(draft, located, reason);
  const details = { reason, attempt: presentAttempt(attempt), amount, currency, afterReversal };
  const eventId = raise(draft, session, { type: 'payment.unexpected', ...details, caseId });
  const fields = { eventId, sessionId: session.id, reason };
  const message = afterReversal ? 'a reversed payment has come back' : 'unexpected payment';
  draft.warnings.push({ fields, message });
}

/** The provider shows money that was booked on a person's word. Its amount is the true one. */
function prove(draft: Draft, located: LocatedPayment, { amount, paymentId }: Money): void {
  const { session, payment } = located;
  delete payment.unproven;
  payment.id = paymentId;
  if (Number(amount) === Number(payment.amount)) return;
  const fields = { sessionId: session.id, vouchedFor: payment.amount, amount };
  draft.warnings.push({
    fields,
    message: 'the provider shows another amount than was vouched for',
  });
  payment.amount = amount;
  caseOfPayment(draft, located, 'amount_mismatch');
}

function knownPayment({ payments }: AttemptRecord, money: Money): PaymentRecord | undefined {
  const same = payments.filter((payment) => isSamePayment(payment, money));
  return (
    same.find(({ reversedAt }) => reversedAt === undefined) ??
    same.at(-1) ??
    payments.find(({ unproven, currency }) => unproven && currency === money.currency)
  );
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
  const { paymentId: id, ...facts } = money;
  const known = knownPayment(attempt, money);
  if (known && !hasComeBack(known, askedAt)) {
    if (known.unproven) prove(draft, { ...located, payment: known }, money);
    known.id ??= id;
    known.payerApp ??= money.payerApp;
    known.fee ??= money.fee;
    return known;
  }
  const reason = whyUnexpected(draft.order, session, money);
  const late = isLate(located, money);
  const payment: PaymentRecord = { id, ...facts, at: draft.now, afterReversal: known && true };
  attempt.payments.push(payment);
  if (reason) {
    Object.assign(payment, { unexpected: reason, book: emptyBook(), confirmed: undefined });
    raiseUnexpected(draft, { ...located, payment }, reason);
  } else payOrder(draft, located, late);
  return payment;
}
