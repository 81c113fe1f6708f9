import assert from 'node:assert/strict';
import type { SandboxWebhook } from '../sandbox/index.js';
import { fieldsOf, parseOrNothing, valueAt, withValue } from './fields.js';
import { MINUTE, type Bench, type Cases, type Order } from './bench.js';

const PROOF_IN_BODY = /"\w*sign\w*":/i;

/** Pays without telling the server, and gives the webhooks that would have told it. */
async function payQuietly(bench: Bench, { reference }: Order): Promise<SandboxWebhook[]> {
  const before = bench.sandbox.webhooks(reference).length;
  await bench.sandbox.pay(reference, { webhook: 'drop' });
  const webhooks = bench.sandbox.webhooks(reference).slice(before);
  assert.ok(webhooks.length > 0, 'The simulator must make a webhook for a payment.');
  return webhooks;
}

/** Spoils the proof wherever it is: in any header, or in a field with "sign" in its name. */
function withWrongProof({ url, headers, body }: SandboxWebhook): SandboxWebhook {
  const spoil = (proof: string): string => proof.slice(0, -1) + (proof.endsWith('0') ? '1' : '0');
  const spoilt = Object.entries(headers).map(([name, value]): [string, string] => [
    name,
    /^content-type$/i.test(name) ? value : spoil(value),
  ]);
  return {
    url,
    headers: Object.fromEntries(spoilt),
    body: body.replace(/(?<="\w*sign\w*":\s*")[^"]+|(?<=(^|&)\w*sign\w*=)[^&"]+/gi, (proof) =>
      spoil(proof),
    ),
  };
}

/** Each way to put one field of `donor` into `body`, and its payment's id wherever one stands. */
function splices(body: string, donor: string, ids: [own: string, donors: string]): string[] {
  const [own, donors] = [parseOrNothing(body), parseOrNothing(donor)];
  const spliced = fieldsOf(own)
    .map(({ path, value }) => ({ path, value, given: valueAt(donors, path) }))
    .filter(({ value, given }) => typeof given === 'string' && given !== value)
    .map(({ path, given }) => JSON.stringify(withValue(own, path, given)));
  return [...spliced, body.replaceAll(...ids)];
}

export const webhookCases: Cases = {
  async 'lost webhook'(bench) {
    bench.sandbox.dropWebhooks();
    const order = await bench.start();
    await bench.sandbox.pay(order.reference);
    await bench.pass(5 * MINUTE);
    await bench.expectPaidOnce(order);
  },

  async 'repeated webhook'(bench) {
    const order = await bench.start();
    await bench.payAndExpectPaid(order);
    const webhooks = bench.sandbox.webhooks(order.reference);
    for (const webhook of [...webhooks, ...webhooks.toReversed()]) {
      assert.equal(await bench.sandbox.sendWebhook(webhook), 200);
      await bench.settle();
    }
    await bench.pass(MINUTE);
    await bench.expectPaidOnce(order);
  },

  async 'forged webhook'(bench) {
    const { sandbox } = bench;
    const [paid, unpaid] = [await bench.start(), await bench.start()];
    const webhooks = await payQuietly(bench, paid);
    for (const webhook of webhooks) {
      assert.equal(await sandbox.sendWebhook(withWrongProof(webhook)), 401);
    }
    await bench.settle();
    assert.equal((await bench.session(paid)).status, 'open');

    // Where the proof leaves the body out, this one is accepted, and must still pay nothing.
    for (const { url, headers, body } of webhooks) {
      const renamed = body.replaceAll(paid.reference, unpaid.reference);
      await sandbox.sendWebhook({ url, headers, body: renamed });
    }
    await bench.pass(5 * MINUTE);
    assert.equal((await bench.session(unpaid)).status, 'open');
    await bench.expectPaidOnce(paid);
  },

  async 'spliced webhook'(bench) {
    const { sandbox } = bench;
    const [paid, unpaid] = [await bench.start(), await bench.start()];
    await bench.payAndExpectPaid(paid);
    await sandbox.fail(unpaid.reference, { webhook: 'drop' });
    const donor = sandbox.webhooks(paid.reference).at(-1)?.body ?? '';
    const idOf = ({ reference }: Order): string => sandbox.payment(reference).id;
    for (const { url, headers, body } of sandbox.webhooks(unpaid.reference)) {
      for (const spliced of splices(body, donor, [idOf(unpaid), idOf(paid)])) {
        await sandbox.sendWebhook({ url, headers, body: spliced });
        await bench.settle();
      }
    }
    await bench.pass(10 * MINUTE);
    assert.equal((await bench.session(unpaid)).status, 'open', 'One payment pays one attempt.');
    await bench.expectPaidOnce(paid);
    // A proof in a header never reaches a buyer. One in the body may come with a return URL.
    if (!PROOF_IN_BODY.test(donor)) return;
    assert.deepEqual(bench.eventsOf('payment.unconfirmed'), [], 'An edit must raise no alarm.');
  },

  async 'foreign payment'(bench) {
    const order = await bench.start();
    await bench.sandbox.payForeign(order.reference);
    await bench.pass(MINUTE);
    assert.equal((await bench.session(order)).status, 'open');
    await bench.payAndExpectPaid(order);
  },
};
