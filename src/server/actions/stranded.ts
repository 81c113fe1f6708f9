import type { Store, StoredOrder } from '../../contract/store.js';
import { isInDoubt, isLive } from '../rules/attempt-states.js';
import { paymentsOf } from '../rules/books.js';
import type { OrderRecord } from '../rules/model.js';
import { findTask } from '../rules/tasks.js';
import type { Runtime } from '../runtime/runtime.js';

const NAMED_ORDERS = 10;
const PAGE = 200;

interface Stranded {
  liveAttempts: number;
  /** Ended or paid, and still checked for late money or a reversal. */
  watchedAttempts: number;
  pendingRefunds: number;
  orders: string[];
}

function tally(
  order: OrderRecord,
  isAbsent: (id: string) => boolean,
  all: Map<string, Stranded>,
): void {
  for (const session of order.sessions) {
    for (const attempt of session.attempts.filter(({ provider }) => isAbsent(provider))) {
      const live = isLive(attempt) || isInDoubt(attempt);
      const watched = !live && !!findTask(order, 'check', attempt.reference);
      const pending = paymentsOf(session)
        .filter((paid) => paid.attempt === attempt)
        .flatMap(({ book }) => book.refunds.filter(({ status }) => status === 'pending'));
      if (!live && !watched && pending.length === 0) continue;
      const sum = all.get(attempt.provider) ?? {
        liveAttempts: 0,
        watchedAttempts: 0,
        pendingRefunds: 0,
        orders: [],
      };
      sum.liveAttempts += Number(live);
      sum.watchedAttempts += Number(watched);
      sum.pendingRefunds += pending.length;
      sum.orders = [...new Set([...sum.orders, order.orderId])].slice(0, NAMED_ORDERS);
      all.set(attempt.provider, sum);
    }
  }
}

async function* unfinishedOrders(store: Store): AsyncGenerator<StoredOrder> {
  for (let after: string | undefined = ''; after !== undefined;) {
    const page: StoredOrder[] = (await store.list?.('unfinished', after, PAGE)) ?? [];
    yield* page;
    after = page.length < PAGE ? undefined : page.at(-1)?.orderId;
  }
}

/** Warns of work that waits for a provider which this server does not have. */
export async function reportStranded(deps: Runtime): Promise<void> {
  const { settings, store, writer, worker } = deps;
  const present = [...settings.providers, ...settings.retiredProviders].map(({ id }) => id);
  const isAbsent = (id: string): boolean => !present.includes(id);
  const noted = await store.readNote?.('providers');
  const stranded = new Map<string, Stranded>();
  // The orders are read only when a provider has gone since the last start, or that is not known.
  if (noted === undefined || noted.split(' ').some(isAbsent)) {
    for await (const stored of unfinishedOrders(store)) {
      try {
        tally(writer.read(stored), isAbsent, stranded);
      } catch (error) {
        worker.reportStuck(stored.orderId, error);
      }
    }
  }
  for (const [provider, sum] of stranded) {
    const message = `orders are stranded at a provider that is gone: put it in ${settings.names.retiredProviders}`;
    settings.logger.warn({ provider, ...sum }, message);
  }
  const note = [...present, ...stranded.keys()].sort().join(' ');
  if (note !== noted) await store.writeNote?.('providers', note, 'replace');
}
