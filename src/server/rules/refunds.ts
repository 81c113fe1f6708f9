import type { FailedRefund } from '../../contract/provider.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import { move } from './attempt-states.js';
import { followRefund, requestCheck } from './check-times.js';
import { raise } from './events.js';
import { currentAttempt } from './selectors.js';
import type { Draft, OrderRecord, RefundRecord, SessionRecord } from './model.js';
import { presentRefund } from './present.js';
import { refundId } from './references.js';
import { schedule } from './tasks.js';

const MAX_REFUNDS = 100;

function sumOf(session: SessionRecord, ...statuses: RefundRecord['status'][]): number {
  return session.refunds
    .filter((refund) => statuses.includes(refund.status))
    .reduce((sum, refund) => sum + refund.amount, 0);
}

/** Pending refunds count, so that two which race cannot both take the same money. */
function refundable(session: SessionRecord): number {
  const promised = session.refundedElsewhere + sumOf(session, 'succeeded', 'pending');
  return Math.max(0, session.amount - Math.max(session.refunded, promised));
}

export function reserveRefund(
  draft: Draft,
  session: SessionRecord,
  asked: { key: string; amount?: number; reason?: string },
): RefundRecord {
  const money = (minor: number): string =>
    `${fromMinor(minor, session.currency)} ${session.currency}`;
  const earlier = session.refunds.find((refund) => refund.key === asked.key);
  if (earlier) {
    if (asked.amount === undefined || asked.amount === earlier.amount) return earlier;
    const message = `This idempotencyKey belongs to a refund of ${money(earlier.amount)}. Use a new key.`;
    throw new PayError('idempotency_conflict', message, 409, undefined, {
      field: 'idempotencyKey',
    });
  }

  const offer = currentAttempt(session)?.offer;
  if (session.status !== 'paid' || !offer) {
    const message = `Only a paid session can be refunded, and this one is ${session.status}.`;
    throw new PayError('not_refundable', message, 409);
  }
  if (!offer.refunds) {
    const message = `The provider has no refunds for ${offer.id}, as it was paid. Send the money back by transfer.`;
    throw new PayError('refund_unsupported', message, 422);
  }
  const left = refundable(session);
  const amount = asked.amount ?? left;
  if (amount > left || amount === 0) {
    const message = `Only ${money(left)} is left to refund, counting refunds that are under way.`;
    throw new PayError('refund_too_large', message, 409);
  }
  if (offer.refunds === 'full' && amount !== session.amount) {
    const message = `The provider refunds ${offer.id} only in full. Leave out the amount.`;
    throw new PayError('refund_unsupported', message, 422);
  }
  if (session.refunds.length >= MAX_REFUNDS) {
    const message = `This session has had ${MAX_REFUNDS} refunds. Make more in the provider's dashboard.`;
    throw new PayError('too_many_refunds', message, 409);
  }

  const refund: RefundRecord = {
    id: refundId(session.id, asked.key),
    key: asked.key,
    amount,
    reason: asked.reason,
    status: 'pending',
    sent: 'no',
    told: false,
    createdAt: draft.now,
  };
  session.refunds.push(refund);
  schedule(draft, 'refund', refund.id);
  return refund;
}

export function refundIn(
  order: OrderRecord,
  id: string,
): { session: SessionRecord; refund: RefundRecord } {
  for (const session of order.sessions) {
    const refund = session.refunds.find((each) => each.id === id);
    if (refund) return { session, refund };
  }
  throw new Error(`The order has no refund ${id}.`);
}

/** The session and its attempt are `refunded` for just as long as all the money is. */
function setRefunded(session: SessionRecord, total: number): void {
  session.refunded = Math.min(total, session.amount);
  const attempt = currentAttempt(session);
  const inFull = session.refunded === session.amount;
  if (attempt && move(attempt, inFull ? 'refund' : 'unrefund')) {
    session.status = inFull ? 'refunded' : 'paid';
  }
}

/** The refund by which the total has grown. A provider's total names none, so amounts decide. */
function refundBehind({ refunds }: SessionRecord, growth: number): RefundRecord | undefined {
  const untold = refunds.filter(({ told }) => told === false);
  const underWay = untold.filter(({ status, sent }) => status === 'pending' && sent !== 'no');
  return (
    untold.find(({ status }) => status === 'succeeded') ??
    underWay.find(({ amount }) => amount === growth) ??
    underWay.find(({ amount, sent }) => amount < growth && sent === 'yes')
  );
}

