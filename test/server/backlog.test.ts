import { sqlite } from 'pay-elements/stores/sqlite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BusyShop } from '../bench/support/busy-shop.mjs';
import { failing, openBank, PAID } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

/** A tenth of the benchmark's allowance and buyers. */
async function busyShop({ abandoned = 200, buyers = 10, store = sqlite(':memory:') } = {}) {
  const shop = await new BusyShop(60, store).open();
  onTestFinished(() => shop.close());
  await shop.abandon(abandoned);
  await shop.seatBuyers(buyers);
  await shop.pass(6 * MINUTE, 5 * SECOND);
  return shop;
}
const unwatched = (calls) => calls.filter(({ orderId }) => orderId.startsWith('left'));

describe('a watching buyer', () => {
  it('is answered in 30 s behind abandoned numbers, which get the rest in turn', async () => {
    const shop = await busyShop();
    const since = shop.now;
    await shop.pass(5 * MINUTE, 5 * SECOND);
    expect(shop.callsSince(since).length).toBeGreaterThan(0.9 * 5 * 40);
    const checked = unwatched(shop.calls).slice(0, 200);
    expect(new Set(checked.map(({ orderId }) => orderId)).size).toBe(checked.length);
    shop.payAll('after a check');
    expect(await shop.slowestWait()).toBeLessThanOrEqual(30);
    expect(shop.busiestMinute).toBeLessThanOrEqual(54);
  });

  it.each(['unavailable', 'rate_limited'])(
    'is answered in 30 s once the provider is no longer %s',
    async (fault) => {
      const shop = await busyShop();
      shop.fault = fault;
      shop.payAll();
      await shop.pass(20 * MINUTE, 10 * SECOND);
      shop.fault = undefined;
      expect(await shop.slowestWait()).toBeLessThanOrEqual(30);
    },
  );

  it.each([
    ['a moment', 10 * SECOND],
    ['an hour', HOUR],
  ])('is answered in 30 s just after a rush of numbers that were left %s ago', async (_, agoMs) => {
    const shop = await new BusyShop(60).open();
    onTestFinished(() => shop.close());
    await shop.abandon(500, agoMs);
    await shop.seatBuyers(5);
    shop.payAll();
    expect(await shop.slowestWait()).toBeLessThanOrEqual(30);
  });

  it('leaves the unwatched a share, and new buyers room, however many watch', async () => {
    const shop = await busyShop({ buyers: 50 });
    const since = shop.now;
    await shop.pass(2 * MINUTE, 5 * SECOND);
    expect(unwatched(shop.callsSince(since)).length).toBeGreaterThanOrEqual(8);
    const { id } = await shop.pay.createSession({ orderId: 'new', amount: 1000, currency: 'IDR' });
    expect((await shop.pay.startAttempt(id, { method: 'va_bca' })).attempt.status).toBe('pending');
  });

  it('is answered on a store, or a wrapper of ours, that has no queues', async () => {
    const store = Object.assign(sqlite(':memory:'), {
      dueQueues: undefined,
      claimQueued: undefined,
    });
    const shop = await busyShop({ store });
    shop.payAll('after a check');
    expect(await shop.slowestWait()).toBeLessThanOrEqual(30);
  });
});

describe('events that wait', () => {
  it('are not read again while their lane is full, and runJobs returns all the same', async () => {
    const shop = await busyShop({ abandoned: 0, buyers: 0 });
    await shop.addEvents('hanging', 300);
    shop.maxMs = 100;
    await expect
      .poll(async () => (await shop.pay.runJobs({ maxMs: 100 }), (await shop.pay.stats()).dueJobs))
      .toBe(300 - 128);
    const load = shop.store.load.bind(shop.store);
    let reads = 0;
    shop.store.load = (id) => (reads++, load(id));
    await shop.pass(3 * SECOND);
    expect(reads).toBe(0);
  });

  it("never keep an order's own check waiting", async () => {
    const bank = await openBank({ limits: { callsPerMinute: 4 } }, { onEvent: undefined });
    const order = await bank.order();
    await order.hear({ status: 'viewed' });
    await bank.advance(HOUR, MINUTE);
    bank.says = PAID;
    await bank.advance(6 * MINUTE, MINUTE);
    expect(await order.status()).toBe('paid');
  });
});

it('adds nothing to a backoff for being told to wait', async () => {
  const bank = await openBank({ refund: failing('rate_limited', 'Wait.', 20 * SECOND) });
  const order = await bank.paidOrder();
  await bank.pay.refund(order.id, { idempotencyKey: 'r1' });
  await bank.advance(45 * MINUTE, 20 * SECOND);
  delete bank.script.refund;
  await bank.advance(40 * SECOND, 20 * SECOND);
  expect(await order.status()).toBe('refunded');
});
