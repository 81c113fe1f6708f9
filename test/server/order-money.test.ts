import { describe, expect, it } from 'vitest';
import { failing, MONEY, openBank, PAID, PENDING } from '../support/bank.js';
import { HOUR, MINUTE } from '../support/time.js';

const HALF = { ...PAID, amount: '75000' };
const half = { amount: '75000', currency: 'IDR' };
const ANI = { customer: { id: 'ani' } };
const BUDI = { customer: { id: 'budi' } };

describe('money that paid nothing', () => {
  it('is in every later state and session of the order, and in no other customer’s', async () => {
    const bank = await openBank();
    const first = await bank.order({ ...ANI, expiresIn: 600 });
    expect((await first.view()).strayPayments).toBeUndefined();
    const earlier = first.reference;
    await first.pick('qris');
    const before = await first.view();
    await first.hear({ ...HALF, reference: earlier });
    expect(await first.view()).toMatchObject({
      strayPayments: [half],
      attempt: { method: 'qris', status: 'pending' },
    });
    expect((await first.view()).version).toBeGreaterThan(before.version);

    await bank.advance(HOUR, 10 * MINUTE);
    expect(await first.view()).toMatchObject({ status: 'expired', strayPayments: [half] });
    const stranger = await bank.order({ ...first.terms, ...BUDI }, null);
    expect((await stranger.view()).strayPayments).toBeUndefined();
    await bank.pay.cancel(stranger.id);

    const again = await bank.order(first.terms);
    await again.hear(PAID);
    expect(await again.view()).toMatchObject({ status: 'paid', strayPayments: [half] });
    expect(await first.view()).toMatchObject({ status: 'expired', paidElsewhere: true });
    expect((await stranger.view()).paidElsewhere).toBeUndefined();
  });

  it('is shown when it came after a cancel', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.pay.cancel(order.id);
    await order.hear(PAID);
    expect(await order.view()).toMatchObject({ status: 'canceled', strayPayments: [MONEY] });
  });

  it.each([
    ['a refund', { ...HALF, status: 'refunded' }, []],
    ['a reversal', { status: 'reversed' }, []],
    ['a partial refund', { ...HALF, refundedAmount: '25000' }, [{ ...half, amount: '50000' }]],
  ])('goes with %s, and an old webhook does not bring it back', async (_, news: any, left) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear(HALF);
    await order.hear(news);
    expect((await order.view()).strayPayments).toEqual(left);
    await order.hear({ ...HALF, refundedAmount: '0' });
    expect((await order.view()).strayPayments).toEqual(left);
  });

  it('is back when its refund fails', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.pay.cancel(order.id);
    await order.hear({ ...PAID, status: 'refunded' });
    expect((await order.view()).strayPayments).toEqual([]);
    bank.says = { ...PAID, refundedAmount: '0', failedRefunds: [{ id: 'r1', amount: '150000' }] };
    await order.cue(bank.says);
    expect((await order.view()).strayPayments).toEqual([MONEY]);
  });

  it.each(['refunded', 'reversed'] as const)(
    'is a second payment to the same number, until that one is %s',
    async (status) => {
      const bank = await openBank();
      const order = await bank.order();
      await order.hear({ ...PAID, paymentId: 'p1' });
      await order.hear({ ...PAID, paymentId: 'p2' });
      expect(await order.view()).toMatchObject({ status: 'paid', strayPayments: [MONEY] });
      await order.hear({ ...PAID, status, paymentId: 'p2' });
      expect(await order.view()).toMatchObject({ status: 'paid', strayPayments: [] });
    },
  );

  it('keeps a page from starting a new code unasked', async () => {
    const bank = await openBank();
    const first = await bank.order({ methods: ['va_bca'] });
    await first.hear(HALF);
    await bank.pay.cancel(first.id);
    const again = await bank.order(first.terms, null);
    await bank.pay.embed(again.id);
    expect((await again.view()).attempt).toBeUndefined();
  });
});

