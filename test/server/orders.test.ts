import { describe, expect, it } from 'vitest';
import { failing, MONEY, openBank, PAID } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

const inAnHour = { expiresIn: 3600 };
const story = ({ events }) =>
  events.map((event) => event.reason ?? (event.late ? 'late' : event.type));

describe('an order’s events', () => {
  it('come in order across its sessions, each with its session as it stood', async () => {
    const down = () => Promise.reject(new Error('Down.'));
    const bank = await openBank({}, { onEvent: down });
    const first = await bank.order({ ...inAnHour, description: 'First', customer: { id: 'c' } });
    await bank.advance(2 * HOUR, 10 * MINUTE);
    const second = await bank.order({ orderId: first.orderId }, 'qris');
    await second.hear(PAID);
    await bank.pay.refund(second.id, { idempotencyKey: 'a' });
    const last = JSON.parse(JSON.stringify(await second.current()));
    expect(await bank.pay.listFailedEvents()).toMatchObject([
      { type: 'session.expired', lastError: 'Down.' },
    ]);

    await bank.restart({ onEvent: (event) => bank.events.push(event) });
    await bank.advance(HOUR);
    expect(
      bank.events.map(({ session }) => [session.id, session.status, session.description]),
    ).toEqual([
      [first.id, 'expired', 'First'],
      [second.id, 'paid', undefined],
      [second.id, 'refunded', undefined],
    ]);
    expect(bank.events[2].session).toStrictEqual(last);
  });

  it('wait as long as the handler asks', async () => {
    let tries = 0;
    const onEvent = () =>
      Promise.reject(Object.assign(new Error(`${++tries}`), { retryAfterMs: 2 * MINUTE }));
    const bank = await openBank({}, { onEvent });
    await (await bank.order()).hear(PAID);
    await bank.advance(3 * MINUTE, 10 * SECOND);
    expect(tries).toBe(2);
  });

  it('are not held up by a process with no handler, which says that they wait', async () => {
    const bank = await openBank({}, { onEvent: undefined });
    for (const order of [await bank.order(), await bank.order()]) await order.hear(PAID);
    await bank.advance(6 * 24 * HOUR, 12 * HOUR);
    expect(await bank.pay.listFailedEvents()).toMatchObject(
      Array(2).fill({ type: 'session.paid', failures: 0 }),
    );
    expect(bank.logs).toHaveLength(1);
    const worker = await bank.another({ onEvent: (event) => bank.events.push(event) });
    await worker.runJobs();
    expect(bank.types()).toEqual(['session.paid', 'session.paid']);
    expect(await bank.pay.listFailedEvents()).toEqual([]);
  });

  it('are dropped, and said to be, each after a week with no handler', async () => {
    const bank = await openBank({}, { onEvent: undefined });
    const order = await bank.order({ expiresIn: 30 * 86400 });
    await order.hear({ status: 'failed' });
    await bank.advance(3 * 24 * HOUR);
    await order.hear(PAID);
    await bank.advance(4 * 24 * HOUR);
    const lines = (await bank.pay.timeline(order.orderId)).filter(({ kind }) => kind === 'event');
    expect(lines.map(({ status }) => status)).toEqual(['dropped', 'waiting']);
    expect(bank.logged(/event dropped/)).toMatchObject([{ eventId: lines[0].id }]);
    expect(await bank.pay.replayEvent(lines[0].id)).toEqual({ delivered: false });
  });
});

