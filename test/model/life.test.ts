import fc from 'fast-check';
import { expect, it } from 'vitest';
import { HOUR, MINUTE } from '../support/shop.js';
import { openLife, type LifeShop } from './life-shop.js';
import { life, type Life } from './life-steps.js';
import { search } from './search.js';

const isMoney = ({ type }) => type === 'session.paid' || type === 'payment.unexpected';

/** What a shop that keys on `event.id` has acted on. */
const taken = ({ deliveries }: LifeShop) => [
  ...new Map(deliveries.toReversed().map((event) => [event.id, event])).values(),
];

/** Nothing is made up or repeated, at any moment. */
async function checkAlways(shop: LifeShop) {
  const { require, sandbox, asked } = shop;
  const facts = ({ type, session, attempt, amount }) =>
    [type, session.id, attempt?.reference, amount].join();
  const events = taken(shop);
  for (const event of shop.deliveries) {
    require(facts(event) ===
      facts(events.find(({ id }) => id === event.id)), 'an id tells of one thing');
    require(event.livemode === false, 'test money says so');
  }
  for (const event of events.filter(isMoney)) {
    const there = sandbox.payment(event.attempt.reference);
    const { amount, currency } = event.type === 'session.paid' ? event.session : event;
    require(there.paidAmount === +amount &&
      there.currency === currency, 'money is told as it came');
    const twins = events.filter(
      (each) => each.type === event.type && each.attempt.reference === there.reference,
    );
    require(twins.length === 1, 'a payment is told once');
  }

  for (const orderId of ['A', 'B', 'C']) {
    const session = await shop.pay.findSession(orderId);
    if (!session) continue;
    const { attempt } = await shop.pay.getView(session.id);
    const absent = shop.roles[session.attempt?.provider ?? ''] === 'absent';
    require(!absent || !attempt?.action, 'nothing of an absent provider is shown');
    const charges = sandbox.payments().filter(({ reference, paidAmount }) => {
      const { saved, era, orderId: of } = asked.get(reference) ?? {};
      return saved && of === orderId && era === shop.era && paidAmount !== undefined;
    });
    require(charges.length <= 1, 'a saved method is charged once for an order');
  }
  for (const [reference, keys] of shop.refundKeys) {
    const most = [...keys.values()].reduce((sum, amount) => sum + amount, 0);
    require(sandbox.payment(reference).refundedAmount <= most, 'a key makes one refund');
  }
}

/** Nothing is hidden, once the providers are back and time has passed. */
async function checkBooks(shop: LifeShop) {
  const { require, sandbox, asked } = shop;
  const told = taken(shop).filter(isMoney);
  for (const { reference, paidAmount, refundedAmount, status, provider } of sandbox.payments()) {
    const session =
      asked.has(reference) && (await shop.pay.getSession(asked.get(reference)!.sessionId));
    // A restore may have lost the session. Stripe's word on a lost attempt is stale when it is repeated.
    if (!session || session.type === 'save') continue;
    const known = session.attempts.some((attempt) => attempt.reference === reference);
    if (!known && (provider === 'stripe' || asked.get(reference)!.saved)) continue;
    if (paidAmount !== undefined) {
      require(told.some(({ attempt }) => attempt.reference === reference), 'no payment is lost');
    }
    if (known) require(status !== 'authorized', 'no hold is left');
    if (session.paidAt && session.attempt!.reference === reference) {
      require(session.refunds.every((refund) => refund.status !== 'pending'), 'every refund ends');
      require(+session.refundedAmount === refundedAmount, 'refunds show as the provider has them');
    }
  }
}

/** Plays a life, and gives what kinds of event came of it. */
async function play(turns: Life) {
  const shop = await openLife();
  const check = async (rules: (shop: LifeShop) => Promise<void>) => {
    await rules(shop);
    if (shop.broken.length > 0) throw new Error([...new Set(shop.broken)].join('\n'));
  };
  try {
    for (const { waitMs, act } of turns) {
      await shop.wait(waitMs);
      await shop.act(act);
      await shop.wait(0);
      await check(checkAlways);
    }
    shop.sandbox.clearFaults();
    await shop.restart(() =>
      Object.assign(shop.roles, { midtrans: 'active', xendit: 'active', stripe: 'active' }),
    );
    // As a merchant would have the providers do after a restore.
    if (shop.era > 0)
      for (const webhook of shop.sandbox.webhooks()) await shop.sandbox.sendWebhook(webhook);
    for (const ms of [0, 3 * MINUTE, HOUR, 11 * HOUR, 24 * HOUR, ...Array(4).fill(96 * HOUR)])
      await shop.wait(ms);
    await check(checkAlways);
    await check(checkBooks);

    // Refunds and reversals are followed for up to 90 days.
    for (const ms of [100 * 24 * HOUR, 1]) await shop.wait(ms);
    await shop.pruneAll();
    for (const orderId of ['A', 'B', 'C']) {
      expect(await shop.pay.findSession(orderId), 'every job comes to an end').toBeUndefined();
    }
    return shop.deliveries.map((event) =>
      event.type === 'payment.unexpected'
        ? `${event.reason} ${event.currency === event.session.currency ? 'amount' : 'currency'}`
        : `${event.type} ${event.session.attempt?.provider} ${event.session.currency}`,
    );
  } finally {
    await shop.close();
  }
}

it(
  'makes up, hides and repeats no money through restores, dropped providers and clock steps',
  async () => {
    const reached = new Set<string>();
    const property = fc.asyncProperty(life, async (turns) => {
      for (const kind of await play(turns)) reached.add(kind);
    });
    await fc.assert(property, search);

    // Lives that never got anywhere would pass too.
    expect([...reached]).toEqual(
      expect.arrayContaining([
        'session.paid midtrans IDR',
        'session.paid xendit IDR',
        'session.paid xendit PHP',
        'session.paid stripe IDR',
        'session.authorized midtrans IDR',
        'session.refunded xendit IDR',
        'amount_mismatch amount',
        'amount_mismatch currency',
      ]),
    );
  },
  300_000 + search.numRuns * 2000,
);
