import { SECOND } from '../../common/time.js';
import type { Outcome } from '../../contract/provider.js';
import { move } from './attempt-states.js';
import { failAttempt } from './attempts.js';
import { requestCheck } from './check-times.js';
import type { AttemptRecord, CallFailure, Draft, Task } from './model.js';
import { applyOutcome } from './provider-news/outcomes.js';
import { attemptIn, namesOf } from './selectors.js';
import { MAX_TRIES, retryLater, type Next } from './tasks.js';

/** What an adapter goes by to cancel. */
const knownOf = (attempt: AttemptRecord): string =>
  JSON.stringify([attempt.history.includes('held'), namesOf(attempt)]);

/** Takes in a call to cancel. `asked` is the attempt as it stood when the call began. */
export function applyCancel(
  draft: Draft,
  task: Task,
  asked: AttemptRecord,
  failure?: CallFailure,
): Next {
  if (failure) {
    if (task.tries >= MAX_TRIES) return {};
    return retryLater(draft.now, task, 2 * SECOND, failure.retryAfterMs);
  }
  const { attempt } = attemptIn(draft.order, task.target);
  // What was learnt during the call may be just what it needed.
  if (knownOf(attempt) !== knownOf(asked)) return { at: draft.now };
  // A cancel that finds nothing does not say whether a charge in doubt went through.
  if (attempt.state === 'stopping') move(attempt, 'close');
  // "Nothing left to stop" is also the answer for an attempt that has just been paid.
  if (attempt.payments.length === 0) requestCheck(draft, attempt);
  return {};
}

export const canCapture = ({ state }: AttemptRecord): boolean => state === 'held';

export function applyCapture(
  draft: Draft,
  task: Task,
  { outcome, failure }: { outcome?: Outcome; failure?: CallFailure },
): Next {
  const located = attemptIn(draft.order, task.target);
  if (outcome) applyOutcome(draft, located, outcome);
  if (!canCapture(located.attempt)) return {};
  requestCheck(draft, located.attempt);
  if (failure?.kind !== 'refused') {
    return retryLater(draft.now, task, 2 * SECOND, failure?.retryAfterMs);
  }
  // A manual hold stays the merchant's to capture or cancel. Any other has no one to wait for.
  if (located.session.capture === 'automatic') failAttempt(draft, located, 'declined');
  return {};
}
