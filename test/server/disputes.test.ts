import { describe, expect, it } from 'vitest';
import { failing, HELD, MONEY, openBank, PAID } from '../support/bank.js';
import { DAY, HOUR, MINUTE } from '../support/time.js';

const story = ({ events }) => events.map((event) => event.reason ?? event.type);

const REVERSED = { status: 'reversed' } as const;

describe('a refund that waits when the payment is charged back', () => {
  async function waiting(kind: 'unavailable' | 'unknown') {
    const bank = await openBank({ refund: failing(kind, 'Down.') });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    delete bank.script.refund;
    return { bank, order };
  }

  it.each(['unavailable', 'unknown'] as const)(
    'is not sent after a try that was %s',
    async (kind) => {
      const { bank, order } = await waiting(kind);
      await order.hear((bank.says = REVERSED));
      await bank.advance(HOUR, 10 * MINUTE);
      expect(bank.calls('refund')).toHaveLength(1);
      expect(bank.events).toMatchObject([
        { type: 'session.reversed' },
        { type: 'refund.failed', amount: '150000', counted: false },
      ]);
      await expect(bank.pay.refund(order.id, { idempotencyKey: 'a' })).rejects.toMatchObject({
        code: 'not_refundable',
      });
    },
  );

  it('is not sent while the chargeback is still being confirmed', async () => {
    const { bank, order } = await waiting('unavailable');
    bank.says = failing('unavailable', 'Down.');
    await order.cue(REVERSED);
    await bank.advance(10 * MINUTE, MINUTE);
    bank.says = REVERSED;
    await bank.advance(HOUR, 10 * MINUTE);
    expect(bank.calls('refund')).toHaveLength(1);
    expect(bank.types()).toEqual(['session.reversed', 'refund.failed']);
  });

  it('is sent after all when the look-up shows no chargeback', async () => {
    const { bank, order } = await waiting('unavailable');
    await order.cue(REVERSED);
    await bank.advance(MINUTE);
    expect(await order.status()).toBe('refunded');
  });

  it('is not sent when the chargeback comes during its look-up', async () => {
    const { bank, order } = await waiting('unknown');
    bank.script.refundStatus = async () => {
      await bank.post({ ...(bank.says = REVERSED), reference: order.reference, confirmed: true });
      return { status: 'not_found' };
    };
    await bank.advance(MINUTE);
    expect(bank.calls('refund')).toHaveLength(1);
  });

  it('is told if it had left already', async () => {
    const { bank, order } = await waiting('unknown');
    bank.script.refundStatus = async () => ({ status: 'succeeded' });
    await order.hear((bank.says = REVERSED));
    await bank.advance(MINUTE);
    expect(bank.types()).toEqual(['session.reversed', 'session.refunded']);
    expect(await order.status()).toBe('reversed');
  });
});

it('finds a refund that fails after a chargeback', async () => {
  const bank = await openBank({ refund: async () => ({ status: 'succeeded', providerId: 'r1' }) });
  const order = await bank.paidOrder();
  await bank.pay.refund(order.id, { amount: 50000, idempotencyKey: 'a' });
  await order.hear(REVERSED);
  bank.says = { ...MONEY, ...REVERSED, refundedAmount: '0', failedRefunds: [{ providerId: 'r1' }] };
  await bank.advance(DAY);
  expect(await order.current()).toMatchObject({ status: 'reversed', refundedAmount: '0' });
});

it('tells of a chargeback that follows a full refund', async () => {
  const bank = await openBank();
  const order = await bank.paidOrder();
  await bank.pay.refund(order.id, { idempotencyKey: 'a' });
  await order.hear((bank.says = REVERSED));
  expect(bank.types()).toEqual(['session.refunded', 'session.reversed']);
});

describe.each(['p1', undefined])('a reversed payment with the id %s', (paymentId) => {
  const paid = { ...PAID, paymentId };
  const reversed = { ...REVERSED, paymentId };
  const cameBack = { type: 'payment.unexpected', afterReversal: true, ...MONEY };

  async function lost() {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear(paid);
    await order.hear((bank.says = reversed));
    bank.events.length = 0;
    return { bank, order };
  }

  it('is told once when it comes back, and again when it goes again', async () => {
    const { bank, order } = await lost();
    await bank.advance(20 * DAY, DAY);
    await order.hear((bank.says = paid));
    expect(bank.events).toMatchObject([cameBack]);
    expect(bank.logged(/has come back/)).toHaveLength(1);
    expect(await order.view()).toMatchObject({ status: 'reversed', strayPayments: [MONEY] });

    await order.hear(reversed);
    await order.hear(paid);
    await bank.advance(20 * DAY, DAY);
    expect(bank.events).toHaveLength(1);

    await order.hear((bank.says = reversed));
    await order.hear(reversed);
    expect(bank.types()).toEqual(['payment.unexpected', 'session.reversed']);
    expect((await order.view()).strayPayments).toEqual([]);
  });

  it('is found within a week when it comes back with no webhook', async () => {
    const { bank } = await lost();
    await bank.advance(80 * DAY, DAY);
    bank.says = paid;
    await bank.advance(7 * DAY, DAY);
    expect(bank.events).toMatchObject([cameBack]);
  });

  it('is not back by an old webhook, or by a read that lags', async () => {
    const { bank, order } = await lost();
    bank.says = paid;
    await bank.advance(4 * MINUTE);
    await order.hear(paid);
    bank.says = reversed;
    await bank.advance(HOUR, MINUTE);
    await order.hear(paid);
    await bank.advance(100 * DAY, DAY);
    expect(bank.events).toEqual([]);
    expect(bank.calls('status').length).toBeLessThan(25);
    expect(await bank.pruneAll()).toBe(1);
  });
});

it('raises another payment that is claimed after a reversal and never shows', async () => {
  const bank = await openBank();
  const order = await bank.order();
  await order.hear({ ...PAID, paymentId: 'p1' });
  await order.hear((bank.says = { ...REVERSED, paymentId: 'p1' }));
  await order.hear({ ...PAID, paymentId: 'p2' });
  await bank.advance(6 * MINUTE, MINUTE);
  expect(bank.types().at(-1)).toBe('payment.unconfirmed');
});

describe('reversals', () => {
  it('of a second payment leave the first, and of the first stand against old news', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (const paymentId of ['p1', 'p2']) await order.hear({ ...PAID, paymentId });
    await order.hear({ status: 'reversed', paymentId: 'p2' });
    expect(await order.status()).toBe('paid');
    await order.hear({ status: 'reversed', paymentId: 'p1' });
    expect(await order.status()).toBe('reversed');
  });

  it.each([PAID, HELD])(
    'that come first make later news only a reason to ask: %o',
    async (news) => {
      const bank = await openBank();
      const order = await bank.order();
      await order.hear((bank.says = { status: 'reversed' }));
      await order.hear(news);
      expect([story(bank), bank.calls('status').length]).toEqual([['attempt.failed'], 1]);
      expect(bank.events[0].attempt.failure).toBe('declined');
    },
  );

  it('are not undone by a second payment to the number', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p1' });
    await order.hear({ status: 'reversed' });
    bank.says = { ...PAID, paymentId: 'p2' };
    await order.cue();
    expect(await order.current()).toMatchObject({
      status: 'reversed',
      attempt: { status: 'reversed' },
    });
  });
});
