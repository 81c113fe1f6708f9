import type { StoredOrder } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import type { OrderRecord, SessionRecord } from './model.js';
import { upgradeOrder, type OrderV1 } from './upgrade.js';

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

export function parseOrder(stored: StoredOrder, livemodeOf?: LivemodeOf): OrderRecord {
  try {
    const parsed = JSON.parse(stored.document) as OrderRecord | OrderV1;
    const order = parsed.format ? parsed : upgradeOrder(parsed);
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
  const order: OrderRecord = { format: 2, orderId, at: 0, sessions: [], tasks: [], events: [] };
  return { orderId, revision: 0, document: JSON.stringify(order) };
}
