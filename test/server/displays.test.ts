import { midtrans } from 'pay-elements/providers/midtrans';
import { staticQris } from 'pay-elements/providers/static-qris';
import { describe, expect, it } from 'vitest';
import { useBothStores } from '../stores/databases.js';
import { failing, openBank, PAID } from '../support/bank.js';
import { HOUR, MINUTE, openShop, PUBLIC_URL, SECOND, viewsOf } from '../support/shop.js';

const STORES = useBothStores();

const post = (pay, path: string, token: string, fields = {}): Promise<Response> =>
  pay.fetch(
    new Request(PUBLIC_URL + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ token, ...fields }),
    }),
  );

/** A display and its cashier, on any shop. */
async function tillAt(shop, display = 'till-1', grant = {}) {
  const { token } = await shop.pay.displayToken(display);
  const staff = await shop.pay.staffToken({ by: 'cashier', display, expiresIn: 200_000, ...grant });
  const call = async (route = '', fields = {}): Promise<any> =>
    (await post(shop.pay, `/session${route}`, token, fields)).json();
  let orders = 0;
  const ring = (terms = {}, pay = shop.pay) =>
    pay.createSession({
      orderId: `${display}-${++orders}`,
      amount: 150000,
      currency: 'IDR',
      methods: ['qris'],
      display,
      ...terms,
    });
  return {
    token,
    call,
    ring,
    stream: async (pay = shop.pay) => viewsOf(await post(pay, '/session/events', token)),
    cashier: async (): Promise<any> =>
      (await post(shop.pay, '/staff/overview', staff.token)).json(),
    /** A sale whose code is on screen. */
    async sell(terms = {}) {
      const sale = await ring(terms);
      await call('/attempts', { method: 'qris', seen: sale.id });
      const current = () => shop.pay.getSession(sale.id);
      return { ...sale, current, reference: (await current()).attempt.reference };
    },
  };
}

const withSticker = (sandbox) => ({
  providers: [midtrans(sandbox.midtrans), staticQris(sandbox.staticQris)],
});

describe.each(STORES)('on $name', ({ create, storeAt }) => {
  async function twoInstances() {
    const location = await create();
    const shop = await openShop({ store: storeAt(location) });
    const other = await shop.another({ store: storeAt(location) });
    return { shop, other, location, till: await tillAt(shop) };
  }

  it('one stream carries each sale from any instance, its payment, and the idle screen', async () => {
    const { shop, other, till } = await twoInstances();
    const views = await till.stream();
    expect(await views.next()).toMatchObject({ idle: true });
    const first = await till.ring({ description: 'Table 4' }, other);
    expect(await views.next()).toMatchObject({ id: first.id, description: 'Table 4' });
    const second = await till.ring({}, other);
    expect((await views.next()).id).toBe(second.id);
    await other.startAttempt(second.id, { method: 'qris' });
    await shop.sandbox.pay((await other.getSession(second.id))!.attempt!.reference);
    await shop.settle();
    while ((await views.next()).status !== 'paid');
    await other.clearDisplay(' TILL-1\n');
    expect(await views.next()).toMatchObject({ idle: true });
    await views.close();
  });

  it('a restart loses neither the pairing nor the sale', async () => {
    const { shop, location, till } = await twoInstances();
    const sale = await till.sell();
    await shop.restart({ store: storeAt(location) });
    expect(await shop.pay.displayToken('Till-1')).toEqual({
      token: till.token,
      url: `${PUBLIC_URL}/display#${till.token}`,
    });
    expect(await till.call()).toMatchObject({ id: sale.id, attempt: { status: 'pending' } });
  });

  it('of sales at once, display and cashier agree on one, and all others are canceled', async () => {
    const { shop, other, till } = await twoInstances();
    for (let round = 0; round < 5; round++) {
      const sales = await Promise.all(
        [shop.pay, other, other, shop.pay].map((pay) => till.ring({}, pay)),
      );
      const { id } = await till.call();
      expect(sales.map((each) => each.id)).toContain(id);
      expect((await till.cashier()).till.sale.id).toBe(id);
      const { sessions } = await other.listSessions({ status: 'open' });
      expect(sessions.map((each) => each.id)).toEqual([id]);
    }
  });

  it('rotating ends the lost device’s stream and calls, on every instance', async () => {
    const { shop, other, till } = await twoInstances();
    const neighbour = await tillAt(shop, 'till-2');
    const sale = await till.sell();
    const views = await till.stream();
    await views.next();
    const { token } = await other.displayToken('till-1', { rotate: true });
    expect(await views.next()).toBeUndefined();
    for (const route of ['', '/events', '/attempts', '/refresh', '/shown']) {
      expect((await till.call(route, { method: 'qris' })).error.code).toBe('invalid_token');
    }
    expect(await (await post(shop.pay, '/session', token)).json()).toMatchObject({ id: sale.id });
    expect(await neighbour.call()).toMatchObject({ idle: true });
  });
});

