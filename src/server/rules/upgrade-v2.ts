import { fromMinor } from '../../protocol/money.js';
import { emptyBook, minorOf, paymentsOf, type Booked } from './books.js';
import { claimedMoney, openCase, reviewCases } from './cases.js';
import type { EventRecord, Located, OrderRecord, PaymentRecord, SessionRecord } from './model.js';
import { openClaims } from './provider-news/cues.js';

// Format 2 has no cases, and no times for refunds and reversals. Those of its events stand in.

export type OrderV2 = Omit<OrderRecord, 'format'> & { format: 2 };

type TimesOf = (type: EventRecord['type']) => number[];

function bookStray(
  { session, attempt }: Located,
  payment: PaymentRecord & { returned?: string },
): void {
  const state = session.paidBy === attempt.reference ? undefined : attempt.state;
  if (state === 'reversed') payment.reversedAt ??= attempt.checkedAt ?? payment.at;
  const returned = state === 'refunded' ? payment.amount : payment.returned;
  const amount = payment.reversedAt ? 0 : minorOf({ ...payment, amount: returned ?? '0' });
  const changes = amount ? [{ at: attempt.refundedAt ?? payment.at, amount }] : undefined;
  payment.book = { ...emptyBook(), refunded: amount, refundedElsewhere: amount, changes };
  delete payment.returned;
}

function dateRefunds(session: SessionRecord, lastAt: number): void {
  let left = session.refunded;
  if (left === 0) return;
  session.changes = [];
  for (const { id, amount, status, createdAt } of session.refunds) {
    if (status !== 'succeeded' || amount > left) continue;
    session.changes.push({ at: createdAt, amount, refundId: id });
    left -= amount;
  }
  if (left > 0) session.changes.push({ at: lastAt, amount: left });
}

function openCasesOfPayment({ session, attempt, payment }: Booked, timesOf: TimesOf): void {
  const { amount, currency, at, unexpected: reason } = payment;
  const facts = {
    reference: attempt.reference,
    payment: attempt.payments.indexOf(payment),
    currency,
  };
  if (reason) return void openCase(session, { ...facts, type: 'unexpected', at, amount, reason });
  // A refund that was refused at once had no event, and needs no one.
  const failedAt = timesOf('refund.failed');
  const failed = session.refunds.filter(({ status }) => status === 'failed');
  for (const refund of failedAt[0] ? failed.slice(-failedAt.length) : []) {
    const later = session.refunds.slice(session.refunds.indexOf(refund));
    const madeGood = later.some(
      (each) => each.status === 'succeeded' && each.amount >= refund.amount,
    );
    if (madeGood || session.status === 'refunded') continue;
    const owed = fromMinor(refund.amount, currency);
    openCase(session, { ...facts, type: 'refund_failed', at: failedAt.at(-1)!, amount: owed });
  }
  if (session.status !== 'reversed') return;
  payment.reversedAt ??= timesOf('session.reversed')[0] ?? at;
  openCase(session, { ...facts, type: 'reversal', at: payment.reversedAt, amount });
}

function openCaseOfClaim({ session, attempt }: Located, timesOf: TimesOf): void {
  const { history, reference, createdAt } = attempt;
  const isClaimed = history.includes('unconfirmed');
  if (!isClaimed && !history.includes('doubt_told')) return;
  const { claim, doubt, at: claimedAt = createdAt } = openClaims(attempt)[0] ?? {};
  openCase(session, {
    type: isClaimed ? 'unconfirmed' : 'charge_in_doubt',
    at: timesOf('payment.unconfirmed').at(-1) ?? claimedAt,
    ...claimedMoney(session, claim),
    ...{ reference, claimedAt, reason: doubt?.reason },
    claim: isClaimed ? (claim ?? { status: 'paid' }) : undefined,
  });
}

function upgradeSession(session: SessionRecord, timesOf: TimesOf): void {
  for (const attempt of session.attempts) {
    if (attempt.action?.type === 'code') attempt.accountNumber = attempt.action.number;
    for (const payment of attempt.payments) {
      if (payment.unexpected) bookStray({ session, attempt }, payment);
    }
    openCaseOfClaim({ session, attempt }, timesOf);
  }
  dateRefunds(session, timesOf('session.refunded').at(-1) ?? session.paidAt ?? session.createdAt);
  for (const paid of paymentsOf(session)) openCasesOfPayment(paid, timesOf);
  reviewCases(session, Math.max(0, ...(session.cases ?? []).map(({ at }) => at)));
}

export function fromFormat2(old: OrderV2): OrderRecord {
  for (const session of old.sessions) {
    const events = old.events.filter(({ sessionId }) => sessionId === session.id);
    upgradeSession(session, (type) =>
      events.filter((each) => each.type === type).map(({ at }) => at),
    );
  }
  return { ...old, format: 3 };
}
