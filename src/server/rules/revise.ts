import { SECOND } from '../../common/time.js';
import type { OrderWrite, StoredOrder } from '../../contract/store.js';
import { followClock } from './clock-jump.js';
import { differ, parseOrder, writeOrder, type LivemodeOf } from './document.js';
import { hasFailedEvents } from './events.js';
import { applyDeadlines, nextDeadline } from './expiry.js';
import { keyFrom, keyPartsOf } from './keys.js';
import type { Draft, OrderRecord, Warning } from './model.js';
import { viewFingerprint } from './present.js';
import { placeOf } from './queues.js';
import { tokenKey } from './saved-methods.js';
import { dueTime } from './tasks.js';

export type Rule<Result> = (draft: Draft) => Result;

export interface Revision<Result> {
  order: OrderRecord;
  result: Result;
  write: OrderWrite;
  changed: boolean;
  warnings: Warning[];
}

/**
 * The one way an order changes: stored order, time and rule in; the next stored order out. Rules
 * edit a private copy and do no I/O, so this is pure, and safe to run again after a lost race.
 */
export function revise<Result>(
  stored: StoredOrder,
  now: number,
  rule: Rule<Result>,
  livemodeOf: LivemodeOf,
): Revision<Result> {
  const order = parseOrder(stored, livemodeOf);
  const viewsBefore = new Map(order.sessions.map((each) => [each, viewFingerprint(order, each)]));
  // A document that was just upgraded has keys that its format did not store.
  const keysBefore = new Set(order.at > 0 ? keyPartsOf(order).map(String) : []);

  const draft: Draft = { order, now, methods: [], warnings: [] };
  followClock(draft);
  applyDeadlines(draft);
  const result = rule(draft);
  applyDeadlines(draft);

  const moved = order.sessions.filter(
    (session) => viewFingerprint(order, session) !== viewsBefore.get(session),
  );
  for (const session of moved) {
    // It keeps pace with the clock, so that it still grows for a browser after a restore.
    const { createdAt } = session.firstId ? order.sessions[0]! : session;
    const age = Math.floor((now - createdAt) / SECOND);
    session.version = Math.max(session.version + 1, age);
  }
  order.at = Math.max(order.at, now);

  const dueAt = Math.min(nextDeadline(order), ...order.tasks.map(dueTime));
  const document = writeOrder(order);
  const newKeys = keyPartsOf(order).filter((parts) => !keysBefore.has(String(parts)));
  const write: OrderWrite = {
    orderId: stored.orderId,
    revision: stored.revision + 1,
    document,
    dueAt: dueAt === Infinity ? null : Math.ceil(dueAt),
    queue: placeOf(order, now),
    updatedAt: Math.floor(now),
    hasFailedEvents: hasFailedEvents(order),
    newKeys: [...new Set(newKeys.map(keyFrom))],
    methods: draft.methods.map(({ method, updateOnly }) => ({
      id: method.id,
      customerId: method.customerId,
      tokenKey: tokenKey(method.provider, method.token),
      createdAt: Math.floor(method.createdAt),
      document: JSON.stringify(method),
      updateOnly,
    })),
    // No one can be watching a session that has only just been made.
    announce: moved.some((session) => session.version > 1),
  };
  const changed = order.sessions.length > 0 && differ(document, stored.document);
  return { order, result, write, changed, warnings: draft.warnings };
}