describe('which sale is on a display', () => {
  it('is the later one, also from an instance whose clock is behind', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const slow = await shop.another({ clock: () => shop.clock() - 20 * SECOND });
    const before = (await till.ring(), await till.call());
    const { id } = await till.ring({}, slow);
    const after = await till.call();
    expect([after.id, after.showing > before.showing]).toEqual([id, true]);
  });

  it('does not change when a request is repeated, for that sale or for one that was paid', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const paid = await till.sell();
    await shop.sandbox.pay(paid.reference);
    await shop.settle();
    const sale = await till.sell();
    const before = await till.call();
    await till.ring({ orderId: sale.orderId });
    await till.ring({ orderId: paid.orderId });
    expect(await till.call()).toEqual(before);
  });

  it('follows an edit, and is never another display’s or an online sale', async () => {
    const shop = await openShop();
    const [one, two] = [await tillAt(shop), await tillAt(shop, 'till-2')];
    const { orderId } = await one.sell();
    await one.ring({ orderId, amount: 15000, replace: true });
    expect((await one.call()).amount).toBe('15000');

    const moved = await two.ring({ orderId, amount: 15000 });
    expect([(await one.call()).idle, (await two.call()).id]).toEqual([true, moved.id]);
    expect((await one.cashier()).till.sale).toBeUndefined();
    const refused = await one.call('/attempts', { method: 'qris', seen: moved.id });
    expect(refused.error.code).toBe('session_closed');
    await one.ring();
    expect((await shop.pay.getSession(moved.id))!.status).toBe('open');

    await two.ring({ orderId, amount: 1500, replace: true, display: undefined });
    expect(await two.call()).toMatchObject({ idle: true });
  });

  it('starts no code for a sale that the device has not seen', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const [old, sale] = [await till.ring(), await till.ring()];
    const refused = await till.call('/attempts', { method: 'qris', seen: old.id });
    expect(refused.error.code).toBe('session_closed');
    expect((await shop.pay.getSession(sale.id))!.attempts).toEqual([]);
  });

  it('offers no saved method, and opens no staff route', async () => {
    const bank = await openBank();
    const customer = { id: 'c1' };
    const saving = await bank.order({ customer, save: 'forced' }, 'card');
    await saving.hear((bank.says = { ...PAID, savedMethod: { token: 't', label: 'Visa' } }));
    const [saved] = await bank.pay.listSavedMethods('c1');
    const till = await tillAt(bank);
    await till.ring({ customer, methods: undefined });
    expect((await till.call()).methods.map(({ kind }) => kind)).not.toContain('saved');
    expect((await till.call('/attempts', { method: saved.id })).error.code).toBe('unknown_method');
    for (const route of ['overview', 'payments', 'events', 'refund']) {
      expect((await post(bank.pay, `/staff/${route}`, till.token)).status).toBe(403);
    }
    const forged = till.token.replace(
      Buffer.from('till-1').toString('hex'),
      Buffer.from('till-2').toString('hex'),
    );
    await bank.pay.displayToken('till-2');
    expect((await post(bank.pay, '/session', forged)).status).toBe(403);
  });

  it('gets a new code for as long as the sale is open', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const sale = await till.sell();
    for (let codes = 1; codes < 30; codes++) {
      await shop.advance(16 * MINUTE);
      expect((await till.call('/attempts', { method: 'qris' })).attempt.status).toBe('pending');
    }
    expect((await sale.current()).attempts).toHaveLength(30);
  });

  it('needs a name, and a store that can keep it', async () => {
    const shop = await openShop();
    await expect(shop.pay.displayToken(' ')).rejects.toThrow(/name.*must not be empty/);
    await expect(shop.pay.displayToken('a', { rotat: true } as any)).rejects.toThrow(/rotat/);
    const store = new Proxy(shop.store, {
      get: (all, name) => (name === 'announce' ? undefined : (all[name]?.bind?.(all) ?? all[name])),
    });
    const pay = await shop.another({ store });
    const terms = { orderId: 'A', amount: 1000, currency: 'IDR' };
    await expect(pay.createSession({ ...terms, display: 'a' })).rejects.toMatchObject({
      code: 'store_unsupported',
    });
    expect((await pay.createSession(terms)).status).toBe('open');
  });
});

