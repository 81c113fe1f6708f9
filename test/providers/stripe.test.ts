import { stripe, verifyWebhook } from 'pay-elements/providers/stripe';
import Stripe from 'stripe';
import { describe, expect, it } from 'vitest';
import { SECOND } from '../support/time.js';
import { openMidtransShop, PUBLIC_URL, RETURN_URL } from './adapter-shop.js';

const shop = () => openMidtransShop((sandbox, fetch) => stripe({ ...sandbox.stripe, fetch }));
const KEYS = { secretKey: 'sk_test_a', webhookSecret: 'whsec_a', environment: 'sandbox' } as const;

describe('options', () => {
  it.each([
    [{ secretKey: 'sk_live_a' }, /is a live key/],
    [{ secretKey: 'rk_test_a', environment: 'production' }, /is a test key/],
    [{ secretKey: 'pk_test_a' }, /is not a secret key/],
    [{ webhookSecret: 'sk_test_a' }, /is an API key/],
    [{ webhookSecret: undefined }, /"webhookSecret" is empty/],
  ])('refuses %j', (change: any, message) => {
    expect(() => stripe({ ...KEYS, ...change })).toThrow(message);
  });

  it.each([
    ['0', 'USD'],
    ['1.234', 'KWD'],
    ['10.50', 'MGA'],
    ['5000', 'UGX'],
    ['5000', 'IQD'],
  ])('does not offer %s %s', (amount, currency) => {
    expect(stripe(KEYS).methods({ amount, currency })).toEqual([]);
  });
});

describe('checkout', () => {
  it.each([
    ['10000', 'IDR', '1000000'],
    ['19.99', 'USD', '1999'],
    ['500', 'JPY', '500'],
    ['500', 'ISK', '50000'],
    ['1.230', 'KWD', '1230'],
    ['5000.00', 'MGA', '5000'],
  ])('takes and refunds %s %s as %s', async (amount, currency, units) => {
    const { start, sandbox, sent, pay } = await shop();
    const { id, reference, read } = await start('stripe', { amount, currency });
    expect(new URLSearchParams(sent[0].body).get('line_items[0][price_data][unit_amount]')).toBe(
      units,
    );
    await sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
    await pay.refund(id, { idempotencyKey: 'all', reason: 'Changed their mind' });
    expect(await read()).toMatchObject({ status: 'refunded', refundedAmount: amount });
    expect(sandbox.payment(reference).refundedAmount).toBe(Number(amount));
  });

  it('lists items, and folds an order with a discount into one line', async () => {
    const { start, sent } = await shop();
    const names = () =>
      [...new URLSearchParams(sent.at(-1)!.body)]
        .filter(([key]) => key.endsWith('[name]'))
        .map(([, name]) => name);
    const tea = { name: 'Tea & cake', price: 75_000, quantity: 2 };
    await start('stripe', { items: [tea] });
    expect(names()).toEqual(['Tea & cake']);
    const items = [tea, { name: 'Discount', price: -1000, quantity: 1 }];
    await start('stripe', { amount: 149_000, items, description: 'Lunch' });
    expect(names()).toEqual(['Lunch']);
  });

  it.each([120, 3 * 86_400])('fits a life of %i s to what Stripe allows', async (expiresIn) => {
    const { start } = await shop();
    expect((await start('stripe', { expiresIn })).action.type).toBe('redirect');
  });

  it('closes the page when the session ends sooner than Stripe could', async () => {
    const { start, sandbox } = await shop();
    const { reference, read } = await start('stripe', { expiresIn: 120 });
    await read(121 * SECOND);
    await read(60 * SECOND);
    expect(sandbox.payment(reference).status).toBe('expired');
  });

  it('finds the same session after a lost reply', async () => {
    const { start, sandbox } = await shop();
    sandbox.failNext('stripe', 'garbled');
    const { action } = await start('stripe');
    expect(sandbox.payments()).toHaveLength(1);
    expect(action.url).toContain(sandbox.payments()[0].id);
  });

  it.each(['send', 'drop'] as const)(
    'sees failures, refunds and lost disputes (webhooks: %s)',
    async (webhook) => {
      const { start, sandbox, provider, clock } = await shop();
      const call = { now: clock(), signal: new AbortController().signal };
      const cases = [
        ['fail', 'failed'],
        ['refund', 'refunded'],
        ['reverse', 'reversed'],
      ] as const;
      for (const [control, status] of cases) {
        const { reference, read } = await start('stripe');
        if (control !== 'fail') await sandbox.pay(reference);
        await sandbox[control](reference, { webhook });
        const attempt: any = { providerId: sandbox.payment(reference).id };
        const seen =
          webhook === 'send' ? (await read()).attempts[0] : await provider.status(attempt, call);
        expect(seen.status).toBe(status);
      }
    },
  );

  it('refunds once when the reply is lost', async () => {
    const { start, sandbox, pay } = await shop();
    const { id, reference, read } = await start('stripe');
    await sandbox.pay(reference);
    sandbox.failNext('stripe', 'garbled', { match: /POST \/v1\/refunds/ });
    await pay.refund(id, { amount: 1000, idempotencyKey: 'a', reason: 'duplicate' });
    expect(await read(600 * SECOND)).toMatchObject({
      refundedAmount: '1000',
      refunds: [{ status: 'succeeded' }],
    });
    expect(sandbox.payment(reference).refundedAmount).toBe(1000);
  });
});

