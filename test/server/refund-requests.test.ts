import { describe, expect, it } from 'vitest';
import { failing, openBank, PAID, refunded } from '../support/bank.js';
import {
  caseOf,
  codeOf,
  endsOf,
  failedRefund,
  paidShort,
  SHORT,
  unconfirmed,
} from '../support/cases.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

const pending = async () => ({ status: 'pending' }) as const;
const statusesOf = async (order) => (await order.current()).refunds.map(({ status }) => status);

describe('a refund is refused, with the fix', () => {
  it('for an unpaid session, pointing to a case only while one is open', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    await order.hear({ ...PAID, amount: '1000' });
    const refund = () => bank.pay.refund(id, { idempotencyKey: 'a' });
    await bank.pay.dismiss(id, { caseId });
    await expect(refund()).rejects.toThrow(/this one is open. To send back .* pass its caseId.$/);
    await bank.pay.dismiss(id, { caseId: (await caseOf(order, 1)).id });
    await expect(refund()).rejects.toThrow(/this one is open.$/);
  });

  it('for money that the bank has taken back', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await order.hear({ status: 'reversed' });
    const { id: caseId } = await caseOf(order);
    await expect(bank.pay.refund(order.id, { caseId })).rejects.toThrow(/the buyer has the money/);
    await expect(bank.pay.refund(order.id, { idempotencyKey: 'a' })).rejects.toThrow(/is reversed/);
  });

  it.each([
    ['in another currency', { amount: '10.00', currency: 'USD' }],
    ['that the currency cannot have', { amount: '149000.50' }],
  ])('through the provider, for an amount %s', async (_, money) => {
    const bank = await openBank();
    const { id, caseId } = await paidShort(bank, 'va_bca', { ...PAID, ...money });
    await expect(bank.pay.refund(id, { caseId })).rejects.toThrow(
      /cannot be asked for this amount. Send the money back by transfer/,
    );
  });

  it('through the provider, for money that it does not show', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await unconfirmed(bank);
    await expect(bank.pay.refund(id, { caseId })).rejects.toThrow(
      /does not show this money.* by transfer/,
    );
    await bank.pay.refund(id, { caseId, amount: 1000, outside: { reference: 'T' } });
    expect((await order.current()).attempt).toMatchObject({
      status: 'paid',
      payments: [{ unexpected: 'after_cancel' }],
    });
    await expect(bank.pay.refund(id, { caseId })).rejects.toThrow(/cannot be asked/);
  });

  it('in part, where the method has only whole ones, unless it is a transfer', async () => {
    const bank = await openBank();
    const { id } = await bank.paidOrder({}, 'qris');
    await expect(bank.pay.refund(id, { amount: 1000, idempotencyKey: 'a' })).rejects.toThrow(
      'The provider refunds qris only in full. Leave out the amount.',
    );
    const { refundedAmount } = await bank.pay.refund(id, {
      amount: 1000,
      outside: { reference: 'T' },
    });
    expect(refundedAmount).toBe('1000');
  });

  it('for a part of one that failed, or more, or while it is being made again', async () => {
    const { bank, order, caseId } = await failedRefund();
    const again = (more) => bank.pay.refund(order.id, { caseId, idempotencyKey: 'b', ...more });
    await expect(again({ amount: 49999 })).rejects.toThrow(/made again as a whole/);
    await expect(again({ amount: 50001 })).rejects.toThrow(/^Only 50000 IDR is left/);
    bank.script.refund = pending;
    await again({ amount: 50000 });
    await expect(again({ idempotencyKey: 'c' })).rejects.toThrow(/^Only 0 IDR is left/);
  });
});

describe('a provider may refund', () => {
  it('the order’s own payment, though its number was paid twice', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (const paymentId of ['p1', 'p2']) await order.hear({ ...PAID, paymentId });
    expect((await bank.pay.refund(order.id, { idempotencyKey: 'a' })).status).toBe('refunded');
  });

  it('a stray payment, once the other one to its number was taken back', async () => {
    const bank = await openBank();
    const order = await paidShort(bank, 'va_bca', { ...SHORT, paymentId: 'p1' });
    await order.hear({ ...PAID, amount: '1000', paymentId: 'p2' });
    await order.hear({ status: 'reversed', paymentId: 'p2' });
    expect(await endsOf(order)).toEqual(['open', 'cleared']);
    const { refund } = await bank.pay.refund(order.id, { caseId: order.caseId });
    expect(refund.amount).toBe('149000');
  });
});

