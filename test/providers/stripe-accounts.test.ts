import { stripe } from 'pay-elements/providers/stripe';
import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../support/shop.js';
import { openHttpsShop } from './adapter-shop.js';

// What a real Stripe account does that the happy path never shows.

const openXenditShop = () =>
  openHttpsShop((sandbox, fetch) => stripe({ ...sandbox.stripe, fetch }));
const CREATE = 'POST /v1/checkout/sessions';

async function paidShop() {
  const shop = await openXenditShop();
  const { id, reference } = await shop.start('stripe');
  await shop.sandbox.pay(reference);
  await shop.settle();
  return { ...shop, id, reference };
}

describe('a Payment Link opened with our reference', () => {
  it('pays nothing, and the order’s own session still does', async () => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('stripe');
    await shop.sandbox.payForeign(reference);
    expect((await shop.session(id)).status).toBe('open');
    await shop.sandbox.pay(reference);
    expect(await shop.session(id)).toMatchObject({
      status: 'paid',
      attempts: [{ payments: [{ unexpected: undefined }] }],
    });
  });

  it('pays nothing while the id of our session is unknown', async () => {
    const shop = await openXenditShop();
    shop.sandbox.failNext('stripe', 'garbled', { times: Infinity });
    const { id } = await shop.open();
    await shop.pay.startAttempt(id, { method: 'stripe' }).catch(() => undefined);
    await shop.sandbox.payForeign(shop.sandbox.payments()[0]!.reference);
    shop.sandbox.clearFaults();
    await shop.settle(MINUTE);
    expect((await shop.session(id)).status).toBe('open');
  });
});

describe('a 500 that Stripe replays', () => {
  it('does not hold up the checkout, and is not asked for again', async () => {
    const shop = await openXenditShop();
    const { id } = await shop.open();
    shop.sandbox.stripe.crashNextRequest();
    await shop.pay.startAttempt(id, { method: 'stripe' }).catch(() => undefined);
    const view = await shop.pay.startAttempt(id, { method: 'stripe' });
    expect(view.attempt?.action?.type).toBe('redirect');
    await shop.settle(HOUR);
    expect(shop.sent.filter(({ line }) => line === CREATE)).toHaveLength(3);
  });

  it('keeps a refund pending until its key is free, and then refunds once', async () => {
    const shop = await paidShop();
    shop.sandbox.stripe.crashNextRequest();
    await shop.pay.refund(shop.id, { idempotencyKey: 'a' }).catch(() => undefined);
    await shop.settle(HOUR);
    expect((await shop.session(shop.id)).refunds).toMatchObject([{ status: 'pending' }]);
    await shop.settle(24 * HOUR);
    expect((await shop.session(shop.id)).status).toBe('refunded');
    expect(shop.sandbox.payment(shop.reference).refundedAmount).toBe(150000);
  });
});

it('a replayed session for another amount is not ours', async () => {
  const shop = await openXenditShop();
  shop.sandbox.failNext('stripe', 'garbled');
  shop.tamper((_, body) => ({ ...body, amount_total: 100 }));
  const { id } = await shop.open();
  await shop.pay.startAttempt(id, { method: 'stripe' }).catch(() => undefined);
  expect((await shop.session(id)).attempts[0]!.providerId).toBeUndefined();
});

it('finds the session of an attempt that a restore has lost, and no other', async () => {
  const shop = await paidShop();
  await shop.settle(25 * HOUR);
  const lost = { providerId: undefined, live: false, orderId: 'INV-1' };
  const hint = { sessionId: shop.sandbox.payment(shop.reference).id };
  const statusOf = async (more = {}) =>
    (await shop.ask(shop.reference, { ...lost, ...more }, hint)).status;
  expect(await statusOf()).toBe('paid');
  expect(await statusOf({ amount: '99000' })).toBe('unknown');
  expect(await statusOf({ reference: 'OTHER' })).toBe('unknown');
  shop.tamper((_, body) => ({ ...body, metadata: {} }));
  expect(await statusOf()).toBe('unknown');
  expect(shop.sandbox.payments()).toHaveLength(1);
});

