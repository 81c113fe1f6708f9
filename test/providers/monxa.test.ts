import { monxa, verifyWebhook, type MonxaOptions } from 'pay-elements/providers/monxa';
import { describe, expect, test } from 'vitest';
import { openHttpsShop } from './adapter-shop.js';

const OPTIONS: MonxaOptions = {
  secretKey: 'key',
  callbackToken: 'token',
  environment: 'sandbox',
  baseUrl: 'https://monxa.example',
  amountUnit: 'minor',
};

const openXenditShop = (change: Partial<MonxaOptions> = {}) =>
  openHttpsShop((sandbox, fetch) => monxa({ ...sandbox.monxa, ...change, fetch }));

test.each([
  [{ baseUrl: undefined }, /"baseUrl" must be a full URL/],
  [{ amountUnit: undefined }, /"amountUnit" must be 'major' .* or 'minor'/],
  [{ amountUnit: 'cents' }, /"amountUnit"/],
  [{ secretKey: '' }, /"secretKey" is empty/],
  [{ callbackToken: '' }, /"callbackToken" is empty/],
  [{ actionFlow: 'popup' }, /"actionFlow" must be 'payload' or/],
  [{ flow: 'intent' }, /"flow" must be 'charge' or 'order'/],
])('the options %j are refused', (change, message) => {
  expect(() => monxa({ ...OPTIONS, ...change } as any)).toThrow(message);
});

test.each([
  ['99', 'IDR', 11],
  ['100', 'IDR', 13],
  ['10000001', 'IDR', 12],
  ['20000001', 'IDR', 11],
  ['50000001', 'IDR', 9],
  ['500000001', 'IDR', 0],
  ['500.00', 'PHP', 0],
])('%s %s has %i methods', (amount, currency, count) => {
  expect(monxa(OPTIONS).methods({ amount, currency })).toHaveLength(count);
});

describe.each(['charge', 'order'] as const)('the %s flow', (flow) => {
  test.each([
    ['qris', 'qr'],
    ['dana', 'redirect'],
  ])('%s shows a %s and is paid once', async (method, type) => {
    const shop = await openXenditShop({ flow });
    const { reference, action } = await shop.start(method);
    expect(action.type).toBe(type);
    expect(shop.sandbox.payment(reference).amount).toBe(150000);
    await shop.sandbox.pay(reference);
    await shop.settle();
    await shop.sandbox.repeatWebhook(reference);
    await shop.settle();
    expect(shop.types()).toEqual(['session.paid']);
    expect(shop.sent.some(({ line }) => line === 'POST /v1/orders')).toBe(flow === 'order');
  });

  test.each([
    ['fail', 'failed'],
    ['expire', 'expired'],
  ] as const)('%s ends the attempt, and another can follow', async (control, status) => {
    const shop = await openXenditShop({ flow });
    const { id, reference } = await shop.start('qris');
    await shop.sandbox[control](reference);
    expect((await shop.session(id)).attempts).toMatchObject([{ status }]);
    await shop.settle(1000);
    expect((await shop.pay.startAttempt(id, { method: 'qris' })).attempt?.status).toBe('pending');
  });

  test('a charge whose reply was lost is found by its webhook', async () => {
    const shop = await openXenditShop({ flow });
    shop.sandbox.failNext('monxa', 'garbled', { match: /^POST \/v1\/charges/ });
    const { id } = await shop.open();
    await shop.pay.startAttempt(id, { method: 'qris' }).catch(() => undefined);
    await shop.sandbox.pay(shop.sandbox.payments()[0]!.id);
    expect((await shop.session(id)).status).toBe('paid');
  });
});

test('a session’s charges share one order, which only one of them can pay', async () => {
  const shop = await openXenditShop({ flow: 'order' });
  const items = [{ name: 'Kopi', price: 75000, quantity: 2 }];
  const first = await shop.start('qris', { items });
  await shop.settle(1000);
  await shop.pay.startAttempt(first.id, { method: 'dana' });
  const charges = shop.sent.filter(({ line }) => line === 'POST /v1/charges');
  expect(charges[0]!.body.order_id).toMatch(/^ord_/);
  expect(charges[1]!.body.order_id).toBe(charges[0]!.body.order_id);
  expect(shop.lastBody('POST /v1/orders').items).toEqual([
    { name: 'Kopi', quantity: 2, unit_price: 7500000 },
  ]);
  await shop.sandbox.pay(charges[1]!.body.reference_id);
  await expect(shop.sandbox.pay(first.reference)).rejects.toThrow(/canceled/);
  await shop.settle();
  expect(shop.types()).toEqual(['session.paid']);
});

