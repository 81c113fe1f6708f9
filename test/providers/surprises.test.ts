import { midtrans } from 'pay-elements/providers/midtrans';
import { paylater } from 'pay-elements/providers/paylater';
import { stripe } from 'pay-elements/providers/stripe';
import { xendit } from 'pay-elements/providers/xendit';
import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE, openShop } from '../support/shop.js';
import { openAdapterShop, openXenditShop } from './adapter-shop.js';

const openStripeShop = () =>
  openAdapterShop((sandbox, fetch) => stripe({ ...sandbox.stripe, fetch }));
const openMidtransShop = (options = {}) =>
  openAdapterShop((sandbox, fetch) => midtrans({ ...sandbox.midtrans, ...options, fetch }));

describe('what an account has by default', () => {
  it('changes neither the seller nor the currency at Stripe', async () => {
    const shop = await openStripeShop();
    shop.sandbox.stripe.managePayments();
    expect((await shop.start('stripe')).action.type).toBe('redirect');
    expect(Object.fromEntries(new URLSearchParams(shop.sent[0].text))).toMatchObject({
      'managed_payments[enabled]': 'false',
      'adaptive_pricing[enabled]': 'false',
    });
  });

  it('is not where Snap sends a buyer, however long the address', async () => {
    const shop = await openMidtransShop({ snap: true });
    const returnUrl = `https://shop.example/thanks?state=${'x'.repeat(400)}`;
    const { reference } = await shop.start('midtrans_snap', { returnUrl });
    const { callbacks, gopay } = shop.sentTo('/transactions')[0].body;
    const route = `http://127.0.0.1/pay/return/midtrans/${reference}`;
    expect([callbacks, gopay.callback_url]).toEqual([{ finish: route, error: route }, route]);
    expect((await shop.pay.fetch(new Request(route))).headers.get('location')).toContain(returnUrl);
  });
});

describe('a dispute at Xendit', () => {
  async function paid(method = 'qris') {
    const shop = await openXenditShop();
    const order = await shop.start(method);
    await shop.sandbox.pay(order.reference);
    await shop.settle(20 * 24 * HOUR);
    const tell = async (status, amount?) => {
      const [webhook] = shop.sandbox.xendit.dispute(order.reference, status, amount);
      expect(await shop.sandbox.sendWebhook(webhook)).toBe(200);
      await shop.settle();
    };
    return { shop, order, tell };
  }

  it.each(['qris', 'xendit_link'])(
    'reverses %s once when lost, and it stays so',
    async (method) => {
      const { shop, order } = await paid(method);
      await shop.sandbox.reverse(order.reference);
      await shop.settle();
      await shop.sandbox.repeatWebhook(order.reference);
      await shop.advance(30 * 24 * HOUR, 12 * HOUR);
      expect((await order.read()).status).toBe('reversed');
      expect(shop.types()).toEqual(['session.paid', 'session.reversed']);
    },
  );

  it('is logged while it is open, and changes nothing when won', async () => {
    const { shop, order, tell } = await paid();
    await tell('ACTION_REQUIRED');
    expect(shop.logs).toContainEqual(
      expect.objectContaining({
        level: 'warn',
        sessionId: order.id,
        error: expect.stringMatching(/disputed/),
      }),
    );
    await tell('WON');
    expect(shop.types()).toEqual(['session.paid']);
  });

  it('counts as a refund of what was lost, when that is a part', async () => {
    const { order, tell } = await paid();
    await tell('LOST', 50_000);
    expect(await order.read()).toMatchObject({ status: 'paid', refundedAmount: '50000' });
  });

  it('is not believed on the word of a webhook, nor for another payment', async () => {
    const { shop, order } = await paid();
    const other = await shop.start('qris');
    await shop.sandbox.pay(other.reference);
    await shop.settle();
    const [open] = shop.sandbox.xendit.dispute(order.reference, 'UNDER_REVIEW');
    const [lost] = shop.sandbox.xendit.dispute(other.reference, 'LOST');
    for (const body of [
      open.body.replace('UNDER_REVIEW', 'LOST').replace('under_review', 'lost'),
      lost.body.replace(other.reference, order.reference),
    ]) {
      await shop.sandbox.sendWebhook({ ...open, body });
      expect((await order.read()).status).toBe('paid');
    }
  });

  it('is logged with the fix when the key may not read it', async () => {
    const { shop, order, tell } = await paid();
    shop.sandbox.xendit.deactivate('DISPUTES');
    await tell('LOST');
    expect((await order.read()).status).toBe('paid');
    expect(JSON.stringify(shop.logs)).toMatch(/dispute.*dashboard/);
  });
});

