import type { Outcome } from '../../contract/provider.js';
import { isCreating, isInDoubt, isLive } from './attempt-states.js';
import { abandonAttempt } from './attempts.js';
import { nextCheckAt } from './checks.js';
import { addCue, alarmTime, raiseUnconfirmed, settleCue, type LookUp } from './cues.js';
import { attemptIn, attemptNamed } from './lookups.js';
import type { AttemptRecord, Draft, Located, OrderRecord, Task } from './model.js';
import { applyOutcome, learnIds, moneyOf, refundedTotalOf } from './outcomes.js';
import { recountRefunds, refundFingerprint } from './refunds.js';
import { MAX_TRIES, retryLater, SECOND, type Next } from './tasks.js';

/** How long a call that cannot have charged anyone keeps the buyer from other attempts. */
const HARMLESS_WAIT_MS = 90 * SECOND;

/** One provider payment pays one attempt, so an id goes to the first that asks for it. */
export function claimId({ order }: Draft, asked: AttemptRecord, id: string): void {
  if (attemptNamed(order, asked.provider, id)) return;
  learnIds(attemptIn(order, asked.reference).attempt, { aliases: [id] });
}

/** `owner` is the order to which the store has given the id. */
export const ownsId = (owner: OrderRecord, asked: AttemptRecord, id: string): boolean =>
  attemptNamed(owner, asked.provider, id)?.attempt.reference === asked.reference;

/** Only a look-up may lower what was refunded, and only about the payment that counts. */
function tellsOfRefunds({ session, attempt }: Located, outcome: Outcome): boolean {
  if (session.paidBy !== attempt.reference || !moneyOf(outcome)) return false;
  const hasTotal =
    ['paid', 'reversed'].includes(outcome.status) && outcome.refundedAmount !== undefined;
  if (!hasTotal && outcome.status !== 'refunded') return false;
  const counted = attempt.payments.find(({ unexpected }) => !unexpected)?.id;
  return !counted || !outcome.paymentId || counted === outcome.paymentId;
}

/** A failed check never ends the watch: the provider's last word is still missing. */
function nextRun(now: number, task: Task, attempt: AttemptRecord, lookUps: LookUp[]): Next {
  const planned = nextCheckAt(attempt, now);
  const failed = lookUps.findLast(({ failure }) => failure && failure.kind !== 'foreign');
  if (!failed?.failure || task.tries >= MAX_TRIES) return { at: planned };
  const { retryAfterMs } = failed.failure;
  const retry = retryLater(
    now,
    task,
    failed.cue?.hint ? SECOND : attempt.checkIntervalMs,
    retryAfterMs,
  );
  // A pause that the provider asks for puts off everything but the alarm.
  const latest = retryAfterMs ? Math.max(alarmTime(attempt), now + SECOND) : planned;
  return { ...retry, at: Math.min(retry.at ?? Infinity, latest ?? Infinity) };
}

/** Takes in what a check found. `asked` is how things stood at `askedAt`, when it began. */
export function applyLookUps(
  draft: Draft,
  task: Task,
  { askedAt, ...asked }: Located & { askedAt: number },
  lookUps: LookUp[],
): Next {
  const located = attemptIn(draft.order, task.target);
  const { session, attempt } = located;
  const outdated = refundFingerprint(session) !== refundFingerprint(asked.session);
  for (const lookUp of lookUps) {
    const { outcome } = lookUp;
    if (outcome && tellsOfRefunds(located, outcome)) {
      const { failedRefunds = [] } = outcome;
      if (!outdated)
        recountRefunds(draft, session, refundedTotalOf(outcome, session), failedRefunds);
      else if (session.recount || failedRefunds.length > 0) {
        // It is asked again once the provider's limit allows.
        addCue(draft, attempt, { idle: true });
        continue;
      }
    }
    if (outcome) applyOutcome(draft, located, { ...outcome, askedAt });
    settleCue(draft, attempt, lookUp);
  }
  // The buyer was shown nothing to pay to. It stays watched, and is canceled if it does exist.
  const harmless = isCreating(attempt) && !isInDoubt(attempt);
  if (harmless && draft.now >= attempt.replyDueAt + HARMLESS_WAIT_MS)
    abandonAttempt(draft, attempt);
  const last = lookUps.at(-1);
  if (last) raiseUnconfirmed(draft, located, last);
  // Confirming a webhook does not use up the turn of a buyer who is waiting.
  const free = asked.attempt.cues.length > 0 && attempt.cues.length === 0 && isLive(asked.attempt);
  if (!free) attempt.checkedAt = draft.now;
  return nextRun(draft.now, task, attempt, lookUps);
}
