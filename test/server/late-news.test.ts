import { describe, expect, it } from 'vitest';
import { failing, HELD, openBank, PAID } from '../support/bank.js';
import { caseOf, codeOf, SHORT } from '../support/cases.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

// News that comes when the order has moved on.

describe('a capture that is refused', () => {
  it.each([
    ['automatic', 'open', { status: 'failed', failure: 'declined' }],
    ['manual', 'authorized', { status: 'authorized' }],
  ])('under %s capture leaves the session %s', async (capture, status, attempt) => {
    const bank = await openBank({ capture: failing('refused', 'The hold is void.') });
    const order = await bank.order({ capture }, 'card');
    await order.hear((bank.says = HELD));
    await codeOf(bank.pay.capture(order.id));
    await bank.advance(MINUTE);
    expect(await order.current()).toMatchObject({ status, attempt });
    expect(bank.calls('capture')).toHaveLength(1);
  });
});

describe('a hold', () => {
  it('that is told after the payment changes nothing', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder({}, 'card');
    await order.hear(HELD);
    await bank.advance(HOUR, 30 * MINUTE);
    expect(bank.calls('status').at(-1)!.given[0].authorized).toBe(false);
  });

  it('that a webhook tells of after a reversal is looked up, and not believed', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder({}, 'card');
    await order.hear((bank.says = { status: 'reversed' }));
    await order.hear(HELD);
    expect(bank.calls('status')).toHaveLength(1);
  });
});

describe('a proven payment with no amount', () => {
  it('is looked up with its hint', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ status: 'paid', hint: { id: 'h' } });
    expect(bank.calls('status')[0].given[2]).toEqual({ id: 'h' });
  });
});

describe('an old session', () => {
  it('that is confirmed keeps its own details, if the order has become another sale', async () => {
    const bank = await openBank();
    const old = await bank.order({ description: 'Batik', customer: { id: 'a' } });
    await bank.advance(25 * HOUR);
    await bank.pay.createSession({ ...old.terms, description: 'Kopi', customer: { id: 'b' } });
    await old.hear(PAID);
    expect(await bank.pay.confirm(old.id, { caseId: (await caseOf(old)).id })).toMatchObject({
      description: 'Batik',
      customer: { id: 'a' },
    });
  });

  it('stays written off when another attempt’s money is claimed', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { reference } = order;
    await order.pick('qris');
    await order.cue();
    await bank.pay.cancel(order.id);
    await order.cue({ ...PAID, reference });
    expect((await order.view()).checking).toBe(true);
    await order.hear({ ...SHORT, reference });
    expect((await order.view()).checking).toBeUndefined();
  });
});

describe('an edit asks the provider first about', () => {
  const edit = (bank, order) =>
    bank.pay.createSession({ ...order.terms, amount: 1000, replace: true });

  it('a code that was stopped, and is yet to be checked', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.refresh();
    const { reference } = order;
    await order.pick('qris');
    await bank.settle();
    const before = bank.calls('status').length;
    await edit(bank, order);
    const asked = bank.calls('status').slice(before);
    expect(asked.map(({ given }) => given[0].reference)).toContain(reference);
  });

  it('nothing that the buyer was never shown', async () => {
    const bank = await openBank({
      create: async () => ({ status: 'pending', providerId: 'p' }),
      cancel: failing('unavailable', 'Down.'),
    });
    const order = await bank.order({}, null);
    await codeOf(order.pick('qris'));
    await edit(bank, order);
    expect(bank.calls('status')).toEqual([]);
  });
});

describe('a pause that the provider asks for', () => {
  it('puts off the look-up of a claim only until its alarm', async () => {
    const bank = await openBank({ status: failing('rate_limited', 'Slow down.', HOUR) });
    const order = await bank.order();
    await order.cue();
    await bank.advance(5 * MINUTE - SECOND, MINUTE);
    expect(bank.calls('status')).toHaveLength(1);
    await bank.advance(SECOND);
    expect(bank.types()).toEqual(['payment.unconfirmed']);
  });
});
