import { PayError } from '../../protocol/errors.js';
import { fromMinor, minorOrNothing } from '../../protocol/money.js';
import { countedPayment, minorOf, refundable, refundsOf, type Booked } from './books.js';
import { caseIn, paymentOf } from './cases.js';
import type { CaseRecord, Draft, RefundRecord, SessionRecord } from './model.js';
import { refundId } from './references.js';
import { completeRefund } from './refunds.js';
import { bookUnproven, isBeingRefunded, refuseIfClosed } from './settling.js';
import { schedule } from './tasks.js';

// Which money a refund is of, and whether it may be made.

const MAX_REFUNDS = 100;
const BY_TRANSFER = 'Send the money back by transfer, and record that with outside: { reference }.';

export interface RefundAsked extends Pick<RefundRecord, 'reason' | 'caseId' | 'outside' | 'by'> {
  key: string;
  amount?: number;
}

const notRefundable = (message: string): PayError => new PayError('not_refundable', message, 409);
const unsupported = (message: string): PayError => new PayError('refund_unsupported', message, 422);

/** Why the provider cannot send this payment back. Nothing if it can. */
export function whyOnlyOutside({ session, attempt, payment }: Booked): string | undefined {
  const { offer, payments } = attempt;
  if (!offer.refunds) return `The provider has no refunds for ${offer.id}, as it was paid.`;
  if (!payment.unexpected) return undefined;
  if (payments.some((other) => other !== payment && other.reversedAt === undefined)) {
    return 'This attempt was paid more than once, and its provider could refund the wrong payment.';
  }
  const { amount, currency, unproven } = payment;
  const fits = currency === session.currency && minorOrNothing(amount, currency) !== undefined;
  return fits && !unproven ? undefined : 'The provider cannot be asked for this amount.';
}

function moneyOfCase(
  draft: Draft,
  session: SessionRecord,
  about: CaseRecord,
  asked: RefundAsked,
): Booked {
  refuseIfClosed(about);
  if (about.type === 'reversal') {
    throw notRefundable('The bank has taken this payment back, so the buyer has the money.');
  }
  const paid = paymentOf(session, about);
  if (paid?.payment.unexpected || (paid && about.type === 'refund_failed')) return paid;
  if (paid)
    throw notRefundable('This money has paid the order. Leave out caseId to refund the order.');
  if (asked.outside) return bookUnproven(draft, session, about);
  throw unsupported(
    `The provider does not show this money, so it cannot refund it. ${BY_TRANSFER}`,
  );
}

function moneyOfOrder(session: SessionRecord): Booked {
  const paid = countedPayment(session);
  if (paid && session.status === 'paid') return paid;
  const fix = session.cases?.some(({ resolution }) => !resolution)
    ? ' To send back money that paid nothing, pass its caseId.'
    : '';
  throw notRefundable(
    `Only a paid session can be refunded, and this one is ${session.status}.${fix}`,
  );
}

/** A transfer is one refund, and so is a case, until the provider has refused that one. */
export function keyOf(
  session: SessionRecord,
  { key, caseId, outside }: Partial<RefundAsked>,
): string {
  if (key) return key;
  if (outside) return [caseId, 'outside', outside].filter(Boolean).join(':');
  const failed = refundsOf(session).filter(
    (each) => each.caseId === caseId && each.status === 'failed',
  );
  return `${caseId}:${failed.length + 1}`;
}

function refuseOtherUse(earlier: RefundRecord, asked: RefundAsked, currency: string): void {
  const { amount = earlier.amount, caseId, outside } = asked;
  if (amount === earlier.amount && caseId === earlier.caseId && outside === earlier.outside) return;
  const money = `${fromMinor(earlier.amount, currency)} ${currency}`;
  const which = amount === earlier.amount ? 'another refund' : `a refund of ${money}`;
  const message = `This idempotencyKey belongs to ${which}. Use a new key.`;
  throw new PayError('idempotency_conflict', message, 409, undefined, { field: 'idempotencyKey' });
}

/** What a refund that names no amount is of. */
export function owed(paid: Booked, about?: CaseRecord): number {
  if (about?.type !== 'refund_failed') return refundable(paid);
  return isBeingRefunded(paid.session, about) ? 0 : Math.min(minorOf(about), refundable(paid));
}

function allowedAmount(paid: Booked, asked: RefundAsked, about?: CaseRecord): number {
  const { session, attempt, payment } = paid;
  const why = !asked.outside && whyOnlyOutside(paid);
  if (why) throw unsupported(`${why} ${BY_TRANSFER}`);
  const left = owed(paid, about);
  const amount = asked.amount ?? left;
  if (amount > left || amount === 0) {
    const money = `${fromMinor(left, payment.currency)} ${payment.currency}`;
    const message = `Only ${money} is left to refund, counting refunds that are under way.`;
    throw new PayError('refund_too_large', message, 409);
  }
  if (about?.type === 'refund_failed' && amount < left) {
    throw unsupported('A failed refund is made again as a whole. Leave out the amount.');
  }
  if (!asked.outside && attempt.offer.refunds === 'full' && amount !== paid.amount) {
    throw unsupported(
      `The provider refunds ${attempt.offer.id} only in full. Leave out the amount.`,
    );
  }
  if (refundsOf(session).length >= MAX_REFUNDS) {
    const message = `This session has had ${MAX_REFUNDS} refunds. Make more in the provider's dashboard.`;
    throw new PayError('too_many_refunds', message, 409);
  }
  return amount;
}

export function reserveRefund(
  draft: Draft,
  session: SessionRecord,
  asked: RefundAsked,
): RefundRecord {
  const about = asked.caseId === undefined ? undefined : caseIn(session, asked.caseId);
  const { key } = asked;
  const earlier = refundsOf(session).find((refund) => refund.key === key);
  if (earlier) {
    refuseOtherUse(earlier, asked, (about ?? session).currency);
    return earlier;
  }
  const paid = about ? moneyOfCase(draft, session, about, asked) : moneyOfOrder(session);
  const refund: RefundRecord = {
    ...asked,
    id: refundId(session.id, key),
    amount: allowedAmount(paid, asked, about),
    status: 'pending',
    sent: asked.outside ? 'yes' : 'no',
    told: false,
    createdAt: draft.now,
  };
  paid.book.refunds.push(refund);
  if (asked.outside) completeRefund(draft, paid, refund, false);
  else schedule(draft, 'refund', refund.id);
  return refund;
}
