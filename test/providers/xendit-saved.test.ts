import { describe, expect, test } from 'vitest';
import { MINUTE } from '../support/shop.js';
import { openXenditShop } from './adapter-shop.js';

const customer = { id: 'customer-1', name: 'Test Buyer', email: 'buyer@example.com' };
const SAVE_ONLY = { type: 'save', amount: undefined, customer };

const openCardShop = () => openXenditShop(({ xendit }) => xendit.withComponents);

async function shopWithSaved(method = 'dana') {
  const shop = await openCardShop();
  const { id, reference } = await shop.start(method, { customer, save: 'forced' });
  await shop.sandbox.pay(reference);
  await shop.settle();
  const [saved] = await shop.pay.listSavedMethods(customer.id);
  const charge = (input: object = {}) =>
    shop.pay.chargeSavedMethod(saved!.id, {
      orderId: 'RENEWAL',
      amount: 99000,
      currency: 'IDR',
      customer: { id: customer.id },
      ...input,
    });
  return { ...shop, id, reference, saved: saved!, charge };
}

describe('saving', () => {
  test.each([
    ['dana', 'payment.capture', 'DANA'],
    ['dana', 'payment_token.activation', 'DANA'],
    ['card', 'payment.capture', 'Visa •••• 1091'],
    ['card', 'payment_token.activation', 'Visa •••• 1091'],
    ['xendit_link', 'payment_session.completed', 'Visa •••• 1091'],
  ])('%s is saved once when %s comes first', async (method, first, label) => {
    const shop = await openCardShop();
    const { reference } = await shop.start(method, { customer, save: 'forced' });
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    const webhooks = shop.sandbox.webhooks(reference);
    await shop.sandbox.sendWebhook(webhooks.find(({ body }) => JSON.parse(body).event === first)!);
    await shop.settle();
    expect(shop.types().sort()).toEqual(['method.saved', 'session.paid']);
    for (const webhook of webhooks) await shop.sandbox.sendWebhook(webhook);
    await shop.settle();
    expect(shop.events).toHaveLength(2);
    expect(await shop.pay.listSavedMethods(customer.id)).toMatchObject([{ method, label }]);
  });

  test('a token that turns active after the payment is saved then', async () => {
    const shop = await openCardShop();
    const { reference } = await shop.start('dana', { customer, save: 'forced' });
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    const [capture, activation] = shop.sandbox.webhooks(reference);
    shop.tamper((line, body) => (line.includes('tokens') ? { ...body, status: 'PENDING' } : body));
    await shop.sandbox.sendWebhook(capture!);
    await shop.settle();
    expect(shop.types()).toEqual(['session.paid']);
    shop.tamper();
    await shop.sandbox.sendWebhook(activation!);
    await shop.settle();
    expect(shop.types()).toEqual(['session.paid', 'method.saved']);
  });

  test('a token that the payment does not name is saved from its own webhook', async () => {
    const shop = await openCardShop();
    const { reference } = await shop.start('dana', { customer, save: 'forced' });
    shop.tamper((line, body) =>
      line.includes('tokens') ? body : { ...body, payment_token_id: null },
    );
    await shop.sandbox.pay(reference);
    await shop.settle();
    expect(shop.types().sort()).toEqual(['method.saved', 'session.paid']);
  });

  test.each([
    ['dana', true, 1],
    ['dana', undefined, 0],
    ['card', true, 1],
    ['card', false, 0],
  ])('optional saving of %s with consent %s keeps %i', async (method, save, kept) => {
    const shop = await openCardShop();
    const { id, reference } = await shop.start(method, { customer, save: 'optional' }, { save });
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).status).toBe('paid');
    expect(await shop.pay.listSavedMethods(customer.id)).toHaveLength(kept);
    expect(shop.sent.filter(({ line }) => line === 'POST /customers')).toHaveLength(kept);
  });

  test.each(['shopeepay', 'card', 'xendit_link'])('%s is saved without paying', async (method) => {
    const shop = await openCardShop();
    const { id, reference } = await shop.start(method, SAVE_ONLY);
    expect(shop.lastBody('POST /sessions')).toMatchObject({ session_type: 'SAVE', amount: 0 });
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).status).toBe('saved');
    expect(shop.types()).toEqual(['method.saved']);
  });

  test('a completed session whose token has failed does not keep the buyer waiting', async () => {
    const shop = await openCardShop();
    const { id, reference } = await shop.start('shopeepay', SAVE_ONLY);
    shop.tamper((line, body) => (line.includes('tokens') ? { ...body, status: 'FAILED' } : body));
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).attempts).toMatchObject([{ failure: 'link_failed' }]);
  });

  test('a returning customer is registered once', async () => {
    const shop = await shopWithSaved();
    const { reference } = await shop.start('shopeepay', { customer, save: 'forced' });
    await shop.sandbox.pay(reference);
    await shop.settle();
    expect(await shop.pay.listSavedMethods(customer.id)).toHaveLength(2);
    expect(shop.sent.filter(({ line }) => line === 'POST /customers')).toHaveLength(1);
  });

  test('a duplicate customer reference is looked up, not given up on', async () => {
    const shop = await shopWithSaved();
    const first = shop.lastBody('POST /v3/payment_requests').customer_id;
    let lookUps = 0;
    shop.tamper((line, body) =>
      line === 'GET /customers' && ++lookUps === 1 ? { data: [] } : body,
    );
    const { action } = await shop.start('card', { customer, save: 'forced' });
    expect(action.type).toBe('sdk');
    expect([lookUps, shop.lastBody('POST /sessions').customer_id]).toEqual([2, first]);
  });

  test('a webhook cannot plant another customer’s token', async () => {
    const shop = await shopWithSaved();
    const other = await shop.start('dana', { customer: { id: 'customer-2' }, save: 'forced' });
    const activation = shop.sandbox.webhooks(shop.reference).at(-1)!;
    const body = activation.body.replace(shop.reference, other.reference);
    expect(body).toContain('payment_token.activation');
    await shop.sandbox.sendWebhook({ ...activation, body });
    await shop.settle();
    expect(await shop.pay.listSavedMethods('customer-2')).toEqual([]);
  });
});

