import { describe, expect, it } from 'vitest';
import { openBank, PAID } from '../support/bank.js';
import { MINUTE } from '../support/time.js';

const items = Array.from({ length: 100 }, (_, at) => ({ name: `Batik ${at}`, price: 1500 }));

describe('page loads that each find their session expired', () => {
  async function loaded(times: number, terms: object = { items }) {
    const bank = await openBank();
    const load = () => bank.order({ orderId: 'A', expiresIn: 60, ...terms }, null);
    const loads = [await load()];
    while (loads.length < times) {
      await bank.advance(MINUTE);
      loads.push(await load());
    }
    return { bank, loads, first: loads[0], last: loads.at(-1)! };
  }

  it('use up no sessions, keep few carts, and leave every token true', async () => {
    const { bank, loads, first, last } = await loaded(120);
    const { document } = (await bank.store.load('A'))!;
    expect(document.split('Batik 99').length - 1).toBeLessThanOrEqual(4);
    expect(new Set(loads.map(({ id }) => id)).size).toBe(120);
    expect(bank.types()).toEqual(Array(119).fill('session.expired'));

    await last.pick('qris');
    await last.hear(PAID);
    for (const { id, poll } of loads.slice(0, -1)) {
      const view = await (await poll()).json();
      expect(view).toMatchObject({ id, status: 'expired', paidElsewhere: true, amount: '150000' });
    }
    const { items: kept, expiresAt } = await first.current();
    expect([kept!.length, expiresAt]).toEqual([100, '2026-06-01T03:01:00.000Z']);
    await expect(first.pick('qris')).rejects.toMatchObject({ code: 'session_closed' });
  });

  it('leave an old session that can be canceled, and the newest open', async () => {
    const { bank, first, last } = await loaded(6);
    expect((await bank.pay.cancel(first.id)).status).toBe('canceled');
    expect([await first.status(), await last.status()]).toEqual(['canceled', 'open']);
    expect((await bank.pay.findSession('A'))!.id).toBe(last.id);
  });

  it('never show an old token a later cart or customer', async () => {
    const { bank, first } = await loaded(2, { customer: { id: 'ani' } });
    for (let times = 0; times < 5; times++) {
      await bank.advance(MINUTE);
      await bank.order({ ...first.terms, items, customer: { id: 'budi' } }, null);
    }
    expect(await first.current()).toMatchObject({ customer: { id: 'ani' }, items: undefined });
  });

  it('forget the oldest after a thousand', async () => {
    const { bank, loads, first } = await loaded(1004, {});
    expect(await bank.pay.getSession(first.id)).toBeUndefined();
    expect((await first.poll()).status).toBe(401);
    expect(await loads[1].status()).toBe('expired');
  });
});

describe('a repeat with another expiresIn', () => {
  it.each([
    [3600, '04:00'],
    [600, '03:10'],
    [60, '03:10'],
    [undefined, '03:10'],
  ])('of %s ends a session of 600 s from 03:00 at %s', async (expiresIn, time) => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 600 }, null);
    const before = await order.view();
    await bank.advance(5 * MINUTE);
    await bank.order({ ...order.terms, expiresIn }, null);
    const view = await order.view();
    expect(view.expiresAt).toBe(`2026-06-01T${time}:00.000Z`);
    expect(view.version > before.version).toBe(expiresIn === 3600);
    await bank.advance(30 * MINUTE);
    expect(await order.status()).toBe(expiresIn === 3600 ? 'open' : 'expired');
  });
});
