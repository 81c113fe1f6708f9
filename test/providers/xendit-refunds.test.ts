import { describe, expect, test } from 'vitest';
import { HOUR, MINUTE } from '../support/shop.js';
import { openXenditShop } from './adapter-shop.js';

describe('refunds', () => {
  async function paidShop(method = 'dana', input = {}) {
    const shop = await openXenditShop();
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
      if (line === 'GET /v3/refunds') return [];
      return line.startsWith('GET /refunds/') ? { ...body, status } : body;
    });
    const { refunds } = await shop.pay.refund(shop.id, { amount: 1000, idempotencyKey: 'a' });
    expect(refunds).toMatchObject([{ status: 'pending' }]);
    await shop.settle(10 * MINUTE);
    expect((await shop.session(shop.id)).refunds[0]!.status).toBe(expected);
  });

  test('a dashboard refund is found days later, by a webhook that names only the payment', async () => {
    const shop = await paidShop();
    for (let day = 0; day < 3; day++) await shop.settle(24 * HOUR);
    await shop.sandbox.refund(shop.reference);
    expect(shop.sandbox.webhooks().at(-1)!.body).not.toContain('payment_request_id');
    expect((await shop.session(shop.id)).status).toBe('refunded');
  });

  test.each([/^GET \/refunds/, /^GET \/v3\/refunds/])(
    'either list will do: %s is refused',
    async (match) => {
      const shop = await paidShop();
      shop.sandbox.failNext('xendit', 'refused', { match, times: Infinity });
      await shop.sandbox.refund(shop.reference, { amount: 1000 });
      expect((await shop.session(shop.id)).refundedAmount).toBe('1000');
    },
  );

  test('one in doubt is not sent again while no list can be read', async () => {
    const shop = await paidShop();
    shop.sandbox.failNext('xendit', 'garbled', { match: /^POST \/refunds/ });
    shop.sandbox.failNext('xendit', 'refused', { match: /^GET .*refunds/, times: Infinity });
    await shop.pay.refund(shop.id, { amount: 1000, idempotencyKey: 'a' }).catch(() => undefined);
    await shop.settle(HOUR);
    expect(shop.sent.filter(({ line }) => line === 'POST /refunds')).toHaveLength(1);
  });

  test('one that fails is listed with its cause, and is no part of the total', async () => {
    const shop = await paidShop();
    shop.sandbox.delayRefunds(shop.reference);
    const { refunds } = await shop.pay.refund(shop.id, { idempotencyKey: 'a' });
    await shop.sandbox.endRefund(shop.reference, 'failed');
    expect((await shop.session(shop.id)).refunds).toMatchObject([{ status: 'failed' }]);
    expect(await shop.ask(shop.reference, { paid: true })).toMatchObject({
      refundedAmount: '0',
      failedRefunds: [{ id: refunds[0]!.id }],
      detail: expect.stringContaining('ACCOUNT_ACCESS_BLOCKED'),
    });
  });

  test('a second one waits for a pending one, and does not fail', async () => {
    const shop = await paidShop();
    shop.sandbox.delayRefunds(shop.reference);
    await shop.pay.refund(shop.id, { amount: 1000, idempotencyKey: 'a' });
    await shop.pay.refund(shop.id, { amount: 2000, idempotencyKey: 'b' }).catch(() => undefined);
    shop.sandbox.delayRefunds(shop.reference, false);
    await shop.sandbox.endRefund(shop.reference, 'succeeded');
    await shop.settle(10 * MINUTE);
    expect((await shop.session(shop.id)).refundedAmount).toBe('3000');
  });

  test('a virtual account has none', async () => {
    const shop = await paidShop('va_bri');
    await expect(shop.pay.refund(shop.id, { idempotencyKey: 'a' })).rejects.toThrow(/refund/i);
    expect(shop.lastBody('POST /refunds')).toBeUndefined();
  });
});
