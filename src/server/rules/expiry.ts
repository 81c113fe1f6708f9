import { MINUTE } from '../../common/time.js';
import { isAtProvider, needsCancel } from './attempt-states.js';
import { endAttempt } from './attempts.js';
import type { Draft, OrderRecord, SessionRecord } from './model.js';
import { addCue, openClaims } from './provider-news/cues.js';
import { isWaiting, liveAttempt } from './selectors.js';
import { announceExpiry } from './sessions.js';
import { findTask } from './tasks.js';

/** How long an expiry waits for money that a webhook has claimed. */
const CLAIM_WAIT_MS = 30 * MINUTE;
/** How long it waits for the answer to its last question, when no money is claimed. */
const LAST_WORD_MS = MINUTE;

/** Held money outlives the session's own expiry, until the hold lapses. */
function endOf(session: SessionRecord): number {
  const live = liveAttempt(session);
  return live?.state === 'held' ? live.expiresAt : session.expiresAt;
}

const claimWait = ({ attempts }: SessionRecord): number =>
  attempts.some((attempt) => openClaims(attempt).length > 0) ? CLAIM_WAIT_MS : 0;

/** When `session.expired` waits no longer. Never before the provider has been asked. */
function announcedAt(session: SessionRecord): number {
  if (session.lastWordDueAt === undefined) return Infinity;
  const cues = session.attempts.flatMap((attempt) => attempt.cues);
  if (cues.length === 0) return -Infinity;
  if (cues.some(({ tries }) => tries === 0)) return Infinity;
  return Math.max(session.lastWordDueAt, (session.expiredAt ?? 0) + claimWait(session));
}

/** When time alone next changes the order. */
export function nextDeadline(order: OrderRecord): number {
  const session = order.sessions.at(-1);
  if (!session) return Infinity;
  if (!isWaiting(session)) return announcedAt(session);
  return Math.min(endOf(session) + claimWait(session), liveAttempt(session)?.expiresAt ?? Infinity);
}

/** Closes the session to the buyer at once. The shop hears of it after the provider's last word. */
function expire(draft: Draft, session: SessionRecord): void {
  session.expiredAt = endOf(session);
  const live = liveAttempt(session);
  if (live) endAttempt(draft, live, 'expired');
  session.status = 'expired';
  session.lastWordDueAt = draft.now + LAST_WORD_MS;
  for (const attempt of session.attempts) {
    const watched = findTask(draft.order, 'check', attempt.reference);
    if (watched && isAtProvider(attempt) && needsCancel(attempt)) addCue(draft, attempt);
  }
}

export function applyDeadlines(draft: Draft): void {
  const session = draft.order.sessions.at(-1);
  if (!session) return;
  if (isWaiting(session)) {
    const live = liveAttempt(session);
    // A lapsed hold takes its session with it, as there is nothing left to capture.
    const wait = live?.state === 'held' ? 0 : claimWait(session);
    if (draft.now >= endOf(session) + wait) expire(draft, session);
    else if (live && draft.now >= live.expiresAt) endAttempt(draft, live, 'expired');
  }
  if (draft.now >= announcedAt(session)) announceExpiry(draft, session);
}
