import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { midtrans } from 'pay-elements/providers/midtrans';
import { stripe } from 'pay-elements/providers/stripe';
import { sqlite } from 'pay-elements/stores/sqlite';
import { expect, test } from 'vitest';
import { MINUTE, openShop } from '../support/shop.js';
import { folder, openInbox, run, serve } from './harness.js';

test('money in doubt and a failed refund reach the shop, the metrics and support', async () => {
  // A server whose clock can be moved raises them, and leaves them for the service to send.
  const cwd = folder();
  const shop = await openShop((sandbox) => ({
    providers: [midtrans(sandbox.midtrans), stripe(sandbox.stripe)],
    store: sqlite(join(cwd, 'shop.db')),
    onEvent: undefined,
  }));
  const { pay, sandbox } = shop;
  const refunded = await shop.buyer({ amount: 25, currency: 'USD' });
  await refunded.pick('stripe');
  await sandbox.pay(await refunded.reference());
  await shop.settle();
  await pay.refund(refunded.id, { amount: 5, idempotencyKey: 'r0' });
  sandbox.delayRefunds(await refunded.reference());
  await pay.refund(refunded.id, { amount: 10, idempotencyKey: 'r1' });
  await sandbox.endRefund(await refunded.reference(), 'failed');

  const doubted = await shop.buyer();
  await doubted.pick('qris');
  sandbox.failNext('midtrans', 'garbled', { times: Infinity });
  await sandbox.pay(await doubted.reference());
  await shop.advance(10 * MINUTE, MINUTE);
  await pay.close();

  const inbox = await openInbox();
  const env = { ...inbox.env, DATABASE_URL: 'shop.db', PAY_PROVIDERS: 'static-qris' };
  const service = await serve(['--sandbox'], { cwd, env });
  const sent = (type: string) => inbox.events.find((event) => event.type === type);
  await expect
    .poll(() => sent('refund.failed'))
    .toMatchObject({
      amount: '10.00',
      counted: false,
      refund: { idempotency_key: 'r1', status: 'failed' },
    });
  expect(sent('session.refunded')).toMatchObject({
    amount: '5.00',
    refund: { idempotency_key: 'r0' },
  });
  await expect
    .poll(() => sent('payment.unconfirmed'))
    .toMatchObject({
      livemode: false,
      reason: 'no_answer',
      charge_in_doubt: false,
      claimed: { status: 'paid', amount: '150000', currency: 'IDR' },
      attempt: { provider: 'midtrans' },
    });

  const { components } = (await service.api('/openapi.json')).body;
  const ajv = addFormats(new Ajv2020({ strict: false })).addSchema({ components }, 'api');
  const fits = ajv.getSchema('api#/components/schemas/Event')!;
  expect(inbox.events.filter((event) => !fits(event))).toEqual([]);
  const metrics = await (await fetch(`${service.url}/metrics`)).text();
  expect(metrics).toContain('pay_events_total{type="payment.unconfirmed"} 1\n');
  expect(metrics).toContain('pay_events_total{type="refund.failed"} 1\n');
  expect((await run(['order', doubted.orderId], { cwd, env })).stdout).toMatch(
    /not paid .* \(a test\)\nThe buyer may have paid/,
  );
});