describe('a refund that fails later at PayLater', () => {
  async function paid() {
    const shop = await openAdapterShop((sandbox, fetch) =>
      paylater({ ...sandbox.paylater, fetch }),
    );
    const order = await shop.start('paylater', { amount: 900, currency: 'QAR' });
    await shop.sandbox.fail(order.reference, { webhook: 'drop' });
    await shop.sandbox.pay(order.reference, { late: true });
    await shop.settle(15 * MINUTE);
    const refund = (key, amount) => shop.pay.refund(order.id, { idempotencyKey: key, amount });
    return { shop, order, refund };
  }

  it('is the newest, and is taken back once however often that is said', async () => {
    const { shop, order, refund } = await paid();
    await refund('first', 100);
    await refund('second', 200);
    await shop.sandbox.endRefund(order.reference, 'failed');
    await shop.settle();
    await refund('third', 300);
    await shop.sandbox.repeatWebhook(order.reference);
    const { refunds, refundedAmount } = await order.read(HOUR);
    expect(refunds.map(({ status }) => status)).toEqual(['succeeded', 'failed', 'succeeded']);
    expect(refundedAmount).toBe('400.00');
    expect(shop.types().filter((type) => type === 'refund.failed')).toHaveLength(1);
  });

  it('is not read into a declined try whose webhook comes late', async () => {
    const { shop, order, refund } = await paid();
    await refund('all', 900);
    await shop.sandbox.sendWebhook(shop.sandbox.webhooks(order.reference)[0]);
    expect((await order.read(HOUR)).status).toBe('refunded');
  });
});

it('logs a verified webhook of a kind that is not followed, once an hour', async () => {
  const shop = await openXenditShop();
  const headers = { 'x-callback-token': shop.sandbox.xendit.callbackToken };
  const webhook = {
    url: 'https://shop.example/pay/webhooks/xendit',
    headers,
    body: '{"event":"chargeback.new"}',
  };
  expect([
    await shop.sandbox.sendWebhook(webhook),
    await shop.sandbox.sendWebhook(webhook),
  ]).toEqual([200, 200]);
  expect(shop.logged(/not followed/)).toMatchObject([
    { level: 'warn', provider: 'xendit', kind: 'chargeback.new' },
  ]);
});

describe('a network fault', () => {
  const fault = (code, syscall) => Object.assign(new Error(code), { code, syscall });
  const several = (...errors) =>
    Object.assign(new AggregateError(errors), { code: errors[0].code });

  it.each([
    [
      'no address connects',
      several(fault('ETIMEDOUT', 'connect'), fault('ENETUNREACH', 'connect')),
      'unavailable',
    ],
    ['the one address does not connect', fault('ETIMEDOUT', 'connect'), 'unavailable'],
    ['a read times out', fault('ETIMEDOUT', 'read'), 'unknown'],
    ['the host is lost during a read', fault('EHOSTUNREACH', 'read'), 'unknown'],
  ])('where %s', async (_, cause, kind) => {
    const shop = await openMidtransShop();
    shop.wire.tamper = () => Promise.reject(new TypeError('fetch failed', { cause }));
    await expect(
      shop.create('qris', { webhookUrl: 'https://shop.example/hook' }),
    ).rejects.toMatchObject({ kind });
  });
});

