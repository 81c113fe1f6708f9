import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { midtrans } from 'pay-elements/providers/midtrans';
import { sqlite } from 'pay-elements/stores/sqlite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openBank } from '../support/bank.js';
import { HOUR, MINUTE, openShop, SECOND } from '../support/shop.js';

function gate() {
  let open!: () => void;
  const passed = new Promise<void>((resolve) => (open = resolve));
  return { open, passed };
}

function databaseFile() {
  const folder = mkdtempSync(join(tmpdir(), 'pay-jobs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'pay.db');
}

describe('reconciliation', () => {
  it('makes one call for many refreshes, and none again within ten seconds', async () => {
    const shop = await openShop();
    shop.sandbox.dropWebhooks();
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await Promise.all(Array.from({ length: 30 }, buyer.refresh));
    expect(shop.calls(/status/)).toBe(1);

    await shop.sandbox.pay(await buyer.reference());
    await shop.advance(9 * SECOND);
    expect((await buyer.refresh()).status).toBe('open');
    await shop.advance(SECOND);
    expect(shop.calls(/status/)).toBe(2);
    expect((await buyer.view()).status).toBe('paid');
  });

  it('answers every waiting refresh with what the one call found', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.settle();
    await shop.sandbox.pay(await buyer.reference(), { webhook: 'drop' });
    const views = await Promise.all(Array.from({ length: 5 }, buyer.refresh));
    expect(views.map(({ status }) => status)).toEqual(Array(5).fill('paid'));
  });

  it('honours Retry-After for every attempt of that provider', async () => {
    const shop = await openShop();
    shop.sandbox.dropWebhooks();
    const [first, second] = [await shop.buyer(), await shop.buyer()];
    await first.pick('qris');
    await second.pick('qris');
    shop.sandbox.failNext('midtrans', 'rate_limited', { retryAfterSeconds: 120 });
    await first.refresh();
    await shop.sandbox.pay(await second.reference());
    await shop.advance(119 * SECOND, 7 * SECOND);
    await second.refresh();
    expect(shop.calls(/status/)).toBe(1);
    await shop.advance(2 * MINUTE, 10 * SECOND);
    expect((await second.current()).status).toBe('paid');
  });

  it('keeps within a provider’s calls a minute', async () => {
    const shop = await openShop((sandbox) => ({
      providers: [{ ...midtrans(sandbox.midtrans), limits: { callsPerMinute: 9 } }],
    }));
    shop.sandbox.dropWebhooks();
    for (let i = 0; i < 4; i++) await (await shop.buyer()).pick('qris');
    await shop.advance(59 * SECOND, SECOND);
    expect(shop.sandbox.calls).toHaveLength(6);
    expect((await (await shop.buyer()).pick('qris')).attempt.status).toBe('pending');
  });

  it('backs off, stops in the end, and can then be pruned', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer({ expiresIn: 900 });
    await buyer.pick('qris');
    await shop.advance(HOUR, 10 * SECOND);
    expect(await shop.pay.prune({ olderThanDays: 0 })).toBe(0);
    await shop.advance(30 * HOUR, HOUR);
    const calls = shop.calls(/status/);
    expect(calls).toBeLessThan(60);
    await shop.advance(48 * HOUR, HOUR);
    expect(shop.calls(/status/)).toBe(calls);
    expect(await shop.pay.prune({ olderThanDays: 30 })).toBe(0);
    expect(await shop.pay.prune({ olderThanDays: 1 })).toBe(1);
    expect((await buyer.view()).error.code).toBe('invalid_token');
  });

  it('retries the cancel of a replaced attempt', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer();
    await buyer.pick('va_bca');
    const replaced = await buyer.reference();
    shop.sandbox.failNext('midtrans', 'down', { times: 3, match: /cancel|expire/ });
    await buyer.pick('qris');
    await shop.settle();
    expect(shop.sandbox.payment(replaced).status).toBe('pending');
    await shop.advance(MINUTE, SECOND);
    expect(shop.sandbox.payment(replaced).status).not.toBe('pending');
  });
});

