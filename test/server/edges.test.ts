import { describe, expect, it } from 'vitest';
import { failing, MONEY, openBank, PAID, PENDING } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

const HELD = { status: 'authorized', ...MONEY } as const;
const story = ({ events }) => events.map((event) => event.reason ?? event.type);
const refunded = (refundedAmount: string, more = {}) => ({ ...PAID, refundedAmount, ...more });
const failedRefunds = [{ providerId: 'theirs' }];

describe('an order with several sessions', () => {
  async function startedThrice(last = {}) {
    const bank = await openBank();
    const first = await bank.order({ expiresIn: 60 });
    await bank.advance(MINUTE);
    const second = await bank.order(first.terms);
    await bank.advance(MINUTE);
    const third = await bank.order({ ...first.terms, ...last });
    bank.events.length = 0;
    return { bank, first, second, third };
  }

  it('is paid once, by whichever, with the newest details', async () => {
    const { bank, first, second } = await startedThrice({ metadata: { to: 'newest' } });
    await first.hear(PAID);
    await second.hear(PAID);
    expect(story(bank)).toEqual(['session.canceled', 'session.paid', 'duplicate']);
    expect(bank.events[1].session.metadata).toEqual({ to: 'newest' });
  });

  it('is paid only at its newest price', async () => {
    const { bank, first, third } = await startedThrice({ amount: 200000 });
    await first.hear(PAID);
    expect(story(bank)).toEqual(['amount_mismatch']);
    const conflict = bank.pay.createSession({ ...third.terms, amount: 1, methods: ['qris'] });
    await expect(conflict).rejects.toThrow('another amount, methods. Cancel that session first');
    expect(
      (await bank.pay.timeline(third.orderId)).filter(({ kind }) => kind === 'webhook'),
    ).toHaveLength(1);
  });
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

describe('a session that waits on a claim', () => {
  it.each([
    [-1, false],
    [0, true],
  ])('is paid %i ms after its expiry: late is %s', async (offset, late) => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 60 });
    const paidAt = bank.now() + MINUTE + offset;
    await order.cue();
    await bank.advance(2 * MINUTE);
    await order.hear({ ...PAID, paidAt });
    expect(bank.events).toMatchObject([{ type: 'session.paid', late }]);
  });

  it('holds session.expired back too, when the claim comes with its last question', async () => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 60 });
    bank.jump(MINUTE);
    await order.status();
    await order.cue();
    await bank.advance(29 * MINUTE, MINUTE);
    expect(bank.types()).toEqual(['payment.unconfirmed']);
    await bank.advance(MINUTE);
    expect(bank.types()).toContain('session.expired');
  });

  it('is raised at five minutes sharp, with the claim cut to size', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue({
      status: 'paid',
      amount: '1'.repeat(99),
      currency: 'X'.repeat(99),
      paymentId: 'p'.repeat(999),
    });
    await expect(order.pick('qris')).rejects.toThrow(/being checked/);
    await bank.advance(5 * MINUTE);
    const { amount, currency, paymentId } = bank.events[0].claimed;
    expect([amount.length, currency.length, paymentId.length]).toEqual([40, 10, 255]);
  });

  it.each([
    [undefined, 'p1'],
    ['p1', undefined],
  ])('takes the payment %s for the claim of %s', async (paid, claimed) => {
    const bank = await openBank();
    const order = await bank.order();
    bank.says = { ...PAID, paymentId: paid };
    await order.cue({ ...PAID, paymentId: claimed });
    await bank.advance(6 * MINUTE);
    expect(bank.types()).toEqual(['session.paid']);
  });

  it('does not wait with a hold that has lapsed', async () => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    await order.hear((bank.says = { ...HELD, expiresAt: bank.now() + MINUTE }));
    await order.cue();
    await bank.advance(MINUTE);
    expect(await order.status()).toBe('expired');
  });
});

describe('expiry’s last question', () => {
  it('is not asked of an attempt that has been canceled at the provider', async () => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 3600 });
    await order.hear({ status: 'failed' });
    await bank.advance(HOUR - SECOND);
    const asked = bank.calls('status').length;
    await bank.advance(SECOND);
    expect([bank.types().at(-1), bank.calls('status').length]).toEqual(['session.expired', asked]);
  });
});

