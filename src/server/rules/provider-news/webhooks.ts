import type { Notice } from '../../../contract/provider.js';
import { newAttempt, type AttemptPlan } from '../admission.js';
import { noteOwnWebhook } from '../check-times.js';
import { raise } from '../events.js';
import type { AttemptRecord, Draft, Located, SessionRecord } from '../model.js';
import { presentAttempt } from '../present.js';
import { askAboutRefunds } from '../refund-runs.js';
import { hasTakenRefundBack } from '../refunds.js';
import { namesOf } from '../selectors.js';
import { addCue, claimOf, claimsMoney, isOldNews } from './cues.js';
import { applyOutcome, awaitsReply, moneyOf } from './outcomes.js';

// News that a provider sends unasked.

const KEPT_WEBHOOKS = 20;

/** Whether the notice is about what was made for this attempt, and not only under its reference. */
function isTiedTo(attempt: AttemptRecord, { providerId, looseReference }: Notice): boolean {
  if (providerId && namesOf(attempt).includes(providerId)) return true;
  return !looseReference && !(providerId && attempt.providerId);
}

function provesItself({ session, attempt }: Located, notice: Notice): boolean {
  const { status, confirmed, refundedAmount, failedRefunds } = notice;
  if (!confirmed || !isTiedTo(attempt, notice) || failedRefunds?.length) return false;
  if (status === 'unknown' || status === 'not_found') return false;
  // It may be the very reversal that has since been undone.
  if (status === 'reversed') return !attempt.payments.some(({ afterReversal }) => afterReversal);
  if (status !== 'paid' && status !== 'refunded' && status !== 'authorized') return true;
  // It may have been written before a reversal, or before a refund failed.
  const tellsOfRefunds = status === 'refunded' || refundedAmount !== undefined;
  const outdated =
    attempt.history.includes('reversed') || (tellsOfRefunds && hasTakenRefundBack(session));
  return !outdated && moneyOf(notice) !== undefined;
}

/** A verified webhook acts at once if it proves what it says, and is otherwise a cue to ask. */
export function applyNotice(draft: Draft, located: Located, notice: Notice): void {
  const { session, attempt } = located;
  const { status } = notice;
  session.webhooks = session.webhooks.slice(1 - KEPT_WEBHOOKS);
  session.webhooks.push({ at: draft.now, reference: attempt.reference, status });
  noteOwnWebhook(draft, attempt);

  if (status === 'viewed') {
    if (attempt.history.includes('viewed')) return;
    attempt.history.push('viewed');
    raise(draft, session, { type: 'attempt.viewed', attempt: presentAttempt(attempt) });
    return;
  }
  askAboutRefunds(draft, session);
  if (provesItself(located, notice)) return applyOutcome(draft, located, { ...notice, status });
  const claim = session.type === 'pay' && claimsMoney(notice) ? claimOf(notice) : undefined;
  const { hint } = notice;
  const onlyPending = status === 'pending' && !claim;
  if (onlyPending && isOldNews(attempt, hint)) return;
  addCue(draft, attempt, { hint, claim, idle: onlyPending && awaitsReply(attempt, draft.now) });
}

/** Writes an attempt back that a restore has lost, now that its provider tells of money on it. */
export function recoverAttempt(draft: Draft, session: SessionRecord, plan: AttemptPlan): Located {
  const attempt = newAttempt(draft, session, plan);
  Object.assign(attempt, { createdAt: session.createdAt, endedAt: draft.now, ending: 'canceled' });
  // In front, so that the attempt on the buyer's screen stays the latest.
  session.attempts.unshift(attempt);
  draft.warnings.push({
    fields: { sessionId: session.id, provider: plan.provider, reference: plan.reference },
    message: 'money for an attempt that the store has lost, as after a restore',
  });
  return { session, attempt };
}
