import type { StoredOrder } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import type { OrderRecord, SessionRecord } from './model.js';
import { fromFormat1, type OrderV1 } from './upgrade-v1.js';
import { fromFormat2, type OrderV2 } from './upgrade-v2.js';

// An order as text, which is how a store has it.

/** Whether a provider's money is real, or with no id the store's. Nothing if that is not known. */
export type LivemodeOf = (providerId?: string) => boolean | undefined;

/** The long fields. A session that has the same value as the next one names the field instead. */
const SHARED = ['items', 'metadata'] as const;

type StoredSession = SessionRecord & { asNext?: (typeof SHARED)[number][] };

const isSame = (a: unknown, b: unknown): boolean =>
  a === b || JSON.stringify(a) === JSON.stringify(b);

function share(session: SessionRecord, next?: SessionRecord): StoredSession {
  const asNext = SHARED.filter((name) => next?.[name] && isSame(session[name], next[name]));
  if (asNext.length === 0) return session;
  const stored = { ...session, asNext };
  for (const name of asNext) delete stored[name];
  return stored;
}

function unshare(session: StoredSession, next?: SessionRecord): void {
  if (!session.asNext) return;
  for (const name of session.asNext) Object.assign(session, { [name]: next![name] });
  delete session.asNext;
}

export function writeOrder(order: OrderRecord): string {
  const sessions = order.sessions.map((session, at, all) => share(session, all[at + 1]));
  return JSON.stringify({ ...order, sessions });
}

/** Documents are upgraded as they are read, and stored anew with their next change. */
function upgraded(order: OrderRecord | OrderV2 | OrderV1): OrderRecord {
  if (order.format === 3) return order;
  return fromFormat2(order.format ? order : fromFormat1(order));
}

export function parseOrder(stored: StoredOrder, livemodeOf?: LivemodeOf): OrderRecord {
  try {
    const order = upgraded(JSON.parse(stored.document) as OrderRecord);
    for (let at = order.sessions.length - 1; at >= 0; at--) {
      const session = order.sessions[at]!;
      unshare(session, order.sessions[at + 1]);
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

/** Whether two documents differ in more than the order's `at`, which is their first such field. */
export function differ(a: string, b: string): boolean {
  const afterTime = (document: string): string =>
    document.slice(document.indexOf(',', document.indexOf('"at":')));
  return afterTime(a) !== afterTime(b);
}

/** What a store would hold for an order that it has never seen. */
export function blankOrder(orderId: string): StoredOrder {
  const order: OrderRecord = { format: 3, orderId, at: 0, sessions: [], tasks: [], events: [] };
  return { orderId, revision: 0, document: JSON.stringify(order) };
}
