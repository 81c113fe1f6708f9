import type { OrderWrite, StoredOrder } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import { CLOCK_STEP_MS, followClock } from './clock-step.js';
import { hasFailedEvents } from './events.js';
import { applyDeadlines, nextDeadline } from './expiry.js';
import { keysOf } from './lookups.js';
import type { Draft, OrderRecord, Warning } from './model.js';
import { viewFingerprint } from './present.js';
import { placeOf } from './queues.js';
import { tokenKey } from './saved-methods.js';
import { dueTime, SECOND } from './tasks.js';
import { upgradeOrder, type OrderV1 } from './upgrade.js';

export type Rule<Result> = (draft: Draft) => Result;

/** Whether a provider's money is real, or with no id the store's. Nothing if that is not known. */
export type LivemodeOf = (providerId?: string) => boolean | undefined;

export interface Revision<Result> {
  order: OrderRecord;
  result: Result;
  write: OrderWrite;
  changed: boolean;
  warnings: Warning[];
}

export function parseOrder(stored: StoredOrder, livemodeOf?: LivemodeOf): OrderRecord {
  try {
    const parsed = JSON.parse(stored.document) as OrderRecord | OrderV1;
    const order = parsed.format ? parsed : upgradeOrder(parsed);
    for (const session of order.sessions) {
      session.livemode ??= livemodeOf?.();
      for (const attempt of session.attempts) attempt.livemode ??= livemodeOf?.(attempt.provider);
    }
    return order;
  } catch (cause) {
    const name = JSON.stringify(stored.orderId);
    const message = `The stored order ${name} is damaged. Restore its row from a backup.`;
    throw new PayError('order_damaged', message, 500, undefined, { cause });
  }
}

/** What a store would hold for an order that it has never seen. */
export function blankOrder(orderId: string): StoredOrder {
  const order: OrderRecord = { format: 2, orderId, at: 0, sessions: [], tasks: [], events: [] };
  return { orderId, revision: 0, document: JSON.stringify(order) };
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
  const viewsBefore = order.sessions.map((session) => viewFingerprint(order, session));
  // A document that was just upgraded has keys that its format did not store.
  const keysBefore = new Set(order.at > 0 ? keysOf(order) : []);

  const draft: Draft = { order, now, methods: [], warnings: [] };
  followClock(draft);
  applyDeadlines(draft);
  const result = rule(draft);
  applyDeadlines(draft);

  const moved = order.sessions.filter(
    (session, at) => viewFingerprint(order, session) !== viewsBefore[at],
  );
  for (const session of moved) {
    // It keeps pace with the clock, so that it still grows for a browser after a restore.
    const age = Math.floor((now - session.createdAt) / SECOND);
    session.version = Math.max(session.version + 1, age);
  }
  const stale = now - order.at > CLOCK_STEP_MS / 2;
  if (stale && (order.at === 0 || JSON.stringify(order) !== stored.document)) order.at = now;

  const dueAt = Math.min(nextDeadline(order), ...order.tasks.map(dueTime));
  const document = JSON.stringify(order);
  const write: OrderWrite = {
    orderId: stored.orderId,
    revision: stored.revision + 1,
    document,
    dueAt: dueAt === Infinity ? null : Math.ceil(dueAt),
    queue: placeOf(order, now),
    updatedAt: Math.floor(now),
    hasFailedEvents: hasFailedEvents(order),
    newKeys: [...new Set(keysOf(order))].filter((key) => !keysBefore.has(key)),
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
  const changed = order.sessions.length > 0 && document !== stored.document;
  return { order, result, write, changed, warnings: draft.warnings };
}
