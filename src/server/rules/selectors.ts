import { PayError } from '../../protocol/errors.js';
import { isLive } from './attempt-states.js';
import type { AttemptRecord, Located, OrderRecord, SessionRecord } from './model.js';

export function sessionNotFound(): PayError {
  return new PayError(
    'session_not_found',
    'No session has this id. Pass the id that it was created with, or find it by its order.',
    404,
  );
}

export function sessionClosed({ status, replacedBy }: SessionRecord): PayError {
  const standing = status === 'open' ? 'has left its display' : `is ${status}`;
  const message = replacedBy
    ? `This session has been replaced by ${replacedBy}. Use the order's latest.`
    : `This session ${standing}, so it takes no new attempt.`;
  return new PayError('session_closed', message, 409);
}

export function sessionIn(order: OrderRecord, id: string): SessionRecord {
  const session = order.sessions.find((each) => each.id === id);
  if (!session) throw sessionNotFound();
  return session;
}

export const firstIdOf = ({ firstId, id }: SessionRecord): string => firstId ?? id;

/** The session that this one's token and link lead to: itself, or the last to have replaced it. */
export function followed({ sessions }: OrderRecord, session: SessionRecord): SessionRecord {
  if (!session.replacedBy) return session;
  return sessions.findLast((each) => firstIdOf(each) === firstIdOf(session))!;
}

export function findAttempt(
  order: OrderRecord,
  matches: (attempt: AttemptRecord) => boolean,
): Located | undefined {
  for (const session of order.sessions) {
    const attempt = session.attempts.find(matches);
    if (attempt) return { session, attempt };
  }
  return undefined;
}

export function attemptIn(order: OrderRecord, reference: string): Located {
  const found = findAttempt(order, (attempt) => attempt.reference === reference);
  if (!found) throw new Error(`The order has no attempt ${reference}.`);
  return found;
}

/** Every id by which a provider may name the attempt. */
export function namesOf(attempt: AttemptRecord): string[] {
  const { reference, providerId, aliases } = attempt;
  return providerId ? [reference, providerId, ...aliases] : [reference, ...aliases];
}

export function attemptNamed(
  order: OrderRecord,
  provider: string,
  name: string,
): Located | undefined {
  return findAttempt(order, (each) => each.provider === provider && namesOf(each).includes(name));
}

export function isWaiting({ status }: SessionRecord): boolean {
  return status === 'open' || status === 'authorized';
}

/** Its provider did not serve it, so the buyer had nothing of it to pay. */
export const wasUnserved = ({ failure }: AttemptRecord): boolean => failure === 'unavailable';

export function liveAttempt(session: SessionRecord): AttemptRecord | undefined {
  return session.attempts.find(isLive);
}

/** The attempt that paid, or else the latest. */
export function currentAttempt(session: SessionRecord): AttemptRecord | undefined {
  return (
    session.attempts.find((each) => each.reference === session.paidBy) ?? session.attempts.at(-1)
  );
}

/** The attempt of a code that no provider reports on, if the session has shown one. */
export function cashiersAttempt({ attempts }: SessionRecord): AttemptRecord | undefined {
  const shown = attempts.filter(
    (each) => each.offer.confirmedByCashier && each.state !== 'refused',
  );
  return shown.find((each) => each.payments.length > 0) ?? shown.at(-1);
}
