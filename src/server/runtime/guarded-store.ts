import type { Store } from '../../contract/store.js';
import { processWide } from '../../protocol/copies.js';
import { PayError } from '../../protocol/errors.js';
import { describeError } from '../log.js';

function asPayError(cause: unknown): never {
  if (cause instanceof PayError) throw cause;
  const message = `The store failed: ${describeError(cause)}`;
  throw new PayError('store_unavailable', message, 503, undefined, { cause });
}

/** How many servers use each store, so that only the last to leave closes it. */
const users = processWide('storeUsers', () => new WeakMap<Store, number>());
/** A server that comes while the last one is leaving opens the store after it, and not under it. */
const closings = processWide('storeClosings', () => new WeakMap<Store, Promise<unknown>>());

function share(store: Store): Pick<Store, 'open' | 'close'> {
  const count = (by: number): number | undefined =>
    users.set(store, (users.get(store) ?? 0) + by).get(store);
  return {
    async open(options) {
      count(1);
      try {
        await closings.get(store);
        await store.open(options);
      } catch (error) {
        count(-1);
        throw error;
      }
    },
    async close() {
      if (count(-1) !== 0) return;
      const closing = store.close();
      closings.set(store, Promise.allSettled([closing]));
      await closing;
    },
  };
}

/** One server's hold on a store. Every failure is a `PayError`, whoever wrote the store. */
export function guardStore(store: Store): Store {
  const shared = share(store);
  return new Proxy({} as Store, {
    get(_, name: keyof Store) {
      const member: unknown = name === 'open' || name === 'close' ? shared[name] : store[name];
      if (typeof member !== 'function') return member;
      return async (...args: unknown[]): Promise<unknown> => {
        try {
          return await member.apply(store, args);
        } catch (error) {
          return asPayError(error);
        }
      };
    },
  });
}
