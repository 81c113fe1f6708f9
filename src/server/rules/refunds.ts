import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import { requestCheck } from './checks.js';
import { raise } from './events.js';
import { currentAttempt } from './lookups.js';
import type { Draft, OrderRecord, RefundRecord, SessionRecord } from './model.js';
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
    throw new PayError('idempotency_conflict', message, 409);
  }

  const offer = currentAttempt(session)?.offer;
  if (session.status !== 'paid' || !offer) {
    const message = `Only a paid session can be refunded, and this one is ${session.status}.`;
    throw new PayError('not_refundable', message, 409);
  }
  if (!offer.refunds) {
    const message = `The provider has no refunds for ${offer.id}. Send the money back by transfer.`;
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
    id: `${session.id.replace('ps_', 're_')}_${session.refunds.length + 1}`,
    key: asked.key,
    amount,
    reason: asked.reason,
    status: 'pending',
    sent: 'no',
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

function raiseRefundedTo(draft: Draft, session: SessionRecord, total: number): void {
  const added = Math.min(total, session.amount) - session.refunded;
  if (added <= 0) return;
  session.refunded += added;
  const attempt = currentAttempt(session);
  if (session.refunded === session.amount && session.status === 'paid' && attempt) {
    session.status = attempt.status = 'refunded';
  }
  raise(draft, session, { type: 'session.refunded', amount: fromMinor(added, session.currency) });
}

/** Takes in the provider's running total, which may or may not include our pending refunds. */
export function noteRefundedTotal(draft: Draft, session: SessionRecord, total: number): void {
  const elsewhere = total - sumOf(session, 'succeeded', 'pending');
  session.refundedElsewhere = Math.max(session.refundedElsewhere, elsewhere);
  raiseRefundedTo(
    draft,
    session,
    Math.max(total, session.refundedElsewhere + sumOf(session, 'succeeded')),
  );
}

export function settleRefund(
  draft: Draft,
  session: SessionRecord,
  refund: RefundRecord,
  status: 'succeeded' | 'failed',
): void {
  if (refund.status !== 'pending') return;
  // A total that grew while this refund was pending may have been someone else's refund.
  const unexplained = session.refunded > session.refundedElsewhere + sumOf(session, 'succeeded');
  const attempt = currentAttempt(session);
  if (unexplained && attempt?.status === 'paid') requestCheck(draft, attempt);
  refund.status = status;
  noteRefundedTotal(draft, session, session.refunded);
}