describe('a saved method', () => {
  test('pays with one tap, and its token reaches no view or event', async () => {
    const shop = await shopWithSaved('card');
    const { id, view } = await shop.start(shop.saved.id, { customer });
    expect(view.status).toBe('paid');
    const token = shop.lastBody('POST /v3/payment_requests').payment_token_id;
    expect(token).toMatch(/^pt-/);
    const offered = await shop.pay.getView((await shop.open({ customer })).id);
    expect(offered.methods[0]).toMatchObject({
      kind: 'saved',
      label: 'Visa •••• 1091',
      brand: 'card',
    });
    const outward = [view, offered, await shop.session(id), shop.events, shop.saved];
    expect(JSON.stringify(outward)).not.toContain(token);
    expect(shop.types().filter((type) => type === 'method.saved')).toHaveLength(1);
  });

  test.each([{ id: 'customer-2' }, undefined])('is closed to the customer %j', async (stranger) => {
    const shop = await shopWithSaved();
    const { id, token } = await shop.open({ customer: stranger });
    expect((await shop.pay.getView(id)).methods.filter(({ kind }) => kind === 'saved')).toEqual([]);
    const reply = await shop.pay.fetch(
      new Request('https://shop.example/pay/session/attempts', {
        method: 'POST',
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        body: JSON.stringify({ method: shop.saved.id }),
      }),
    );
    expect([reply.status, (await reply.json()).error.code]).toEqual([400, 'unknown_method']);
    await expect(shop.charge({ customer: stranger })).rejects.toThrow();
    await shop.pay.removeSavedMethod('customer-2', shop.saved.id).catch(() => undefined);
    expect(await shop.pay.listSavedMethods(customer.id)).toHaveLength(1);
    expect(shop.sandbox.payments()).toHaveLength(1);
  });

  test('is charged from the server once per order, and refunded', async () => {
    const shop = await shopWithSaved();
    const { id } = await shop.charge();
    expect((await shop.charge()).status).toBe('paid');
    expect(shop.sandbox.payments()).toHaveLength(2);
    await shop.pay.refund(id, { idempotencyKey: 'a' });
    expect((await shop.session(id)).status).toBe('refunded');
  });

  test('is charged from the server with no 3-D Secure to wait for', async () => {
    const shop = await shopWithSaved('card');
    shop.sandbox.xendit.challengeSavedCards();
    expect((await shop.charge()).status).toBe('paid');
  });

  test('says when funds are short', async () => {
    const shop = await shopWithSaved();
    shop.sandbox.xendit.declineNextCharge();
    expect((await shop.charge()).attempts).toMatchObject([{ failure: 'insufficient_funds' }]);
  });

  test.each([
    ['its reply is lost', 'garbled', /^POST/],
    ['its payment cannot be read', 'down', /^GET \/v3\/payments\//],
  ] as const)('is charged once when %s', async (_, fault, match) => {
    const shop = await shopWithSaved();
    shop.sandbox.dropWebhooks();
    shop.sandbox.failNext('xendit', fault, { match });
    await shop.charge().catch(() => undefined);
    await shop.charge().catch(() => undefined);
    await shop.settle(MINUTE);
    expect((await shop.pay.findSession('RENEWAL'))?.status).toBe('paid');
    expect(shop.sandbox.payments()).toHaveLength(2);
  });

  test('is not charged again while a lost charge cannot be found', async () => {
    const shop = await shopWithSaved();
    shop.sandbox.dropWebhooks();
    shop.tamper((line) => (line.startsWith('POST') ? new Response('<html>') : { data: [] }));
    await shop.charge().catch(() => undefined);
    await shop.settle(MINUTE);
    await shop.charge().catch(() => undefined);
    expect(shop.sandbox.payments()).toHaveLength(2);
  });

  test('goes when Xendit says that its token has ended', async () => {
    const shop = await shopWithSaved();
    shop.sandbox.xendit.expireToken(shop.reference);
    await shop.settle();
    expect(await shop.pay.listSavedMethods(customer.id)).toEqual([]);
  });

  test('goes at its next charge when that webhook was lost', async () => {
    const shop = await shopWithSaved();
    shop.sandbox.dropWebhooks();
    shop.sandbox.xendit.expireToken(shop.reference);
    const { id, view } = await shop.start(shop.saved.id, { customer });
    expect(view.attempt).toMatchObject({ status: 'failed', failure: 'declined' });
    expect(await shop.pay.listSavedMethods(customer.id)).toEqual([]);
    expect((await shop.pay.startAttempt(id, { method: 'qris' })).attempt?.status).toBe('pending');
  });

  test('is removed at Xendit too, and an old webhook does not bring it back', async () => {
    const shop = await shopWithSaved();
    await shop.pay.removeSavedMethod(customer.id, shop.saved.id);
    expect(shop.sent.at(-1)!.line).toMatch(/^POST \/v3\/payment_tokens\/pt-.*\/cancel$/);
    await shop.sandbox.repeatWebhook(shop.reference);
    await shop.settle();
    expect(await shop.pay.listSavedMethods(customer.id)).toEqual([]);
    await expect(shop.charge()).rejects.toThrow();
  });

  test('can be removed after it has ended at Xendit', async () => {
    const shop = await shopWithSaved();
    shop.sandbox.dropWebhooks();
    shop.sandbox.xendit.expireToken(shop.reference);
    await shop.pay.removeSavedMethod(customer.id, shop.saved.id);
    expect(await shop.pay.listSavedMethods(customer.id)).toEqual([]);
  });
});

describe('cards', () => {
  test('are offered only when turned on', async () => {
    await expect((await openXenditShop()).start('card')).rejects.toMatchObject({
      code: 'unknown_method',
    });
  });

  test('open Components for the shop’s origins alone', async () => {
    const shop = await openXenditShop(({ xendit }) => ({ ...xendit, components: true }));
    const { action } = await shop.start('card', { returnUrl: 'https://store.example/thanks' });
    expect(JSON.parse(JSON.stringify(action))).toEqual({
      type: 'sdk',
      sdk: 'xendit_components',
      config: { componentsSdkKey: expect.stringMatching(/^session-/) },
    });
    expect(shop.lastBody('POST /sessions')).toMatchObject({
      allowed_payment_channels: ['CARDS'],
      components_configuration: { origins: ['https://shop.example', 'https://store.example'] },
    });
  });

  async function held() {
    const shop = await openCardShop();
    const { id, reference } = await shop.start('card', { capture: 'manual' });
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).status).toBe('authorized');
    return { ...shop, id, reference };
  }

  test('a hold is captured once, even when the reply is lost', async () => {
    const shop = await held();
    shop.sandbox.dropWebhooks();
    shop.sandbox.failNext('xendit', 'garbled', { match: /capture$/ });
    await shop.pay.capture(shop.id).catch(() => undefined);
    await shop.pay.capture(shop.id);
    await shop.settle(MINUTE);
    expect(shop.types()).toEqual(['session.authorized', 'session.paid']);
  });

  test('a hold is voided by cancel', async () => {
    const shop = await held();
    await shop.pay.cancel(shop.id);
    await shop.settle();
    expect(shop.sandbox.payment(shop.reference).status).toBe('canceled');
  });

  test('a hold that lapses expires the session', async () => {
    const shop = await held();
    await shop.sandbox.expire(shop.reference);
    expect((await shop.session(shop.id)).status).toBe('expired');
  });

  test('a saved card can be held and captured', async () => {
    const shop = await shopWithSaved('card');
    const { id, status } = await shop.charge({ capture: 'manual' });
    expect(status).toBe('authorized');
    await shop.pay.capture(id);
    expect((await shop.session(id)).status).toBe('paid');
  });
});