describe('unconfirmed money', () => {
  async function expiredWhileUnconfirmed(terms = {}) {
    const bank = await openBank();
    const first = await bank.order({ ...terms, expiresIn: 600 });
    await first.cue();
    await bank.advance(HOUR, 10 * MINUTE);
    return { bank, first };
  }

  it('blocks the order’s next session, until it shows', async () => {
    const { bank, first } = await expiredWhileUnconfirmed();
    const again = await bank.order({ ...first.terms, expiresIn: 86_400 }, null);
    expect(await again.view()).toMatchObject({ status: 'open', checking: true });
    await expect(again.pick('qris')).rejects.toMatchObject({ code: 'outcome_unknown' });
    expect(bank.calls('create')).toHaveLength(1);

    bank.says = PAID;
    await bank.advance(HOUR, 10 * MINUTE);
    expect(await again.view()).toMatchObject({ paidElsewhere: true, checking: undefined });
  });

  it('still blocks when the provider is no longer asked, until the shop cancels', async () => {
    const { bank, first } = await expiredWhileUnconfirmed();
    await bank.advance(8 * 24 * HOUR, 6 * HOUR);
    const again = await bank.order(first.terms, null);
    expect((await again.view()).checking).toBe(true);
    await bank.pay.cancel(again.id);
    const third = await bank.order(first.terms);
    expect(await third.view()).toMatchObject({
      checking: undefined,
      attempt: { action: PENDING.action },
    });
  });

  it('is released for an open session by canceling the earlier one', async () => {
    const { bank, first } = await expiredWhileUnconfirmed();
    const again = await bank.order(first.terms, null);
    await bank.pay.cancel(first.id);
    expect((await again.pick('qris')).checking).toBeUndefined();
  });

  it('blocks when it is claimed after a cancel, until the shop cancels once more', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.pay.cancel(order.id);
    await order.cue();
    expect(await order.view()).toMatchObject({ status: 'canceled', checking: true });
    await bank.pay.cancel(order.id);
    expect((await order.view()).checking).toBeUndefined();
  });

  it('blocks another customer too, who is told nothing of it', async () => {
    const bank = await openBank();
    const first = await bank.order({ ...ANI, expiresIn: 600 });
    await bank.advance(HOUR, 10 * MINUTE);
    const other = await bank.order({ ...first.terms, ...BUDI });
    await first.cue();
    expect(await other.view()).toMatchObject({
      checking: undefined,
      methods: [],
      attempt: { status: 'failed', action: undefined },
    });
    await expect(other.pick('qris')).rejects.toMatchObject({ code: 'method_unavailable' });
  });

  it('includes a charge that ran out with no answer', async () => {
    const lost = failing('unknown', 'No reply.');
    const bank = await openBank({ create: lost, status: lost, cancel: lost });
    const order = await bank.order({ expiresIn: 600 }, null);
    await expect(order.pick('ovo')).rejects.toMatchObject({ code: 'outcome_unknown' });
    expect((await order.view()).attempt).toMatchObject({ status: 'creating', debits: true });
    await bank.advance(HOUR, 10 * MINUTE);
    expect(await order.view()).toMatchObject({ status: 'expired', checking: true });
  });
});

describe('what the view says of an attempt', () => {
  it('says that a code which is still being made has charged nobody', async () => {
    const lost = failing('unknown', 'No reply.');
    const bank = await openBank({ create: lost, status: lost });
    const order = await bank.order({}, null);
    await expect(order.pick('qris')).rejects.toMatchObject({ code: 'outcome_unknown' });
    expect((await order.view()).attempt).toMatchObject({ status: 'creating', debits: false });
  });

  it('says that money was held, also once the hold is canceled', async () => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    await order.hear({ status: 'authorized', ...MONEY });
    await bank.pay.cancel(order.id);
    expect(await order.view()).toMatchObject({ status: 'canceled', attempt: { held: true } });
  });

  it('remembers the buyer’s tick after a decline', async () => {
    const bank = await openBank();
    const order = await bank.order({ ...ANI, save: 'optional' }, null);
    await order.pick('card', { save: true });
    await order.hear({ status: 'failed' });
    expect((await order.view()).attempt).toMatchObject({ status: 'failed', save: true });
  });
});

describe('saving', () => {
  it('names a method that links, and takes it only with consent where saving is a choice', async () => {
    const bank = await openBank({
      methods: () => [{ id: 'gopay_link', kind: 'ewallet', saves: 'always' }],
    });
    const order = await bank.order({ ...ANI, save: 'optional' }, null);
    expect((await order.view()).methods).toMatchObject([{ id: 'gopay_link', links: true }]);
    await expect(order.pick('gopay_link', {})).rejects.toMatchObject({ code: 'details_required' });
    expect((await order.pick('gopay_link', { save: true })).attempt!.status).toBe('pending');

    const unasked = await bank.order(ANI, null);
    await bank.pay.embed(unasked.id);
    expect((await unasked.view()).attempt).toBeUndefined();
  });

  it('lists a card that was saved three times once, by its newest token', async () => {
    const bank = await openBank();
    for (const token of ['t1', 't2', 't3']) {
      const order = await bank.order({ ...ANI, save: 'forced' }, 'card');
      await order.hear({ ...PAID, savedMethod: { token, label: 'Visa •••• 1091' } });
      bank.jump(MINUTE);
    }
    const { methods } = await (await bank.order(ANI, null)).view();
    const newest = (await bank.pay.listSavedMethods('ani')).at(-1)!;
    expect(methods.filter(({ kind }) => kind === 'saved')).toMatchObject([{ id: newest.id }]);
  });
});