describe('a sale that leaves the screen', () => {
  it.each(['the next sale', 'a clear'])(
    'is paid if its webhook was lost, after %s',
    async (how) => {
      const shop = await openShop();
      const till = await tillAt(shop);
      const sale = await till.sell({ amount: 250000 });
      await shop.sandbox.pay(sale.reference, { webhook: 'drop' });
      await (how === 'a clear' ? shop.pay.clearDisplay('till-1') : till.ring({ amount: 25000 }));
      await shop.settle();
      expect(await sale.current()).toMatchObject({ status: 'paid', cases: [] });
      expect((await till.cashier()).till.paidOffScreen).toMatchObject([
        { id: sale.id, paidAmount: '250000' },
      ]);
    },
  );

  it('is otherwise canceled here and at the provider, and still watched', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const sale = await till.sell();
    await till.ring();
    await shop.settle();
    expect([(await sale.current()).status, shop.sandbox.payment(sale.reference).status]).toEqual([
      'canceled',
      'canceled',
    ]);
    expect(shop.types()).toContain('session.canceled');

    await shop.sandbox.pay(sale.reference, { late: true, webhook: 'drop' });
    await shop.advance(MINUTE, 10 * SECOND);
    expect((await till.cashier()).cases.payments).toMatchObject([
      { id: sale.id, cases: [{ reason: 'after_cancel' }] },
    ]);
  });

  it('is paid by money that comes while its code is being stopped', async () => {
    const bank = await openBank({ cancel: async () => void (bank.says = PAID) });
    const till = await tillAt(bank);
    const sale = await till.sell();
    await till.ring();
    await bank.settle();
    expect(await sale.current()).toMatchObject({ status: 'paid', cases: [] });
  });

  it('does not hold the next one up while the provider hangs', async () => {
    let answer!: () => void;
    const bank = await openBank(
      { cancel: () => new Promise<void>((resolve) => (answer = resolve)) },
      { jobs: 'background' },
    );
    const till = await tillAt(bank);
    const [first, second] = [await till.sell(), await till.sell()];
    expect(await till.call()).toMatchObject({ id: second.id, attempt: { status: 'pending' } });
    await expect(bank.pay.startAttempt(first.id, { method: 'qris' })).rejects.toThrow(
      /has left its display/,
    );
    answer();
    await expect.poll(async () => (await first.current()).status).toBe('canceled');
  });

  it('is canceled after a minute of an outage, and its money is found later', async () => {
    const down = failing('unavailable', 'down');
    const bank = await openBank();
    const till = await tillAt(bank);
    const sale = await till.sell();
    Object.assign(bank.script, { cancel: down, status: down });
    await bank.pay.clearDisplay('till-1');
    await bank.advance(50 * SECOND, 10 * SECOND);
    expect((await sale.current()).status).toBe('open');
    await bank.advance(20 * SECOND, 10 * SECOND);
    expect((await sale.current()).status).toBe('canceled');
    bank.script.status = async () => PAID;
    await bank.advance(10 * MINUTE, MINUTE);
    expect((await sale.current()).cases).toMatchObject([{ reason: 'after_cancel' }]);
  });

  it('stays confirmable by its own id if it showed a sticker, and raises no alarm then', async () => {
    const shop = await openShop(withSticker);
    const till = await tillAt(shop);
    const first = await till.sell({ providers: ['static-qris'], expiresIn: 300 });
    const second = await till.sell({ providers: ['static-qris'] });
    await shop.advance(HOUR, 10 * MINUTE);
    expect(await shop.pay.confirm(first.id)).toMatchObject({ status: 'paid', cases: [] });
    expect((await second.current()).status).toBe('open');
    expect((await till.cashier()).till).toMatchObject({
      sale: { id: second.id },
      paidOffScreen: [],
    });
  });

  it('is news to the cashier if it had expired, and is paid late', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const sale = await till.sell({ expiresIn: 300 });
    await shop.advance(10 * MINUTE, MINUTE);
    await till.ring();
    await shop.sandbox.pay(sale.reference, { late: true });
    await shop.settle();
    expect((await till.cashier()).till.paidOffScreen).toMatchObject([{ id: sale.id }]);
  });
});

describe('the cashier', () => {
  it('is told whether a device shows the sale', async () => {
    const shop = await openShop();
    const till = await tillAt(shop);
    const device = async () => (await till.cashier()).till.device;
    const old = await till.ring();
    const { id } = await till.ring();
    expect(await device()).toBe('awaited');
    shop.jump(5 * SECOND);
    await till.call('/shown', { seen: old.id });
    expect(await device()).toBe('missing');
    await till.call('/shown', { seen: id });
    expect(await device()).toBe('showing');
    shop.jump(21 * SECOND);
    expect(await device()).toBe('missing');
  });

  it('gets the total of this display, for the day or since the shift began', async () => {
    const shop = await openShop();
    const sellAndPay = async (till, amount) => {
      await shop.sandbox.pay((await till.sell({ amount })).reference);
      await shop.advance(MINUTE);
    };
    const day = await tillAt(shop);
    await sellAndPay(day, 10000);
    const shift = await tillAt(shop, 'till-1', { since: '2026-06-01 10:01' });
    await sellAndPay(day, 20000);
    await sellAndPay(await tillAt(shop, 'till-2'), 40000);
    await shop.pay.clearDisplay('till-1');
    expect(await day.cashier()).toMatchObject({
      totals: [{ count: 2, takings: '30000' }],
      till: { previous: { amount: '20000', status: 'paid' }, paidOffScreen: [] },
    });
    shop.jump(20 * HOUR);
    expect((await day.cashier()).totals).toEqual([]);
    expect((await shift.cashier()).totals).toMatchObject([{ count: 1, takings: '20000' }]);
  });
});