describe('events', () => {
  it('retries with one id and in order, while other sessions go on', async () => {
    let broken = true;
    const seen: any[] = [];
    const shop = await openShop({
      onEvent: ({ id, type, session }) => {
        seen.push({ id, type, orderId: session.orderId });
        if (broken && session.orderId === 'A')
          throw new Error(`No stock for ${session.customer!.email}`);
      },
    });
    const stuck = await shop.buyer({ orderId: 'A', customer: { email: 'buyer@example.com' } });
    await stuck.pick('qris');
    await shop.sandbox.pay(await stuck.reference());
    await shop.settle();
    await shop.pay.refund(stuck.id, { idempotencyKey: 'r' });
    await shop.pay.cancel((await shop.buyer({ orderId: 'B' })).id);
    await shop.advance(MINUTE, SECOND);

    const tries = seen.filter(({ orderId }) => orderId === 'A');
    expect(tries).toEqual(Array(6).fill({ id: tries[0].id, type: 'session.paid', orderId: 'A' }));
    expect(seen.filter(({ orderId }) => orderId === 'B')).toHaveLength(1);
    expect(await shop.pay.listFailedEvents()).toMatchObject([
      { id: tries[0].id, failures: 6, lastError: 'No stock for [hidden]' },
    ]);

    broken = false;
    await shop.pay.replayEvent(tries[0].id);
    await shop.settle();
    expect(seen.slice(-2).map(({ type }) => type)).toEqual(['session.paid', 'session.refunded']);
    expect(await shop.pay.listFailedEvents()).toEqual([]);
    expect(await shop.pay.replayEvent(tries[0].id)).toEqual({ delivered: true });
    await expect(shop.pay.replayEvent('evt_none')).rejects.toMatchObject({
      code: 'event_not_found',
    });
    const kinds = (await shop.pay.timeline('A')).map(({ kind }) => kind);
    expect(new Set(kinds)).toEqual(
      new Set(['session', 'attempt', 'webhook', 'payment', 'refund', 'event']),
    );
  });

  it('is not held up by a handler that hangs', async () => {
    const hang = gate();
    const paid: string[] = [];
    const shop = await openShop({
      onEvent: ({ type, session }) =>
        type === 'session.paid' ? paid.push(session.id) : hang.passed,
    });
    await shop.pay.cancel((await shop.buyer()).id);
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.sandbox.pay(await buyer.reference());
    const running = shop.pay.runJobs();
    await expect.poll(() => paid).toEqual([buyer.id]);
    hang.open();
    await running;
  });

  it('counts a handler that never ends as failed', async () => {
    const shop = await openShop({ onEvent: () => gate().passed, limits: { eventTimeoutMs: 20 } });
    await shop.pay.cancel((await shop.buyer()).id);
    await shop.settle();
    expect((await shop.pay.listFailedEvents())[0].lastError).toMatch(/did not finish/);
  });

  it('lets a handler call the server', async () => {
    const shop = await openShop({
      jobs: 'background',
      onEvent: ({ type, session }) =>
        type === 'session.paid' && shop.pay.refund(session.id, { idempotencyKey: 'r' }),
    });
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.sandbox.pay(await buyer.reference());
    await expect.poll(async () => (await buyer.current()).status).toBe('refunded');
  });

  it('finishes a webhook’s work before answering in inline mode', async () => {
    const shop = await openShop({ jobs: 'inline' });
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.sandbox.pay(await buyer.reference());
    expect(shop.types()).toEqual(['session.paid']);
  });
});

describe('stopping and starting', () => {
  it('leaves events for a process that has a handler, and drops them after a week', async () => {
    const path = databaseFile();
    const script = await openShop({ store: sqlite(path), onEvent: undefined });
    const shop = await openShop({ store: sqlite(path) });
    await script.pay.cancel((await script.buyer()).id);
    await script.settle();
    await shop.advance(SECOND);
    expect(shop.types()).toEqual(['session.canceled']);

    const { id, orderId } = await script.buyer();
    await script.pay.cancel(id);
    const status = async () => (await script.pay.timeline(orderId)).at(-1)!.status;
    await script.advance(6 * 24 * HOUR, 12 * HOUR);
    expect(await status()).toBe('waiting');
    await script.advance(3 * 24 * HOUR, 12 * HOUR);
    expect(await status()).toBe('dropped');
  });

  it('waits for a running handler, and refuses new requests meanwhile', async () => {
    const path = databaseFile();
    const slow = gate();
    const shop = await openShop({
      jobs: 'background',
      store: sqlite(path),
      onEvent: () => slow.passed,
    });
    const buyer = await shop.buyer();
    await shop.pay.cancel(buyer.id);
    const closing = shop.pay.close();
    expect((await buyer.request('GET', '/session')).status).toBe(503);
    slow.open();
    await closing;

    const next = await openShop({ store: sqlite(path) });
    expect((await next.pay.timeline(buyer.orderId)).at(-1)!.summary).toMatch(/delivered at/);
  });

  it('confirms after a restart a webhook that was only acknowledged', async () => {
    const path = databaseFile();
    const shop = await openShop({ store: sqlite(path) });
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.sandbox.pay(await buyer.reference());
    await shop.sandbox.idle();
    await shop.pay.close();
    expect(shop.events).toEqual([]);

    const next = await openShop({
      store: sqlite(path),
      providers: [midtrans(shop.sandbox.midtrans)],
    });
    await next.pay.runJobs();
    expect(next.types()).toEqual(['session.paid']);
  });

  it('does not acknowledge a webhook that it could not store', async () => {
    const store = sqlite(':memory:');
    const shop = await openShop({ store });
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.settle();
    store.save = () => Promise.reject(new Error('disk full'));
    await shop.sandbox.pay(await buyer.reference());
    expect(shop.sandbox.webhooks().at(-1)!.replies).toEqual([503]);
  });
});

it('refuses a limit that is no number, and does not resolve with nothing done', async () => {
  const { pay } = await openBank();
  await expect(pay.runJobs({ maxMs: NaN })).rejects.toThrow('runJobs: maxMs: must be a number');
  await expect(pay.listFailedEvents({ limit: 'all' as any })).rejects.toThrow(/limit: must be/);
  expect(await pay.runJobs({ maxMs: null as any })).toEqual({ ran: 0 });
});