describe('verifyWebhook', () => {
  const [secret, timestamp] = ['whsec_a', 1_800_000_000];
  const session = {
    ...{ id: 'cs_1', client_reference_id: 'R-1', status: 'complete', payment_status: 'paid' },
    ...{ amount_total: 1_000_000, currency: 'idr', payment_intent: 'pi_1', note: 'kopi ☕' },
  };
  const event = (fields = {}, type = 'checkout.session.completed') =>
    JSON.stringify({ type, data: { object: { ...session, ...fields } } });
  const sign = (payload: string, key = secret) =>
    Stripe.webhooks.generateTestHeaderString({ payload, secret: key, timestamp });
  const verify = (body: string, header = sign(body), seconds = 0) =>
    verifyWebhook(
      new Request(PUBLIC_URL, { method: 'POST', body, headers: { 'stripe-signature': header } }),
      {
        secret,
        now: (timestamp + seconds) * 1000,
      },
    );

  it('takes what the stripe package signs, with either of two secrets', async () => {
    const [, old] = sign(event(), 'whsec_old').split(',');
    expect(await verify(event(), `${old}, ${sign(event())}`, 300)).toMatchObject([
      { reference: 'R-1', status: 'paid', amount: '10000', currency: 'IDR', confirmed: true },
    ]);
  });

  it('does not call a completed session paid before its money comes', async () => {
    expect(await verify(event({ payment_status: 'unpaid' }))).toMatchObject([
      { status: 'pending' },
    ]);
  });

  it('has nothing to say of other events and other payments', async () => {
    expect(await verify(event({}, 'customer.created'))).toEqual([]);
    expect(await verify(event({ client_reference_id: null }))).toEqual([]);
  });

  it.each([
    ['missing_signature', event(), '', 0],
    ['bad_signature', event({ amount_total: 1 }), sign(event()), 0],
    ['bad_signature', event(), sign(event()).replace('v1', 'v0'), 0],
    ['bad_signature', event(), sign(event()).replace('t=1', 't=2'), 0],
    ['bad_signature', event(), `t=${timestamp},v1=${'é'.repeat(64)}`, 0],
    ['stale', event(), sign(event()), 301],
    ['stale', event(), sign(event()), -301],
    ['malformed', '<html>', sign('<html>'), 0],
    ['malformed', 'null', sign('null'), 0],
    ['malformed', event({ amount_total: '1' }), sign(event({ amount_total: '1' })), 0],
  ])('refuses with %s (%#)', async (code, body, header, seconds) => {
    await expect(verify(body, header, seconds)).rejects.toMatchObject({ code });
  });
});

describe('the simulator, driven by the stripe package', () => {
  async function connect(key?: string) {
    const { sandbox, clock } = await shop();
    const httpClient = Stripe.createFetchHttpClient((url: any, init: any) => {
      const { pathname, search } = new URL(url);
      return fetch(sandbox.stripe.baseUrl + pathname + search, init);
    });
    const client = new Stripe(key ?? sandbox.stripe.secretKey, { httpClient, telemetry: false });
    const create = (fields = {}, unit_amount = 1999, options = {}) => {
      const price_data = { currency: 'usd', unit_amount, product_data: { name: 'Tea' } };
      const line_items = [{ quantity: 2, price_data }];
      return client.checkout.sessions.create(
        { mode: 'payment', success_url: RETURN_URL, line_items, ...fields },
        options,
      );
    };
    return { sandbox, clock, client, create };
  }

  it('creates, signs its events, and refunds', async () => {
    const { sandbox, client, create, clock } = await connect();
    const { id, amount_total } = await create();
    expect(amount_total).toBe(3998);
    await sandbox.pay(id);
    const [{ body, headers }] = sandbox.webhooks(id);
    const { webhookSecret } = sandbox.stripe;
    const event: any = client.webhooks.constructEvent(
      body,
      headers['stripe-signature'],
      webhookSecret,
      300,
      undefined,
      clock(),
    );
    const { payment_intent } = event.data.object;
    expect((await client.refunds.create({ payment_intent, amount: 998 })).status).toBe('succeeded');
    await expect(client.refunds.create({ payment_intent, amount: 3001 })).rejects.toMatchObject({
      param: 'amount',
    });
    expect(
      await client.checkout.sessions.retrieve(id, { expand: ['payment_intent.latest_charge'] }),
    ).toMatchObject({
      payment_intent: { latest_charge: { amount_refunded: 998 } },
    });
    await expect(client.checkout.sessions.expire(id)).rejects.toMatchObject({ statusCode: 400 });
  });

  it('refuses what Stripe refuses', async () => {
    const { create, clock } = await connect();
    const invalid = { type: 'StripeInvalidRequestError' };
    await expect(create({}, -1)).rejects.toMatchObject(invalid);
    await expect(create({ colour: 'red' })).rejects.toMatchObject(invalid);
    await expect(create({ expires_at: clock() / 1000 + 1799 })).rejects.toMatchObject(invalid);
    const once = { idempotencyKey: 'a' };
    expect((await create({}, 5, once)).id).toBe((await create({}, 5, once)).id);
    await expect(create({}, 6, once)).rejects.toMatchObject({ type: 'StripeIdempotencyError' });
    await expect((await connect('sk_test_b')).create()).rejects.toMatchObject({ statusCode: 401 });
  });
});
