import { SECOND } from '../../common/time.js';
import type { RefundOutcome } from '../../contract/provider.js';
import { minorOrNothing } from '../../protocol/money.js';
import { refundIn, refundsOf } from './books.js';
import type {
  CallFailure,
  Draft,
  Located,
  RefundBook,
  RefundRecord,
  SessionRecord,
  Task,
} from './model.js';
import { addCue } from './provider-news/cues.js';
import { completeRefund, failRefund, refuseRefund } from './refunds.js';
import { renewLease, retryLater, schedule, type Next } from './tasks.js';

// When a refund may be sent, and what its provider's answers mean. `asked` is always the refund as
// it stood when the run began.

/** What a call about a refund gave. */
export interface RefundAnswer {
  outcome?: RefundOutcome;
  failure?: CallFailure;
  /** The answer is to sending the refund, and not to looking it up. */
  sent?: boolean;
}

/** Also for a refund that was never sent: a restore may have lost the record of sending it. */
export function needsLookUp(book: RefundBook, asked: RefundRecord, canLookUp: boolean): boolean {
  return asked.sent !== 'no' || (canLookUp && book.refundedElsewhere > 0);
}

/** Has the refunds that their provider is working on looked up now. */
export function askAboutRefunds(draft: Draft, session: SessionRecord): void {
  for (const { id, status, sent } of refundsOf(session)) {
    if (status === 'pending' && sent === 'yes') schedule(draft, 'refund', id);
  }
}

export const isNotMade = ({ outcome }: RefundAnswer): boolean => outcome?.status === 'not_found';

export const maySendAfter = (asked: RefundRecord, found: RefundAnswer): boolean =>
  isNotMade(found) && asked.sent !== 'yes';

/** An earlier try may have gone through after all, and be the cause of this refusal. */
export const mayRefuseItsTwin = (asked: RefundRecord, { failure }: RefundAnswer): boolean =>
  asked.sent !== 'no' && failure?.kind === 'refused';

/** A webhook has told of a reversal, and no look-up has answered since. */
function mayBeReversed({ session, attempt }: Located): boolean {
  const own = session.webhooks.filter(({ reference }) => reference === attempt.reference);
  return attempt.cues.length > 0 && own.some(({ status }) => status === 'reversed');
}

/** The last word before money leaves. Gives until when the refund may be sent, if it may. */
export function clearToSend(draft: Draft, task: Task): number | undefined {
  const until = renewLease(draft, task);
  const { refund, ...paid } = refundIn(draft.order, task.target);
  if (!until) return undefined;
  if (paid.payment.reversedAt !== undefined) failRefund(draft, paid, refund);
  if (refund.status !== 'pending' || mayBeReversed(paid)) return undefined;
  refund.sent = 'unsure';
  return until;
}

const isOfAmount = (asked: RefundRecord, currency: string, theirs?: string): boolean =>
  theirs === undefined || minorOrNothing(theirs, currency) === asked.amount;

/** A record with another amount is not this refund, which cannot be made under its key either. */
export function checkAmount(
  asked: RefundRecord,
  currency: string,
  outcome: RefundOutcome,
): RefundOutcome {
  const { amount } = outcome;
  if (isOfAmount(asked, currency, amount)) return outcome;
  const detail = `Its refund under this idempotencyKey is of ${amount?.slice(0, 40)} ${currency}.`;
  return { status: 'failed', amount, detail };
}

/** `error` is why it failed, in words that are safe to log. */
export function applyRefundAnswer(
  draft: Draft,
  task: Task,
  asked: RefundRecord,
  { outcome, failure, sent }: RefundAnswer,
  error?: string,
): Next {
  const { refund, ...paid } = refundIn(draft.order, asked.id);
  refund.providerId ??= outcome?.providerId;
  if (outcome?.status === 'failed' || (sent && failure?.kind === 'refused')) {
    // On the first run, the caller of `refund` is still there to be told.
    if (task.tries === 1 && asked.sent === 'no') refuseRefund(draft, paid, refund, error);
    else failRefund(draft, paid, refund);
    // The provider has a refund that the books may lack.
    if (!isOfAmount(asked, paid.payment.currency, outcome?.amount)) addCue(draft, paid.attempt);
  } else if (outcome?.status === 'succeeded') {
    completeRefund(draft, paid, refund, !sent && asked.sent === 'no');
  } else if (outcome?.status === 'pending') refund.sent = 'yes';
  else if (sent && failure && failure.kind !== 'unknown') refund.sent = asked.sent;
  if (refund.status !== 'pending') return {};
  return retryLater(draft.now, task, 10 * SECOND, failure?.retryAfterMs);
}
