import type { Outcome } from 'pay-elements/server';
import { describe, expect, inject, it } from 'vitest';
import { failing, HELD, openBank, PAID, PENDING } from '../support/bank.js';
import { HOUR, MINUTE, openShop, PUBLIC_URL, viewsOf } from '../support/shop.js';

type Bank = Awaited<ReturnType<typeof openBank>>;

const edit = ({ pay }: Pick<Bank, 'pay'>, { orderId }, amount: number, more = {}) =>
  pay.createSession({ orderId, amount, currency: 'IDR', replace: true, ...more });

/** A provider's answer that comes when the test says. */
function later() {
  let resolve!: (outcome: Outcome) => void;
  return { promise: new Promise<Outcome>((given) => (resolve = given)), resolve };
}

/** A call as the script makes it. */
async function call({ pay }: Pick<Bank, 'pay'>, path: string, body: object): Promise<any> {
  const request = { method: 'POST', headers: { origin: 'http://127.0.0.1' } };
  const text = JSON.stringify(body);
  return (await pay.fetch(new Request(PUBLIC_URL + path, { ...request, body: text }))).json();
}

describe('replace', () => {
  it('stops the old code, tells the shop nothing, and is paid at the new amount', async () => {
    const shop = await openShop();
    const first = await shop.buyer();
    await first.pick('qris');
    const second = await edit(shop, first, 175000);
    expect(shop.sandbox.payments().map(({ status }) => status)).toEqual(['canceled']);
    expect(await first.current()).toMatchObject({ status: 'canceled', replacedBy: second.id });
    expect((await shop.pay.findSession(first.orderId))!.id).toBe(second.id);

    await first.pick('qris');
    await shop.sandbox.pay(shop.sandbox.payments()[1].reference);
    await shop.advance(48 * HOUR, 6 * HOUR);
    expect(shop.events).toMatchObject([
      { type: 'session.paid', session: { id: second.id, amount: '175000' } },
    ]);
    expect(await first.view()).toMatchObject({ status: 'paid', amount: '175000' });
  });

  it('opens a new order, and gives the same session for the same terms', async () => {
    const bank = await openBank();
    const { id } = await edit(bank, { orderId: 'A' }, 1000);
    await bank.pay.startAttempt(id, { method: 'qris' });
    expect((await edit(bank, { orderId: 'A' }, 1000)).id).toBe(id);
    expect([bank.calls('status'), bank.calls('cancel')]).toEqual([[], []]);
  });

  it.each(['manual', 'inline', 'background'] as const)(
    'is refused if the buyer paid a second ago, with jobs %s',
    async (jobs) => {
      const bank = await openBank({}, { jobs });
      const order = await bank.order();
      await bank.advance(MINUTE);
      await order.refresh();
      bank.says = PAID;
      await expect(edit(bank, order, 175000)).rejects.toMatchObject({
        code: 'order_conflict',
        message: expect.stringContaining('(paid)'),
      });
      await bank.settle();
      await expect.poll(bank.types).toEqual(['session.paid']);
      expect((await bank.pay.findSession(order.orderId))!.id).toBe(order.id);
    },
  );

  it('asks again if a check that began before the payment is still running', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { promise, resolve } = later();
    bank.says = () => promise;
    const checking = order.refresh();
    await expect.poll(() => bank.calls('status')).toHaveLength(1);
    bank.says = PAID;
    const editing = edit(bank, order, 175000);
    setTimeout(resolve, 20, PENDING);
    await expect(editing).rejects.toThrow('(paid)');
    await checking;
  });

  it('asks about an earlier number that could not be stopped, and one that just expired', async () => {
    for (const lapse of [0, 2 * MINUTE]) {
      const bank = await openBank({ cancel: failing('unavailable', 'Down.') });
      const order = await bank.order({ expiresIn: 120 });
      const paid = order.reference;
      await order.pick('qris');
      bank.script.status = async ({ reference }) => (reference === paid ? PAID : PENDING);
      bank.jump(lapse);
      await expect(edit(bank, order, 175000)).rejects.toThrow('(paid)');
    }
  });

  it('replaces nothing while the provider is silent, and does once it answers', async () => {
    const bank = await openBank({ status: failing('unavailable', 'Down.') });
    const order = await bank.order();
    await expect(edit(bank, order, 175000)).rejects.toMatchObject({ code: 'outcome_unknown' });
    expect(await order.view()).toMatchObject({ amount: '150000', attempt: { status: 'pending' } });
    delete bank.script.status;
    expect((await edit(bank, order, 175000)).amount).toBe('175000');
  });

  it('replaces nothing while money may be on its way, or is held', async () => {
    const bank = await openBank();
    const claimed = await bank.order();
    await claimed.cue();
    await expect(edit(bank, claimed, 1)).rejects.toMatchObject({ code: 'outcome_unknown' });
    const held = await bank.order({ capture: 'manual' }, 'card');
    await held.hear(HELD);
    await expect(edit(bank, held, 1)).rejects.toThrow('(authorized)');
    bank.script.create = failing('unknown', 'No answer.');
    bank.says = { status: 'unknown' };
    const charged = await bank.order({}, null);
    await charged.pick('ovo').catch(() => undefined);
    await expect(edit(bank, charged, 1)).rejects.toMatchObject({ code: 'outcome_unknown' });
  });

  it('leaves the old session as it was if no provider takes the new terms', async () => {
    const shop = await openShop();
    const first = await shop.buyer();
    await first.pick('qris');
    await expect(edit(shop, first, 1, { currency: 'USD' })).rejects.toThrow('No provider');
    expect((await first.view()).attempt.status).toBe('pending');
  });

  it('takes later money for the old code as stray, even at the same amount again', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await edit(bank, order, 175000);
    await edit(bank, order, 150000);
    bank.says = PAID;
    await bank.advance(10 * MINUTE, MINUTE);
    expect(bank.events).toMatchObject([{ type: 'payment.unexpected', reason: 'after_cancel' }]);
    expect(await order.view()).toMatchObject({
      status: 'open',
      strayPayments: [{ amount: '150000' }],
    });
  });

  it('blocks the new session while a claim on the old code is unconfirmed', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await edit(bank, order, 175000);
    await order.cue();
    expect((await order.view()).checking).toBe(true);
  });

  it('stops a code that was still being made', async () => {
    const { promise, resolve } = later();
    const bank = await openBank({ create: () => promise });
    const order = await bank.order({}, null);
    const picking = order.pick('qris');
    await expect.poll(() => bank.calls('create')).toHaveLength(1);
    await edit(bank, order, 175000);
    resolve({ ...PENDING, providerId: 'late' });
    expect(await picking).toMatchObject({ amount: '175000', attempt: undefined });
    await bank.settle();
    expect(bank.calls('cancel').at(-1)!.given[0].providerId).toBe('late');
  });

  it('ends in one open session when edits race on two servers', async () => {
    const bank = await openBank();
    const servers = [bank.pay, await bank.another()];
    const order = await bank.order();
    const made = await Promise.all(
      Array.from({ length: 12 }, (_, at) => edit({ pay: servers[at % 2] }, order, 1000 + at)),
    );
    const sessions = await Promise.all(made.map(({ id }) => bank.pay.getSession(id)));
    const open = sessions.filter((session) => session!.status === 'open');
    expect(open).toHaveLength(1);
    for (const { id } of [order, ...made])
      expect((await bank.pay.getView(id)).id).toBe(open[0]!.id);
  });

  // Seconds long, which is too much for each of thousands of mutants.
  it.skipIf(inject('mutating'))(
    'never uses the order up, and keeps its document small',
    async () => {
      const bank = await openBank();
      const order = await bank.order();
      const items = Array.from({ length: 300 }, (_, at) => ({ name: `Barang ${at}`, price: 1000 }));
      for (let count = 1; count <= 260; count++) {
        const { id } = await edit(bank, order, count * 1000, { items: items.slice(0, count) });
        if (count < 220) await bank.pay.startAttempt(id, { method: 'qris' });
      }
      expect(await order.view()).toMatchObject({ amount: '260000', items: { length: 260 } });
      expect((await bank.store.load(order.orderId))!.document.length).toBeLessThan(500_000);
    },
    60_000,
  );
});

