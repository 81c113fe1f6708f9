import { describe, expect, it } from 'vitest';
import { failing, HELD, MONEY, openBank, PAID, PENDING } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

const story = ({ events }) => events.map((event) => event.reason ?? event.type);
const refusal = (code: string, message: RegExp) => ({
  code,
  message: expect.stringMatching(message),
});
const WRONG = [
  ['too little', { amount: '149999' }],
  ['too much', { amount: '150001' }],
  ['a fraction more', { amount: '150000.50' }],
  ['another currency', { currency: 'JPY' }],
] as const;

describe('money counts only for the right amount', () => {
  it.each(WRONG)('a payment of %s is raised once, and ends its attempt', async (_, wrong) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, ...wrong });
    await order.hear({ ...PAID, ...wrong });
    expect(bank.events).toMatchObject([{ reason: 'amount_mismatch', ...MONEY, ...wrong }]);
    expect(bank.logs).toMatchObject([
      { message: 'unexpected payment', sessionId: order.id, reason: 'amount_mismatch' },
    ]);
    expect(await order.view()).toMatchObject({
      status: 'open',
      attempt: { status: 'failed', failure: 'amount_mismatch' },
    });
    expect(bank.calls('cancel')).toHaveLength(1);
    await order.hear(PAID);
    expect(story(bank)).toEqual(['amount_mismatch', 'session.paid']);
  });

  it.each(WRONG)('a hold of %s is voided', async (_, wrong) => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    await order.hear({ ...HELD, ...wrong });
    expect(bank.events).toMatchObject([
      { type: 'attempt.failed', attempt: { failure: 'amount_mismatch' } },
    ]);
    expect(bank.calls('cancel').map(({ given }) => given[0].authorized)).toEqual([true]);
  });

  it('however the provider spells it', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, amount: '150000.00', currency: 'idr' });
    await order.hear(PAID);
    expect(story(bank)).toEqual(['session.paid']);
  });

  it('and a wrong capture ends the session that was held', async () => {
    const bank = await openBank({ capture: async () => ({ ...PAID, amount: '1' }) });
    const order = await bank.order({ capture: 'manual' }, 'card');
    await order.hear(HELD);
    await expect(bank.pay.capture(order.id)).rejects.toMatchObject(
      refusal('not_capturable', /expired/),
    );
    await bank.settle();
    expect(story(bank)).toEqual(['session.authorized', 'session.expired', 'amount_mismatch']);
  });

  it('and wrong money on an ended attempt leaves it and the live one as they are', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { reference } = order;
    await order.pick('qris');
    await order.hear({ ...PAID, reference, amount: '1' });
    expect((await order.current()).attempts.map(({ status }) => status)).toEqual([
      'canceled',
      'pending',
    ]);
  });
});

describe('payments on one number', () => {
  it('are told apart by id, once the first has one', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (const paymentId of [undefined, 'p1', undefined, 'p1', 'p2', 'p2'])
      await order.hear({ ...PAID, paymentId });
    expect(story(bank)).toEqual(['session.paid', 'duplicate']);
  });

  it('a refund of the second leaves the first', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p1' });
    await order.hear({ ...PAID, paymentId: 'p2', status: 'refunded' });
    expect(await order.current()).toMatchObject({
      status: 'paid',
      refundedAmount: '0',
      attempt: { status: 'paid' },
    });
  });

  it.each([['p1'], [undefined]])('a reversal of %s unpays, once', async (paymentId) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p0', amount: '1' });
    await order.hear({ ...PAID, paymentId: 'p1' });
    await order.hear({ status: 'reversed', paymentId });
    await order.hear({ status: 'reversed', paymentId });
    expect(story(bank).slice(1)).toEqual(['session.paid', 'session.reversed']);
    expect(await order.current()).toMatchObject({
      status: 'reversed',
      attempt: { status: 'reversed' },
    });
  });

  it.each(['refunded', 'reversed'] as const)(
    'a second attempt’s money that is %s leaves the session paid',
    async (status) => {
      const bank = await openBank();
      const order = await bank.order();
      const { reference } = order;
      await order.pick('qris');
      await order.hear(PAID);
      await order.hear({ ...PAID, reference });
      const states = async () => (await order.current()).attempts.map((attempt) => attempt.status);
      expect(await states()).toEqual(['paid', 'paid']);
      await order.hear({ ...PAID, reference, status });
      expect([await order.status(), await states()]).toEqual(['paid', [status, 'paid']]);
      expect(story(bank)).toEqual(['session.paid', 'duplicate']);
    },
  );

  it.each([0, 1])('money is raised when session %i of two was canceled', async (which) => {
    const bank = await openBank();
    const old = await bank.order({ expiresIn: 60 });
    await bank.advance(MINUTE);
    const sessions = [old, await bank.order(old.terms)];
    await bank.pay.cancel(sessions[which].id);
    await old.hear(PAID);
    expect(story(bank).at(-1)).toBe('after_cancel');
  });
});