/** Takes in the provider's running total, which may or may not include our pending refunds. */
export function noteRefundedTotal(draft: Draft, session: SessionRecord, total: number): void {
  const elsewhere = total - sumOf(session, 'succeeded', 'pending');
  session.refundedElsewhere = Math.max(session.refundedElsewhere, elsewhere);
  const known = Math.max(total, session.refundedElsewhere + sumOf(session, 'succeeded'));
  const target = Math.min(known, session.amount);
  const attempt = currentAttempt(session);
  if (attempt && target > session.refunded) followRefund(draft, attempt);
  while (session.refunded < target) {
    const growth = target - session.refunded;
    const refund = refundBehind(session, growth);
    const part = Math.min(refund?.amount ?? growth, growth);
    if (refund) refund.told = true;
    setRefunded(session, session.refunded + part);
    raise(draft, session, {
      type: 'session.refunded',
      amount: fromMinor(part, session.currency),
      refund: refund && presentRefund(refund, session.currency),
    });
  }
}

/** `madeEarlier`: the provider had it before it was sent, as after a restore. */
export function completeRefund(
  draft: Draft,
  session: SessionRecord,
  refund: RefundRecord,
  madeEarlier: boolean,
): void {
  if (refund.status !== 'pending') return;
  // It was counted as someone else's then, and must not count twice.
  if (madeEarlier)
    session.refundedElsewhere = Math.max(0, session.refundedElsewhere - refund.amount);
  // A total that grew while this refund was pending may have been someone else's refund.
  const unexplained = session.refunded > session.refundedElsewhere + sumOf(session, 'succeeded');
  const attempt = currentAttempt(session);
  if (unexplained && !madeEarlier && attempt?.state === 'paid') requestCheck(draft, attempt);
  refund.status = 'succeeded';
  refund.told ??= false;
  noteRefundedTotal(draft, session, session.refunded);
  if (madeEarlier) refund.told = true;
  if (attempt) followRefund(draft, attempt);
}

function raiseRefundFailed(
  draft: Draft,
  session: SessionRecord,
  minor: number,
  counted: boolean,
  refund?: RefundRecord,
): void {
  const amount = fromMinor(minor, session.currency);
  const eventId = raise(draft, session, {
    type: 'refund.failed',
    amount,
    counted,
    refund: refund && presentRefund(refund, session.currency),
  });
  const fields = { eventId, sessionId: session.id, refundId: refund?.id, amount };
  draft.warnings.push({ fields, message: 'refund failed' });
}

/** A refusal that the caller of `refund` hears of itself, so it needs no event. */
export function refuseRefund(
  draft: Draft,
  session: SessionRecord,
  refund: RefundRecord,
  error?: string,
): void {
  if (refund.status !== 'pending') return;
  if (refund.told) return failRefund(draft, session, refund);
  const fields = { sessionId: session.id, refundId: refund.id, error };
  draft.warnings.push({ fields, message: 'refund failed' });
  refund.status = 'failed';
  noteRefundedTotal(draft, session, session.refunded);
}

/** A refund that was pending, or counted, did not go through. */
export function failRefund(draft: Draft, session: SessionRecord, refund: RefundRecord): void {
  if (refund.status === 'failed') return;
  // If the provider never accepted it, the growth that was put down to it was someone else's refund.
  const inTotal = refund.status === 'succeeded' || (refund.told === true && refund.sent === 'yes');
  const counted = inTotal && session.refunded >= refund.amount;
  if (counted) setRefunded(session, session.refunded - refund.amount);
  refund.status = 'failed';
  raiseRefundFailed(draft, session, refund.amount, counted, refund);
  // The provider's total may have had this refund in it.
  session.recount = true;
  const attempt = currentAttempt(session);
  if (attempt) requestCheck(draft, attempt);
}

/** A message that tells of refunds may be from before one of them failed. */
export function hasTakenRefundBack({ refunds, failedElsewhere }: SessionRecord): boolean {
  return failedElsewhere !== undefined || refunds.some(({ status }) => status === 'failed');
}

/** Differs once the refunds have changed, which outdates a look-up that was under way. */
export function refundFingerprint({ refunded, refunds }: SessionRecord): string {
  return JSON.stringify([refunded, refunds.map(({ status }) => status)]);
}

/** Takes failed refunds back, going by a look-up that nothing has outdated. */
export function recountRefunds(
  draft: Draft,
  session: SessionRecord,
  total: number,
  failed: FailedRefund[],
): void {
  let someoneElses = false;
  for (const { id, providerId } of failed) {
    const ours = session.refunds.find((each) => each.id === id || each.providerId === providerId);
    if (ours) failRefund(draft, session, ours);
    else if (!session.failedElsewhere?.includes(providerId)) {
      session.failedElsewhere = [...(session.failedElsewhere ?? []), providerId];
      someoneElses = true;
    }
  }
  if (!session.recount && !someoneElses) return;
  delete session.recount;
  const before = session.refunded;
  const elsewhere = Math.max(0, total - sumOf(session, 'succeeded', 'pending'));
  session.refundedElsewhere = Math.min(session.refundedElsewhere, elsewhere);
  setRefunded(session, Math.min(before, Math.max(total, sumOf(session, 'succeeded'))));
  if (session.refunded < before) raiseRefundFailed(draft, session, before - session.refunded, true);
}
