import { fromMinor } from '../../protocol/money.js';
import type { TimelineEntry } from '../types.js';
import { statusOf } from './attempt-states.js';
import { refundsOf } from './books.js';
import type { AttemptRecord, EventRecord, OrderRecord, SessionRecord } from './model.js';
import { iso } from './present.js';

type Entry = Omit<TimelineEntry, 'at' | 'sessionId'> & { at: number };

function eventStatus(event: EventRecord): [status: string, note: string] {
  const { deliveredAt, droppedAt, failures, lastError } = event;
  if (deliveredAt !== undefined) return ['delivered', `delivered at ${iso(deliveredAt)}`];
  if (droppedAt !== undefined) return ['dropped', `no handler took it by ${iso(droppedAt)}`];
  if (failures > 0) return ['failing', `failed ${failures}×: ${lastError}`];
  return ['waiting', 'not yet delivered'];
}

function eventEntry(event: EventRecord): Entry {
  const { id, type, at } = event;
  const [status, note] = eventStatus(event);
  return { at, kind: 'event', id, status, summary: `${type} ${id}, ${note}` };
}

function attemptEntries(session: SessionRecord, attempt: AttemptRecord): Entry[] {
  const { id, createdAt, method, provider, reference, failure } = attempt;
  const status = statusOf(attempt);
  const state = failure ? `${status} (${failure})` : status;
  const summary = `${method} through ${provider} as ${reference}, now ${state}`;
  return [
    { at: createdAt, kind: 'attempt', id, status, summary },
    ...session.webhooks
      .filter((webhook) => webhook.reference === reference)
      .map(({ at, status }): Entry => {
        return { at, kind: 'webhook', id, status, summary: `says ${status} of ${reference}` };
      }),
    ...attempt.payments.map(({ at, amount, currency, unexpected }): Entry => {
      const status = unexpected ? 'unexpected' : 'counted';
      const verdict = unexpected ? `${status} (${unexpected})` : status;
      return {
        at,
        kind: 'payment',
        id,
        status,
        summary: `${amount} ${currency} on ${reference}, ${verdict}`,
      };
    }),
  ];
}

function entriesOf(order: OrderRecord, session: SessionRecord): Entry[] {
  const { id, createdAt, status, currency, replacedBy } = session;
  const money = (minor: number): string => `${fromMinor(minor, currency)} ${currency}`;
  const summary = `opened for ${money(session.amount)}, now ${replacedBy ? `replaced by ${replacedBy}` : status}`;
  return [
    { at: createdAt, kind: 'session', id, status, summary },
    ...session.attempts.flatMap((attempt) => attemptEntries(session, attempt)),
    ...refundsOf(session).map(({ id, createdAt: at, amount, status }): Entry => {
      return { at, kind: 'refund', id, status, summary: `${money(amount)}, now ${status}` };
    }),
    ...order.events.filter(({ sessionId }) => sessionId === id).map(eventEntry),
  ];
}

export function timelineOf(order: OrderRecord): TimelineEntry[] {
  return order.sessions
    .flatMap((session) =>
      entriesOf(order, session).map((entry) => ({
        ...entry,
        at: iso(entry.at),
        sessionId: session.id,
      })),
    )
    .sort((a, b) => a.at.localeCompare(b.at));
}
