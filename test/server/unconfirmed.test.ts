import { describe, expect, it } from 'vitest';
import { failing, HELD, MONEY, openBank, PAID, PENDING } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

describe('money that a webhook claims and no look-up confirms', () => {
  it.each([
    ['not_found', { status: 'not_found' }, /no such payment/],
    [
      'unknown_status',
      { status: 'unknown', detail: 'It says SETTLING.' },
      /not known.* It says SETTLING\.$/,
    ],
    ['unknown_status', { status: 'paid' }, /no amount\.$/],
    ['unknown_status', { status: 'paid', amount: '150000' }, /no amount/],
    ['no_answer', failing('unknown', 'Unreadable.'), /Unreadable/],
    ['no_answer', failing('refused', 'Bad key.'), /Bad key/],
    ['no_answer', failing('rate_limited', 'Wait.', HOUR), /no more calls/],
    ['not_paid', PENDING, /calls it pending/],
    ['not_paid', { status: 'expired' }, /calls it expired/],
  ])(
    'is raised once as %s, pays nothing, and counts when it shows',
    async (reason, says: any, words) => {
      const bank = await openBank();
      const order = await bank.order();
      bank.says = says;
      await order.cue({ ...PAID, paymentId: 'p1' });
      await bank.advance(4 * MINUTE, 20 * SECOND);
      expect(bank.types()).toEqual([]);
      // A repeat does not put the alarm off.
      await order.cue();
      await bank.advance(MINUTE + 20 * SECOND, 20 * SECOND);
      expect(bank.events).toMatchObject([
        {
          type: 'payment.unconfirmed',
          reason,
          message: expect.stringMatching(words),
          attempt: { reference: order.reference, payments: [] },
          claimed: { status: 'paid', ...MONEY, paymentId: 'p1' },
          session: { status: 'open' },
        },
      ]);
      await order.cue();
      await bank.advance(2 * HOUR, 10 * MINUTE);
      expect(bank.logged(/unconfirmed/)).toMatchObject([
        { level: 'warn', reference: order.reference, reason, eventId: bank.events[0].id },
      ]);

      bank.says = PAID;
      await bank.advance(2 * HOUR, 30 * MINUTE);
      expect(bank.types()).toEqual(['payment.unconfirmed', 'session.paid']);
      expect((await order.view()).checking).toBeUndefined();
    },
  );

  it('tells the buyer, shows nothing to pay to, and starts no other attempt', async () => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 3600 });
    const before = await order.view();
    expect(before.checking).toBeUndefined();
    await order.cue();
    const view = await order.view();
    expect(view).toMatchObject({
      checking: true,
      attempt: { action: { type: 'wait', reason: 'processing' } },
    });
    expect(view.version).toBeGreaterThan(before.version);
    await expect(order.pick('qris')).rejects.toMatchObject({ code: 'outcome_unknown' });
    expect((await order.pick('va_bca')).checking).toBe(true);
    expect(bank.calls('create')).toHaveLength(1);

    await bank.advance(2 * HOUR, 10 * MINUTE);
    expect(await order.view()).toMatchObject({ status: 'expired', checking: true });
    await bank.pay.cancel(order.id);
    expect((await order.view()).checking).toBeUndefined();
  });

  it('is not raised for reads that only lag', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue();
    await bank.advance(30 * SECOND, 10 * SECOND);
    bank.says = PAID;
    await bank.advance(20 * MINUTE, 10 * SECOND);
    expect(bank.types()).toEqual(['session.paid']);
  });

  it.each([
    ['whose proof does not cover the money', { ...PAID, claimsMoney: false }],
    ['that tells of none', PENDING],
  ])('is not raised for a webhook %s', async (_, notice) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue(notice);
    expect((await order.view()).checking).toBeUndefined();
    await bank.advance(20 * MINUTE, MINUTE);
    expect(bank.types()).toEqual([]);
  });

  it('is raised for a status that the adapter does not know, if its proof says money', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue({ status: 'unknown', claimsMoney: true });
    await order.cue(PENDING);
    await bank.advance(6 * MINUTE, MINUTE);
    expect(bank.types()).toEqual(['payment.unconfirmed']);
  });

  it('is raised for a status reply that says paid with no amount, with no webhook', async () => {
    const bank = await openBank();
    await bank.order();
    bank.says = { status: 'paid' };
    await bank.advance(20 * MINUTE, 20 * SECOND);
    expect(bank.types()).toEqual(['payment.unconfirmed']);
    expect(bank.calls('status').length).toBeLessThan(30);
  });

  it('is raised for a second payment that the provider does not show', async () => {
    const bank = await openBank();
    const order = await bank.order();
    bank.says = { ...PAID, paymentId: 'p1' };
    await order.cue(bank.says);
    await order.cue(bank.says);
    await bank.advance(10 * MINUTE, MINUTE);
    expect(bank.types()).toEqual(['session.paid']);
    await order.cue({ ...PAID, paymentId: 'p2' });
    await bank.advance(6 * MINUTE, MINUTE);
    expect(bank.events[1]).toMatchObject({ type: 'payment.unconfirmed', reason: 'other_payment' });
  });

  it.each([
    ['a reversal', 'paid', { status: 'reversed' }],
    ['a hold that has lapsed', 'authorized', { status: 'expired' }],
    ['a hold that was voided', 'authorized', { status: 'canceled' }],
    ['the hold', 'authorized', { status: 'authorized', ...MONEY }],
    ['the hold’s capture', 'authorized', PAID],
  ])('is explained by %s', async (_, status: any, says: any) => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    bank.says = says;
    await order.cue({ status, ...MONEY });
    await bank.advance(10 * MINUTE, MINUTE);
    expect(bank.types()).not.toContain('payment.unconfirmed');
  });

  it('is raised for a hold that never shows', async () => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    await order.cue({ status: 'authorized', ...MONEY });
    await bank.advance(6 * MINUTE, MINUTE);
    expect(bank.events).toMatchObject([
      { type: 'payment.unconfirmed', claimed: { status: 'authorized' } },
    ]);
  });

  it('is looked for during a week, with and without its hint, and then no more', async () => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 600 });
    await order.cue({ ...PAID, hint: { id: 'T1' } });
    await bank.advance(6 * 24 * HOUR, 6 * HOUR);
    const hints = bank
      .calls('status')
      .slice(-2)
      .map(({ given }) => given[2]);
    expect(hints).toEqual([{ id: 'T1' }, undefined]);
    expect(bank.calls('status').at(-1)!.at).toBe(bank.now());
    await bank.advance(2 * 24 * HOUR, 6 * HOUR);
    expect(await bank.pruneAll()).toBe(1);
  });
});

