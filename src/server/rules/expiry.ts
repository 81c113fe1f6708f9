import { MINUTE } from '../../common/time.js';
import { isAtProvider, needsCancel } from './attempt-states.js';
import { endAttempt } from './attempts.js';
import type { Draft, OrderRecord, SessionRecord } from './model.js';
import { addCue, openClaims } from './provider-news/cues.js';
import { attemptIn, cashiersAttempt, isWaiting, liveAttempt } from './selectors.js';
import { announceExpiry, closeSession } from './sessions.js';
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

/** When the provider's last word is waited for no longer. Never before it has been asked. */
function lastWordAt(session: SessionRecord, endedAt: number, dueAt: number): number {
  const cues = session.attempts.flatMap((attempt) => attempt.cues);
  if (cues.length === 0) return -Infinity;
  if (cues.some(({ tries }) => tries === 0)) return Infinity;
  return Math.max(dueAt, endedAt + claimWait(session));
}

function announcedAt(session: SessionRecord): number {
  const { expiredAt = 0, lastWordDueAt } = session;
  return lastWordDueAt === undefined ? Infinity : lastWordAt(session, expiredAt, lastWordDueAt);
}

/** When a sale that has left its display is canceled. Never a sticker's, which only a person can settle. */
function canceledAt(session: SessionRecord): number {
  const { left, status } = session;
  if (!left || left.toAsk || status !== 'open') return Infinity;
  if (liveAttempt(session) || cashiersAttempt(session)) return Infinity;
  return lastWordAt(session, left.at, left.at + LAST_WORD_MS);
}

/** The code is stopped first and asked about then, so that no payment falls between the two. */
function settleLeftSale(draft: Draft, session: SessionRecord): void {
  const { order, now } = draft;
  const { left } = session;
  const isBeingStopped = (reference: string): boolean => {
    const task = findTask(order, 'cancel', reference);
    return !!task && (!!task.lease || task.tries === 0);
  };
  if (left?.toAsk && !left.toAsk.some(isBeingStopped)) {
    for (const reference of left.toAsk) addCue(draft, attemptIn(order, reference).attempt);
    delete left.toAsk;
  }
  if (now < canceledAt(session)) return;
  closeSession(draft, session, 'canceled');
  // No person has given the order up, so no money is written off.
  session.writtenOff = [];
}

/** When time alone next changes the order. */
export function nextDeadline(order: OrderRecord): number {
  const session = order.sessions.at(-1);
  if (!session) return Infinity;
  if (!isWaiting(session)) return announcedAt(session);
  const attemptEnd = liveAttempt(session)?.expiresAt ?? Infinity;
  return Math.min(endOf(session) + claimWait(session), attemptEnd, canceledAt(session));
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
  if (session.status === 'open') settleLeftSale(draft, session);
  if (draft.now >= announcedAt(session)) announceExpiry(draft, session);
}