describe('a hold', () => {
  async function held(script = {}, input = {}, outcome = {}) {
    const bank = await openBank(script);
    const order = await bank.order({ capture: 'manual', expiresIn: 600, ...input }, 'card');
    await order.hear((bank.says = { ...HELD, ...outcome }));
    return { bank, order };
  }

  it('is told once, outlives the session’s time, and is captured once and not late', async () => {
    const { bank, order } = await held();
    await order.hear(HELD);
    await order.hear(PENDING);
    await bank.advance(6 * 24 * HOUR, 24 * HOUR);
    expect(await order.view()).toMatchObject({
      status: 'authorized',
      attempt: { status: 'authorized', action: undefined },
    });
    bank.says = { ...PAID, paidAt: bank.now() };
    bank.script.capture = async () => bank.says as any;
    await bank.pay.capture(order.id);
    await bank.pay.capture(order.id);
    await order.hear(HELD);
    expect(bank.events).toMatchObject([
      { type: 'session.authorized', attempt: { status: 'authorized' } },
      { late: false },
    ]);
    expect(bank.calls('capture')).toHaveLength(1);
  });

  it.each([
    ['the provider’s time', HOUR],
    ['a week', undefined],
  ])('lapses after %s, and is voided', async (_, ms) => {
    const { bank, order } = await held(
      {},
      {},
      { expiresAt: ms && Date.parse('2026-06-01T03:00:00Z') + ms },
    );
    await bank.advance((ms ?? 7 * 24 * HOUR) - SECOND);
    expect(await order.status()).toBe('authorized');
    await bank.advance(SECOND);
    expect(story(bank)).toEqual(['session.authorized', 'session.expired']);
    expect(bank.calls('cancel').map(({ given }) => given[2])).toEqual(['expired']);
  });

  it.each([
    ['canceled', ['session.canceled']],
    ['expired', ['session.expired']],
    ['failed', ['attempt.failed', 'session.expired']],
  ] as const)('that the provider calls %s ends the session', async (status, told) => {
    const { bank, order } = await held();
    await order.hear({ status });
    expect(story(bank).slice(1)).toEqual(told);
    expect(bank.calls('cancel')).toEqual([]);
  });

  it('is taken at once under automatic capture, and meanwhile blocks other methods and cancel', async () => {
    const { bank, order } = await held(
      { capture: failing('unknown', 'Lost.') },
      { capture: 'automatic' },
    );
    expect(await order.pick('qris')).toMatchObject({
      status: 'open',
      attempt: { method: 'card', action: { type: 'wait', reason: 'processing' } },
    });
    await expect(bank.pay.cancel(order.id)).rejects.toMatchObject(
      refusal('not_cancelable', /being captured/),
    );
    await expect(bank.pay.capture(order.id)).rejects.toMatchObject(
      refusal('not_capturable', /this one is open/),
    );
    delete bank.script.capture;
    await bank.advance(MINUTE);
    expect(story(bank)).toEqual(['session.paid']);
  });

  it('on an attempt that was canceled is voided, once', async () => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    await bank.pay.cancel(order.id);
    await order.hear(HELD);
    await order.hear(HELD);
    expect(bank.calls('cancel').map(({ given }) => given[0].authorized)).toEqual([false, true]);
    expect(story(bank)).toEqual(['session.canceled']);
  });
});

describe('closing a session', () => {
  it('is told once, and only an unpaid one closes', async () => {
    const bank = await openBank();
    const open = await bank.order();
    await bank.pay.cancel(open.id);
    await bank.pay.cancel(open.id);
    await bank.settle();
    expect(story(bank)).toEqual(['session.canceled']);
    await expect(open.pick('qris')).rejects.toMatchObject(refusal('session_closed', /is canceled/));

    const paid = await bank.paidOrder();
    await expect(bank.pay.cancel(paid.id)).rejects.toMatchObject(
      refusal('not_cancelable', /Refund it instead/),
    );
    await expect(bank.pay.createSession({ ...paid.terms, amount: 1 })).rejects.toThrow(
      /\(paid\).*amount\. Use a new/,
    );
    await bank.pay.refund(paid.id, { idempotencyKey: 'a' });
    await expect(bank.pay.cancel(paid.id)).rejects.toThrow(
      /^A refunded session cannot be canceled\.$/,
    );
  });

  it('can be done 50 times for an order', async () => {
    const bank = await openBank();
    for (let times = 0; times < 50; times++)
      await bank.pay.cancel((await bank.order({ orderId: 'A' }, null)).id);
    await expect(bank.order({ orderId: 'A' })).rejects.toMatchObject(
      refusal('too_many_sessions', /50 times/),
    );
  });
});