describe('hints', () => {
  it.each([
    ['refused', 4],
    ['unknown', 10],
  ] as const)('that are %s get %i of their first ten tries', async (kind, tries) => {
    const bank = await openBank({
      status: (_, __, hint) => (hint ? failing(kind, 'No.')() : Promise.resolve(PENDING)),
    });
    const order = await bank.order();
    await order.cue({ status: 'failed', hint: { id: 'T1' } });
    await bank.advance(20 * MINUTE, 20 * SECOND);
    const hinted = bank.calls('status').filter(({ given }) => given[2]).length;
    expect(Math.min(hinted, 10)).toBe(tries);
  });

  it('are each answered by their own look-up, and left out when huge', async () => {
    const bank = await openBank({
      status: (_, __, hint) =>
        hint?.id === 'A' ? failing('unknown', 'No.')() : Promise.resolve(PENDING),
    });
    const { reference } = await bank.order();
    for (const id of ['A', 'B', 'C', 'x'.repeat(2000)])
      await bank.post({ reference, status: 'failed', hint: { id } });
    await bank.settle();
    await bank.advance(SECOND);
    expect(bank.calls('status').map(({ given }) => given[2]?.id)).toEqual([
      'A',
      'B',
      'C',
      undefined,
      'A',
      undefined,
    ]);
  });

  it('of a pending webhook need only one known id', async () => {
    const bank = await openBank({ create: async () => ({ ...PENDING, providerId: 'T1' }) });
    await (await bank.order()).cue({ status: 'pending', hint: { id: 'T1', code: '201' } });
    expect(bank.calls('status')).toEqual([]);
  });
});

describe('an attempt', () => {
  it('is held by the very reply that creates it, and saves its method', async () => {
    const bank = await openBank({ create: async () => ({ ...HELD, savedMethod: { token: 't' } }) });
    await bank.order({ capture: 'manual', save: 'forced', customer: { id: 'c' } }, 'card');
    await bank.settle();
    expect(bank.types()).toEqual(['method.saved', 'session.authorized']);
  });

  it.each([
    ['va_bca', 0],
    ['ovo', MINUTE],
  ])('as %s, that the provider never had, is not canceled there', async (method, ms) => {
    const bank = await openBank({ create: failing('unknown', 'Lost.') });
    bank.says = { status: 'not_found' };
    const order = await bank.order({}, null);
    await order.pick(method).catch(() => undefined);
    await bank.advance(ms);
    await bank.settle();
    expect([(await order.view()).attempt!.status, bank.calls('cancel')]).toEqual(['failed', []]);
  });

  it('that ran out while charging is let go once the provider does not have it', async () => {
    const bank = await openBank({ create: failing('unknown', 'Lost.') });
    bank.says = { status: 'unknown' };
    const order = await bank.order({}, null);
    await order.pick('ovo').catch(() => undefined);
    await bank.advance(20 * MINUTE, 10 * MINUTE);
    bank.says = { status: 'not_found' };
    delete bank.script.create;
    await bank.advance(HOUR);
    expect([(await order.pick('qris')).attempt!.status, bank.types()]).toEqual([
      'pending',
      ['payment.unconfirmed'],
    ]);
  });

  it.each([PAID, HELD])(
    'that has its money takes a reply with no amount calmly: %o',
    async (money) => {
      const bank = await openBank();
      const order = await bank.order({ capture: 'manual' }, 'card');
      await order.hear(money);
      bank.says = { status: 'paid' };
      await bank.advance(HOUR, 6 * MINUTE);
      expect(bank.types()).toHaveLength(1);
    },
  );

  it('does not believe a time of payment next week', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paidAt: bank.now() + 7 * 24 * HOUR });
    expect((await order.view()).receipt!.paidAt).toBe(new Date(bank.now()).toISOString());
  });

  it('that a restore lost is written back as canceled, from its session’s start', async () => {
    const bank = await openBank();
    const order = await bank.order({}, null);
    const restore = bank.backUp();
    await order.pick('qris');
    await restore();
    bank.jump(MINUTE);
    await order.cue();
    const { createdAt, attempts } = await order.current();
    expect(attempts).toMatchObject([{ status: 'canceled', createdAt }]);
    expect(bank.logs).toMatchObject([{ sessionId: order.id, reference: order.reference }]);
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
