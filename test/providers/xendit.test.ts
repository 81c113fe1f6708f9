import { xendit } from 'pay-elements/providers/xendit';
import { parseQris } from 'pay-elements/qris';
import { describe, expect, test } from 'vitest';
import { MINUTE } from '../support/shop.js';
import { openXenditShop } from './adapter-shop.js';

const KEYS = {
  secretKey: 'xnd_development_a',
  callbackToken: 't',
  environment: 'sandbox',
} as const;
const CREATE = 'POST /v3/payment_requests';

describe('options', () => {
  test.each([
    [{ secretKey: ' ' }, /"secretKey" is empty/],
    [{ callbackToken: undefined }, /"callbackToken" is empty/],
    [{ secretKey: 'xnd_public_development_a' }, /is a public key/],
    [{ secretKey: 'xnd_production_a' }, /is a live key, but the environment is 'sandbox'/],
    [{ environment: 'production' }, /is a test key, but the environment is 'production'/],
    [{ components: { scriptUrl: 'components.js' } }, /"components.scriptUrl" must be a full URL/],
    [{ callsPerMinute: 0 }, /"callsPerMinute" must be a whole number/],
    [{ components: true, safeAcceptance: {} }, /both offer the method card/],
  ])('%j is refused', (change, message) => {
    expect(() => xendit({ ...KEYS, ...change } as any)).toThrow(message);
  });

  test.each([
    [
      '99',
      'IDR',
      'qris gopay shopeepay va_bni va_bri va_mandiri va_bsi va_permata va_cimb xendit_link',
    ],
    ['50000001', 'IDR', 'card va_bni va_bri va_mandiri va_bsi va_permata xendit_link'],
    ['10000.01', 'PHP', 'qrph gcash maya shopeepay grabpay card xendit_link'],
    ['50000.01', 'PHP', 'gcash maya shopeepay grabpay card xendit_link'],
    ['0', 'PHP', 'maya shopeepay grabpay card xendit_link'],
    ['1500.00', 'MYR', 'touchngo grabpay xendit_link'],
    ['1500.01', 'MYR', 'touchngo xendit_link'],
    ['0', 'IDR', 'shopeepay dana card xendit_link'],
    ['100.00', 'SGD', 'xendit_link'],
    ['5000', 'IQD', ''],
  ])('%s %s is offered: %s', (amount, currency, expected) => {
    const offers = xendit({ ...KEYS, components: true }).methods({ amount, currency });
    expect(offers.map(({ id }) => id).sort()).toEqual(expected.split(' ').filter(Boolean).sort());
  });
});

test.each([
  [{}, 60],
  [{ environment: 'production', secretKey: 'xnd_production_a' }, 600],
  [{ callsPerMinute: 3000 }, 3000],
  [{ baseUrl: 'http://127.0.0.1:4000' }, undefined],
])('with %j the server keeps to %s calls a minute', (change, limit) => {
  expect(xendit({ ...KEYS, ...change } as any).limits?.callsPerMinute).toBe(limit);
});