describe('a cashier', () => {
  const methods = () => [
    { id: 'qris', kind: 'qr' as const, confirmedByCashier: true },
    { id: 'va_bca', kind: 'va' as const },
  ];

  it('confirms the last code that was shown, once', async () => {
    const bank = await openBank({ methods });
    const order = await bank.order();
    await expect(bank.pay.confirm(order.id)).rejects.toMatchObject(
      refusal('not_confirmable', /static QRIS/),
    );
    for (const method of ['qris', 'va_bca', 'qris', 'va_bca']) await order.pick(method);
    bank.script.create = failing('refused', 'No.');
    await order.pick('qris').catch(() => undefined);
    await bank.pay.confirm(order.id);
    const { attempts } = await bank.pay.confirm(order.id);
    expect(attempts.map(({ payments }) => payments.length)).toEqual([0, 0, 0, 1, 0, 0]);
  });
});

describe('an attempt that is being made', () => {
  it('keeps its code, and takes a flow’s next step', async () => {
    const step = (url: string) =>
      ({ status: 'pending', action: { type: 'redirect', url } }) as const;
    for (const first of [
      PENDING,
      { status: 'pending', action: { type: 'qr', payload: '1' } },
      step('a'),
    ] as const) {
      const bank = await openBank({ create: async () => first });
      const order = await bank.order();
      await order.hear(step('b'));
      await order.hear({ status: 'pending' });
      const moves = first.action!.type === 'redirect';
      expect((await order.view()).attempt!.action).toEqual((moves ? step('b') : first).action);
    }
  });

  it.each([
    ['va_bca', undefined, HOUR],
    ['qris', undefined, 15 * MINUTE],
    ['ovo', undefined, 15 * MINUTE],
    ['qris', 5 * MINUTE, 5 * MINUTE],
    ['qris', 2 * HOUR, HOUR],
  ])('as %s, given %s ms by its provider, lasts %i ms', async (method, given, life) => {
    const bank = await openBank({
      create: async (_, { now }) => ({ ...PENDING, expiresAt: given && now + given }),
    });
    const order = await bank.order({ expiresIn: 3600 }, method);
    await bank.advance(life - 1);
    expect((await order.view()).attempt!.status).toBe('pending');
    await bank.advance(1);
    expect((await order.view()).attempt!.status).toBe('expired');
  });

  it('with nothing to pay to is canceled, unless it is itself the charge', async () => {
    const bank = await openBank({ create: async () => ({ status: 'pending' }) });
    await expect(bank.order()).rejects.toMatchObject({ code: 'method_unavailable' });
    await bank.settle();
    expect(bank.calls('cancel')).toHaveLength(1);
    const charge = await bank.order({}, 'ovo');
    expect((await charge.view()).attempt!.action).toEqual({ type: 'wait', reason: 'processing' });
  });

  it.each([PENDING, { status: 'not_found' }, { status: 'pending' }])(
    'is not settled by news that overtakes its reply: %o',
    async (news: any) => {
      const reply = { status: 'pending', action: { type: 'code', number: '456' } } as const;
      const bank = await openBank({
        async create({ reference }) {
          await bank.post({ reference, status: 'pending' });
          await bank.settle();
          return reply;
        },
      });
      bank.says = news;
      expect((await (await bank.order()).view()).attempt).toMatchObject(reply);
    },
  );

  it.each([
    ['not_found', 59, 'creating'],
    ['not_found', 60, 'failed'],
    ['unknown', 600, 'creating'],
  ])(
    'as a charge with no reply and then %s after %i s is %s',
    async (status: any, seconds, shown) => {
      const bank = await openBank({ create: failing('unknown', 'Lost.') });
      bank.says = { status };
      const order = await bank.order({}, null);
      await expect(order.pick('ovo')).rejects.toMatchObject({ code: 'outcome_unknown' });
      await bank.advance(seconds * SECOND);
      expect((await order.view()).attempt!.status).toBe(shown);
      const failures = bank.events.filter(({ type }) => type === 'attempt.failed');
      expect(failures.map(({ attempt }) => attempt.failure)).toEqual(
        shown === 'failed' ? ['unavailable'] : [],
      );
    },
  );

  it.each([PENDING, { status: 'failed' }])(
    'as a charge that ran out blocks until it is found: %o',
    async (found: any) => {
      const bank = await openBank({ create: failing('unknown', 'Lost.') });
      bank.says = { status: 'unknown' };
      const order = await bank.order({}, null);
      await order.pick('ovo').catch(() => undefined);
      await bank.advance(20 * MINUTE, 10 * MINUTE);
      delete bank.script.create;
      await expect(order.pick('qris')).rejects.toMatchObject({ code: 'outcome_unknown' });
      await order.hear(found);
      expect((await order.pick('qris')).attempt!.status).toBe('pending');
    },
  );

  it('as a widget is reused, until its token or the wish to save makes another', async () => {
    const bank = await openBank({
      methods: () => [
        { id: 'card', kind: 'card', needs: 'token', saves: 'optional', debits: true },
      ],
      prepare: async () => ({ type: 'sdk', sdk: 'test', config: {} }),
    });
    const order = await bank.order({ save: 'optional', customer: { id: 'c' } }, null);
    const counts: number[] = [];
    for (const details of [
      {},
      {},
      { save: true },
      { save: true, token: 't' },
      { save: true, token: 't' },
    ]) {
      await order.pick('card', details);
      counts.push((await order.current()).attempts.length);
    }
    expect(counts).toEqual([1, 1, 2, 3, 3]);
  });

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
});

