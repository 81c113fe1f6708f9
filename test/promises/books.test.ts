import { writeFileSync } from 'node:fs';
import { startSandbox } from 'pay-elements/sandbox';
import { describe, expect, it, onTestFinished } from 'vitest';
import { root } from '../../scripts/tools.mjs';
import { opened, useBothStores } from '../stores/databases.js';
import { sql } from '../support/postgres.mjs';
import { RELEASES } from '../support/release.mjs';
import { lineOf, moneyIn, openShop, readBooks } from './books/shop.mjs';
import { readFixture } from './fixtures.mjs';
import { entriesOf } from './surface/sources.mjs';

const entries = new Map<string, any>(entriesOf(root));
const load = (entry: string) =>
  import(entries.get(entry).default.replace(/^\.\/dist(.*)\.js$/, '../../src$1.ts'));

const flags = (...names: string[]) => names.map((name) => `"${name}":true`);
const values = (field: string, ...all: string[]) => all.map((value) => `"${field}":"${value}"`);

/** What the stored documents must have between them, in any format and in each. */
const MARKS = {
  any: [
    ...values('status', 'open', 'authorized', 'paid', 'saved', 'expired', 'canceled', 'refunded'),
    ...values('status', 'reversed', 'pending', 'failed', 'succeeded'),
    ...values('kind', 'check', 'cancel', 'capture', 'refund', 'deliver'),
    ...values('sent', 'no', 'unsure', 'yes'),
    ...values('unexpected', 'duplicate', 'amount_mismatch', 'after_cancel'),
    ...['"cues":[{', '"lease":{', '"lastError"'],
  ],
  1: [
    ...flags('inDoubt', 'held', 'takenBack', 'viewed', 'refused', 'stopped'),
    ...values('status', 'creating'),
    ...values('stage', 'widget'),
  ],
  2: [
    ...values('state', 'charging', 'widget', 'payable', 'held', 'paid', 'saved', 'refunded'),
    ...values('state', 'reversed', 'stopping', 'stopped', 'refused'),
    ...['"history":["unconfirmed"]', '"details":{"type":"payment.unconfirmed"', '"doubt":{'],
  ],
};

const stores = useBothStores();
const cases = RELEASES.flatMap((release) => stores.map((store) => ({ release, ...store })));

