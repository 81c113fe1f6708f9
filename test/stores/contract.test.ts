import type { MethodWrite } from 'pay-elements/server';
import { describe, expect, it } from 'vitest';
import { opened, range, useBothStores, watched, write } from './databases.js';

const NOW = Date.parse('2026-06-01T03:00:00Z');
const ODD_TEXT = [
  `'); DROP TABLE pay_orders; --`,
  '{"a",b}\\',
  'NULL',
  '$1 ? %_',
  '007',
  'two  words ',
  'طلب-١٢',
  '🧾'.repeat(100),
  'caf\u00e9',
  'cafe\u0301',
  'inv-1',
  'INV-1',
];

function method(id: string, more: Partial<MethodWrite> = {}): MethodWrite {
  const fields = { customerId: 'c1', tokenKey: `token-${id}`, createdAt: NOW, document: '{}' };
  return { id, ...fields, updateOnly: false, ...more };
}

describe.each(useBothStores())('$name', ({ create, storeAt }) => {
  /** Two stores on one database, as two instances have. */
  async function pair() {
    const where = await create();
    return [await opened(storeAt(where)), await opened(storeAt(where))];
  }
  const single = async () => opened(storeAt(await create()));

  describe('entries', () => {
    const read = (store, list, more = {}) =>
      store.readEntries({
        list,
        after: { at: 0, id: '' },
        until: 99,
        descending: false,
        limit: 9,
        ...more,
      });

    it('are read on from a place, either way, within a list and a time', async () => {
      const store = await single();
      const put = ['1a', '2B', '2a', '10a'].map((key) => ({
        list: 'l',
        at: parseInt(key),
        id: key,
      }));
      await store.save(
        write('A', 1, { entries: { put: [...put, { ...put[0], list: 'm' }], remove: [] } }),
      );
      const ids = async (more) => (await read(store, 'l', more)).map(({ id }) => id).join();
      expect(await ids({})).toBe('1a,2B,2a,10a');
      expect(await ids({ after: put[1], until: 10 })).toBe('2a');
      expect(await ids({ after: put[3], until: 2, descending: true })).toBe('2a,2B');
      expect(await ids({ after: { at: 11, id: '' }, until: 0, descending: true, limit: 2 })).toBe(
        '10a,2a',
      );
    });

    it('change only with a write that is made, and go with their order', async () => {
      const store = await single();
      const put = ODD_TEXT.map((list) => ({ list, at: 1, id: 'a', text: list }));
      await store.save(write('A', 1, { entries: { put, remove: [] } }));
      await store.save(write('A', 3, { entries: { put: [], remove: put } }));
      for (const entry of put)
        expect(await read(store, entry.list)).toEqual([{ ...entry, orderId: 'A' }]);
      await store.save(
        write('A', 2, { entries: { put: [{ ...put[0], text: 'new' }], remove: [put[1]] } }),
      );
      expect([await read(store, put[0].list), await read(store, put[1].list)]).toMatchObject([
        [{ text: 'new' }],
        [],
      ]);
      const many = (id) => ({
        put: range(6000).map((at) => ({ list: 'many', at, id })),
        remove: [],
      });
      await store.save(write('B', 1, { entries: many('b') }));
      await store.save(write('C', 1, { entries: many('c'), dueAt: NOW }));
      await store.prune(NOW);
      expect(await read(store, put[0].list)).toEqual([]);
      const left = await read(store, 'many', { until: NOW, limit: 20_000 });
      expect([left.length, left.every(({ orderId }) => orderId === 'C')]).toEqual([6000, true]);
    });
  });

  describe('save', () => {
    it('writes only over the revision before', async () => {
      const store = await single();
      expect(await store.load('A')).toBeUndefined();
      const results = [];
      for (const revision of [2, 1, 1, 3, 2, 2])
        results.push(await store.save(write('A', revision)));
      expect(results).toEqual([false, true, false, false, true, false]);
      const { orderId, revision, document } = write('A', 2);
      expect(await store.load('A')).toStrictEqual({ orderId, revision, document });
    });

    it('lets exactly one of many racing writers win each revision', async () => {
      const stores = await pair();
      for (const revision of [1, 2, 3]) {
        const writes = range(20).map((at) => write('A', revision, { document: `[${at}]` }));
        const won = await Promise.all(writes.map((each, at) => stores[at % 2].save(each)));
        expect(won.filter(Boolean)).toHaveLength(1);
        expect((await stores[1].load('A'))?.document).toBe(`[${won.indexOf(true)}]`);
      }
    });

    it('makes the very same write once', async () => {
      const [store, same] = [await single(), write('A')];
      expect(await Promise.all([store.save(same), store.save(same)])).toEqual([true, false]);
    });

    it('loses no increment when two instances race over many orders', async () => {
      const stores = await pair();
      const ids = range(10).map(String);
      await Promise.all(ids.map((id) => stores[0].save(write(id, 1, { document: '0' }))));
      async function increment(store, id) {
        for (;;) {
          const { revision, document } = await store.load(id);
          if (await store.save(write(id, revision + 1, { document: `${+document + 1}` }))) return;
        }
      }
      await Promise.all(
        range(8).flatMap((at) =>
          (at % 2 ? ids : ids.toReversed()).map((id) => increment(stores[at % 2], id)),
        ),
      );
      for (const id of ids) expect((await stores[0].load(id))?.document).toBe('8');
    });

    it('leaves no trace of a write that lost', async () => {
      const store = await single();
      await store.save(write('A'));
      const heard = await watched(store);
      const all = { newKeys: ['k'], methods: [method('m')], announce: true, dueAt: 1 };
      expect(await store.save(write('A', 1, all))).toBe(false);
      expect(await store.save(write('A', 5, all))).toBe(false);
      expect(await store.loadByKey('k')).toBeUndefined();
      expect(await store.listMethods('c1')).toEqual([]);
      expect(await store.countDue(NOW)).toBe(0);
      await store.save(write('A', 2, { announce: true }));
      await expect.poll(() => heard).toEqual(['A 2']);
    });

    it('fails a write that cannot be stored as a whole, and none beside it', async () => {
      const store = await single();
      const broken = write('B', 1, { newKeys: ['k'], methods: [method('m', { createdAt: 0.5 })] });
      const results = await Promise.allSettled(
        [write('A'), broken, write('C')].map((each) => store.save(each)),
      );
      expect(results).toMatchObject([{ value: true }, { status: 'rejected' }, { value: true }]);
      expect(await store.load('B')).toBeUndefined();
      expect(await store.loadByKey('k')).toBeUndefined();
    });

    it('keeps odd text as it is, in ids, keys and documents', async () => {
      const store = await single();
      const heard = await watched(store);
      const documentOf = (text) => JSON.stringify({ text, more: '\0\n\x1e\ud800' }, null, 2);
      await Promise.all(
        ODD_TEXT.map((text) => {
          const document = documentOf(text);
          const methods = [method(text, { customerId: text, document })];
          return store.save(write(text, 1, { document, newKeys: [text], methods, announce: true }));
        }),
      );
      for (const text of ODD_TEXT) {
        const document = documentOf(text);
        expect(await store.load(text)).toEqual({ orderId: text, revision: 1, document });
        expect((await store.loadByKey(text))?.orderId).toBe(text);
        expect(await store.listMethods(text)).toMatchObject([{ id: text, document }]);
      }
      await expect.poll(() => heard.toSorted()).toEqual(ODD_TEXT.map((id) => `${id} 1`).sort());
    });

    it('keeps a large document', async () => {
      const store = await single();
      const document = JSON.stringify(range(200_000).map((at) => Math.sin(at)));
      await store.save(write('A', 1, { document }));
      expect((await store.load('A'))?.document === document).toBe(true);
    });
  });

  it('finds an order by each of its keys, and leaves a key with its first order', async () => {
    const store = await single();
    await store.save(write('A', 1, { newKeys: ['one'] }));
    await store.save(write('A', 2, { newKeys: ['two', 'two', 'one'] }));
    expect(await store.save(write('B', 1, { newKeys: ['one', 'three'] }))).toBe(true);
    const keys = ['one', 'two', 'three', 'four', 'one', 'A'];
    const found = await Promise.all(keys.map((key) => store.loadByKey(key)));
    expect(found.map((each) => each && each.orderId + each.revision)).toEqual([
      ...['A2', 'A2', 'B1'],
      ...[undefined, 'A2', undefined],
    ]);
  });

  describe('queues', () => {
    const queued = (id: string, name: string, at: number, revision = 1) =>
      write(id, revision, { dueAt: at, queue: { name, at, otherDueAt: NOW + 1000 } });

    it('are named while a turn has come, and each gives its own orders, oldest first', async () => {
      const store = await single();
      await store.save(queued('new', 'watched:a', NOW));
      await store.save(queued('old', 'watched:a', NOW - 10));
      await store.save(queued('other', 'events', NOW - 20));
      await store.save(queued('later', 'unwatched:a', NOW + 1));
      expect(await store.dueQueues!(NOW)).toEqual(['events', 'watched:a']);
      expect([await store.countDue(NOW), await store.claimDue(NOW, NOW + 100, 9)]).toEqual([3, []]);
      expect(await store.claimQueued!('watched:a', NOW, NOW + 100, 1)).toEqual(['old']);
      expect(await store.claimQueued!('watched:a', NOW, NOW + 100, 9)).toEqual(['new']);
      expect(await store.claimQueued!('unwatched:a', NOW, NOW + 100, 9)).toEqual([]);
      expect(await store.dueQueues!(NOW)).toEqual(['events']);
      expect(await store.prune(NOW + 1e12)).toBe(0);
    });

    it('lose no order that is claimed and then dropped, nor its other work', async () => {
      const store = await single();
      await store.save(queued('dropped', 'events', NOW));
      await store.save(queued('waiting', 'failed_events', NOW));
      await store.claimQueued!('events', NOW, NOW + 100, 9);
      expect(await store.claimDue(NOW + 100, NOW + 5000, 9)).toEqual(['dropped']);
      expect(await store.claimDue(NOW + 1000, NOW + 5000, 9)).toEqual(['waiting']);
      await store.save(queued('dropped', 'events', NOW, 2));
      expect(await store.dueQueues!(NOW)).toEqual(['events']);
    });

    it('never hand one order to two', async () => {
      const stores = await pair();
      const ids = range(200).map(String);
      await Promise.all(ids.map((id) => stores[0].save(queued(id, 'events', NOW - +id))));
      const claims = range(10).map((at) => stores[at % 2].claimQueued!('events', NOW, NOW + 9, 40));
      expect((await Promise.all(claims)).flat().sort()).toEqual(ids.sort());
    });
  });

  describe('claimDue', () => {
    it('takes the longest due first, and gives them out again when the claim ends', async () => {
      const store = await single();
      const due = { now: NOW, oldest: NOW - 20, old: NOW - 10, later: NOW + 1, never: null };
      for (const [id, dueAt] of Object.entries(due)) await store.save(write(id, 1, { dueAt }));
      expect(await store.countDue(NOW)).toBe(3);
      expect((await store.claimDue(NOW, NOW + 100, 2)).sort()).toEqual(['old', 'oldest']);
      expect(await store.claimDue(NOW, NOW + 200, 2)).toEqual(['now']);
      expect(await store.claimDue(NOW, NOW + 200, 2)).toEqual([]);
      expect(await store.countDue(NOW)).toBe(0);
      const again = await store.claimDue(NOW + 100, NOW + 300, 9);
      expect(again.sort()).toEqual(['later', 'old', 'oldest']);
    });

    it('does not get in the way of the next write', async () => {
      const store = await single();
      await store.save(write('A', 1, { dueAt: NOW }));
      await store.claimDue(NOW, NOW + 100, 1);
      expect(await store.save(write('A', 2, { dueAt: NOW + 1 }))).toBe(true);
      expect(await store.claimDue(NOW + 1, NOW + 100, 1)).toEqual(['A']);
    });

    it('hands out, once, what was planned or claimed before the clock stepped back', async () => {
      const store = await single();
      const [ahead, skewed] = [NOW + 3_600_000, NOW + 5000];
      await store.save(write('claimed', 1, { dueAt: ahead }));
      await store.claimDue(ahead, ahead + 100, 9);
      await store.save(write('planned', 1, { dueAt: ahead + 1, updatedAt: ahead }));
      await store.save(write('finished', 1, { updatedAt: ahead }));
      await store.save(write('skewed', 1, { dueAt: ahead, updatedAt: skewed }));
      await store.save(write('due', 1, { dueAt: NOW, updatedAt: ahead }));
      expect(await store.claimDue(NOW, NOW + 100, 1)).toEqual(['due']);
      expect((await store.claimDue(NOW, NOW + 100, 9)).sort()).toEqual(['claimed', 'planned']);
      await store.save(write('planned', 2, { dueAt: ahead + 1, updatedAt: NOW }));
      expect(await store.claimDue(NOW, NOW + 100, 9)).toEqual([]);
    });

    it('never hands one order to two', async () => {
      const stores = await pair();
      const ids = range(600).map(String);
      await Promise.all(ids.map((id) => stores[0].save(write(id, 1, { dueAt: NOW - +id }))));
      const claimed: string[] = [];
      await Promise.all(
        range(8).map(async (at) => {
          for (let some; (some = await stores[at % 2].claimDue(NOW, NOW + 1, 7)).length > 0;) {
            claimed.push(...some);
          }
        }),
      );
      expect(claimed.sort()).toEqual(ids.sort());
    });
  });

  it('lists the orders that have failed events, longest unchanged first', async () => {
    const store = await single();
    for (const [id, updatedAt] of Object.entries({ B: 2, A: 1, C: 3, mended: 0 })) {
      await store.save(write(id, 1, { updatedAt, hasFailedEvents: true }));
    }
    await store.save(write('mended', 2, { updatedAt: 0 }));
    expect(await store.withFailedEvents(2)).toEqual([await store.load('A'), await store.load('B')]);
  });

  it('walks through all orders, or those with work left, a page at a time', async () => {
    const store = await single();
    const due = { b: NOW, a: null, C: NOW + 1, é: NOW, d: null };
    for (const [id, dueAt] of Object.entries(due)) await store.save(write(id, 1, { dueAt }));
    const ids = async (...page) => (await store.list(...page)).map(({ orderId }) => orderId);
    expect(await ids('all', '', 3)).toEqual(['C', 'a', 'b']);
    expect(await ids('all', 'b', 3)).toEqual(['d', 'é']);
    expect(await ids('unfinished', '', 9)).toEqual(['C', 'b', 'é']);
    expect(await store.list('unfinished', 'C', 1)).toStrictEqual([await store.load('b')]);
  });

  it('keeps the first of racing notes, until one replaces it', async () => {
    const stores = await pair();
    expect(await stores[0].readNote('owner')).toBeUndefined();
    const notes = await Promise.all(
      range(6).map((at) => stores[at % 2].writeNote('owner', `shop ${at}`, 'keep')),
    );
    expect(notes).toEqual(Array(6).fill(await stores[1].readNote('owner')));
    expect(await stores[0].writeNote('owner', ODD_TEXT[0], 'replace')).toBe(ODD_TEXT[0]);
    expect(await stores[1].readNote('owner')).toBe(ODD_TEXT[0]);
    expect(await stores[1].readNote('mode')).toBeUndefined();
  });

  describe('prune', () => {
    it('deletes only old orders with no work left, and their keys', async () => {
      const store = await single();
      expect(await store.prune(NOW)).toBe(0);
      await store.save(write('old', 1, { newKeys: ['k'], methods: [method('m')] }));
      await store.save(write('busy', 1, { newKeys: ['b'], dueAt: NOW + 1 }));
      await store.save(write('new', 1, { updatedAt: NOW }));
      expect(await store.prune(NOW)).toBe(1);
      expect(await store.load('old')).toBeUndefined();
      expect(await store.load('new')).toBeDefined();
      expect(await store.loadByKey('b')).toBeDefined();
      expect(await store.listMethods('c1')).toHaveLength(1);
      expect(await store.save(write('old', 2))).toBe(false);
      await store.save(write('heir', 1, { newKeys: ['k'] }));
      expect((await store.loadByKey('k'))?.orderId).toBe('heir');
    });

    it('goes through thousands', async () => {
      const store = await single();
      await Promise.all(
        range(2500).map((at) => store.save(write(`${at}`, 1, { dueAt: at % 5 ? null : NOW }))),
      );
      expect(await store.prune(NOW)).toBe(2000);
      expect(await store.countDue(NOW)).toBe(500);
    });
  });

  describe('saved methods', () => {
    it('lists one customer’s, oldest first', async () => {
      const store = await single();
      const methods = [method('a', { createdAt: NOW + 1 }), method('b')];
      await store.save(write('A', 1, { methods: [...methods, method('c', { customerId: 'c2' })] }));
      const stored = methods.map(({ updateOnly, ...fields }) => fields);
      expect(await store.listMethods('c1')).toEqual(stored.toReversed());
    });

    it('replaces a token, and never brings back a method that was removed', async () => {
      const store = await single();
      await store.save(write('A', 1, { methods: [method('a'), method('b'), method('c')] }));
      await store.removeMethod({ id: 'c' });
      const newer = { tokenKey: 'newer', document: '[2]', createdAt: NOW + 5 };
      const methods = ['a', 'b', 'c'].map((id) => method(id, { ...newer, updateOnly: id !== 'a' }));
      await store.save(write('A', 2, { methods }));
      const kept = { ...newer, createdAt: NOW };
      expect(await store.listMethods('c1')).toMatchObject([kept, kept]);
      await store.removeMethod({ tokenKey: 'token-a' });
      expect(await store.listMethods('c1')).toHaveLength(2);
      await store.removeMethod({ tokenKey: 'newer' });
      expect(await store.listMethods('c1')).toEqual([]);
    });

    it('keeps one method that two orders save at once', async () => {
      const store = await single();
      const saves = ['A', 'B'].map((id) => store.save(write(id, 1, { methods: [method('a')] })));
      expect(await Promise.all(saves)).toEqual([true, true]);
      expect(await store.listMethods('c1')).toHaveLength(1);
    });

    it('keeps a new method although another order only updates it at that moment', async () => {
      const store = await single();
      await Promise.all([
        store.save(write('A', 1, { methods: [method('a', { updateOnly: true })] })),
        store.save(write('B', 1, { methods: [method('a')] })),
      ]);
      expect(await store.listMethods('c1')).toHaveLength(1);
    });
  });

  it('tells every watcher of announced writes from then on, and of no others', async () => {
    const [writer, other] = await pair();
    await writer.save(write('A', 1, { announce: true }));
    const heard = [await watched(writer), await watched(other)];
    await writer.save(write('A', 2));
    await writer.save(write('A', 3, { announce: true }));
    await expect.poll(() => heard).toEqual([['A 3'], ['A 3']]);
  });

  describe('open and close', () => {
    it('finishes the calls under way, refuses later ones, and can be opened again', async () => {
      const store = await single();
      await watched(store);
      const calls = Promise.all([store.save(write('A')), store.load('B')]);
      await store.close();
      expect(await calls).toEqual([true, undefined]);
      await expect(store.load('A')).rejects.toMatchObject({ code: 'unavailable' });
      await expect(store.save(write('B'))).rejects.toMatchObject({ code: 'unavailable' });
      await store.close();
      await store.open();
      expect(await store.load('A')).toBeDefined();
    });

    it('is ready for each of two callers that open it at once', async () => {
      const store = storeAt(await create());
      const saves = ['A', 'B'].map(async (id) => (await opened(store)).save(write(id)));
      expect(await Promise.all(saves)).toEqual([true, true]);
    });

    it('migrates once when many instances start together', async () => {
      const where = await create();
      const saves = range(6).map(async () => (await opened(storeAt(where))).save(write('A')));
      expect((await Promise.all(saves)).filter(Boolean)).toHaveLength(1);
    });
  });
});
