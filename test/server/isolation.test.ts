import { describe, expect, it } from 'vitest';
import { MONEY, openBank, PAID } from '../support/bank.js';
import { MINUTE } from '../support/time.js';

describe('one bad thing stays one', () => {
  it.each([
    ['cut short', (text: string) => text.slice(0, -1)],
    ['of another shape', () => '{"format":2}'],
    ['null', () => 'null'],
  ])('a document that is %s', async (_, damage) => {
    const bank = await openBank();
    const [bad, good] = [await bank.order(), await bank.order()];
    await bank.order({ expiresIn: 1 }, null);
    const row = (await bank.store.load(bad.orderId))!;
    const write = {
      dueAt: bank.now(),
      updatedAt: bank.now(),
      hasFailedEvents: true,
      newKeys: [],
      methods: [],
    };
    await bank.store.save({
      ...row,
      ...write,
      announce: false,
      revision: row.revision + 1,
      document: damage(row.document),
    });

    const reply = await bank.post(
      [bad, good].map(({ reference }) => ({ ...PAID, reference, confirmed: true })),
    );
    expect([reply.status, (await reply.json()).error.code]).toEqual([503, 'unavailable']);
    await bank.advance(2 * MINUTE, MINUTE);
    expect(bank.types().sort()).toEqual(['session.expired', 'session.paid']);
    expect(await bank.pay.listFailedEvents()).toEqual([]);
    expect(bank.logged(/cannot be worked on/)).toMatchObject([
      { level: 'error', orderId: bad.orderId },
    ]);
    await expect(bad.current()).rejects.toMatchObject({
      code: 'order_damaged',
      message: expect.stringContaining(bad.orderId),
    });
  });

  it('a damaged saved method', async () => {
    const bank = await openBank();
    const saved = { id: 'sm_2', customerId: 'c', provider: 'bank', method: 'card', createdAt: 0 };
    const documents = ['{', JSON.stringify(saved)];
    bank.store.listMethods = async () =>
      documents.map((document, at) => ({ id: `sm_${at + 1}`, document }) as any);
    const order = await bank.order({ customer: { id: 'c' } }, null);
    expect((await order.view()).methods[0].id).toBe('sm_2');
    expect(bank.logs).toMatchObject([{ level: 'error', savedMethodId: 'sm_1' }]);
  });

  const raise = () => {
    throw new Error('Broken.');
  };
  const reject = async () => raise();

  it.each([raise, reject])('a metric or a log that fails: %o', async (broken) => {
    const logger = { info: broken, warn: broken, error: broken };
    for (const options of [{ onActivity: broken }, { onActivity: broken, logger }]) {
      const bank = await openBank({}, options);
      const order = await bank.order();
      await order.hear({ ...PAID, amount: '1' });
      await order.hear(PAID);
      expect(bank.types()).toEqual(['payment.unexpected', 'session.paid']);
      if (!options.logger) expect(bank.logged(/onActivity failed/)).toHaveLength(1);
    }
  });

  it('a handler that throws something with no text', async () => {
    const bank = await openBank({}, { onEvent: () => Promise.reject(Object.create(null)) });
    await (await bank.order()).hear(PAID);
    expect(await bank.pay.listFailedEvents()).toMatchObject([{ failures: 1 }]);
  });

  it('a store that takes no writes is not ready, and fails with a PayError', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const cause = new Error('No space left in /secret/path');
    bank.store.save = bank.store.writeNote = () => Promise.reject(cause);
    const failure = { name: 'PayError', code: 'store_unavailable', status: 503, cause };
    await expect(bank.pay.stats()).rejects.toMatchObject(failure);
    await expect(bank.pay.createSession({ orderId: 'B', ...MONEY })).rejects.toMatchObject(failure);
    expect(await (await order.refresh()).text()).not.toContain('secret');
  });
});

describe('input as shops have it', () => {
  it.each([
    ['email', '-'],
    ['email', 'sari@gmail. com'],
    ['email', `${'@'.repeat(4000)} x`],
    ['phone', 81234567890],
    ['phone', '081234567890 / 081334567890'],
    ['phone', '-'],
    ['name', 'x'.repeat(256)],
  ])('leaves out a bad %s, with a warning that does not quote it', async (field, value) => {
    const bank = await openBank();
    const good = { id: 'c', name: 'Sari', email: 'sari@example.com', phone: '+62 (812) 3456-7890' };
    const order = await bank.order({ customer: { ...good, [field]: value } });
    expect((await order.current()).customer).toEqual({ ...good, [field]: undefined });
    expect(bank.logs).toEqual([
      {
        level: 'warn',
        message: expect.any(String),
        orderId: order.orderId,
        dropped: [`customer.${field}`],
      },
    ]);
  });

  it('reads BigInts and numeric strings exactly', async () => {
    const { pay, now } = await openBank();
    const items = [
      { id: 7n, name: 'Tea', price: 50000n, quantity: ' 2 ' },
      { name: 'Cup', price: '50000', quantity: null },
    ];
    const input = {
      orderId: 1234567890123456789n,
      amount: 150000n,
      currency: 'IDR',
      expiresIn: '60',
    };
    expect(await pay.createSession({ ...input, items, metadata: { user: 7n } })).toMatchObject({
      orderId: '1234567890123456789',
      amount: '150000',
      items: [{ id: '7', price: '50000', quantity: 2 }, { quantity: 1 }],
      metadata: { user: 7 },
      expiresAt: new Date(now() + MINUTE).toISOString(),
    });
  });

  it.each([
    [{ orderId: 2 ** 60 }, /orderId/],
    [{ amount: 10n ** 20n }, /too large/],
    [{ amount: `1.${'0'.repeat(5000)}1` }, /too long/],
    [{ expiresIn: '3.600' }, /expiresIn/],
    [{ items: [{ name: 'Tea', price: 100000, quantity: '1,5' }] }, /items.0.quantity/],
    [{ metadata: { user: 2n ** 60n } }, /as a string/],
    [{ customer: { email: 'x'.repeat(1e6) } }, /customer.email: is too long/],
    [{ items: Array(1001).fill(0) }, /^createSession: items: [^;]*1000[^;]*$/],
    [{ methods: Array(20_000).fill('qris') }, /methods: has too many/],
  ])('refuses what it cannot take whole: %#', async (change: any, message) => {
    const { pay } = await openBank();
    await expect(pay.createSession({ orderId: 'A', ...MONEY, ...change })).rejects.toThrow(message);
  });
});
