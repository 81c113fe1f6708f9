import assert from 'node:assert/strict';
import { verifyWebhook } from 'pay-elements/providers/stripe';
import Stripe from 'stripe';
import { orderCopies } from '../support/orders.mjs';
import { atLeast, median, number, printTable, spread, takeTurns } from '../support/report.mjs';

export const title = "Stripe's webhooks verified a second, from a Request";

const BATCH = 500;

export async function measure({ quick }) {
  const orders = await orderCopies({ provider: 'stripe', stage: 'pending' });
  const secret = orders.keys.stripe.webhookSecret;
  const { path, headers, body } = orders.webhook(0);
  const bytes = Buffer.from(body);
  const theirs = (payload, request) =>
    Stripe.webhooks.constructEvent(payload, request.headers.get('stripe-signature'), secret);
  const verifiers = {
    'pay-elements': async (request) => (await verifyWebhook(request, { secret }))[0].raw,
    'stripe, from text()': async (request) => theirs(await request.text(), request),
    'stripe, from arrayBuffer()': async (request) =>
      theirs(Buffer.from(await request.arrayBuffer()), request),
  };

  const turns = { rounds: quick ? 3 : 101, warmUps: quick ? 1 : 10 };
  const rates = await takeTurns(Object.values(verifiers), turns, async (verify) => {
    const requests = Array.from(
      { length: BATCH },
      () => new Request(`https://shop.example${path}`, { method: 'POST', headers, body: bytes }),
    );
    let event;
    const started = performance.now();
    for (const request of requests) event = await verify(request);
    const elapsed = performance.now() - started;
    assert.equal(event.type, 'checkout.session.completed');
    return (BATCH * 1000) / elapsed;
  });

  printTable(
    [`An event of ${number(bytes.length)} bytes`, 'A second'],
    Object.keys(verifiers).map((name, at) => [name, spread(rates[at])]),
  );
  const [ours, ...others] = rates.map(median);
  return [atLeast('verifyWebhook for Stripe', ours / Math.max(...others), 1)];
}