describe('expiry', () => {
  it('asks the provider a last time, and tells of no expiry if the buyer has paid', async () => {
    const bank = await openBank();
    const order = await bank.order(inAnHour);
    await bank.advance(HOUR - SECOND);
    bank.says = PAID;
    bank.jump(SECOND);
    expect(await order.status()).toBe('expired');
    // However long the jobs take to run.
    await bank.advance(HOUR);
    expect(story(bank)).toEqual(['session.paid']);
  });

  it('tells at once when the provider has answered, and within a minute when it is down', async () => {
    const bank = await openBank();
    await bank.order(inAnHour);
    await bank.order(inAnHour, null);
    await bank.order({ expiresIn: 7200 });
    await bank.advance(HOUR);
    expect(bank.events).toHaveLength(2);
    bank.says = failing('unavailable', 'Down.');
    await bank.advance(HOUR);
    await bank.advance(MINUTE - SECOND);
    expect(bank.events).toHaveLength(2);
    await bank.advance(SECOND);
    expect(bank.types()).toEqual(Array(3).fill('session.expired'));
  });

  it.each([
    [29, ['payment.unconfirmed', 'session.paid']],
    [30, ['payment.unconfirmed', 'session.expired', 'session.paid']],
  ])(
    'waits half an hour on claimed money: the provider is back after %i minutes',
    async (minutes, told) => {
      const bank = await openBank();
      const order = await bank.order(inAnHour);
      await bank.advance(55 * MINUTE);
      bank.says = failing('unavailable', 'Down.');
      await order.cue();
      await bank.advance(5 * MINUTE, MINUTE);
      expect(await order.view()).toMatchObject({
        status: 'open',
        checking: true,
        attempt: { status: 'expired' },
      });
      await bank.advance(minutes * MINUTE, MINUTE);
      await bank.advance(minutes === 30 ? MINUTE : 0);
      bank.says = PAID;
      await order.cue();
      expect(bank.types()).toEqual(told);
      expect(bank.events.at(-1).late).toBe(false);
    },
  );

  it('starts no attempt past its time, while it waits for a claim to be looked at', async () => {
    const bank = await openBank();
    const order = await bank.order(inAnHour);
    await bank.post({ ...PAID, reference: order.reference });
    bank.jump(HOUR);
    await expect(order.pick('qris')).rejects.toMatchObject({ code: 'outcome_unknown' });
  });

  it.each([
    [
      'cancels it',
      (bank, order) => bank.pay.cancel(order.id),
      ['session.expired', 'session.canceled'],
    ],
    [
      'starts it again',
      async (bank, order) => (await bank.order(order.terms)).hear(PAID),
      ['session.expired', 'session.paid'],
    ],
  ])('is told first when the shop %s meanwhile', async (_, act, told) => {
    const bank = await openBank();
    const order = await bank.order(inAnHour);
    bank.jump(HOUR);
    await act(bank, order);
    await bank.advance(HOUR);
    expect(bank.types()).toEqual(told);
  });

  it.each([
    ['a second before it', -SECOND, false],
    ['at it', 0, true],
    ['at no stated time', undefined, true],
    ['in 1970', -Date.parse('2026-06-01T04:00:00Z') + 1, true],
  ])('makes money late by when it was paid: %s', async (_, offset, late) => {
    const bank = await openBank();
    const order = await bank.order(inAnHour);
    const paidAt = offset === undefined ? undefined : bank.now() + HOUR + offset;
    await bank.advance(2 * HOUR);
    await order.hear({ ...PAID, paidAt });
    expect(bank.events).toMatchObject([
      { type: 'session.expired' },
      { type: 'session.paid', late },
    ]);
    const shown = new Date(paidAt! > 1 ? paidAt! : bank.now()).toISOString();
    expect((await order.view()).receipt).toEqual({ paidAt: shown, reference: order.reference });
  });

  it('does not ask about an attempt that has been canceled at the provider', async () => {
    const bank = await openBank();
    const order = await bank.order({ expiresIn: 3600 });
    await order.hear({ status: 'failed' });
    await bank.advance(HOUR - SECOND);
    const asked = bank.calls('status').length;
    await bank.advance(SECOND);
    expect([bank.types().at(-1), bank.calls('status').length]).toEqual(['session.expired', asked]);
  });
});