describe('webhooks', () => {
  it('tell of a view once, and the last twenty are kept', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (let times = 0; times < 22; times++) await order.hear({ status: 'viewed' });
    expect(bank.events).toMatchObject([
      { type: 'attempt.viewed', attempt: { reference: order.reference } },
    ]);
    const lines = await bank.pay.timeline(order.orderId);
    expect(lines.filter(({ kind }) => kind === 'webhook').map(({ status }) => status)).toEqual(
      Array(20).fill('viewed'),
    );
  });

  it.each([
    { status: 'unknown' },
    { status: 'not_found' },
    { status: 'paid' },
    { status: 'refunded' },
    { status: 'authorized' },
  ] as const)('that prove too little are a reason to ask: %o', async (notice) => {
    const bank = await openBank();
    const order = await bank.order();
    bank.says = PAID;
    await order.hear(notice);
    expect(await order.status()).toBe('paid');
  });

  it('have a pending refund looked up at once', async () => {
    const bank = await openBank({
      refund: async () => ({ status: 'pending' }),
      refundStatus: async () => ({ status: 'succeeded' }),
    });
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { idempotencyKey: 'a' });
    await order.hear(PAID);
    expect(await order.status()).toBe('refunded');
  });

  it('are turned away, for the provider to repeat, while twenty wait', async () => {
    const bank = await openBank();
    const { reference } = await bank.order();
    const post = async (id?: number) =>
      (await bank.post({ reference, status: 'pending', hint: id && { id } })).status;
    for (let id = 1; id <= 20; id++) expect(await post(id)).toBe(200);
    expect([await post(21), await post(20), await post()]).toEqual([503, 200, 200]);
  });

  it('are not believed on a time of payment next week', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paidAt: bank.now() + 7 * 24 * HOUR });
    expect((await order.view()).receipt!.paidAt).toBe(new Date(bank.now()).toISOString());
  });
});

describe('asking for a refund', () => {
  it('is refused by name', async () => {
    const bank = await openBank({ refund: async () => ({ status: 'pending' }) });
    const refund = (id, idempotencyKey, amount?) => bank.pay.refund(id, { idempotencyKey, amount });
    await expect(refund((await bank.order()).id, 'a')).rejects.toMatchObject(
      refusal('not_refundable', /is open/),
    );
    const { id } = await bank.paidOrder();
    await refund(id, 'a', 100000);
    expect((await refund(id, 'a')).refunds).toHaveLength(1);
    await expect(refund(id, 'a', 1)).rejects.toMatchObject(
      refusal('idempotency_conflict', /100000 IDR/),
    );
    await expect(refund(id, 'b', 50001)).rejects.toMatchObject(
      refusal('refund_too_large', /Only 50000 IDR/),
    );
    await refund(id, 'b', 50000);
    await expect(refund(id, 'c')).rejects.toMatchObject(refusal('refund_too_large', /Only 0 IDR/));
  });

  it('can be done 100 times', async () => {
    const bank = await openBank({ refund: failing('refused', 'No.') });
    const { id } = await bank.paidOrder();
    const refund = (key: number) =>
      bank.pay.refund(id, { idempotencyKey: `${key}` }).catch((error) => error);
    for (let key = 1; key < 100; key++) await refund(key);
    expect(await refund(100)).toMatchObject({ code: 'refund_refused' });
    expect(await refund(101)).toMatchObject(refusal('too_many_refunds', /100 refunds/));
  });
});