describe('paying', () => {
  const banks = ['bca', 'bni', 'bri', 'mandiri', 'bsi', 'permata', 'cimb'];
  test.each([
    ['qris', 'qr'],
    ...banks.map((bank) => [`va_${bank}`, 'code']),
    ['alfamart', 'code'],
    ['indomaret', 'code'],
    ['gopay', 'redirect'],
    ['dana', 'redirect'],
    ['shopeepay', 'redirect'],
    ['xendit_link', 'redirect'],
  ])('%s shows a %s and is paid once', async (method, type) => {
    const shop = await openXenditShop();
    const { id, reference, action } = await shop.start(method!);
    expect(action.type).toBe(type);
    expect(action.payload ?? action.number).toBe(shop.sandbox.payment(reference).code);
    await shop.sandbox.pay(reference);
    await shop.settle();
    for (const webhook of shop.sandbox.webhooks(reference)) await shop.sandbox.sendWebhook(webhook);
    await shop.settle(10 * MINUTE);
    const session = await shop.session(id);
    expect(session.status).toBe('paid');
    expect(session.attempts[0]!.payments).toHaveLength(1);
    expect(shop.types()).toEqual(['session.paid']);
  });

  test('the QRIS holds the amount', async () => {
    const { action } = await (await openXenditShop()).start('qris');
    expect(Number(parseQris(action.payload).amount)).toBe(150000);
  });

  test('Maya takes pesos with their centavos', async () => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('maya', { amount: '10000.01', currency: 'PHP' });
    expect(shop.lastBody(CREATE)).toMatchObject({ request_amount: 10000.01, country: 'PH' });
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).status).toBe('paid');
  });

  test.each([
    ['  José O’Test <b>', 'Jose OTest b'],
    ['購入者', 'Customer'],
  ])('the name %j reaches the bank as %j', async (name, shown) => {
    const shop = await openXenditShop();
    await shop.start('va_bca', { customer: { name } });
    expect(shop.lastBody(CREATE).channel_properties.display_name).toBe(shown);
  });

  test('a wallet with only an app link gives a deep link and its QR', async () => {
    const shop = await openXenditShop();
    const actions = [
      { type: 'NEW', descriptor: 'NEW', value: { nested: true } },
      { type: 'PRESENT_TO_CUSTOMER', descriptor: 'QR_STRING', value: '000201' },
      { type: 'REDIRECT_CUSTOMER', descriptor: 'DEEPLINK_URL', value: 'https://app.example/x' },
    ];
    shop.tamper((_, body) => ({ ...body, actions }));
    const { action } = await shop.start('shopeepay');
    expect(action).toEqual({
      type: 'redirect',
      url: actions[2]!.value,
      deepLink: true,
      qr: '000201',
    });
  });

  test('a session shorter than Xendit’s ten minutes still gets a link, and ends it', async () => {
    const shop = await openXenditShop();
    const { id, reference, action } = await shop.start('xendit_link', { expiresIn: 120 });
    expect(action.type).toBe('redirect');
    await shop.settle(3 * MINUTE);
    expect((await shop.session(id)).status).toBe('expired');
    expect(shop.sandbox.payment(reference).status).toBe('canceled');
  });

  test('a failed try on the hosted page leaves it open for the next', async () => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('xendit_link');
    await shop.sandbox.fail(reference);
    expect((await shop.session(id)).attempts[0]!.status).toBe('pending');
    await shop.sandbox.pay(reference);
    await shop.settle();
    expect(shop.types()).toEqual(['session.paid']);
  });

  test.each([0, 1])('either event of a hosted payment is enough: number %i', async (index) => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('xendit_link');
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    await shop.sandbox.sendWebhook(shop.sandbox.webhooks(reference)[index]!);
    expect((await shop.session(id)).status).toBe('paid');
  });

  test.each(['qris', 'alfamart', 'xendit_link'])(
    '%s is found paid with no webhook',
    async (method) => {
      const shop = await openXenditShop();
      const { id, reference } = await shop.start(method);
      await shop.sandbox.pay(reference, { webhook: 'drop' });
      await shop.settle(MINUTE);
      expect((await shop.session(id)).status).toBe('paid');
    },
  );

  test.each(['qris', 'xendit_link'])('%s counts what was captured, not asked', async (method) => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start(method);
    await shop.sandbox.pay(reference, { amount: 15000 });
    expect((await shop.session(id)).status).toBe('open');
    expect(shop.types()).toEqual(['payment.unexpected:amount_mismatch']);
  });

  test('success reported before the payment has an id is still one payment', async () => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('dana');
    shop.tamper((_, body) => ({ ...body, latest_payment_id: null }));
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    await shop.settle(MINUTE);
    expect((await shop.session(id)).status).toBe('paid');
    await shop.sandbox.repeatWebhook(reference);
    await shop.settle();
    expect(shop.types()).toEqual(['session.paid']);
  });

  test.each(['send', 'drop'] as const)(
    'a retail code paid twice is raised (%s)',
    async (webhook) => {
      const shop = await openXenditShop();
      const { reference } = await shop.start('alfamart');
      await shop.sandbox.pay(reference);
      await shop.settle();
      shop.sandbox.payment(reference).status = 'pending';
      await shop.sandbox.pay(reference, { webhook });
      await shop.settle(10 * MINUTE);
      expect(shop.types()).toEqual(['session.paid', 'payment.unexpected:duplicate']);
    },
  );
});