describe('the old token', () => {
  it('is told on its open stream, with what was asked before', async () => {
    const shop = await openShop();
    const first = await shop.buyer();
    await shop.advance(HOUR);
    await first.pick('qris');
    const views = viewsOf(await first.request('GET', '/session/events'));
    await views.next();
    const { id } = await edit(shop, first, 175000);
    expect(await views.next()).toMatchObject({
      ...{ id, status: 'open', amount: '175000' },
      replaced: { id: first.id, amount: '150000', currency: 'IDR', attempted: true },
    });
    await edit(shop, first, 150000);
    expect((await views.next()).replaced.amount).toBe('175000');
    await views.close();
  });

  it('says that only the order changed, where the amount did not', async () => {
    const shop = await openShop();
    const first = await shop.buyer();
    const { id, token } = await edit(shop, first, 150000, {
      items: [{ name: 'Teh', price: 150000 }],
    });
    expect((await first.view()).replaced).toEqual({ id: first.id, by: id });
    expect((await call(shop, '/session', { token })).replaced).toBeUndefined();
  });

  it.each([
    [{ id: 'ani' }, { id: 'ani', email: 'new@example.com' }, true],
    [{ id: 'ani' }, { id: 'budi' }, false],
    [{ id: 'ani' }, undefined, false],
    [undefined, { id: 'ani' }, false],
    [undefined, { name: 'Ani' }, true],
    [{ email: 'ani@example.com' }, { email: 'ANI@example.com' }, true],
    [{ email: 'ani@example.com' }, { email: 'budi@example.com' }, false],
    [{ name: 'Budi', email: 'a@example.com' }, { name: 'Budi', email: 'b@example.com' }, false],
    [{ name: 'Ani', phone: '081200000001' }, { name: 'Budi', phone: '081200000002' }, false],
  ])('of %j follows to a session of %j: %s', async (customer, next, follows) => {
    const shop = await openShop();
    const first = await shop.buyer({ customer });
    await edit(shop, first, 175000, { customer: next });
    await edit(shop, first, 175001, { customer: next });
    const expected = follows ? { amount: '175001' } : { amount: '150000', status: 'canceled' };
    expect(await first.view()).toMatchObject(expected);
    expect(await (await shop.pay.fetch(new Request(first.url))).text()).toContain(
      `amount&quot;:&quot;${expected.amount}`,
    );
    await shop.settle();
    expect(shop.events).toEqual([]);
  });

  it('does not reach another guest by way of a session that names nobody', async () => {
    const shop = await openShop();
    const first = await shop.buyer({ customer: { email: 'ani@example.com' } });
    await edit(shop, first, 160000);
    await edit(shop, first, 175000, { customer: { email: 'budi@example.com' } });
    expect(await first.view()).toMatchObject({ amount: '160000', status: 'canceled' });
  });

  it('charges nobody an amount that is not on their screen', async () => {
    const bank = await openBank();
    const { token } = await edit(bank, { orderId: 'A' }, 1000);
    const second = await edit(bank, { orderId: 'A' }, 2000);
    const third = await edit(bank, { orderId: 'A' }, 3000);
    const push = { token, method: 'ovo', details: { phone: '081200000000' } };
    for (const seen of [undefined, second.id]) {
      const { error } = await call(bank, '/session/attempts', { ...push, seen });
      expect(error.code).toBe('session_closed');
    }
    expect(bank.calls('create')).toEqual([]);
    await call(bank, '/session/attempts', { ...push, seen: third.id });
    expect(bank.calls('create')[0].given[0].amount).toBe('3000');
  });

  it('keeps its own id for a script that would drop another', async () => {
    const bank = await openBank();
    const { id, token } = await edit(bank, { orderId: 'A' }, 1000);
    const second = await edit(bank, { orderId: 'A' }, 2000);
    const view = await call(bank, '/session', { token });
    expect(view).toMatchObject({ id, amount: '2000', replaced: { id, by: second.id } });
  });

  it('is followed by embed and the result page, and by no call that acts', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { id } = await edit(bank, order, 175000);
    expect(await bank.pay.embed(order.id)).toContain('The amount has changed');
    const back = await bank.pay.fetch(new Request(`${PUBLIC_URL}/return/bank/${order.reference}`));
    expect(await back.text()).toContain('The amount has changed');
    await expect(order.pick('qris')).rejects.toThrow(`replaced by ${id}`);
    await expect(bank.pay.qrImage(order.id)).rejects.toThrow(`replaced by ${id}`);
    expect((await bank.pay.cancel(order.id)).replacedBy).toBe(id);
    expect((await bank.pay.getSession(id))!.status).toBe('open');
  });
});