test('without an order a replaced charge stays payable, and paying both is raised', async () => {
  const shop = await openXenditShop();
  const { id } = await shop.start('qris');
  await shop.pay.startAttempt(id, { method: 'dana' });
  for (const { reference } of shop.sandbox.payments()) await shop.sandbox.pay(reference);
  await shop.settle();
  expect(shop.types()).toEqual(['session.paid', 'payment.unexpected:duplicate']);
});

test.each([
  ['major', 150000],
  ['minor', 15000000],
] as const)('in %s units Rp 150,000 goes out and comes back as %i', async (amountUnit, amount) => {
  const shop = await openXenditShop({ amountUnit });
  const { id, reference } = await shop.start('qris');
  expect(shop.lastBody('POST /v1/charges').amount).toBe(amount);
  await shop.sandbox.pay(reference);
  expect((await shop.session(id)).status).toBe('paid');
});

test('DANA gets a return URL, and the merchant’s channel properties', async () => {
  const shop = await openXenditShop({ channelProperties: ({ method }) => ({ asked_for: method }) });
  const returnUrl = 'https://shop.example/thanks';
  await shop.start('dana', { returnUrl });
  expect(shop.lastBody('POST /v1/charges').channel_properties).toEqual({
    return_url: returnUrl,
    asked_for: 'dana',
  });
});

test.each([
  ['reference', 1],
  ['guide', 2],
] as const)('every method is paid where only the %s is right', async (source, calls) => {
  const shop = await openXenditShop();
  shop.sandbox.monxa.controls.follow(source);
  const offers = monxa(OPTIONS).methods({ amount: '150000', currency: 'IDR' });
  for (const { id: method, kind } of offers) {
    const { id, reference, action } = await shop.start(method);
    expect(action.type).toBe({ qr: 'qr', ewallet: 'redirect', va: 'code' }[kind]);
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).status).toBe('paid');
  }
  expect(shop.sent.filter(({ line }) => line === 'POST /v1/charges')).toHaveLength(
    calls * offers.length,
  );
  expect(shop.sandbox.payments()).toHaveLength(offers.length);
});

test('the embedded flow sends the buyer to Monxa’s page', async () => {
  const shop = await openXenditShop({ actionFlow: 'embedded' });
  expect((await shop.start('qris')).action).toMatchObject({ type: 'redirect' });
});

test('a charge is read by its charge_id, and under the guide’s path', async () => {
  const shop = await openHttpsShop((sandbox, fetch) =>
    monxa({
      ...sandbox.monxa,
      async fetch(url, init) {
        if (String(url).includes('/charges/')) return new Response(null, { status: 404 });
        const reply = await fetch(String(url).replace('/payments/', '/charges/'), init);
        const { id, ...rest } = (await reply.json()) as any;
        return Response.json(
          init.method === 'GET' ? { data: { id, ...rest } } : { charge_id: id, ...rest },
        );
      },
    }),
  );
  const { id, reference } = await shop.start('qris');
  await shop.sandbox.pay(reference);
  expect((await shop.session(id)).status).toBe('paid');
});

test('an order ends with its session, and takes its charges with it', async () => {
  const shop = await openXenditShop({ flow: 'order' });
  const { view, reference } = await shop.start('qris', { expiresIn: 120 });
  expect(shop.lastBody('POST /v1/orders').expires_at).toBe(view.expiresAt);
  expect(shop.sandbox.payment(reference).expiresAt).toBe(Date.parse(view.expiresAt));
});

test('a session whose order was made without an expiry keeps that order', async () => {
  let upgraded = false;
  const shop = await openHttpsShop((sandbox, fetch) => {
    const provider = monxa({ ...sandbox.monxa, flow: 'order', fetch });
    const create = (request, call) =>
      provider.create(upgraded ? request : { ...request, sessionExpiresAt: undefined }, call);
    return { ...provider, create };
  });
  const { id } = await shop.start('qris');
  const { order_id } = shop.lastBody('POST /v1/charges');
  upgraded = true;
  await shop.pay.startAttempt(id, { method: 'dana' });
  expect(shop.lastBody('POST /v1/charges')).toMatchObject({
    channel_code: 'wallet_dana',
    order_id,
  });
});

