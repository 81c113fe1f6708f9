import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE, openShop, SECOND } from '../support/shop.js';

async function paidWith(method = 'qris') {
  const shop = await openShop();
  const buyer = await shop.buyer();
  await buyer.pick(method);
  const reference = await buyer.reference();
  await shop.sandbox.pay(reference);
  await shop.settle();
  const refund = (idempotencyKey, amount?) => shop.pay.refund(buyer.id, { idempotencyKey, amount });
  const atProvider = () => shop.sandbox.payment(reference).refundedAmount;
  return { shop, buyer, reference, refund, atProvider };
}

describe('refunds', () => {
  it('refunds a part, then the rest', async () => {
    const { shop, buyer, refund, atProvider } = await paidWith();
    expect(await refund('a', 50000)).toMatchObject({ status: 'paid', refundedAmount: '50000' });
    expect((await buyer.view()).refundedAmount).toBe('50000');
    expect(await refund('b')).toMatchObject({
      status: 'refunded',
      refund: { amount: '100000', status: 'succeeded' },
    });
    await shop.advance(HOUR, MINUTE);
    expect(atProvider()).toBe(150000);
    expect(shop.events.slice(1)).toMatchObject([
      { type: 'session.refunded', amount: '50000' },
      { type: 'session.refunded', amount: '100000' },
    ]);
  });

  it('makes one refund of a key, and refuses the key for another amount', async () => {
    const { refund, atProvider } = await paidWith();
    const results = await Promise.all([
      refund('a', 50000),
      refund('a', '50000'),
      refund('a', 50000),
    ]);
    expect(results.map((result) => result.refund.status)).toEqual(Array(3).fill('succeeded'));
    expect(atProvider()).toBe(50000);
    await expect(refund('a', 60000)).rejects.toMatchObject({ code: 'idempotency_conflict' });
  });

  it('never goes above what was paid when refunds race', async () => {
    const { shop, refund, atProvider } = await paidWith();
    const results = await Promise.allSettled(
      ['a', 'b', 'c', 'd', 'e'].map((key) => refund(key, 60000)),
    );
    expect(results.filter(({ status }) => status === 'fulfilled')).toHaveLength(2);
    expect(shop.calls(/refund/)).toBe(2);
    expect(atProvider()).toBe(120000);
  });

  it('adds a refund made at the provider to its own', async () => {
    const { shop, buyer, reference, refund } = await paidWith();
    await shop.sandbox.refund(reference, { amount: 30000 });
    await shop.settle();
    expect((await buyer.current()).refundedAmount).toBe('30000');
    expect((await refund('a', 50000)).refundedAmount).toBe('80000');
    await expect(refund('b', 70001)).rejects.toThrow(/Only 70000 IDR is left/);
  });

  it.each([
    ['garbled', 1],
    ['down', 2],
  ] as const)(
    'settles a refund whose call was %s without refunding twice',
    async (fault, calls) => {
      const { shop, buyer, refund, atProvider } = await paidWith();
      shop.sandbox.dropWebhooks();
      shop.sandbox.failNext('midtrans', fault, { match: /refund/ });
      expect((await refund('a', 50000)).refund.status).toBe('pending');
      await shop.advance(MINUTE, 5 * SECOND);
      expect(await buyer.current()).toMatchObject({
        refundedAmount: '50000',
        refunds: [{ status: 'succeeded' }],
      });
      expect([atProvider(), shop.calls(/refund/)]).toEqual([50000, calls]);
    },
  );

  it('frees the amount of a refund that the provider refuses', async () => {
    const { shop, reference, refund } = await paidWith();
    await shop.sandbox.refund(reference, { amount: 100000, webhook: 'drop' });
    await expect(refund('a', 100000)).rejects.toMatchObject({ code: 'refund_refused' });
    expect((await refund('b', 50000)).refund.status).toBe('succeeded');
  });

  it('says why a refund cannot be made', async () => {
    await expect((await paidWith('va_bca')).refund('a')).rejects.toThrow(/no refunds for va_bca/);
    await expect((await paidWith('shopeepay')).refund('a', 1000)).rejects.toThrow(/only in full/);
    const { shop, refund } = await paidWith();
    await expect(refund(undefined)).rejects.toThrow(/idempotencyKey/);
    await expect(refund('a', '')).rejects.toMatchObject({ code: 'invalid_amount' });
    await expect(refund('a', '50.000')).rejects.toThrow(/ambiguous/);
    const unpaid = await shop.buyer();
    await expect(shop.pay.refund(unpaid.id, { idempotencyKey: 'a' })).rejects.toThrow(/is open/);
  });
});
