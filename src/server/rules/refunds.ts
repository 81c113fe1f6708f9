import { MINUTE } from '../../common/time.js';
import type { FailedRefund } from '../../contract/provider.js';
import { fromMinor } from '../../protocol/money.js';
import { move } from './attempt-states.js';
import { minorOf, paymentsOf, sumOf, type Booked } from './books.js';
import { openCase, openCasesOf } from './cases.js';
import { followRefund, requestCheck } from './check-times.js';
import { raise } from './events.js';
import type { Draft, RefundRecord, SessionRecord } from './model.js';
import { presentRefund } from './present.js';

// What has gone back of a payment. Only the order's own payment has events for it.

const CLOCKS_DIFFER_MS = MINUTE;

const isOrders = ({ book, session }: Booked): boolean => book === session;

/** The attempt, and the session that it paid, are `refunded` for just as long as all the money is. */
function setRefunded(draft: Draft, paid: Booked, total: number, refund?: RefundRecord): void {
  const { session, attempt, book, amount } = paid;
  const change = Math.min(total, amount) - book.refunded;
  book.refunded += change;
  if (change) (book.changes ??= []).push({ at: draft.now, amount: change, refundId: refund?.id });
  if (!isOrders(paid) && session.paidBy === attempt.reference) return;
  const inFull = book.refunded === amount;
  if (move(attempt, inFull ? 'refund' : 'unrefund') && isOrders(paid)) {
    session.status = inFull ? 'refunded' : 'paid';
  }
}

/** The refund by which the total has grown. A provider's total names none, so amounts decide. */
function refundBehind({ book }: Booked, growth: number): RefundRecord | undefined {
  const untold = book.refunds.filter(({ told }) => told === false);
  const underWay = untold.filter(({ status, sent }) => status === 'pending' && sent !== 'no');
  return (
    untold.find(({ status }) => status === 'succeeded') ??
    underWay.find(({ amount }) => amount === growth) ??
    underWay.find(({ amount, sent }) => amount < growth && sent === 'yes')
  );
}

/** A failed refund is made good by its own retry, or by any later one that is at least as large. */
function makeGood(draft: Draft, session: SessionRecord, part: number, refund?: RefundRecord): void {
  const failed = openCasesOf(session).filter(({ type }) => type === 'refund_failed');
  const madeGood =
    failed.find(({ id }) => id === refund?.caseId) ??
    failed.find((each) => minorOf(each) <= part && (refund?.createdAt ?? Infinity) >= each.at);
  const resolution = { type: 'refunded', at: draft.now, by: refund?.by, note: refund?.reason };
  for (const each of failed) {
    if (each === madeGood || session.status === 'refunded') each.resolution = resolution;
  }
}

/** Takes in a running total, which may or may not include our pending refunds. */
export function noteRefundedTotal(draft: Draft, paid: Booked, total: number): void {
  const { session, attempt, book } = paid;
  const elsewhere = total - sumOf(book.refunds, 'succeeded', 'pending');
  book.refundedElsewhere = Math.max(book.refundedElsewhere, elsewhere);
  const known = Math.max(total, book.refundedElsewhere + sumOf(book.refunds, 'succeeded'));
  const target = Math.min(known, paid.amount);
  while (book.refunded < target) {
    const growth = target - book.refunded;
    const refund = refundBehind(paid, growth);
    const part = Math.min(refund?.amount ?? growth, growth);
    if (refund) refund.told = true;
    if (!refund?.outside) followRefund(draft, attempt);
    setRefunded(draft, paid, book.refunded + part, refund);
    if (isOrders(paid)) announceRefund(draft, session, part, refund);
  }
}

export function announceRefund(
  draft: Draft,
  session: SessionRecord,
  minor: number,
  refund?: RefundRecord,
): void {
  makeGood(draft, session, minor, refund);
  raise(draft, session, {
    type: 'session.refunded',
    amount: fromMinor(minor, session.currency),
    refund: refund && presentRefund(refund, session.currency),
  });
}

/** `madeEarlier`: the provider had it before it was sent, as after a restore. */
export function completeRefund(
  draft: Draft,
  paid: Booked,
  refund: RefundRecord,
  madeEarlier: boolean,
): void {
  const { attempt, book } = paid;
  if (refund.status !== 'pending') return;
  // It was counted as someone else's then, and must not count twice.
  if (madeEarlier) book.refundedElsewhere = Math.max(0, book.refundedElsewhere - refund.amount);
  // A total that grew while this refund was pending may have been someone else's refund.
  const unexplained = book.refunded > book.refundedElsewhere + sumOf(book.refunds, 'succeeded');
  if (unexplained && !madeEarlier && attempt.state === 'paid') requestCheck(draft, attempt);
  refund.status = 'succeeded';
  refund.told ??= false;
  // A total that has a pending refund in it cannot have had this transfer too.
  noteRefundedTotal(draft, paid, book.refunded + (refund.outside ? refund.amount : 0));
  if (madeEarlier) refund.told = true;
  if (!refund.outside) followRefund(draft, attempt);
}