test('a session that is lengthened gets an order that lasts as long', async () => {
  const shop = await openHttpsShop((sandbox, fetch) =>
    monxa({ ...sandbox.monxa, flow: 'order', fetch }),
  );
  const terms = { orderId: 'LONGER', amount: 150000, currency: 'IDR' };
  const { id } = await shop.pay.createSession({ ...terms, expiresIn: 600 });
  await shop.pay.startAttempt(id, { method: 'qris' });
  const { expiresAt } = await shop.pay.createSession({ ...terms, expiresIn: 3600 });
  expect((await shop.pay.startAttempt(id, { method: 'dana' })).attempt!.status).toBe('pending');
  expect(shop.lastBody('POST /v1/orders').expires_at).toBe(expiresAt);
});

test('a charge that only a webhook names is not taken for another amount', async () => {
  const shop = await openXenditShop();
  shop.sandbox.failNext('monxa', 'garbled', { match: /^POST/ });
  const { id } = await shop.open();
  await shop.pay.startAttempt(id, { method: 'qris' }).catch(() => undefined);
  await shop.sandbox.pay(shop.sandbox.payments()[0]!.id, { amount: 5000 });
  const [attempt] = (await shop.session(id)).attempts;
  expect([attempt.providerId, attempt.payments]).toEqual([undefined, []]);
});

test.each([
  ['SUCCEEDED', 'paid'],
  ['completed', 'paid'],
  ['on_hold', 'open'],
])('a charge read as %s leaves the session %s', async (status, expected) => {
  const shop = await openXenditShop();
  const { id } = await shop.start('qris');
  shop.tamper((_, body) => ({ ...body, status, actions: undefined, fee_amount: 1 }));
  await shop.settle(60_000);
  expect((await shop.session(id)).status).toBe(expected);
});

test('a webhook cannot lend another order’s charge to one whose reply was lost', async () => {
  const shop = await openXenditShop();
  const paid = await shop.start('qris');
  await shop.sandbox.pay(paid.reference, { webhook: 'drop' });
  shop.sandbox.failNext('monxa', 'garbled', { match: /^POST/ });
  const { id } = await shop.open();
  await shop.pay.startAttempt(id, { method: 'qris' }).catch(() => undefined);
  const webhook = shop.sandbox.webhooks(paid.reference)[0]!;
  const body = webhook.body.replace(paid.reference, shop.sandbox.payments()[1]!.reference);
  expect(await shop.sandbox.sendWebhook({ ...webhook, body })).toBe(200);
  expect((await shop.session(id)).status).toBe('open');
});

describe('verifyWebhook', () => {
  const charge = { id: 'chg_1', amount: 150000, currency: 'IDR', status: 'succeeded' };
  const event = { type: 'charge.succeeded', data: { ...charge, reference_id: 'INV-1' } };
  const verify = (body: object, options = {}, token = 'token') =>
    verifyWebhook(
      new Request('https://shop.example/hook', {
        method: 'POST',
        headers: { 'x-callback-token': token },
        body: JSON.stringify(body),
      }),
      { secret: 'token', ...options },
    );

  test.each([
    [undefined, undefined],
    ['major', '150000'],
    ['minor', '1500'],
  ])('with the unit %s the amount is %s', async (amountUnit, amount) => {
    const [notice] = await verify(event, { amountUnit });
    expect(notice).toMatchObject({ reference: 'INV-1', status: 'paid', confirmed: false });
    expect(notice!.amount).toBe(amount);
  });

  test('an order’s event names the order, and an unknown one nothing', async () => {
    const order = { type: 'order.succeeded', data: { object: { ...charge, id: 'ord_1' } } };
    expect(await verify(order)).toMatchObject([{ reference: '', aliases: ['ord_1'] }]);
    expect(await verify({ type: 'payout.sent' })).toEqual([]);
  });

  test('an event is named by "event" too', async () => {
    const data = { ...event.data, status: 'captured' };
    expect(await verify({ event: 'charge.completed', data })).toMatchObject([
      { reference: 'INV-1', status: 'unknown', claimsMoney: true },
    ]);
    expect(await verify({ event: 'intent.created', data })).toEqual([]);
  });

  test.each([
    [event, '', 'missing_signature'],
    [event, 'other', 'bad_signature'],
    [{ type: 'charge.succeeded', data: {} }, 'token', 'malformed'],
  ])('case %# is refused', async (body, token, code) => {
    await expect(verify(body, {}, token)).rejects.toMatchObject({ code });
  });
});
