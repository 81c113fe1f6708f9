import type { RefundRequest } from '../../../contract/provider.js';
import { ProviderError } from '../../../contract/provider-errors.js';
import { fromMinor } from '../../../protocol/money.js';
import { describeError } from '../../log.js';
import { refundIn, type Booked } from '../../rules/books.js';
import type { RefundRecord } from '../../rules/model.js';
import {
  applyRefundAnswer,
  checkAmount,
  clearToSend,
  isNotMade,
  mayRefuseItsTwin,
  maySendAfter,
  needsLookUp,
  type RefundAnswer,
} from '../../rules/refund-runs.js';
import type { Handler, Job } from './job.js';

async function ask(
  job: Job,
  paid: Booked,
  refund: RefundRecord,
  how: 'refund' | 'refundStatus',
): Promise<RefundAnswer> {
  const { currency } = paid.payment;
  const { id, reason, providerId, createdAt } = refund;
  const amount = fromMinor(refund.amount, currency);
  const full = refund.amount === paid.amount;
  const request: RefundRequest = { id, amount, reason, full, providerId, createdAt };
  const sent = how === 'refund';
  try {
    const outcome = await job.gateway.about(
      job.order.orderId,
      paid,
      async (provider, attempt, call) => {
        const answer = await provider[how]?.(attempt, request, call);
        if (answer) return answer;
        throw new ProviderError('refused', `${provider.id} has no refunds.`);
      },
      { movesMoney: sent },
    );
    return { outcome: checkAmount(refund, currency, outcome), sent };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    return { failure: error, sent };
  }
}

/** Sends the refund, unless a look-up finds an earlier try. */
async function run(job: Job, paid: Booked, refund: RefundRecord): Promise<RefundAnswer> {
  const canLookUp = !!job.gateway.provider(paid.attempt.provider)?.refundStatus;
  if (needsLookUp(paid.book, refund, canLookUp)) {
    const found = await ask(job, paid, refund, 'refundStatus');
    if (!maySendAfter(refund, found)) return found;
  }
  const until = await job.commit((draft) => clearToSend(draft, job.task));
  // While the store was slow, another instance may have taken over and sent it.
  if (!until || job.settings.clock() >= until) return {};
  const answer = await ask(job, paid, refund, 'refund');
  if (!mayRefuseItsTwin(refund, answer)) return answer;
  const found = await ask(job, paid, refund, 'refundStatus');
  return isNotMade(found) ? answer : found;
}

export const refund: Handler = async (job) => {
  const { order, task, gateway, settings } = job;
  const { refund: asked, ...paid } = refundIn(order, task.target);
  const { session } = paid;
  const adapter = gateway.provider(paid.attempt.provider);
  if (asked.status !== 'pending') return () => ({});
  if (asked.sent !== 'no' && adapter && !adapter.refundStatus) {
    const fields = { sessionId: session.id, refundId: asked.id };
    settings.logger.warn(fields, "refund cannot be looked up: check the provider's dashboard");
    return () => ({});
  }

  const answer = await run(job, paid, asked);
  const why = answer.failure ?? answer.outcome?.detail;
  const error = why && describeError(why, session);
  if (error) job.error = answer.failure ?? new ProviderError('refused', error);
  return (draft) => applyRefundAnswer(draft, task, asked, answer, error);
};
