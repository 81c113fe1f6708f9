import { describe, expect, it } from 'vitest';
import { failing, MONEY, openBank, PAID, refunded } from '../support/bank.js';
import { HOUR, MINUTE } from '../support/time.js';

const failedRefunds = [{ providerId: 'theirs' }];
const amounts = (events) => events.map(({ type, amount }) => `${type} ${amount}`);

describe('a refund that does not go through', () => {
  it('raises refund.failed when it was pending, and frees its amount', async () => {
    const bank = await openBank({
      refund: async () => ({ status: 'pending', providerId: 'r1' }),
      refundStatus: async () => ({ status: 'failed', detail: 'The card is closed.' }),
    });
    const order = await bank.paidOrder();
    const { refund } = await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    await bank.advance(MINUTE);
    expect(bank.events).toMatchObject([
      {
        type: 'refund.failed',
        amount: '150000',
        refund: { id: refund.id, status: 'failed', providerId: 'r1' },
      },
    ]);
    expect(bank.logged(/refund failed/)).toMatchObject([{ level: 'warn', refundId: refund.id }]);
    expect(bank.logs).toContainEqual(expect.objectContaining({ error: 'The card is closed.' }));
    expect((await bank.pay.refund(order.id, { idempotencyKey: 'b' })).refund.amount).toBe('150000');
  });

  it.each([
    ['an error', failing('refused', 'Too soon.')],
    ['an outcome', async () => ({ status: 'failed', detail: 'Too soon.' })],
  ])('tells only the caller of a refusal by %s, with its cause', async (_, refund: any) => {
    const bank = await openBank({ refund });
    const order = await bank.paidOrder();
    await expect(bank.pay.refund(order.id, { idempotencyKey: 'a' })).rejects.toMatchObject({
      code: 'refund_refused',
      message: expect.stringContaining('Too soon.'),
      cause: { kind: 'refused' },
    });
    await bank.settle();
    expect(bank.events).toEqual([]);
  });

  it.each([{ providerId: 'r1' }, { providerId: 'unseen', byOurId: true }])(
    'takes a counted one back, once: %o',
    async ({ providerId, byOurId }) => {
      const bank = await openBank({
        refund: async () => ({ status: 'succeeded', providerId: 'r1' }),
      });
      const order = await bank.paidOrder();
      const { refund, status } = await bank.pay.refund(order.id, { idempotencyKey: 'a' });
      expect(status).toBe('refunded');
      bank.says = refunded('0', { failedRefunds: [{ providerId, id: byOurId && refund.id }] });
      await order.cue({ status: 'unknown' });
      // Written before the failure, and delivered after it.
      await order.hear({ status: 'refunded', ...MONEY });
      await order.hear(refunded('50000'));
      await bank.advance(HOUR, 10 * MINUTE);
      expect(amounts(bank.events)).toEqual(['session.refunded 150000', 'refund.failed 150000']);
      expect(await order.current()).toMatchObject({
        status: 'paid',
        refundedAmount: '0',
        attempt: { status: 'paid' },
        refunds: [{ status: 'failed' }],
      });

      await bank.pay.refund(order.id, { idempotencyKey: 'b' });
      await bank.settle();
      expect(new Set(bank.events.map(({ id }) => id)).size).toBe(3);
    },
  );

  it('takes back one from the dashboard, and keeps the others', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { amount: 10000, idempotencyKey: 'a' });
    await order.hear(refunded('60000'));
    bank.says = refunded('30000', { failedRefunds: [{ providerId: 'theirs' }] });
    await order.hear(bank.says);
    await order.hear(refunded('60000'));
    // A read that lags is no reason to take back more.
    bank.says = refunded('10000', { failedRefunds: [{ providerId: 'theirs' }] });
    await order.cue();
    expect(amounts(bank.events).slice(2)).toEqual(['refund.failed 30000']);
    expect(bank.events[2].refund).toBeUndefined();
    expect((await bank.pay.refund(order.id, { idempotencyKey: 'b' })).refund.amount).toBe('120000');
  });

  it('says nothing of a failed one that never counted', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    bank.says = refunded('0', { failedRefunds: [{ providerId: 'theirs' }] });
    await order.cue();
    expect(bank.events).toEqual([]);
  });

  it('lowers a total that had the pending refund in it', async () => {
    const bank = await openBank({ refund: async () => ({ status: 'pending' }) });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    await order.hear({ status: 'refunded', ...MONEY });
    bank.script.refundStatus = async () => ({ status: 'failed' });
    bank.says = refunded('0');
    await bank.advance(MINUTE);
    expect(await order.current()).toMatchObject({ status: 'paid', refundedAmount: '0' });
    expect(amounts(bank.events)).toEqual(['session.refunded 150000', 'refund.failed 150000']);
  });

  it.each([
    ['has no total', PAID],
    ['is about a second payment', refunded('0', { paymentId: 'p2' })],
  ])('lowers nothing by a reply that %s', async (_, says) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear(refunded('50000', { paymentId: 'p1' }));
    bank.says = { ...says, failedRefunds: [{ providerId: 'theirs' }] };
    await order.cue();
    expect((await order.current()).refundedAmount).toBe('50000');
  });

  it('does not go by a look-up that a refund overtook', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await order.hear(refunded('20000'));
    const failedRefunds = [{ providerId: 'theirs' }];
    bank.says = async () => {
      bank.says = refunded('50000', { failedRefunds });
      await bank.pay.refund(order.id, { amount: 30000, idempotencyKey: 'a' });
      return refunded('20000', { failedRefunds });
    };
    await order.cue();
    expect(amounts(bank.events)).toEqual(['session.refunded 20000', 'session.refunded 30000']);
    expect(bank.calls('status')).toHaveLength(2);
  });

  it('looks a refund up after a 503, which a gateway may have passed on', async () => {
    const bank = await openBank({
      refund: failing('unavailable', '503', undefined, { reached: true }),
      refundStatus: async () => ({ status: 'succeeded' }),
    });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    await bank.advance(MINUTE);
    expect([await order.status(), bank.calls('refund').length]).toEqual(['refunded', 1]);
  });
});

