import { describe, expect, it } from 'vitest';
import { openBank, PAID } from '../support/bank.js';
import { range, useBothStores } from './databases.js';

/** The store as a server sees it that keeps no entries, as the releases did not. */
const changed = (store, members) =>
  new Proxy(store, {
    get: (_, name) =>
      name in members ? members[name] : (store[name]?.bind?.(store) ?? store[name]),
  });

describe.each(useBothStores())('orders without entries in $name', ({ create, storeAt }) => {
  it('are indexed in the background, from where a restart left off, while they are paid', async () => {
    const where = await create();
    const bank = await openBank({}, { store: changed(storeAt(where), { readEntries: undefined }) });
    const orders = await Promise.all(range(230).map(() => bank.order()));
    const store = storeAt(where);
    await store.open();
    const { revision } = (await store.load('INV-5'))!;
    await store.save({
      orderId: 'INV-5',
      revision: revision + 1,
      document: '{',
      dueAt: null,
      updatedAt: 0,
      hasFailedEvents: false,
      newKeys: [],
      methods: [],
      announce: false,
    });

    const pages: string[] = [];
    let breaksAfter = 2;
    const list = async (which, after, limit) => {
      if (which === 'all' && limit > 1 && breaksAfter-- <= 0)
        throw new Error('The connection broke.');
      if (which === 'all' && limit > 1) pages.push(after);
      return store.list!(which, after, limit);
    };
    const options = { store: changed(store, { list }), jobs: 'background' as const };
    await bank.restart(options);
    await expect.poll(() => bank.logged(/could not be indexed/)).toHaveLength(1);
    const partly = await bank.pay.listSessions({ limit: 200 });
    expect([partly.complete, partly.sessions.length]).toEqual([false, 100]);

    breaksAfter = Infinity;
    await bank.restart(options);
    const paid = orders.filter(({ orderId }) => orderId !== 'INV-5');
    await Promise.all(
      paid.map(({ reference }) => bank.post({ ...PAID, reference, confirmed: true })),
    );
    await expect.poll(async () => (await bank.pay.listSessions()).complete).toBe(true);
    expect([pages.length, new Set(pages).size]).toEqual([5, 5]);
    expect((await bank.pay.report({ from: '2026-06-01', to: '2026-06-01' })).totals).toMatchObject([
      { count: 229 },
    ]);
    expect((await bank.pay.listSessions({ status: 'open' })).sessions).toEqual([]);
    expect(bank.logged(/cannot be worked on/)).toMatchObject([{ orderId: 'INV-5' }]);
  });
});