describe('what a wallet gives', () => {
  it.each(['gopay', 'shopeepay'])('is no QRIS when %s gives only a link', async (method) => {
    const { action } = await (await openMidtransShop()).start(method);
    expect(action).toEqual({ type: 'redirect', url: expect.any(String), deepLink: true });
  });

  it('is all kept, when Xendit gives a page, an app’s link and a QR', async () => {
    const shop = await openXenditShop();
    const given = {
      WEB_URL: 'https://wallet.example/pay',
      DEEPLINK_URL: 'wallet://pay',
      QR_STRING: '000201',
    };
    const actions = Object.entries(given).map(([descriptor, value]) => ({ descriptor, value }));
    shop.rewrite('/v3/payment_requests', (body) => ({ ...body, actions }));
    expect((await shop.start('shopeepay')).action).toEqual({
      type: 'redirect',
      url: given.WEB_URL,
      appUrl: given.DEEPLINK_URL,
      qr: given.QR_STRING,
    });
  });
});

it('says how much Alfamart takes in cash through Midtrans', async () => {
  const { view } = await (await openMidtransShop()).start('alfamart', { amount: 3_000_000 });
  expect(view.attempt!.steps!.languages.en[0].note).toMatch(
    /At most Rp\s2\.500\.000 can be paid in cash/,
  );
});

it('shows the fee that Midtrans has the buyer pay', async () => {
  const shop = await openMidtransShop({ snap: true });
  const { id, reference } = await shop.start('midtrans_snap');
  shop.sandbox.midtrans.controls.addFee(reference, 4440);
  await shop.sandbox.pay(reference);
  await shop.settle();
  expect((await shop.pay.getView(id))!.receipt!.buyerFee).toEqual({
    amount: '4440',
    total: '154440',
  });
});

it('reads a bank’s code in Midtrans’s message too', async () => {
  const shop = await openMidtransShop();
  const { reference } = await shop.start('qris');
  shop.rewrite('/status', (body) => ({
    ...body,
    ...{
      status_code: '202',
      transaction_status: 'deny',
      payment_type: 'credit_card',
      channel_response_code: '7',
    },
    status_message: 'Deny by Bank [BNI] with code [51] and message [Insufficient funds]',
  }));
  expect((await shop.ask(reference, { method: 'qris' })).failure).toBe('insufficient_funds');
});

it.each(['"', "'"])('takes settings that still have their %s around them', async (mark) => {
  const quoted = (options) =>
    Object.fromEntries(
      Object.entries(options).map(([name, value]) => [name, `${mark}${value}${mark}\r`]),
    ) as any;
  const shop = await openShop((sandbox) => ({
    ...quoted({ publicUrl: 'http://127.0.0.1/pay' }),
    providers: [
      xendit(quoted({ ...sandbox.xendit, id: 'xendit' })),
      paylater(quoted(sandbox.paylater)),
    ],
  }));
  for (const [method, terms] of [
    ['qris', {}],
    ['paylater', { amount: 900, currency: 'QAR' }],
  ] as const) {
    const buyer = await shop.buyer(terms);
    await buyer.pick(method);
    await shop.sandbox.pay(await buyer.reference());
    await shop.settle();
    expect((await buyer.current()).status).toBe('paid');
  }
});

describe('the set-up check', () => {
  it.each([
    ['USD', '1.00'],
    ['IDR', '20000'],
    ['JPY', '200'],
    ['PHP', '100.00'],
    ['MYR', '5.00'],
  ])('tries Stripe with about a dollar in %s', async (currency, amount) => {
    const { checks } = await (await openStripeShop()).pay.checkSetup({ currency });
    expect(checks.at(-1)!.message).toContain(`Opened for ${amount} ${currency}.`);
  });

  it('warns of a port that Midtrans sends no webhook to', async () => {
    const shop = await openShop((sandbox) => ({ publicUrl: `${sandbox.url}/pay` }));
    const { checks } = await shop.pay.checkSetup({ methods: ['qris'] });
    expect(checks[1].message).toContain('midtrans sends webhooks only to port 80 or 443');
  });
});