describe('a refund that was counted', () => {
  const DAY = 24 * HOUR;

  it.each([undefined, 50000])(
    'of %s is found failed on day 30, with no webhook',
    async (amount) => {
      const bank = await openBank({
        refund: async () => ({ status: 'succeeded', providerId: 'r1' }),
      });
      const order = await bank.paidOrder();
      await bank.advance(3 * DAY, 6 * HOUR);
      const before = bank.calls('status').length;
      const { refundedAmount } = await bank.pay.refund(order.id, { amount, idempotencyKey: 'a' });
      bank.says = refunded(refundedAmount);
      await bank.advance(30 * DAY, DAY);
      bank.says = refunded('0', { failedRefunds: [{ providerId: 'r1' }] });
      await bank.advance(10 * DAY, DAY);
      expect(bank.events[1]).toMatchObject({ type: 'refund.failed', counted: true });
      expect(await order.current()).toMatchObject({ status: 'paid', refundedAmount: '0' });
      expect(bank.calls('status').length - before).toBeLessThanOrEqual(7);
      expect(await bank.pruneAll()).toBe(1);
    },
  );

  it('is followed too when it is of money that paid nothing', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.pay.cancel(order.id);
    await order.hear((bank.says = { ...PAID, status: 'refunded' }));
    await bank.advance(10 * DAY, DAY);
    bank.says = refunded('0', { failedRefunds: [{ providerId: 'theirs' }] });
    await bank.advance(10 * DAY, DAY);
    expect((await order.view()).strayPayments).toEqual([MONEY]);
  });
});

describe('the events of refunds', () => {
  const story = ({ events }) =>
    events.map(({ amount, refund, counted }) => [amount, refund?.idempotencyKey, counted]);

  it('name each refund, whether its own answer or a total tells first', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { amount: 10000, idempotencyKey: 'a' });
    bank.script.refund = bank.script.refundStatus = async () => ({ status: 'pending' });
    await bank.pay.refund(order.id, { amount: 20000, idempotencyKey: 'b' });
    await bank.pay.refund(order.id, { amount: 30000, idempotencyKey: 'c' });
    await order.hear(refunded('40000'));
    await order.hear((bank.says = refunded('65000')));
    bank.script.refundStatus = async () => ({ status: 'succeeded' });
    await bank.advance(HOUR, 10 * MINUTE);
    expect(story(bank)).toEqual([
      ['10000', 'a', undefined],
      ['30000', 'c', undefined],
      ['20000', 'b', undefined],
      ['5000', undefined, undefined],
    ]);
  });

  it('keep a refund from the dashboard that was taken for ours', async () => {
    const bank = await openBank({ refund: failing('unknown', 'No reply.') });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    await order.hear((bank.says = { status: 'refunded', ...MONEY }));
    bank.script.refund = failing('refused', 'Already refunded.');
    await bank.advance(HOUR, 10 * MINUTE);
    expect(bank.events.slice(1)).toMatchObject([
      { type: 'refund.failed', counted: false, session: { status: 'refunded' } },
    ]);
  });

  it('say whether a failed one had been counted', async () => {
    const bank = await openBank({ refund: async () => ({ status: 'pending' }) });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { amount: 20000, idempotencyKey: 'a' });
    await order.hear(refunded('20000'));
    await bank.pay.refund(order.id, { amount: 30000, idempotencyKey: 'b' });
    bank.script.refundStatus = async () => ({ status: 'failed' });
    bank.says = refunded('0');
    await bank.advance(HOUR, 10 * MINUTE);
    expect(story(bank).sort()).toEqual([
      ['20000', 'a', undefined],
      ['20000', 'a', true],
      ['30000', 'b', false],
    ]);
  });
});

