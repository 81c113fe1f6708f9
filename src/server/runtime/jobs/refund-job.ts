import type { RefundOutcome, RefundRequest } from '../../../contract/provider.js';
import { ProviderError } from '../../../contract/provider-errors.js';
import { fromMinor, minorOrNothing } from '../../../protocol/money.js';
import { describeError } from '../../log.js';
import { addCue } from '../../rules/cues.js';
import { attemptIn } from '../../rules/lookups.js';
import type { Located, RefundRecord } from '../../rules/model.js';
import { completeRefund, failRefund, refundIn, refuseRefund } from '../../rules/refunds.js';
import { renewLease, retryLater, SECOND } from '../../rules/tasks.js';
import type { Handler, Job } from './job.js';

/** How a run went. With neither an outcome nor a failure, nothing was sent. */
interface Run {
  outcome?: RefundOutcome;
  failure?: ProviderError;
  /** The answer is to sending the refund, and not to looking it up. */
  sent?: boolean;
}

async function ask(
  job: Job,
  located: Located,
  refund: RefundRecord,
  how: 'refund' | 'refundStatus',
): Promise<Run> {
  const { amount: paid, currency } = located.session;
  const { id, reason, providerId, createdAt } = refund;
  const amount = fromMinor(refund.amount, currency);
  const full = refund.amount === paid;
  const request: RefundRequest = { id, amount, reason, full, providerId, createdAt };
  const sent = how === 'refund';
  try {
    const outcome = await job.gateway.about(
      job.order.orderId,
      located,
      async (provider, attempt, call) => {
        const answer = await provider[how]?.(attempt, request, call);
        if (answer) return answer;
        throw new ProviderError('refused', `${provider.id} has no refunds.`);
      },
      { movesMoney: sent },
    );
    const theirs = outcome.amount;
    if (theirs === undefined || minorOrNothing(theirs, currency) === refund.amount) {
      return { outcome, sent };
    }
    const detail = `Its refund under this idempotencyKey is of ${theirs.slice(0, 40)} ${currency}.`;
    return { outcome: { status: 'failed', amount: theirs, detail }, sent };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    return { failure: error, sent };
  }
}

/** Sends the refund, unless a look-up finds an earlier try. */
async function run(job: Job, located: Located, refund: RefundRecord): Promise<Run> {
  const fresh = refund.sent === 'no';
  // After a restore, this refund may be the one that was counted as someone else's.
  const canLookUp = job.gateway.provider(located.attempt.provider)?.refundStatus;
  if (!fresh || (canLookUp && located.session.refundedElsewhere > 0)) {
    const found = await ask(job, located, refund, 'refundStatus');
    if (found.outcome?.status !== 'not_found' || refund.sent === 'yes') return found;
  }
  const leasedUntil = await job.commit((draft) => {
    const until = renewLease(draft, job.task);
    if (until) refundIn(draft.order, refund.id).refund.sent = 'unsure';
    return until ?? 0;
  });
  // While the store was slow, another instance may have taken over and sent it.
  if (job.settings.clock() >= leasedUntil) return {};
  const answer = await ask(job, located, refund, 'refund');
  if (fresh || answer.failure?.kind !== 'refused') return answer;
  // The earlier try may have gone through after all, and be the cause of this refusal.
  const found = await ask(job, located, refund, 'refundStatus');
  return found.outcome?.status === 'not_found' ? answer : found;
}

export const refund: Handler = async (job) => {
  const { order, task, gateway, settings } = job;
  const { session, refund: before } = refundIn(order, task.target);
  const located = attemptIn(order, session.paidBy ?? '');
  const adapter = gateway.provider(located.attempt.provider);
  const fields = { sessionId: session.id, refundId: before.id };
  if (before.status !== 'pending') return () => ({});
  if (before.sent !== 'no' && adapter && !adapter.refundStatus) {
    settings.logger.warn(fields, "refund cannot be looked up: check the provider's dashboard");
    return () => ({});
  }

  const { outcome, failure, sent } = await run(job, located, before);
  if (!outcome && !failure) return (draft) => ({ at: draft.now });
  const failed = outcome?.status === 'failed' || (sent && failure?.kind === 'refused');
  const why = failure ?? outcome?.detail;
  if (why) job.error = failure ?? new ProviderError('refused', describeError(why, session));
  // On the first run, the caller of `refund` is still there to be told.
  const heardByCaller = task.tries === 1 && before.sent === 'no';
  if (failed && heardByCaller) {
    settings.logger.warn({ ...fields, error: why && describeError(why, session) }, 'refund failed');
  }

  return (draft) => {
    const { session: current, refund: record } = refundIn(draft.order, before.id);
    record.providerId ??= outcome?.providerId;
    if (failed) (heardByCaller ? refuseRefund : failRefund)(draft, current, record);
    else if (outcome?.status === 'succeeded') {
      completeRefund(draft, current, record, !sent && before.sent === 'no');
    } else if (outcome?.status === 'pending') record.sent = 'yes';
    else if (sent && failure && failure.kind !== 'unknown') record.sent = before.sent;
    // The provider has a refund that the books may lack.
    if (
      failed &&
      outcome?.amount &&
      outcome.amount !== fromMinor(record.amount, current.currency)
    ) {
      addCue(draft, attemptIn(draft.order, located.attempt.reference).attempt);
    }
    if (record.status !== 'pending') return {};
    return retryLater(draft.now, task, 10 * SECOND, failure?.retryAfterMs);
  };
};