describe('the key of a refund', () => {
  it('follows from its transfer or its case, and counts only that case’s failures', async () => {
    const bank = await openBank({ refund: failing('refused', 'No balance.') });
    const { id, caseId, ...order } = await paidShort(bank);
    const keyOf = async (asked) => (await bank.pay.refund(id, asked)).refund.idempotencyKey;
    await codeOf(keyOf({ caseId }));
    await order.pick('card');
    const { attempt } = await order.current();
    await order.hear({ ...PAID, reference: attempt!.reference });
    await codeOf(keyOf({ idempotencyKey: 'of the order' }));
    delete bank.script.refund;
    const outside = { reference: 'T' };
    expect([
      await keyOf({ amount: 1000, outside }),
      await keyOf({ amount: 1000, outside, caseId }),
      await keyOf({ caseId }),
    ]).toEqual(['outside:T', `${caseId}:outside:T`, `${caseId}:2`]);
  });

  it.each([
    [{ amount: 2000 }, 'a refund of 1000 IDR'],
    [{ outside: { reference: 'T' } }, 'another refund'],
  ])('is refused for %o', async (other, which) => {
    const bank = await openBank();
    const { id } = await bank.paidOrder();
    await bank.pay.refund(id, { idempotencyKey: 'a', amount: 1000 });
    await expect(bank.pay.refund(id, { idempotencyKey: 'a', ...other })).rejects.toMatchObject({
      message: `This idempotencyKey belongs to ${which}. Use a new key.`,
      field: 'idempotencyKey',
    });
  });

  it('is not taken for a refund of another amount that the provider has under it', async () => {
    const bank = await openBank({
      refund: async () => ({ status: 'succeeded', amount: `${'0'.repeat(36)}70000` }),
    });
    const order = await bank.paidOrder();
    bank.says = refunded('70000');
    await expect(bank.pay.refund(order.id, { idempotencyKey: 'a', amount: 1000 })).rejects.toThrow(
      /under this idempotencyKey is of 0{36}7000 IDR/,
    );
    await bank.settle();
    expect(await order.current()).toMatchObject({
      refundedAmount: '70000',
      refunds: [{ status: 'failed' }],
    });
  });
});

describe('sending a refund', () => {
  it('needs no look-up before a first try, nor after its refusal', async () => {
    const bank = await openBank({ refund: failing('refused', 'No balance.') });
    const order = await bank.paidOrder();
    await codeOf(bank.pay.refund(order.id, { idempotencyKey: 'a' }));
    await bank.settle();
    expect([...bank.calls('refundStatus'), ...bank.calls('status')]).toEqual([]);
    expect(bank.logged(/refund failed/)).toMatchObject([
      {
        sessionId: order.id,
        refundId: expect.any(String),
        error: expect.stringContaining('No balance.'),
      },
    ]);
  });

  it.each([
    ['succeeded', 'session.refunded'],
    ['not_found', 'refund.failed'],
  ] as const)('a second time, and being refused, goes by a look-up: %s', async (status, event) => {
    const bank = await openBank({ refund: failing('unknown', 'Timed out.') });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    bank.script.refund = async () => {
      bank.script.refundStatus = async () => ({ status });
      return failing('refused', 'Already refunded.')();
    };
    await bank.advance(MINUTE);
    expect(bank.types()).toEqual([event]);
  });

  it('that the provider accepted is never repeated, nor failed by a look-up that is refused', async () => {
    const bank = await openBank({ refund: pending });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    await bank.advance(MINUTE);
    bank.script.refundStatus = failing('refused', 'Bad key.');
    await bank.advance(MINUTE);
    expect([bank.calls('refund').length, await statusesOf(order)]).toEqual([1, ['pending']]);
  });

  it('is tried again after ten seconds, with no look-up if it certainly did not leave', async () => {
    const bank = await openBank({ refund: failing('unavailable', 'Down.') });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    bank.script.refund = failing('refused', 'No balance.');
    await bank.advance(9 * SECOND);
    expect(await statusesOf(order)).toEqual(['pending']);
    await bank.advance(SECOND);
    expect([bank.types(), bank.calls('refundStatus')]).toEqual([['refund.failed'], []]);
  });

  it('stops at a reversal, if it has not left', async () => {
    const bank = await openBank({ refund: pending, refundStatus: pending });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'left', amount: 1000 });
    bank.script.refund = failing('unavailable', 'Down.');
    await bank.pay.refund(order.id, { idempotencyKey: 'waits', amount: 2000 });
    await order.hear({ status: 'reversed' });
    expect(await statusesOf(order)).toEqual(['pending', 'failed']);
  });

  it('does not wait for a reversal that was told of another attempt, or for other news', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ status: 'reversed' });
    await order.pick('card');
    await order.hear(PAID);
    bank.script.status = failing('unavailable', 'Down.');
    await order.cue({ status: 'unknown' });
    expect((await bank.pay.refund(order.id, { idempotencyKey: 'a' })).status).toBe('refunded');
  });
});

