import { describe, expect, test } from 'vitest';
import { MINUTE } from '../support/shop.js';
import { openShop } from './xendit-shop.js';

describe('refunds', () => {
  async function paidShop(method = 'dana', input = {}) {
    const shop = await openShop();
    const { id, reference } = await shop.start(method, input);
    await shop.sandbox.pay(reference);
    await shop.settle();
    return { ...shop, id, reference };
  }

  test.each(['qris', 'xendit_link'])('%s is refunded in parts', async (method) => {
    const shop = await paidShop(method);
    await shop.pay.refund(shop.id, { amount: 50000, reason: 'duplicate', idempotencyKey: 'a' });
    expect(shop.lastBody('POST /refunds')).toMatchObject({ amount: 50000, reason: 'DUPLICATE' });
    expect(await shop.session(shop.id)).toMatchObject({ status: 'paid', refundedAmount: '50000' });
    await shop.pay.refund(shop.id, { reason: 'Out of stock', idempotencyKey: 'b' });
    expect(shop.lastBody('POST /refunds')).toMatchObject({ amount: 100000, reason: 'OTHERS' });
    expect((await shop.session(shop.id)).status).toBe('refunded');
  });

  test('dashboard refunds add up exactly, over several pages', async () => {
    const shop = await paidShop('maya', { amount: 100, currency: 'PHP' });
    for (let count = 0; count < 12; count++)
      await shop.sandbox.refund(shop.reference, { amount: 0.1 });
    expect((await shop.session(shop.id)).refundedAmount).toBe('1.20');
  });

  test('one whose reply is lost is found, not sent again', async () => {
    const shop = await paidShop();
    shop.sandbox.dropWebhooks();
    shop.sandbox.failNext('xendit', 'garbled', { match: /^POST \/refunds/ });
    await shop.pay.refund(shop.id, { amount: 1000, idempotencyKey: 'a' }).catch(() => undefined);
    await shop.settle(5 * MINUTE);
    expect((await shop.session(shop.id)).refunds).toMatchObject([{ status: 'succeeded' }]);
    expect(shop.sent.filter(({ line }) => line === 'POST /refunds')).toHaveLength(1);
  });

  test.each([
    ['SUCCEEDED', 'succeeded'],
    ['FAILED', 'failed'],
    ['CANCELLED', 'failed'],
    ['IN_REVIEW', 'pending'],
  ])('a pending one that turns %s is %s', async (status, expected) => {
    const shop = await paidShop();
    shop.sandbox.dropWebhooks();
    shop.tamper((line, body) => {
      if (line === 'POST /refunds') return { ...body, status: 'PENDING' };
      if (line === 'GET /refunds') return { data: [] };
      return line.startsWith('GET /refunds/') ? { ...body, status } : body;
    });
    const { refunds } = await shop.pay.refund(shop.id, { amount: 1000, idempotencyKey: 'a' });
    expect(refunds).toMatchObject([{ status: 'pending' }]);
    await shop.settle(10 * MINUTE);
    expect((await shop.session(shop.id)).refunds[0]!.status).toBe(expected);
  });

  test('a virtual account has none', async () => {
    const shop = await paidShop('va_bri');
    await expect(shop.pay.refund(shop.id, { idempotencyKey: 'a' })).rejects.toThrow(/refund/i);
    expect(shop.lastBody('POST /refunds')).toBeUndefined();
  });
});
