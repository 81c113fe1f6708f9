import { describe, expect, inject, it } from 'vitest';
import { openBank, PAID } from '../support/bank.js';
import { DAY, MINUTE, SECOND } from '../support/time.js';

const items = Array.from({ length: 100 }, (_, at) => ({ name: `Batik ${at}`, price: 1500 }));
// Seconds long, which is too much for each of thousands of mutants.
const slow = it.skipIf(inject('mutating'));

describe('page loads that each find their session expired', () => {
  async function loaded(times: number, terms: object = { items }, method: string | null = null) {
    const bank = await openBank();
    const load = () => bank.order({ orderId: 'A', expiresIn: 60, ...terms }, method);
    const loads = [await load()];
    while (loads.length < times) {
      await bank.advance(MINUTE);
      loads.push(await load());
    }
    return { bank, load, loads, first: loads[0], last: loads.at(-1)! };
  }

  slow.each([
    ['that start nothing', null],
    ['that each start a QR', 'qris'],
  ])('%s use up no sessions, keep few carts, and leave every token true', async (_, method) => {
    const { bank, loads, first, last } = await loaded(70, { items }, method);
    const { document } = (await bank.store.load('A'))!;
    expect(document.split('Batik 99').length - 1).toBe(1);
    expect(new Set(loads.map(({ id }) => id)).size).toBe(70);
    expect(bank.types()).toEqual(Array(69).fill('session.expired'));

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

  slow('still count late money for the first of their codes', async () => {
    const { bank, first } = await loaded(55, { items }, 'qris');
    await first.hear(PAID);
    expect(bank.events.find(({ type }) => type === 'session.paid')).toMatchObject({
      late: true,
      session: { id: first.id, items: { length: 100 } },
    });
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

  it('forget the oldest after two hundred, with its events, once those are delivered', async () => {
    let isDown = true;
    const onEvent = () => {
      if (isDown) throw new Error('The shop is down.');
    };
    const bank = await openBank({}, { onEvent });
    const load = () => bank.order({ orderId: 'A', expiresIn: 60 }, null);
    const loads = [await load()];
    while (loads.length < 201) {
      bank.jump(MINUTE);
      loads.push(await load());
    }
    const [first, , third] = loads;
    expect(await first.status()).toBe('expired');

    isDown = false;
    await bank.advance(DAY);
    await load();
    expect(await bank.pay.getSession(first.id)).toBeUndefined();
    expect((await first.poll()).status).toBe(401);
    expect(await third.status()).toBe('expired');
    expect(JSON.parse((await bank.store.load('A'))!.document).events).toHaveLength(199);
  });

  it('forget no code that is still watched, and warn of money for one that is gone', async () => {
    const bank = await openBank();
    const load = (method) => bank.order({ orderId: 'A', expiresIn: 1 }, method);
    const first = await load('qris');
    for (let times = 1; times < 202; times++) {
      bank.jump(SECOND);
      await load(null);
      await bank.settle();
    }
    expect(await first.status()).toBe('expired');

    await bank.advance(3 * DAY, DAY);
    await load(null);
    expect(await bank.pay.getSession(first.id)).toBeUndefined();
    expect(await first.hear(PAID)).toBe(200);
    expect(bank.logged(/unknown reference/)).toMatchObject([{ amount: '150000' }]);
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