describe('what a payment allows', () => {
  it.each([
    ['va_bca', 'none', undefined, /no refunds/],
    ['va_bca', 'full', 1000, /only in full/],
    ['qris', undefined, 1000, /only in full/],
  ])('%s, paid in a way that allows %s', async (method, refunds: any, amount, message) => {
    const bank = await openBank();
    const order = await bank.paidOrder({}, method);
    await order.hear({ ...PAID, refunds });
    await expect(bank.pay.refund(order.id, { amount, idempotencyKey: 'a' })).rejects.toMatchObject({
      code: 'refund_unsupported',
      message: expect.stringMatching(message),
    });
    expect(bank.calls('refund')).toEqual([]);
  });

  it('can be more than its offer said', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder({}, 'qris');
    await order.hear({ ...PAID, refunds: 'partial' });
    const after = await bank.pay.refund(order.id, { amount: 1000n, idempotencyKey: 'a' });
    expect(after.refundedAmount).toBe('1000');
  });
});

describe('refunds beside the provider’s total', () => {
  const ask = (bank, { id }, idempotencyKey, amount?) =>
    bank.pay.refund(id, { idempotencyKey, amount });

  it('count what succeeded and what is pending against what is left, and a repeat as itself', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await ask(bank, order, 'a', 50000);
    bank.script.refund = async () => ({ status: 'pending' });
    await ask(bank, order, 'b', 30000);
    expect((await ask(bank, order, 'a', 50000)).refunds).toHaveLength(2);
    expect((await ask(bank, order, 'c')).refund.amount).toBe('70000');
  });

  it.each([
    ['ours', '30000'],
    ['someone else’s', '60000'],
  ])('ask again when a total that grew meanwhile may have been %s', async (_, total) => {
    const bank = await openBank({ refund: async () => ({ status: 'pending' }) });
    const order = await bank.paidOrder();
    await ask(bank, order, 'a', 30000);
    await order.hear(refunded('30000'));
    bank.script.refundStatus = async () => ({ status: 'succeeded' });
    bank.says = refunded(total);
    await bank.advance(MINUTE);
    expect([(await order.current()).refundedAmount, bank.calls('status').length]).toEqual([
      total,
      1,
    ]);
  });

  it('ask nothing when the total is explained', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await order.hear(refunded('10000'));
    for (const key of ['a', 'b']) await ask(bank, order, key, 20000);
    await bank.advance(MINUTE);
    expect([(await order.current()).refundedAmount, bank.calls('status')]).toEqual(['50000', []]);
  });

  it('take a counted one back before the event tells of it, and keep the rest', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await order.hear(refunded('10000'));
    const { refund } = await ask(bank, order, 'a', 30000);
    await ask(bank, order, 'b', 20000);
    bank.says = refunded('30000', { failedRefunds: [{ id: refund.id, providerId: 'r' }] });
    await order.cue();
    expect(bank.events.at(-1)).toMatchObject({
      type: 'refund.failed',
      session: { refundedAmount: '30000' },
    });
    expect((await ask(bank, order, 'c', 5000)).refundedAmount).toBe('35000');
  });

  it.each([
    ['p1', 'p1'],
    ['p1', undefined],
    [undefined, 'p1'],
  ])('are recounted for the payment %s by a reply about %s', async (paid, replied) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear(refunded('50000', { paymentId: paid }));
    bank.says = refunded('0', { paymentId: replied, failedRefunds });
    await order.cue();
    expect((await order.current()).refundedAmount).toBe('0');
  });

  it('are not recounted by a reply about another attempt, or one that is not about money', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { reference } = order;
    await order.pick('qris');
    await order.hear(refunded('50000'));
    bank.says = refunded('0', { failedRefunds });
    await order.cue({ ...PAID, reference });
    bank.says = refunded('0', { failedRefunds, status: 'unknown' });
    await order.cue();
    expect((await order.current()).refundedAmount).toBe('50000');
  });

  it('are left alone by a webhook while they have not been sent, or have ended', async () => {
    const bank = await openBank({ refund: failing('unavailable', 'Down.') });
    const order = await bank.paidOrder();
    await ask(bank, order, 'a', 1000);
    await order.hear(PAID);
    expect(bank.calls('refund')).toHaveLength(1);
  });
});
