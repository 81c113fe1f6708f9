import type { EventDetails } from '../types.js';
import type { Draft, EventRecord, OrderRecord, SessionRecord } from './model.js';
import { iso, presentSession } from './present.js';
import { schedule } from './tasks.js';

/** Puts an event in the session's outbox, in the same write as the change that it tells of. */
export function raise(draft: Draft, session: SessionRecord, details: EventDetails): void {
  const id = `${session.id.replace('ps_', 'evt_')}_${session.events.length + 1}`;
  const snapshot = presentSession(draft.order.orderId, session);
  // An event that is already waiting keeps its backoff, and this one follows it.
  if (!nextEvent(session)) schedule(draft, 'deliver', session.id);
  const payload = { id, createdAt: iso(draft.now), ...details, session: snapshot };
  session.events.push({ id, type: details.type, at: draft.now, failures: 0, payload });
  draft.raised.push(payload);
}

export function sessionIdOfEvent(eventId: string): string {
  return eventId.replace(/^evt_(.*)_\d+$/, 'ps_$1');
}

export function nextEvent(session: SessionRecord): EventRecord | undefined {
  return session.events.find((event) => event.payload);
}

export function markDelivered(draft: Draft, session: SessionRecord, eventId: string): void {
  const event = session.events.find((each) => each.id === eventId);
  if (!event?.payload) return;
  delete event.payload;
  delete event.lastError;
  event.deliveredAt = draft.now;
}

export function markFailed(session: SessionRecord, eventId: string, error: string): void {
  const event = session.events.find((each) => each.id === eventId);
  if (!event?.payload) return;
  event.failures += 1;
  event.lastError = error;
}

export function hasFailedEvents(order: OrderRecord): boolean {
  return order.sessions.some((session) => (nextEvent(session)?.failures ?? 0) > 0);
}