describe.each<any>(cases)('what $release stored in $name', ({ release, name, create, storeAt }) => {
  const notesOf = (fixture: string) =>
    JSON.parse(readFixture(release, `${fixture}.json.gz`).toString());
  const released = notesOf('books');
  const { sessions, orders, timelines, methods } = released.books;

  async function restored(fixture = 'books') {
    const where = await create();
    if (name === 'SQLite') writeFileSync(where, readFixture(release, `${fixture}.sqlite.gz`));
    else await sql(where, readFixture(release, `${fixture}.sql.gz`).toString());
    return storeAt(where);
  }

  /** The adapters get the answers that the release got, where they ask what it asked. */
  async function reopen(fixture = 'books') {
    const { world, answers } = notesOf(fixture);
    const sandbox = await startSandbox({ clock: () => world.now });
    const [events, sent]: any[][] = [[], []];
    async function fetch(input, init) {
      const request = new Request(input, init);
      sent.push([request.url, ...request.headers.values(), await request.clone().text()].join());
      const { status, body } = answers[lineOf(request)] ?? {};
      const headers = { 'content-type': 'application/json' };
      return status ? new Response(body, { status, headers }) : sandbox.fetch(request);
    }
    const store = await restored(fixture);
    const onEvent = (event) => events.push(event);
    const shop = await openShop(load, { store, sandbox, fetch, world, onEvent });
    onTestFinished(async () => void (await Promise.all([shop.pay.close(), sandbox.close()])));
    return {
      ...shop,
      store,
      world,
      events,
      sent,
      read: () => readBooks(shop.pay, released.tokens),
    };
  }

  it('has every state and every kind of job', async () => {
    const stored = await (await opened(await restored())).list!('all', '', 100);
    const documents = stored.map(({ document }) => document).join();
    const marks = [...MARKS.any, ...MARKS[JSON.parse(stored[0].document).format ?? 1]];
    expect(marks.filter((mark) => !documents.includes(mark))).toEqual([]);
    const waiting = timelines['many-sessions'].filter(({ status }) =>
      /waiting|failing/.test(status),
    );
    expect(new Set(waiting.map(({ sessionId }) => sessionId)).size).toBe(3);
  });

  it('reads as the same sessions, views, timelines, failed events and saved methods', async () => {
    const { failedEvents, ...books } = released.books;
    const today = await (await reopen()).read();
    expect(today).toMatchObject(books);
    for (const [id, { nextTryAt, ...failed }] of Object.entries<any>(failedEvents)) {
      expect(today.failedEvents[id]).toMatchObject(failed);
    }
  });

  it('has all of it found, and in books that agree with the sessions, once it is indexed', async () => {
    const { pay, read } = await reopen();
    const period = { from: '2020-01-01', to: '2030-01-01' };
    expect(await pay.listSessions()).toMatchObject({ complete: false });
    expect(await pay.report(period)).toMatchObject({ complete: false });
    await expect(pay.exportCsv(period)).rejects.toMatchObject({ code: 'index_incomplete' });
    // It indexes, and runs no job.
    await pay.prune({ olderThanDays: 36_500 });
    expect((await read()).sessions).toMatchObject(sessions);
    const { sessions: listed, complete } = await pay.listSessions({ limit: 200 });
    expect([complete, listed.map(({ id }) => id).sort()]).toEqual([
      true,
      Object.keys(sessions).sort(),
    ]);
    for (const { id, orderId, attempt } of listed) {
      for (const q of [orderId, attempt?.reference ?? id]) {
        expect((await pay.listSessions({ q })).sessions.map((each) => each.id)).toContain(id);
      }
    }
    const sum = (amounts) => amounts.reduce((all, each) => all + Number(each), 0);
    const { totals } = await pay.report(period);
    const payments = listed.flatMap(({ attempts }) => attempts.flatMap((each) => each.payments));
    expect(
      ['takings', 'refunds', 'unexpected'].map((name) => sum(totals.map((each) => each[name]))),
    ).toEqual([
      sum(listed.map(({ paidAt, amount }) => (paidAt ? amount : 0))),
      sum(listed.map(({ refundedAmount }) => refundedAmount)),
      sum(payments.map(({ unexpected, amount }) => (unexpected ? amount : 0))),
    ]);
  });

  it('has a case for its stray and reversed money, which prune keeps', async () => {
    const { pay, world } = await reopen();
    world.now += 2 * 86_400_000;
    // Indexing is no change, so what was finished then is as old as it was.
    const finished = await (await opened(await restored())).prune(world.now - 86_400_000);
    expect(await pay.prune({ olderThanDays: 1 })).toBeGreaterThanOrEqual(Math.min(1, finished));
    const { sessions: open } = await pay.listSessions({ hasCases: true });
    const kinds = open.flatMap(({ cases }) =>
      cases.map(({ type, reason }) => (type === 'unexpected' ? reason : type)),
    );
    expect(kinds).toEqual(
      expect.arrayContaining(['duplicate', 'amount_mismatch', 'after_cancel', 'reversal']),
    );
    const { id, cases } = open.find((each) => each.cases[0].reason === 'after_cancel');
    expect((await pay.confirm(id, { caseId: cases[0].id })).status).toBe('paid');
  });

  it('gives a repeated order its old session and token', async () => {
    const { pay } = await reopen();
    for (const orderId of ['pending', 'no-attempt', 'event-waiting']) {
      const { id, token } = await pay.createSession({ orderId, amount: 150000, currency: 'IDR' });
      expect([id, token]).toEqual([orders[orderId], released.tokens[orders[orderId]]]);
    }
  });

  it('runs its jobs to the same end, and sends no refund or charge twice', async () => {
    const { advance, read, world, errors } = await reopen();
    await advance(10);
    expect(moneyIn(await read())).toEqual(released.moneyLater);
    expect(world.payments).toEqual(released.paymentsLater);
    expect(errors).toEqual([]);
  });

  it('delivers each waiting event once, in order, with its old id and content', async () => {
    const { advance, events, pay } = await reopen();
    await advance(10);
    const stored = Object.values<any[]>(timelines)
      .flat()
      .filter(({ kind }) => kind === 'event');
    const waiting = stored.filter(({ status }) => status !== 'delivered').map(({ id }) => id);
    const isStored = ({ id }) => stored.some((entry) => entry.id === id);
    expect(
      events
        .filter(isStored)
        .map(({ id }) => id)
        .sort(),
    ).toEqual(waiting.toSorted());
    // The first release kept quiet about such money. The next test is about that.
    const isAlarm = ({ type }) => type === 'payment.unconfirmed';
    const told = released.events.some(isAlarm) ? events : events.filter((each) => !isAlarm(each));
    for (const id of Object.keys(sessions)) {
      const of = (all: any[]) => all.filter((event) => event.session.id === id);
      expect(of(events).filter(isStored)).toMatchObject(of(released.events).filter(isStored));
      expect(of(told).map(({ type }) => type)).toEqual(of(released.events).map(({ type }) => type));
    }
    expect(await pay.listFailedEvents()).toEqual([]);
  });

  it('tells the shop once of money that was claimed, and counts it when it shows', async () => {
    const { advance, events, pay, world } = await reopen();
    const { id, attempt } = sessions[orders.claimed];
    const told = () => events.filter(({ session }) => session.id === id).map(({ type }) => type);
    await advance(10);
    expect(told()).toEqual(['payment.unconfirmed']);
    expect((await pay.getView(id)).checking).toBe(true);
    world.payments[attempt.reference].status = 'paid';
    await advance(20);
    expect(told()).toEqual(['payment.unconfirmed', 'session.paid']);
  });

  it('delivers at once what a process with no handler left, however long it has waited', async () => {
    const { advance, events, errors, pay } = await reopen('parked');
    await advance(0);
    const byOrder = (all: any[]) =>
      all.toSorted((a, b) => a.session.orderId.localeCompare(b.session.orderId));
    expect(events).toHaveLength(9);
    expect(byOrder(events)).toMatchObject(byOrder(notesOf('parked').events));
    expect([errors, await pay.listFailedEvents()]).toEqual([[], []]);
  });

  it('replays a failed event by its old id', async () => {
    const { pay, events } = await reopen();
    const { id } = timelines['events-failing'].find(({ status }) => status === 'failing');
    expect(await pay.replayEvent(id)).toEqual({ delivered: true });
    expect(events[0].id).toBe(id);
  });

  it('takes a webhook for an old attempt, captures old holds, and knows an old refund', async () => {
    const { pay, notify, world } = await reopen();
    const { id, amount, currency, attempt } = sessions[orders.pending];
    await notify({
      reference: attempt.reference,
      status: 'paid',
      amount,
      currency,
      confirmed: true,
    });
    expect((await pay.getSession(id)).status).toBe('paid');
    for (const order of ['hold', 'gopay-hold']) {
      expect((await pay.capture(orders[order])).status).toBe('paid');
    }

    const before = sessions[orders['partly-refunded']];
    const again = await pay.refund(before.id, {
      idempotencyKey: 'part',
      amount: 50000,
      reason: 'Returned',
    });
    expect(again).toMatchObject({ refund: before.refunds[0], refundedAmount: '50000' });
    expect(Object.values(world.payments[before.attempt.reference].refunds)).toEqual([1]);
  });

  it('charges a saved method with its old token and data', async () => {
    const { pay, world } = await reopen();
    const [{ id, customerId }] = methods['bank-customer'];
    const order = {
      orderId: 'renewal',
      amount: 99000,
      currency: 'IDR',
      customer: { id: customerId },
    };
    const { status, attempt } = await pay.chargeSavedMethod(id, order);
    const { savedMethod } = world.payments[sessions[orders.saved].attempt.reference];
    expect([status, world.payments[attempt.reference].charged]).toEqual(['paid', savedMethod]);
  });

  it.each(['xendit-customer', 'gopay-customer'])('sends the token of %s', async (customerId) => {
    const { pay, store, sent } = await reopen();
    const [{ id, document }] = await store.listMethods(customerId);
    // Today's simulator never issued the token, so what it answers does not matter.
    await pay.removeSavedMethod(customerId, id).catch(() => undefined);
    expect(sent.join()).toContain(JSON.parse(document).token);
  });
});