describe('tying a message to its attempt', () => {
  const withId = { create: async () => ({ ...PENDING, providerId: 'own' }) };

  it('does not believe a status that the proof does not cover', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue(PAID);
    expect(await order.status()).toBe('open');
    expect(bank.calls('status')).toHaveLength(1);
  });

  it.each([
    ['another id than the attempt’s', withId, { providerId: 'other' }, 'open'],
    ['the attempt’s id', withId, { providerId: 'own' }, 'paid'],
    ['no id', withId, {}, 'paid'],
    ['an id that the lost reply would have had', {}, { providerId: 'own' }, 'paid'],
    ['a reference that anyone can use', {}, { providerId: 'other', looseReference: true }, 'open'],
    [
      'such a reference and the attempt’s id',
      withId,
      { providerId: 'own', looseReference: true },
      'paid',
    ],
  ])('a proven payment with %s', async (_, script, ids, status) => {
    const bank = await openBank({ ...script });
    const order = await bank.order();
    await order.hear({ ...PAID, ...ids });
    expect(await order.status()).toBe(status);
    expect((await order.current()).attempt!.providerId).not.toBe('other');
  });

  it('lets one provider payment pay one attempt, also in a race', async () => {
    const bank = await openBank();
    const orders = [await bank.order(), await bank.order(), await bank.order()];
    bank.says = { ...PAID, unprovenId: 'T1' };
    await bank.post(orders.slice(0, 2).map(({ reference }) => ({ ...PAID, reference })));
    await bank.settle();
    await orders[2].cue();
    await bank.advance(6 * MINUTE, MINUTE);
    expect(bank.events.map((event) => event.reason ?? event.type).sort()).toEqual([
      'other_payment',
      'other_payment',
      'session.paid',
    ]);
    expect(bank.logged(/payment not counted/)).toHaveLength(2);
  });

  it('does not count one payment on two attempts of an order', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.pick('qris');
    bank.says = { ...PAID, unprovenId: 'T1' };
    await bank.advance(MINUTE, 10 * SECOND);
    expect((await order.current()).attempts.flatMap(({ payments }) => payments)).toHaveLength(1);
  });

  it('cancels again once it learns an id that the first cancel lacked', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.pay.cancel(order.id);
    await bank.advance(MINUTE, 10 * SECOND);
    expect(bank.calls('cancel')).toHaveLength(1);
    bank.says = { ...PENDING, aliases: ['T1'], data: { id: 'T1' } };
    await order.cue(PENDING);
    await bank.advance(MINUTE, 10 * SECOND);
    expect(bank.calls('cancel').map(({ given }) => given[0].data)).toEqual([{}, { id: 'T1' }]);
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

describe('ids that a webhook names without proving them', () => {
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

  it('cause no look-up when the webhook says pending and one of them is known', async () => {
    const bank = await openBank({ create: async () => ({ ...PENDING, providerId: 'T1' }) });
    await (await bank.order()).cue({ status: 'pending', hint: { id: 'T1', code: '201' } });
    expect(bank.calls('status')).toEqual([]);
  });
});
