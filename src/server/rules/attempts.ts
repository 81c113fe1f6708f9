import { MINUTE } from '../../common/time.js';
import type { Failure } from '../../protocol/view.js';
import { isAtProvider, move, needsCancel, type Ending } from './attempt-states.js';
import { replanCheck } from './check-times.js';
import { raise, waitingEvents } from './events.js';
import type { AttemptRecord, Draft, Located, SessionRecord } from './model.js';
import { presentAttempt } from './present.js';
import { schedule, unschedule } from './tasks.js';

/** With the shop's handler down as well as its providers, further refusals tell it nothing new. */
const MAX_WAITING_REFUSALS = 60;

/** A code on a screen or an open wallet is paid within minutes or not at all. */
const SHORT_LIFE_MS = 15 * MINUTE;

/** When an attempt runs out. The provider's word counts, unless the shop has asked for less. */
export function attemptEnd(
  { expiresAt, attemptLifeMs }: SessionRecord,
  { offer, createdAt }: Pick<AttemptRecord, 'offer' | 'createdAt'>,
  atProvider?: number,
): number {
  const isShortLived = offer.kind === 'qr' || offer.kind === 'ewallet';
  const lifeMs = attemptLifeMs ?? (atProvider ? Infinity : SHORT_LIFE_MS);
  return Math.min(expiresAt, atProvider ?? Infinity, isShortLived ? createdAt + lifeMs : Infinity);
}

/** Who ended an attempt: we did, the provider did, or the provider never began it. */
type Exit = 'end' | 'close' | 'refuse';

export function stopAtProvider(draft: Draft, attempt: AttemptRecord): void {
  if (isAtProvider(attempt) && needsCancel(attempt)) schedule(draft, 'cancel', attempt.reference);
}

function takeOffScreen(draft: Draft, attempt: AttemptRecord): void {
  attempt.endedAt = draft.now;
  delete attempt.action;
  unschedule(draft, 'capture', attempt.reference);
  replanCheck(draft, attempt);
}

/** Ends a live attempt. The provider is told, and it stays watched for late money. */
export function endAttempt(
  draft: Draft,
  attempt: AttemptRecord,
  ending: Ending,
  exit: Exit = 'end',
): void {
  attempt.ending = ending;
  // An attempt that the provider has acknowledged has no `refuse` move, and simply ends.
  if (!move(attempt, exit)) move(attempt, 'end');
  stopAtProvider(draft, attempt);
  takeOffScreen(draft, attempt);
}

/** The attempt got its money or its token. */
export function winAttempt(draft: Draft, attempt: AttemptRecord, how: 'pay' | 'save'): void {
  move(attempt, how);
  delete attempt.ending;
  delete attempt.failure;
  unschedule(draft, 'cancel', attempt.reference);
  takeOffScreen(draft, attempt);
}

/** Ends an attempt that the buyer was never shown, so that another provider may take over. */
export function abandonAttempt(draft: Draft, attempt: AttemptRecord, exit?: Exit): void {
  attempt.failure = 'unavailable';
  endAttempt(draft, attempt, 'failed', exit);
}

export function failAttempt(
  draft: Draft,
  { session, attempt }: Located,
  failure: Failure,
  exit?: Exit,
): void {
  attempt.failure = failure;
  endAttempt(draft, attempt, 'failed', exit);
  if (exit === 'refuse' && waitingEvents(draft.order).length >= MAX_WAITING_REFUSALS) return;
  raise(draft, session, { type: 'attempt.failed', attempt: presentAttempt(attempt) });
}
