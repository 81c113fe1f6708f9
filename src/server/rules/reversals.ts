import { move } from './attempt-states.js';
import { booked } from './books.js';
import { openCase } from './cases.js';
import { followUp } from './check-times.js';
import { READS_LAG_MS } from './provider-news/cues.js';
import { raise } from './events.js';
import type { Draft, Located, PaymentRecord } from './model.js';
import { presentAttempt } from './present.js';
import { failRefund } from './refunds.js';

/** Whether a look-up that began at `askedAt`, and shows this payment, is newer than its reversal. */
export function hasComeBack({ reversedAt = Infinity }: PaymentRecord, askedAt: number): boolean {
  return askedAt >= reversedAt + READS_LAG_MS;
}

function announceReversal(
  draft: Draft,
  { session, attempt }: Located,
  taken?: PaymentRecord,
): void {
  const payment = taken ?? attempt.payments.find(({ unexpected }) => !unexpected)!;
  const { amount, currency } = payment;
  const place = { reference: attempt.reference, payment: attempt.payments.indexOf(payment) };
  const { id } = openCase(session, { type: 'reversal', at: draft.now, ...place, amount, currency });
  session.status = 'reversed';
  raise(draft, session, { type: 'session.reversed', attempt: presentAttempt(attempt), caseId: id });
}

export function reversePayment(draft: Draft, located: Located, paymentId?: string): void {
  const { session, attempt } = located;
  if (!attempt.history.includes('reversed')) attempt.history.push('reversed');
  // Taking back a second payment to the same number leaves the one that counts.
  const counted = attempt.payments.find((payment) => !payment.unexpected)?.id;
  const isOfCounted = !counted || !paymentId || paymentId === counted;
  const isMeant = ({ id, unexpected, afterReversal }: PaymentRecord): boolean => {
    if (paymentId && id) return paymentId === id;
    return unexpected && !afterReversal ? !counted : isOfCounted;
  };
  const taken = attempt.payments.filter((each) => isMeant(each) && each.reversedAt === undefined);
  for (const payment of taken) payment.reversedAt = draft.now;
  if (taken.length > 0) followUp(draft, attempt);
  const again = taken.find(({ afterReversal }) => afterReversal);
  const isNews = isOfCounted && (move(attempt, 'reverse') || again);
  if (isNews && session.paidBy === attempt.reference) announceReversal(draft, located, again);
  // The buyer has the money. A refund that may have left already is looked up first.
  for (const paid of taken.map((payment) => booked(session, attempt, payment))) {
    for (const refund of paid.book.refunds) {
      if (refund.status === 'pending' && refund.sent === 'no') failRefund(draft, paid, refund);
    }
  }
}
