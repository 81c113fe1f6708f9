import { fromMinor } from '../../protocol/money.js';
import type { TimelineEntry } from '../types.js';
import type { EventRecord, OrderRecord, SessionRecord } from './model.js';
import { iso } from './present.js';

type Line = [at: number, kind: TimelineEntry['kind'], summary: string];

function delivery(event: EventRecord): string {
  if (event.deliveredAt !== undefined) return `delivered at ${iso(event.deliveredAt)}`;
  return event.failures > 0 ? `failed ${event.failures}×: ${event.lastError}` : 'not yet delivered';
}

function linesOf(session: SessionRecord): Line[] {
  const money = (minor: number): string =>
    `${fromMinor(minor, session.currency)} ${session.currency}`;
  const lines: Line[] = [
    [session.createdAt, 'session', `opened for ${money(session.amount)}, now ${session.status}`],
  ];
  for (const { createdAt, method, provider, reference, status, failure } of session.attempts) {
    const state = failure ? `${status} (${failure})` : status;
    lines.push([
      createdAt,
      'attempt',
      `${method} through ${provider} as ${reference}, now ${state}`,
    ]);
  }
  for (const { at, reference, status } of session.webhooks) {
    lines.push([at, 'webhook', `says ${status} of ${reference}`]);
  }
  for (const { reference, payments } of session.attempts) {
    for (const { at, amount, currency, unexpected } of payments) {
      const verdict = unexpected ? `unexpected (${unexpected})` : 'counted';
      lines.push([at, 'payment', `${amount} ${currency} on ${reference}, ${verdict}`]);
    }
  }
  for (const { createdAt, amount, status } of session.refunds) {
    lines.push([createdAt, 'refund', `${money(amount)}, now ${status}`]);
  }
  for (const event of session.events) {
    lines.push([event.at, 'event', `${event.type} ${event.id}, ${delivery(event)}`]);
  }
  return lines;
}

export function timelineOf(order: OrderRecord): TimelineEntry[] {
  return order.sessions
    .flatMap((session) =>
      linesOf(session).map(([at, kind, summary]) => ({
        at: iso(at),
        sessionId: session.id,
        kind,
        summary,
      })),
    )
    .sort((a, b) => a.at.localeCompare(b.at));
}