describe('OVO', () => {
  test.each([
    '081234567890',
    '0812-3456-7890',
    ' 0812 3456 7890\n',
    '(0812) 3456.7890',
    '81234567890',
    '6281234567890',
    '+62 812-3456-7890',
    '+62 (0)812 3456 7890',
    '0062 81234567890',
    '\u202a+62 812\u20113456\u20117890\u202c',
  ])('pushes to %j', async (phone) => {
    const shop = await openXenditShop();
    const { action } = await shop.start('ovo', {}, { phone });
    expect(action).toEqual({ type: 'wait', reason: 'approve_in_app' });
    expect(shop.lastBody(CREATE).channel_properties.account_mobile_number).toBe('+6281234567890');
  });

  test.each(['0215551234', '+81312345678', '+639171234567', '08123456'])(
    'never sends %j to Xendit, and the buyer can correct it',
    async (phone) => {
      const shop = await openXenditShop();
      const { id, view } = await shop.start('ovo', {}, { phone });
      expect(view.attempt).toMatchObject({ status: 'failed', failure: 'invalid_phone' });
      expect(shop.lastBody(CREATE)).toBeUndefined();
      const again = await shop.pay.startAttempt(id, {
        method: 'ovo',
        details: { phone: '0812345678' },
      });
      expect(again.attempt?.status).toBe('pending');
    },
  );

  test('an ignored push ends after a minute', async () => {
    const shop = await openXenditShop();
    const { id } = await shop.start('ovo', {}, { phone: '081234567890' });
    await shop.settle(MINUTE + 1000);
    expect(await shop.session(id)).toMatchObject({
      status: 'open',
      attempts: [{ status: 'expired' }],
    });
  });
});

describe('the simulator', () => {
  const session = {
    reference_id: 'a',
    session_type: 'PAY',
    mode: 'PAYMENT_LINK',
    country: 'ID',
    currency: 'IDR',
    amount: 10000,
  };

  test.each([
    [{ success_return_url: 'http://127.0.0.1:3000/' }, undefined],
    [{ success_return_url: 'http://shop.example/' }, 'INVALID_URL'],
    [{ success_return_url: 'http://localhost.example/' }, 'INVALID_URL'],
    [{ expires_at: '2026-06-01T03:09:00Z' }, 'INVALID_EXPIRY_DATE'],
    [{ session_type: 'SAVE' }, 'INVALID_AMOUNT'],
    [{ allow_save_payment_method: 'FORCED' }, 'MISSING_CUSTOMER'],
    [{ allowed_payment_channels: ['NONE'] }, 'INVALID_PAYMENT_CHANNEL'],
    [{ amount: '10000' }, 'API_VALIDATION_ERROR'],
  ])('answers a session with %j: %s', async (change, code) => {
    const { sandbox } = await openXenditShop();
    const reply = await fetch(`${sandbox.xendit.baseUrl}/sessions`, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa(`${sandbox.xendit.secretKey}:`)}` },
      body: JSON.stringify({ ...session, ...change }),
    });
    expect([reply.status, (await reply.json()).error_code]).toEqual([code ? 400 : 201, code]);
  });

  test('refuses another key', async () => {
    const shop = await openXenditShop((sandbox) => ({ ...sandbox.xendit, secretKey: 'other' }));
    await expect(shop.start('qris')).rejects.toMatchObject({ code: 'method_unavailable' });
    expect(shop.sandbox.payments()).toEqual([]);
  });
});