describe('a pending refund', () => {
  async function pendingShop() {
    const shop = await paidShop();
    shop.sandbox.delayRefunds(shop.reference);
    await shop.pay.refund(shop.id, { idempotencyKey: 'a' });
    await shop.settle(10 * MINUTE);
    return shop;
  }

  it('counts only once it has succeeded', async () => {
    const shop = await pendingShop();
    expect(await shop.session(shop.id)).toMatchObject({ status: 'paid', refundedAmount: '0' });
    await shop.sandbox.endRefund(shop.reference, 'succeeded');
    expect((await shop.session(shop.id)).status).toBe('refunded');
    expect(shop.types()).toEqual(['session.paid', 'session.refunded']);
  });

  it('can be made again after it fails', async () => {
    const shop = await pendingShop();
    await shop.sandbox.endRefund(shop.reference, 'failed');
    expect(await shop.session(shop.id)).toMatchObject({
      status: 'paid',
      refundedAmount: '0',
      refunds: [{ status: 'failed' }],
    });
    shop.sandbox.delayRefunds(shop.reference, false);
    await shop.pay.refund(shop.id, { idempotencyKey: 'b' });
    expect((await shop.session(shop.id)).status).toBe('refunded');
  });
});

it('takes back a refund that fails after succeeding', async () => {
  const shop = await paidShop();
  await shop.sandbox.refund(shop.reference, { amount: 1000 });
  await shop.settle();
  const { refunds } = await shop.pay.refund(shop.id, { amount: 5000, idempotencyKey: 'a' });
  await shop.sandbox.endRefund(shop.reference, 'failed');
  expect(await shop.ask(shop.reference, { paid: true })).toMatchObject({
    status: 'paid',
    refundedAmount: '1000',
    failedRefunds: [{ id: refunds[0]!.id, providerId: expect.stringMatching(/^re_/) }],
    detail: expect.stringContaining('expired_or_canceled_card'),
  });
  expect((await shop.session(shop.id)).refundedAmount).toBe('1000');
  expect(shop.types().at(-1)).toMatch(/^refund\.failed/);
});

it.each([
  ['card', 'partial'],
  ['oxxo', 'none'],
])('a payment by %s has the refunds %s, and its time', async (via, refunds) => {
  const shop = await openXenditShop();
  const { reference } = await shop.start('stripe');
  await shop.settle(MINUTE);
  await shop.sandbox.pay(reference, { via });
  const { paidAt } = shop.sandbox.payment(reference);
  await shop.settle(MINUTE);
  expect(await shop.ask(reference)).toMatchObject({ status: 'paid', refunds, paidAt });
});

it.each(['insufficient_funds', 'account_blocked', 'not_approved', 'declined'] as const)(
  'a bank debit that fails says why: %s',
  async (reason) => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('stripe');
    await shop.sandbox.fail(reference, { reason });
    expect((await shop.session(id)).attempts).toMatchObject([{ failure: reason }]);
  },
);

it.each([
  [400, 'amount_too_small', 'Must be at least 50 cents.', /50 cents.*minimum/, undefined],
  [401, 'api_key_expired', 'Expired API Key: sk_test_abc', /Key: \[hidden\].*new key/, undefined],
  [403, undefined, 'The key lacks a permission.', /lacks a permission.*restricted key/, undefined],
  [400, undefined, 'Your account cannot currently make live charges.', /activating/, true],
  [
    400,
    undefined,
    'No valid payment method types for this Checkout Session.',
    /Turn on/,
    undefined,
  ],
])('a %i %s is the merchant’s to fix: %s', async (status, code, message, logged, notEnabled) => {
  const shop = await openXenditShop();
  const error = { type: 'invalid_request_error', code, message };
  shop.tamper(() => Response.json({ error }, { status }));
  await expect(shop.create('stripe')).rejects.toMatchObject({
    kind: 'refused',
    message: expect.stringMatching(logged),
    notEnabled,
  });
});

it.each(['budi.@example.com', 'budi..s@example.com'])('%s does not block a sale', async (email) => {
  const shop = await openXenditShop();
  expect((await shop.create('stripe', { customer: { email } })).action?.type).toBe('redirect');
});

it('says whether its money is real', () => {
  const keys = { secretKey: 'key', webhookSecret: 'whsec_a' };
  expect(stripe({ ...keys, environment: 'production' }).livemode).toBe(true);
  expect(stripe({ ...keys, environment: 'sandbox' }).livemode).toBe(false);
});
