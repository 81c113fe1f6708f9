import assert from 'node:assert/strict';
import { MINUTE, SESSION_LIFE_MS, type Bench, type Cases, type Order } from './bench.js';

/** Asks the adapter itself, since the server passes over a time that cannot be true. */
async function reportedTimes(bench: Bench, { reference }: Order): Promise<number[]> {
  const { provider, sandbox, now } = bench;
  const said: { paidAt?: number }[] = [];
  for (const { url, headers, body } of sandbox.webhooks(reference)) {
    const delivery = {
      method: 'POST',
      url,
      headers: new Headers(headers),
      body: Buffer.from(body),
    };
    said.push(...((await provider.webhook?.(delivery, now)) ?? []));
  }
  const { attempt, hint } = bench.lookUps.at(-1) ?? {};
  if (attempt) said.push(await provider.status(attempt, bench.call, hint));
  return said.flatMap(({ paidAt }) => paidAt ?? []);
}

async function expectAcknowledged({ hooks, sandbox, pay }: Bench, order: Order): Promise<void> {
  const webhook = sandbox.webhooks(order.reference).at(-1);
  if (!webhook || !hooks.isAcknowledgement) return;
  const answer = await pay.fetch(new Request(webhook.url, { ...webhook, method: 'POST' }));
  const message = 'The provider wants another answer to its webhook. Add `acknowledge`.';
  assert.ok(hooks.isAcknowledgement(await answer.json()), message);
}

export const paymentCases: Cases = {
  async pay(bench) {
    const order = await bench.start();
    await bench.pass(MINUTE / 2);
    assert.deepEqual(
      await bench.start(order.id),
      order,
      'Asking again must give the same attempt.',
    );
    assert.equal((await bench.session(order)).status, 'open');
    await bench.payAndExpectPaid(order);
    const refused = bench.sandbox.webhooks().flatMap(({ replies }) => replies.filter(isNot2xx));
    assert.deepEqual(refused, [], 'Every genuine webhook must be acknowledged.');
    await expectAcknowledged(bench, order);
    // Reconciliation reads the same payment again, and must not take it for another.
    await bench.pass(30 * MINUTE);
    await bench.expectPaidOnce(order);
    assert.deepEqual(bench.eventsOf('payment.unconfirmed'), [], 'Nothing may be in doubt.');
  },

  async units(bench) {
    const order = await bench.start();
    const asked = bench.sandbox.payment(order.reference);
    const { currency } = bench.target;
    assert.deepEqual([asked.amount, asked.currency], [Number(bench.amount()), currency]);
    await bench.pass(MINUTE / 2);
    await bench.payAndExpectPaid(order);
    const [received] = (await bench.session(order)).attempt?.payments ?? [];
    assert.deepEqual([received?.amount, received?.currency], [bench.amount(), currency]);
    for (const paidAt of await reportedTimes(bench, order)) {
      assert.ok(Math.abs(paidAt - bench.now) < 2000, 'The time of the payment must be read right.');
    }
  },

  async livemode(bench) {
    assert.equal(bench.provider.livemode, false, 'A simulator’s money is not real.');
  },

  async fail(bench) {
    const order = await bench.start();
    await bench.sandbox.fail(order.reference);
    await bench.pass(MINUTE / 2);
    const { status, attempt } = await bench.session(order);
    const { payableAfterDecline = false } = bench.target;
    assert.deepEqual(
      [status, attempt?.status],
      ['open', payableAfterDecline ? 'pending' : 'failed'],
    );
    const next = await bench.start(order.id);
    assert.equal(next.reference === order.reference, payableAfterDecline);
    await bench.payAndExpectPaid(next, { late: payableAfterDecline });
  },

  async 'declined hold'(bench) {
    const order = await bench.start(await bench.createSession({ capture: 'manual' }));
    await bench.sandbox.fail(order.reference);
    await bench.pass(5 * MINUTE);
    assert.equal((await bench.session(order)).status, 'open');
    assert.deepEqual(bench.eventsOf('session.authorized'), []);
  },

  async expire(bench) {
    const order = await bench.start();
    await bench.sandbox.expire(order.reference);
    await bench.pass(MINUTE / 2);
    const { status, attempt } = await bench.session(order);
    assert.deepEqual([status, attempt?.status], ['open', 'expired']);
    await bench.payAndExpectPaid(await bench.start(order.id));
  },

  async 'session expiry'(bench) {
    const order = await bench.start();
    await bench.pass(SESSION_LIFE_MS + 2 * MINUTE);
    assert.equal((await bench.session(order)).status, 'expired');
    const { status } = bench.sandbox.payment(order.reference);
    assert.notEqual(status, 'pending', 'The payment must not outlive its session.');
  },

  async 'late payment'(bench) {
    const order = await bench.start();
    await bench.pass(SESSION_LIFE_MS + MINUTE);
    await bench.payAndExpectPaid(order, { late: true });
    assert.equal(bench.eventsOf('session.paid')[0]?.late, true);
  },

  async cancel(bench) {
    const order = await bench.start();
    await bench.pay.cancel(order.id);
    await bench.settle();
    assert.equal((await bench.session(order)).status, 'canceled');
    const { status } = bench.sandbox.payment(order.reference);
    assert.notEqual(status, 'pending', 'The payment must be stopped at the provider.');
  },

  async 'payment after cancel'(bench) {
    const order = await bench.start();
    await bench.pay.cancel(order.id);
    await bench.settle();
    await bench.sandbox.pay(order.reference, { late: true });
    await bench.pass(5 * MINUTE);
    assert.equal((await bench.session(order)).status, 'canceled');
    const raised = bench
      .eventsOf('payment.unexpected')
      .map((event) => [event.reason, event.amount]);
    assert.deepEqual(raised, [['after_cancel', bench.amount()]]);
  },

  async 'wrong amount'(bench) {
    const order = await bench.start();
    await bench.sandbox.pay(order.reference, { amount: Number(bench.amount(0.5)) });
    await bench.pass(10 * MINUTE);
    assert.equal((await bench.session(order)).status, 'open');
    const raised = bench
      .eventsOf('payment.unexpected')
      .map((event) => [event.reason, event.amount]);
    assert.deepEqual(raised, [['amount_mismatch', bench.amount(0.5)]]);
  },
};

function isNot2xx(status: number): boolean {
  return status < 200 || status > 299;
}
