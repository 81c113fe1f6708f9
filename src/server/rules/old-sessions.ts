import { PayError } from '../../protocol/errors.js';
import { waitingEvents } from './events.js';
import type { AttemptRecord, OrderRecord, SessionRecord } from './model.js';

// Each edit of an order opens a session, and so does a page that is loaded again after an expiry.
// Such sessions must not use the order up, and the order's document must not grow without end.

const MAX_COUNTED = 50;
const MAX_KEPT = 200;
/** Beyond `MAX_KEPT`, only sessions that still have work stay. */
const MAX_WATCHED = 1000;

const mayHaveMoney = ({ payments, history }: AttemptRecord): boolean =>
  payments.length > 0 || history.some((milestone) => milestone !== 'viewed');

function hasWorkLeft(order: OrderRecord, { id, attempts }: SessionRecord): boolean {
  return (
    order.tasks.some(({ target }) => attempts.some(({ reference }) => reference === target)) ||
    waitingEvents(order).some(({ sessionId }) => sessionId === id)
  );
}

const tooMany = (message: string): PayError =>
  new PayError('too_many_sessions', message, 409, undefined, { field: 'orderId' });

/** Keeps the order within its limits. `isSuperseded` says that a later session has taken one's place. */
export function limitSessions(
  order: OrderRecord,
  isSuperseded: (session: SessionRecord) => boolean,
): void {
  if (order.sessions.length <= MAX_COUNTED) return;
  const spare = order.sessions.filter(
    (session) => !session.attempts.some(mayHaveMoney) && isSuperseded(session),
  );
  if (order.sessions.length - spare.length > MAX_COUNTED) {
    throw tooMany(`This order has been started ${MAX_COUNTED} times. Use a new orderId.`);
  }
  const forgotten = new Set(
    spare
      .filter((session) => order.sessions.indexOf(session) < order.sessions.length - MAX_KEPT)
      .filter((session) => !hasWorkLeft(order, session))
      .map(({ id }) => id),
  );
  order.sessions = order.sessions.filter(({ id }) => !forgotten.has(id));
  order.events = order.events.filter(({ sessionId }) => !forgotten.has(sessionId));
  if (order.sessions.length > MAX_WATCHED) {
    throw tooMany(
      `This order has ${MAX_WATCHED} sessions that are still watched for late money. Try again tomorrow, or use a new orderId.`,
    );
  }
}
