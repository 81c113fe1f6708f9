import { DAY, HOUR, MINUTE, SECOND } from '../../common/time.js';
import { isAtProvider, isCreating, isLive, needsCancel } from './attempt-states.js';
import type { AttemptRecord, Cue, Draft, OrderRecord } from './model.js';
import { alarmTime } from './provider-news/cues.js';
import { liveAttempt } from './selectors.js';
import { clamp, dueTime, findTask, schedule, unschedule } from './tasks.js';

const LATE_MONEY_WINDOW = DAY;
/** A watching buyer sees "paid" within 30 s with no webhooks, or 60 s when only theirs is lost. */
const WATCHED_GAP_MS = 25 * SECOND;
const WATCHED_GAP_WHILE_HEARING_MS = 55 * SECOND;
const WATCH_MS = 5 * MINUTE;
/** How long before a watch ends it is renewed. Browsers and streams come by sooner than this. */
const RENEW_WATCH_MS = 2 * MINUTE;
/** After an attempt's own webhook, its webhooks are trusted to work for this much longer. */
const OWN_WEBHOOK_MS = MINUTE;
/** A bank can send a refund back, which at Stripe takes up to 30 days. */
const REFUND_MAY_FAIL_MS = 31 * DAY;
const DISPUTE_MAY_TURN_MS = 90 * DAY;

const lastAskedAt = (attempt: AttemptRecord, now: number): number =>
  Math.min(attempt.checkedAt ?? attempt.createdAt, now);
export const watchedUntil = (attempt: AttemptRecord): number =>
  attempt.watchedUntil ?? attempt.createdAt + WATCH_MS;

/** The least time between two checks that a buyer can cause. For a sparse provider it triples with each. */
export function leastGap({ checkIntervalMs, sparse }: AttemptRecord): number {
  return sparse
    ? Math.min(checkIntervalMs * 3 ** Math.max(sparse.checks - 1, 0), DAY)
    : checkIntervalMs;
}

export const payableUntil = (attempt: AttemptRecord): number =>
  attempt.providerExpiresAt ?? attempt.expiresAt;

/** Unasked, a sparse provider is checked just before the code runs out, just after, and a day later. */
function sparseGap(attempt: AttemptRecord, now: number): number {
  if (attempt.payments.length > 0) return Infinity;
  const end = payableUntil(attempt);
  const marks = [attempt.expiresAt - MINUTE, end + MINUTE, end + LATE_MONEY_WINDOW];
  return Math.max(Math.min(...marks.filter((at) => at > lastAskedAt(attempt, now))) - now, 0);
}

/** Whether a question that cannot wait its turn may go to the provider now. */
export function mayBeAsked(attempt: AttemptRecord, now: number): boolean {
  const { sparse, cues, checkedAt = -Infinity, checkIntervalMs } = attempt;
  // One that is still unanswered is asked again by itself.
  return !sparse || (now >= checkedAt + checkIntervalMs && cues.every(({ claim }) => claim));
}

function cueGap(attempt: AttemptRecord, { at, claim }: Cue, now: number): number {
  const least = attempt.checkIntervalMs;
  if (!attempt.sparse) return clamp((now - at) / 4, least, 2 * HOUR);
  return claim ? clamp(now - at, least, 12 * HOUR) : leastGap(attempt);
}

/** The older a live attempt is, the more seldom it is checked, and more so while webhooks arrive. */
function liveGap(attempt: AttemptRecord, now: number): number {
  const least = attempt.checkIntervalMs;
  const age = Math.abs(now - attempt.createdAt);
  if (attempt.state === 'held') return clamp(age / 5, least, HOUR);
  const last = lastAskedAt(attempt, now);
  const watched = now < watchedUntil(attempt);
  const hearing = attempt.state === 'payable' && (attempt.hearsUntil ?? -Infinity) >= last;
  const gap = hearing
    ? clamp(age / 2, WATCHED_GAP_WHILE_HEARING_MS, watched ? 0 : 15 * MINUTE)
    : clamp(age / 5, least, watched ? WATCHED_GAP_MS : 5 * MINUTE);
  return Math.max(last + gap - now, least);
}

/** For a reversal, and later for a refund whose webhook was lost. */
function paidGap({ offer: { reversalWindowMs } }: AttemptRecord, sinceMs: number): number {
  if (reversalWindowMs === undefined) {
    return sinceMs < DAY ? clamp(sinceMs * 4, 6 * MINUTE, DAY) : Infinity;
  }
  const afterWindow = reversalWindowMs > 0 ? [reversalWindowMs + MINUTE] : [];
  return Math.min(...[...afterWindow, DAY].filter((at) => at > sinceMs)) - sinceMs;
}

/** Money that has left may come back: a refund fails, or a dispute is won. */
function comeBackGap({ refundedAt, payments }: AttemptRecord, now: number): number {
  const gap = (leftAt: number | undefined, firstMs: number, forMs: number): number =>
    leftAt !== undefined && now < leftAt + forMs
      ? clamp((now - leftAt) * 4, firstMs, 7 * DAY)
      : Infinity;
  return Math.min(
    gap(refundedAt, DAY, REFUND_MAY_FAIL_MS),
    ...payments.map(({ reversedAt }) => gap(reversedAt, 6 * MINUTE, DISPUTE_MAY_TURN_MS)),
  );
}

