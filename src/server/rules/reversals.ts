import { move } from './attempt-states.js';
import { followUp } from './check-times.js';
import { READS_LAG_MS } from './provider-news/cues.js';
import { raise } from './events.js';
import type { Draft, Located, PaymentRecord, SessionRecord } from './model.js';
import { presentAttempt } from './present.js';
import { failRefund } from './refunds.js';

/** When the bank took the payment back, if it did. Earlier releases kept no time. */
export function reversedAt(session: SessionRecord, payment: PaymentRecord): number | undefined {
  const withSession = session.status === 'reversed' && !payment.unexpected;
  return payment.reversedAt ?? (withSession ? 0 : undefined);
}

/** Whether a look-up that began at `askedAt`, and shows this payment, is newer than its reversal. */
export function hasComeBack(
  session: SessionRecord,
  payment: PaymentRecord,
  askedAt: number,
): boolean {
  return askedAt >= (reversedAt(session, payment) ?? Infinity) + READS_LAG_MS;
}

export function reversePayment(
  draft: Draft,
  { session, attempt }: Located,
  paymentId?: string,
): void {
  if (!attempt.history.includes('reversed')) attempt.history.push('reversed');
  // Taking back a second payment to the same number leaves the one that counts.
  const counted = attempt.payments.find((payment) => !payment.unexpected)?.id;
  const isOfCounted = !counted || !paymentId || paymentId === counted;
  const isMeant = ({ id, unexpected, afterReversal }: PaymentRecord): boolean => {
    if (paymentId && id) return paymentId === id;
    return unexpected && !afterReversal ? !counted : isOfCounted;
  };
  const taken = attempt.payments.filter(
    (payment) => isMeant(payment) && reversedAt(session, payment) === undefined,
  );
  for (const payment of taken) {
    payment.reversedAt = draft.now;
    if (payment.unexpected) payment.returned = payment.amount;
  }
  if (taken.length > 0) followUp(draft, attempt);
  if (!isOfCounted) return;
  const isNews = move(attempt, 'reverse') || taken.some(({ afterReversal }) => afterReversal);
  if (!isNews || session.paidBy !== attempt.reference) return;
  session.status = 'reversed';
  raise(draft, session, { type: 'session.reversed', attempt: presentAttempt(attempt) });
  // The buyer has the money. A refund that may have left already is looked up first.
  for (const refund of session.refunds) {
    if (refund.status === 'pending' && refund.sent === 'no') failRefund(draft, session, refund);
  }
}