function raiseRefundFailed(
  draft: Draft,
  paid: Booked,
  minor: number,
  wasInTotal: boolean,
  refund?: RefundRecord,
): void {
  const { session, attempt, payment } = paid;
  const { currency } = payment;
  const amount = fromMinor(minor, currency);
  // A stray payment's own case opens again, and a retry's case is still open.
  const isRetry = openCasesOf(session).some(({ id }) => id === refund?.caseId);
  const place = { reference: attempt.reference, payment: attempt.payments.indexOf(payment) };
  const { id: caseId } =
    isOrders(paid) && !isRetry
      ? openCase(session, { type: 'refund_failed', at: draft.now, ...place, amount, currency })
      : { id: refund?.caseId };
  const details = { amount, caseId, refund: refund && presentRefund(refund, currency) };
  const counted = wasInTotal && isOrders(paid);
  const eventId = caseId && raise(draft, session, { type: 'refund.failed', ...details, counted });
  const fields = { eventId, sessionId: session.id, refundId: refund?.id, amount };
  draft.warnings.push({ fields, message: 'refund failed' });
}

/** A refusal that the caller of `refund` hears of itself, so it needs no event. */
export function refuseRefund(
  draft: Draft,
  paid: Booked,
  refund: RefundRecord,
  error?: string,
): void {
  if (refund.status !== 'pending') return;
  if (refund.told) return failRefund(draft, paid, refund);
  const fields = { sessionId: paid.session.id, refundId: refund.id, error };
  draft.warnings.push({ fields, message: 'refund failed' });
  refund.status = 'failed';
  noteRefundedTotal(draft, paid, paid.book.refunded);
}

/** A refund that was pending, or counted, did not go through. */
export function failRefund(draft: Draft, paid: Booked, refund: RefundRecord): void {
  const { book, attempt } = paid;
  if (refund.status === 'failed') return;
  // If the provider never accepted it, the growth that was put down to it was someone else's refund.
  const inTotal = refund.status === 'succeeded' || (refund.told === true && refund.sent === 'yes');
  const counted = inTotal && book.refunded >= refund.amount;
  if (counted) setRefunded(draft, paid, book.refunded - refund.amount, refund);
  refund.status = 'failed';
  raiseRefundFailed(draft, paid, refund.amount, counted, refund);
  // The provider's total may have had this refund in it.
  book.recount = true;
  requestCheck(draft, attempt);
}

/** A message that tells of refunds may be from before one of them failed. */
export function hasTakenRefundBack(session: SessionRecord): boolean {
  return paymentsOf(session).some(
    ({ book }) => book.failedElsewhere || book.refunds.some(({ status }) => status === 'failed'),
  );
}

/** Differs once the refunds have changed, which outdates a look-up that was under way. */
export function refundFingerprint(session: SessionRecord): string {
  const books = paymentsOf(session).map(({ book }) => book);
  return JSON.stringify(
    books
      .filter(({ refunded, refunds }) => refunded > 0 || refunds.length > 0)
      .map(({ refunded, refunds }) => [refunded, refunds.map(({ status }) => status)]),
  );
}

function refundMeant(
  { book }: Booked,
  { id, providerId, at }: FailedRefund,
): RefundRecord | undefined {
  const named = book.refunds.find((each) => each.id === id || each.providerId === providerId);
  if (named || at === undefined) return named;
  const newest = book.refunds.findLast(
    ({ status, outside, createdAt }) =>
      status !== 'failed' && !outside && createdAt <= at + CLOCKS_DIFFER_MS,
  );
  // So that a repeat of the news means the same refund.
  return newest && Object.assign(newest, { providerId });
}

/** Takes failed refunds back, going by a look-up that nothing has outdated. */
export function recountRefunds(
  draft: Draft,
  paid: Booked,
  total: number,
  failed: FailedRefund[],
): void {
  const { book } = paid;
  let someoneElses = false;
  for (const told of failed) {
    const { providerId } = told;
    const ours = refundMeant(paid, told);
    if (ours) failRefund(draft, paid, ours);
    else if (told.at === undefined && !book.failedElsewhere?.includes(providerId)) {
      book.failedElsewhere = [...(book.failedElsewhere ?? []), providerId];
      someoneElses = true;
    }
  }
  if (!book.recount && !someoneElses) return;
  delete book.recount;
  const before = book.refunded;
  const elsewhere = Math.max(0, total - sumOf(book.refunds, 'succeeded', 'pending'));
  book.refundedElsewhere = Math.min(book.refundedElsewhere, elsewhere);
  setRefunded(draft, paid, Math.min(before, Math.max(total, sumOf(book.refunds, 'succeeded'))));
  if (book.refunded < before) raiseRefundFailed(draft, paid, before - book.refunded, true);
}