describe('a failure that names no refund', () => {
  async function afterRefunds() {
    const bank = await openBank();
    const order = await bank.paidOrder();
    const began = bank.now();
    for (const amount of [1000, 2000]) {
      await bank.pay.refund(order.id, { amount, idempotencyKey: `${amount}` });
      bank.jump(HOUR);
    }
    await bank.pay.refund(order.id, { amount: 4000, outside: { reference: 'T' } });
    const fail = (total, providerId, after) =>
      order.cue(
        (bank.says = refunded(total, { failedRefunds: [{ providerId, at: began + after }] })),
      );
    return { order, fail };
  }

  it.each([
    [HOUR - MINUTE - 1, '2000', ['failed', 'succeeded', 'succeeded']],
    [HOUR - MINUTE, '1000', ['succeeded', 'failed', 'succeeded']],
    [2 * HOUR, '1000', ['succeeded', 'failed', 'succeeded']],
    [-HOUR, '0', ['succeeded', 'succeeded', 'succeeded']],
  ])(
    '%i ms after the first means the newest that the provider had then',
    async (after, total, statuses) => {
      const { order, fail } = await afterRefunds();
      await fail(total, 'f1', after);
      await fail(total, 'f1', after);
      expect(await statusesOf(order)).toEqual(statuses);
    },
  );

  it('passes over one that has failed already', async () => {
    const { order, fail } = await afterRefunds();
    await fail('1000', 'f1', 2 * HOUR);
    await fail('0', 'f2', 2 * HOUR);
    expect(await order.current()).toMatchObject({ refundedAmount: '4000' });
  });
});

describe('refunds from the dashboard', () => {
  it.each([
    ['has not left', failing('unavailable', 'Down.'), '30000'],
    ['is larger', pending, '20000'],
    ['is smaller, and may not have arrived', failing('unknown', 'Timed out.'), '40000'],
  ])('are not put down to a refund of ours that %s', async (_, refund, total) => {
    const bank = await openBank({ refund, refundStatus: failing('unavailable', 'Down.') });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { amount: 30000, idempotencyKey: 'a' });
    await order.hear(refunded(total));
    expect(bank.events.map(({ amount, refund }) => [amount, refund])).toEqual([[total, undefined]]);
  });

  it('are each taken back once, when two fail in turn', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    const says = (total, ...ids) =>
      order.cue(
        (bank.says = refunded(total, { failedRefunds: ids.map((providerId) => ({ providerId })) })),
      );
    await says('60000');
    await says('50000', 'f1');
    await says('30000', 'f2');
    await says('0', 'f1', 'f2');
    expect((await order.current()).refundedAmount).toBe('30000');
    expect(bank.events.slice(1)).toMatchObject([
      { amount: '10000', counted: true },
      { amount: '20000', counted: true },
    ]);
  });

  it('are looked for after a refund of ours that the total cannot explain', async () => {
    const bank = await openBank({ refund: pending });
    const order = await bank.paidOrder();
    for (const amount of [10000, 40000])
      await bank.pay.refund(order.id, { amount, idempotencyKey: `${amount}` });
    bank.script.refundStatus = async (_, { amount }) => ({
      status: amount === '10000' ? 'succeeded' : 'pending',
    });
    await order.hear(refunded('50000'));
    expect(bank.events.map(({ refund }) => refund.amount)).toEqual(['10000', '40000']);
    expect(bank.calls('status')).toHaveLength(1);
  });

  it('of a second payment to the number leave the order’s attempt paid', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (const paymentId of ['p1', 'p2']) await order.hear({ ...PAID, paymentId });
    await order.hear(refunded('150000', { paymentId: 'p2' }));
    expect(await order.current()).toMatchObject({ status: 'paid', attempt: { status: 'paid' } });
    const failedRefunds = [{ providerId: 'f1' }];
    await order.cue((bank.says = refunded('0', { paymentId: 'p1', failedRefunds })));
    expect(await endsOf(order)).toEqual(['refunded']);
    await order.cue((bank.says = refunded('0', { paymentId: 'p2', failedRefunds })));
    expect(await endsOf(order)).toEqual(['open']);
  });
});
