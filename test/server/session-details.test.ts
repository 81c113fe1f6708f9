import { describe, expect, it } from 'vitest';
import { HELD, openBank, PAID } from '../support/bank.js';
import { codeOf } from '../support/cases.js';
import { HOUR } from '../support/time.js';

describe('a repeat of createSession', () => {
  it.each([
    [undefined, { cart: 1, 'pay-elements.a': 1 }],
    [{}, { 'pay-elements.a': 1 }],
    [{ table: 2 }, { table: 2, 'pay-elements.a': 1 }],
    [{ 'pay-elements.b': 2 }, { cart: 1, 'pay-elements.a': 1, 'pay-elements.b': 2 }],
    [
      { table: 2, 'pay-elements.a': 2 },
      { table: 2, 'pay-elements.a': 2 },
    ],
  ])(
    'replaces the shop’s metadata as a whole, and the service’s by key: %o',
    async (metadata, kept) => {
      const bank = await openBank();
      const { terms } = await bank.order({ metadata: { cart: 1, 'pay-elements.a': 1 } }, null);
      expect((await bank.pay.createSession({ ...terms, metadata })).metadata).toEqual(kept);
    },
  );

  it('takes a new order of the same methods, and the default spelt out', async () => {
    const bank = await openBank();
    const order = await bank.order({ methods: ['qris', 'card'] }, null);
    await bank.pay.createSession({
      ...order.terms,
      methods: ['card', 'qris'],
      save: 'disabled',
      items: [],
    });
    expect((await order.view()).methods.map(({ id }) => id)).toEqual(['card', 'qris']);
  });

  it('lengthens the life of an open session only, counted from its start', async () => {
    const bank = await openBank();
    const began = bank.now();
    const order = await bank.order({ expiresIn: 3600 });
    const hoursAfter = async (expiresIn) =>
      (Date.parse((await bank.pay.createSession({ ...order.terms, expiresIn })).expiresAt) -
        began) /
      HOUR;
    bank.jump(HOUR / 2);
    const open = [await hoursAfter(7200), await hoursAfter(3600), await hoursAfter(undefined)];
    await order.hear(PAID);
    expect([...open, await hoursAfter(10_800)]).toEqual([2, 2, 2, 2]);
  });

  it('with other terms names them, and offers to replace only what is open', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const other = () =>
      bank.pay.createSession({ ...order.terms, amount: 1000, providers: ['bank'] });
    await expect(other()).rejects.toMatchObject({
      field: 'orderId',
      message:
        'This order already has a session (open) with another amount, providers. Pass replace: true to replace it, or use a new orderId.',
    });
    await order.hear(PAID);
    await expect(other()).rejects.toThrow(/\(paid\) .* Use a new orderId.$/);
  });
});

describe('money for an expired session', () => {
  const customer = { id: 'c' };

  it.each([
    { capture: 'manual' },
    { save: 'optional' },
    { methods: ['qris'] },
    { providers: ['bank'] },
  ])('pays an order that was started again with %o', async (how) => {
    const bank = await openBank();
    const order = await bank.order({ customer });
    await bank.advance(25 * HOUR);
    await bank.pay.createSession({ ...order.terms, ...how });
    await order.hear(PAID);
    expect(await order.status()).toBe('paid');
  });

  it('does not pay one whose price has changed too', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.advance(25 * HOUR);
    await bank.pay.createSession({ ...order.terms, methods: ['qris'], amount: 1000 });
    await order.hear(PAID);
    expect(bank.events.at(-1).reason).toBe('amount_mismatch');
  });
});

describe('a refusal to cancel or capture', () => {
  it('says what the session is, and what to do', async () => {
    const bank = await openBank({ capture: async () => HELD });
    const { id } = await bank.paidOrder();
    await expect(bank.pay.cancel(id)).rejects.toThrow(
      'A paid session cannot be canceled. Refund it instead.',
    );
    await bank.pay.refund(id, { idempotencyKey: 'a' });
    await expect(bank.pay.cancel(id)).rejects.toThrow(/^A refunded session cannot be canceled.$/);

    const card = await bank.order({ capture: 'manual' }, 'card');
    await expect(bank.pay.capture(card.id)).rejects.toThrow(
      /Only an authorized .* this one is open/,
    );
    await card.hear((bank.says = HELD));
    await codeOf(bank.pay.capture(card.id));
    await expect(bank.pay.cancel(card.id)).rejects.toThrow(/is being captured. Wait/);
  });
});

describe('paid elsewhere', () => {
  it('is said by the order’s other sessions, and not by the one that was paid', async () => {
    const bank = await openBank();
    const first = await bank.order();
    await bank.pay.cancel(first.id);
    await first.cue();
    expect((await first.view()).checking).toBe(true);
    await bank.pay.cancel(first.id);
    const second = await bank.paidOrder(first.terms);
    expect(await first.view()).toMatchObject({ paidElsewhere: true, checking: undefined });
    expect((await second.view()).paidElsewhere).toBeUndefined();
  });
});
