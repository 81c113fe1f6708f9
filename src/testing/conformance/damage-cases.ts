import assert from 'node:assert/strict';
import type { Outcome } from '../../contract/provider.js';
import { FIRST_CHECK_MS, MINUTE, type Bench, type Cases, type Order } from './bench.js';
import { damagesTo, inflict, onLookUps, type Damage } from './damages.js';
import type { LookUp } from './wire.js';

/** Few enough for a provider's rate limit to leave each order its look-ups. */
const ORDERS_AT_ONCE = 16;

/** Look-ups of one order, each with the bodies of its replies. */
type Sample = { lookUp: LookUp; bodies: unknown[] }[];

function repeat(bench: Bench, { attempt, hint }: LookUp): Promise<Outcome> {
  return bench.lookUp(structuredClone(attempt), bench.call, hint);
}

async function sampleOf(bench: Bench, lookUps: (LookUp | undefined)[]): Promise<Sample> {
  const sample: Sample = [];
  for (const lookUp of lookUps.filter((each) => each !== undefined)) {
    const bodies: unknown[] = [];
    bench.tamper = onLookUps((_, __, body, reply) => (bodies.push(body), reply));
    await repeat(bench, lookUp);
    bench.tamper = undefined;
    sample.push({ lookUp, bodies });
  }
  assert.ok(sample.length > 0, 'The server must ask for the status.');
  return sample;
}

async function unpaidSample(bench: Bench): Promise<{ order: Order; sample: Sample }> {
  const order = await bench.start();
  const lookUp = (): LookUp | undefined =>
    bench.lookUps.findLast(({ attempt }) => attempt.reference === order.reference);
  // No longer than needed, since a wallet's push can be paid for less than a minute.
  await bench.pass(FIRST_CHECK_MS / 2, MINUTE);
  if (!lookUp()) await bench.pass(FIRST_CHECK_MS / 2, MINUTE);
  return { order, sample: await sampleOf(bench, [lookUp()]) };
}

/** Both the routine look-up of a paid order, and the first that follows its webhook. */
async function samples(bench: Bench): Promise<{ unpaid: Sample; paid: Sample }> {
  const { order, sample: unpaid } = await unpaidSample(bench);
  const asked = bench.lookUps.length;
  await bench.payAndExpectPaid(order);
  await bench.pass(10 * MINUTE, 10 * MINUTE);
  return { unpaid, paid: await sampleOf(bench, [unpaid[0]?.lookUp, bench.lookUps[asked]]) };
}

/**
 * Puts every damage to the adapter, and keeps one for each distinct answer that it gives. The
 * server sees only the answer, so the others would repeat the same order.
 */
async function distinct(bench: Bench, sample: Sample, damages: Damage[]): Promise<Damage[]> {
  const heard = new Map<string, { body: string; init: ResponseInit }>();
  bench.standIn = async (input, init) => {
    const { method, url } = new Request(input, init);
    const key = `${method} ${url}`;
    if (!heard.has(key)) {
      const reply = await bench.sandbox.fetch(input, init);
      heard.set(key, { body: await reply.text(), init: reply });
    }
    return new Response(heard.get(key)?.body || null, heard.get(key)?.init);
  };
  const byAnswer = new Map<string, Damage>();
  for (const damage of new Map(damages.map((each) => [each.name, each])).values()) {
    bench.tamper = inflict(() => damage);
    const answers: unknown[] = [];
    for (const { lookUp } of sample) {
      answers.push(await repeat(bench, lookUp).catch((error: { kind?: string }) => error.kind));
    }
    const key = JSON.stringify(answers, (name, value: unknown) => name === 'detail' || value);
    if (!byAnswer.has(key)) byAnswer.set(key, damage);
  }
  bench.standIn = bench.tamper = undefined;
  return [...byAnswer.values()];
}

/** Starts an order for each damage, whose look-ups suffer it, and gives them to `check` in batches. */
async function inBatches(
  bench: Bench,
  damages: Damage[],
  check: (orders: (Order & { damage: Damage })[]) => Promise<void>,
): Promise<void> {
  for (let at = 0; at < damages.length; at += ORDERS_AT_ONCE) {
    const orders: (Order & { damage: Damage })[] = [];
    for (const damage of damages.slice(at, at + ORDERS_AT_ONCE)) {
      orders.push({ ...(await bench.start()), damage });
    }
    bench.tamper = inflict((name) => orders.find(({ reference }) => reference === name)?.damage);
    await check(orders);
  }
}

async function expectRightOrLoud(bench: Bench, order: Order, damage: Damage): Promise<void> {
  const when = `With ${damage.name},`;
  const paid = bench.eventsOf('session.paid', order).length;
  const unconfirmed = bench.eventsOf('payment.unconfirmed', order).length;
  const unexpected = bench.eventsOf('payment.unexpected', order).length;
  assert.ok(paid + unconfirmed + unexpected > 0, `${when} the payment was lost in silence.`);
  assert.ok(paid <= 1 && unconfirmed <= 1, `${when} an event was raised twice.`);
  if (unconfirmed === 0) return;
  assert.ok(bench.logged('confirm', order.reference), `${when} the log has no warning.`);
  if (paid + unexpected > 0) return;
  const { checking } = (await bench.pay.getView(order.id)) ?? {};
  assert.ok(checking, `${when} the buyer is not told that the payment is being checked.`);
}

export const damageCases: Cases = {
  async 'damaged status'(bench) {
    const { unpaid, paid } = await samples(bench);
    const all = paid.flatMap(({ bodies }) => damagesTo(bodies, { unpaid: unpaid[0]?.bodies }));
    await inBatches(bench, await distinct(bench, paid, all), async (orders) => {
      for (const { reference } of orders) await bench.sandbox.pay(reference);
      await bench.pass(10 * MINUTE, 2 * MINUTE);
      for (const order of orders) await expectRightOrLoud(bench, order, order.damage);

      const unconfirmed = orders.filter((order) => bench.eventsOf('payment.unconfirmed', order)[0]);
      bench.tamper = undefined;
      if (unconfirmed.length > 0) await bench.pass(60 * MINUTE, 20 * MINUTE);
      for (const order of unconfirmed) {
        const counts = [
          bench.eventsOf('session.paid', order),
          bench.eventsOf('payment.unconfirmed', order),
        ].map(({ length }) => length);
        assert.deepEqual(counts, [1, 1], `After ${order.damage.name}, it must be counted once.`);
      }
    });
  },

  async 'damaged unpaid status'(bench) {
    const { paid } = await samples(bench);
    const { sample } = await unpaidSample(bench);
    const all = sample.flatMap(({ bodies }) => damagesTo(bodies, { paid: paid[0]?.bodies }));
    await inBatches(bench, await distinct(bench, sample, all), async (orders) => {
      await bench.pass(MINUTE, MINUTE / 2);
      for (const { damage, ...order } of orders) {
        const { status, attempt } = await bench.session(order);
        const message = `With ${damage.name}, money was counted that nobody paid.`;
        assert.deepEqual([status, attempt?.payments], ['open', []], message);
      }
    });
  },
};