describe('starting an order again', () => {
  it('keeps corrected details, and those that the repeat leaves out', async () => {
    const bank = await openBank();
    const customer = { name: 'Sari', email: 'sari@gmial.example' };
    const order = await bank.order({
      customer,
      metadata: { to: 'old' },
      description: 'Old',
      returnUrl: 'http://127.0.0.1/a',
    });
    const { version } = await order.view();
    const repeat = { orderId: order.orderId, ...MONEY, save: 'disabled' as const };
    const corrected = {
      customer: { email: 'sari@gmail.example' },
      metadata: { to: 'new' },
      description: 'New',
    };
    await bank.pay.createSession({ ...repeat, ...corrected });
    await bank.pay.createSession(repeat);
    expect((await order.view()).version).toBeGreaterThan(version);
    await order.hear(PAID);
    const kept = {
      ...corrected,
      customer: { ...customer, ...corrected.customer },
      returnUrl: 'http://127.0.0.1/a',
    };
    expect(bank.events[0].session).toMatchObject(kept);
    expect(await bank.pay.createSession({ ...repeat, metadata: { to: 'too late' } })).toMatchObject(
      kept,
    );
  });

  it.each([
    ['amount', { amount: 1000 }],
    ['currency', { currency: 'JPY' }],
    ['customer.id', { customer: { id: 'other' } }],
    ['items', { items: [{ name: 'Tea', price: 150000 }] }],
    ['capture', { capture: 'manual' }],
    ['save', { save: 'optional' }],
    ['methods', { methods: ['qris'] }],
  ])('refuses another %s while the session is open', async (name, change) => {
    const bank = await openBank();
    const { terms } = await bank.order({ customer: { id: 'c' } }, null);
    await expect(bank.pay.createSession({ ...terms, ...change } as any)).rejects.toMatchObject({
      code: 'order_conflict',
      message: expect.stringContaining(`another ${name}.`),
    });
  });

  it.each([
    ['another cart', { items: [{ name: 'Tea', price: 150000 }] }, ['amount_mismatch']],
    ['another customer', { customer: { id: 'other' } }, ['amount_mismatch']],
    [
      'other ways to pay',
      { methods: ['card'], capture: 'manual', save: 'optional' },
      ['session.canceled', 'late'],
    ],
  ])('and then late money for the old session, with %s', async (_, change, told) => {
    const bank = await openBank();
    const old = await bank.order({ ...inAnHour, customer: { id: 'c' }, metadata: { to: 'old' } });
    await bank.advance(HOUR);
    await bank.order({ ...old.terms, ...change, metadata: { to: 'new' } }, null);
    await old.hear(PAID);
    expect(story(bank).slice(1)).toEqual(told);
    if (told.includes('late')) expect(bank.events.at(-1).session.metadata).toEqual({ to: 'new' });
  });
});

describe('a closed session’s token', () => {
  it('shows its status but no methods, and calls no provider once the checks have ended', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await bank.advance(3 * 24 * HOUR, 12 * HOUR);
    const checks = bank.calls('status').length;
    expect(await (await order.refresh()).json()).toMatchObject({ status: 'paid', methods: [] });
    expect(bank.calls('status')).toHaveLength(checks);
  });
});

describe("jobs: 'inline'", () => {
  it('finishes the work of every call before it answers', async () => {
    const bank = await openBank({}, { jobs: 'inline' });
    const { pay } = bank;
    const after = async (call: Promise<unknown>) => {
      await call.catch(() => undefined);
      return bank.events.splice(0).map(({ type }) => type);
    };
    expect(await after(pay.cancel((await bank.order()).id))).toEqual(['session.canceled']);
    const held = await bank.order({ capture: 'manual' }, 'card');
    await held.hear({ ...PAID, status: 'authorized' });
    expect(await after(pay.capture(held.id))).toEqual(['session.authorized', 'session.paid']);
    expect(await after(pay.refund(held.id, { idempotencyKey: 'a' }))).toEqual(['session.refunded']);
    const lapsed = await bank.order(inAnHour);
    bank.jump(HOUR);
    expect(await after(pay.getSession(lapsed.id))).toEqual(['session.expired']);
    bank.script.create = failing('refused', 'No.');
    expect(await after(bank.order())).toEqual(['attempt.failed']);
  });

  it('lets a handler call the server about its own order', async () => {
    const heard: string[] = [];
    async function onEvent({ type, session }) {
      if (type === 'session.paid') await bank.pay.refund(session.id, { idempotencyKey: 'a' });
      heard.push(type);
    }
    const bank = await openBank({}, { jobs: 'inline', onEvent });
    const { reference } = await bank.order();
    await bank.post({ ...PAID, reference, confirmed: true });
    expect(heard).toEqual(['session.paid', 'session.refunded']);
  });
});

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
    expect(story(bank)).toEqual(['session.canceled', 'late', 'duplicate']);
    expect(bank.events[1].session.metadata).toEqual({ to: 'newest' });
  });

  it('is paid only at its newest price', async () => {
    const { bank, first, third } = await startedThrice({ amount: 200000 });
    await first.hear(PAID);
    expect(story(bank)).toEqual(['amount_mismatch']);
    const conflict = bank.pay.createSession({ ...third.terms, amount: 1, methods: ['qris'] });
    await expect(conflict).rejects.toThrow('another amount, methods. Pass replace: true');
    expect(
      (await bank.pay.timeline(third.orderId)).filter(({ kind }) => kind === 'webhook'),
    ).toHaveLength(1);
  });
});
