import { DAY, MINUTE } from '../../common/time.js';
import type { EventDetails, PayEvent, Session } from '../types.js';
import { reviewCases } from './cases.js';
import type { Draft, EventRecord, OrderRecord, SessionRecord, Task } from './model.js';
import { iso, livemodeOf, presentSession } from './present.js';
import { eventId } from './references.js';
import { sessionIn } from './selectors.js';
import { changesBetween, mergeChanges, sessionFrom, type Changes } from './snapshots.js';
import { findTask, schedule } from './tasks.js';

/** No warning before this, since another process may have the handler and take the events. */
const QUIET_WITHOUT_HANDLER_MS = 5 * MINUTE;
const KEPT_WITHOUT_HANDLER_MS = 7 * DAY;
const KEPT_FINISHED_EVENTS = 500;

/** What tells an event from the session's others. Times do not, as they differ after a restore. */
function factsOf(session: SessionRecord, details: EventDetails): unknown[] {
  const reference = 'attempt' in details ? details.attempt.reference : undefined;
  const attempt = session.attempts.find((each) => each.reference === reference);
  return [
    details.type,
    reference,
    details.type === 'payment.unexpected' && attempt?.payments.at(-1)?.id,
    'amount' in details && [details.amount, session.refunded],
    // After a restore, a refund that is counted again is no longer known to be ours.
    details.type === 'refund.failed' && details.refund?.id,
    'savedMethod' in details && details.savedMethod.id,
    ...(details.type === 'payment.unconfirmed' && details.chargeInDoubt ? ['in doubt'] : []),
  ];
}

type Outbox = Pick<OrderRecord, 'events'>;

export function waitingEvents(order: Outbox): EventRecord[] {
  return order.events.filter((event) => event.waiting);
}

const changesOf = (events: EventRecord[]): Changes =>
  mergeChanges(events.map((event) => event.waiting?.changes ?? {}));

/** Keeps only how the session differs from the event before, so that an outage adds little. */
export function enqueue(
  order: Outbox,
  record: Omit<EventRecord, 'waiting'>,
  details: EventDetails,
  session: Session,
): void {
  const changes = changesBetween(changesOf(waitingEvents(order)), session);
  order.events.push({ ...record, waiting: { details, changes } });
}

/** Puts an event in the order's outbox, in the same write as the change that it tells of. */
export function raise(draft: Draft, session: SessionRecord, details: EventDetails): string {
  const { order } = draft;
  reviewCases(session, draft.now);
  let id = eventId(session.id, factsOf(session, details));
  while (order.events.some((event) => event.id === id)) id = eventId(session.id, id);
  // An event that is already waiting keeps its backoff, and this one follows it.
  if (!nextEvent(order)) schedule(draft, 'deliver', order.orderId);
  const record = { id, type: details.type, at: draft.now, sessionId: session.id, failures: 0 };
  enqueue(order, record, details, presentSession(order.orderId, session));
  return id;
}

export function sessionIdOfEvent(id: string): string {
  return id.replace(/^evt_(.*)_[0-9a-f]+$/, 'ps_$1');
}

export function nextEvent(order: Outbox): EventRecord | undefined {
  return order.events.find((event) => event.waiting);
}

/** A waiting event as `onEvent` gets it: a copy, which the handler may edit. */
export function payloadOf(order: OrderRecord, event: EventRecord): PayEvent {
  const waiting = waitingEvents(order);
  const session = sessionFrom(changesOf(waiting.slice(0, waiting.indexOf(event) + 1)));
  // Events from format 1 have none.
  session.livemode ??= livemodeOf(sessionIn(order, event.sessionId));
  const { livemode } = session;
  const payload = { id: event.id, createdAt: iso(event.at), livemode, ...event.waiting?.details };
  return JSON.parse(JSON.stringify({ ...payload, session })) as PayEvent;
}

/** Takes the oldest waiting event out of the outbox, if it is still this one. */
export function finishEvent(draft: Draft, id: string, how: 'deliveredAt' | 'droppedAt'): void {
  const { order } = draft;
  const [event, following] = waitingEvents(order);
  if (event?.id !== id) return;
  if (following?.waiting) following.waiting.changes = changesOf([event, following]);
  delete event.waiting;
  delete event.lastError;
  event[how] = draft.now;
  if (order.events.indexOf(event) < KEPT_FINISHED_EVENTS) return;
  // Only failed attempts can repeat without end, so the oldest of those makes room.
  const oldest = order.events.find((each) => each.type === 'attempt.failed' && !each.waiting);
  order.events = order.events.filter((each) => each !== oldest);
}

export function markFailed(order: OrderRecord, id: string, error: string): void {
  const event = nextEvent(order);
  if (event?.id !== id) return;
  event.failures += 1;
  event.lastError = error;
}

/** Events that wait for a process with a handler count too, as the shop has not had them. */
export function hasFailedEvents(order: OrderRecord): boolean {
  const isParked = findTask(order, 'deliver', order.orderId)?.parkedAt !== undefined;
  return isParked || waitingEvents(order).some(({ failures }) => failures > 0);
}

/** A process with no handler leaves the events to one that has it, and gives up after a week. */
export function parkEvents(draft: Draft, task: Task): void {
  const { order, now } = draft;
  const parkedAt = (task.parkedAt ??= now);
  if (now < parkedAt + QUIET_WITHOUT_HANDLER_MS) return;
  const message = 'events wait for a process with onEvent, and are dropped after a week';
  if (!task.warned) draft.warnings.push({ fields: {}, message });
  task.warned = true;
  for (const event of waitingEvents(order)) {
    if (now < Math.max(parkedAt, event.at) + KEPT_WITHOUT_HANDLER_MS) return;
    finishEvent(draft, event.id, 'droppedAt');
    draft.warnings.push({
      fields: { eventId: event.id, type: event.type, sessionId: event.sessionId },
      message: 'event dropped: no process with onEvent took it in a week',
    });
  }
  order.tasks = order.tasks.filter((each) => each !== task);
}

/** Makes the next event due now, whether it was parked or backing off. */
export function wakeEvents(draft: Draft): void {
  const task = findTask(draft.order, 'deliver', draft.order.orderId);
  if (!task) return;
  delete task.parkedAt;
  delete task.warned;
  schedule(draft, 'deliver', task.target);
}