/** Schedules the checks for money that has just left. A check that is due sooner stays. */
export function followUp(draft: Draft, attempt: AttemptRecord): void {
  schedule(draft, 'check', attempt.reference, draft.now + comeBackGap(attempt, draft.now));
}

export function followRefund(draft: Draft, attempt: AttemptRecord): void {
  attempt.refundedAt = draft.now;
  followUp(draft, attempt);
}

/** The wait until reconciliation next asks about the attempt. */
function routineGap(attempt: AttemptRecord, now: number): number {
  const least = attempt.checkIntervalMs;
  if (!isAtProvider(attempt)) return Infinity;
  if (attempt.sparse) return isCreating(attempt) ? leastGap(attempt) : sparseGap(attempt, now);
  if (isLive(attempt)) return liveGap(attempt, now);

  const endedAt = attempt.endedAt ?? now;
  if (attempt.state === 'paid') return paidGap(attempt, now - endedAt);
  if (attempt.state === 'refunded' || attempt.state === 'reversed') return Infinity;
  const end = needsCancel(attempt) ? Math.max(payableUntil(attempt), endedAt) : endedAt;
  const watching = now < end + LATE_MONEY_WINDOW;
  return watching ? clamp(now - endedAt, Math.max(least, 10 * SECOND), 2 * HOUR) : Infinity;
}

/** When the attempt is next asked about, if ever. */
export function nextCheckAt(attempt: AttemptRecord, now: number): number | undefined {
  if (isCreating(attempt) && now < attempt.replyDueAt) return attempt.replyDueAt;
  const least = attempt.checkIntervalMs;
  const gap = Math.min(
    routineGap(attempt, now),
    comeBackGap(attempt, now),
    ...attempt.cues.map((cue) => cueGap(attempt, cue, now)),
    Math.max(alarmTime(attempt) - now, least),
  );
  return gap === Infinity ? undefined : now + gap;
}

/** Reschedules the check for the attempt's new state. One that someone asked for is never put off. */
export function replanCheck(draft: Draft, attempt: AttemptRecord): void {
  const task = findTask(draft.order, 'check', attempt.reference);
  if (task?.lease) return;
  const asked = attempt.cues.length > 0 || (task?.urgent && isLive(attempt));
  if (!asked) unschedule(draft, 'check', attempt.reference);
  const at = nextCheckAt(attempt, draft.now);
  if (at !== undefined) schedule(draft, 'check', attempt.reference, at);
}

/** Asks for a check as soon as the provider's limit allows. A running one counts. */
export function requestCheck(draft: Draft, attempt: AttemptRecord): void {
  if (!isAtProvider(attempt) || findTask(draft.order, 'check', attempt.reference)?.lease) return;
  const allowedAt = (attempt.checkedAt ?? -Infinity) + leastGap(attempt);
  const replyAt = isCreating(attempt) ? attempt.replyDueAt : 0;
  schedule(draft, 'check', attempt.reference, Math.max(draft.now, allowedAt, replyAt)).urgent =
    true;
}

/** Notes that webhooks work, and puts the next routine check off accordingly. */
function thinOut(draft: Draft, attempt: AttemptRecord, hearsUntil: number): void {
  const task = findTask(draft.order, 'check', attempt.reference);
  attempt.hearsUntil = Math.max(attempt.hearsUntil ?? 0, hearsUntil);
  const routine = task && !task.lease && !task.urgent && task.tries === 0;
  if (!routine || attempt.sparse || attempt.state !== 'payable' || attempt.cues.length > 0) return;
  const gap = liveGap(attempt, draft.now);
  if (gap > attempt.checkIntervalMs) task.dueAt = draft.now + gap;
}

export function noteOwnWebhook(draft: Draft, attempt: AttemptRecord): void {
  if (isLive(attempt)) thinOut(draft, attempt, draft.now + OWN_WEBHOOK_MS);
}

/** A webhook about another attempt shows that webhooks work, so the next check may wait longer. */
export function noteOthersWebhook(draft: Draft, attempt: AttemptRecord, at: number): void {
  const last = lastAskedAt(attempt, draft.now);
  const isNews = at > last && at <= draft.now && (attempt.hearsUntil ?? -Infinity) < last;
  if (isNews && isLive(attempt)) thinOut(draft, attempt, at);
}

function watchable(order: OrderRecord): AttemptRecord | undefined {
  const session = order.sessions.at(-1);
  const attempt = session && liveAttempt(session);
  return attempt?.state === 'payable' && isAtProvider(attempt) ? attempt : undefined;
}

/** When a buyer who is still looking at the order has to be noted again. */
export function watchRenewalAt(order: OrderRecord): number {
  const attempt = watchable(order);
  if (!attempt) return Infinity;
  // A new attempt counts as watched anyway, so the write is spared unless its check is overdue.
  const task = attempt.watchedUntil ? undefined : findTask(order, 'check', attempt.reference);
  return Math.min(watchedUntil(attempt) - RENEW_WATCH_MS, task ? dueTime(task) + SECOND : Infinity);
}

export function renewWatch(draft: Draft): void {
  const attempt = watchable(draft.order);
  if (!attempt || draft.now < watchRenewalAt(draft.order)) return;
  attempt.watchedUntil = draft.now + WATCH_MS;
  const task = findTask(draft.order, 'check', attempt.reference);
  const at = nextCheckAt(attempt, draft.now);
  if (task && !task.lease) schedule(draft, 'check', attempt.reference, at);
}
