import { xendit, verifyWebhook } from 'pay-elements/providers/xendit';
import { describe, expect, test } from 'vitest';
import { HOUR, MINUTE } from '../support/shop.js';
import { openXenditShop, openHttpsShop } from './adapter-shop.js';

// What a real Xendit account does that the happy path never shows.

const CREATE = 'POST /v3/payment_requests';
const customer = { id: 'customer-1' };
const refusal = (status: number, error_code: string, message = 'Xendit’s words.') =>
  Response.json({ error_code, message }, { status });
const openCardShop = () => openXenditShop(({ xendit }) => xendit.withComponents);

describe('channels outside Indonesia', () => {
  test.each([
    ['gcash', 'PHP', 'GCASH', 'redirect', 15],
    ['maya', 'PHP', 'PAYMAYA', 'redirect', 15],
    ['shopeepay', 'PHP', 'SHOPEEPAY', 'redirect', 15],
    ['grabpay', 'PHP', 'GRABPAY', 'redirect', 15],
    ['grabpay', 'MYR', 'GRABPAY', 'redirect', 35],
    ['touchngo', 'MYR', 'TOUCHNGO', 'redirect', 60],
    ['qrph', 'PHP', 'QRPH', 'qr', 15],
  ])('%s in %s is paid at the first try', async (method, currency, code, type, minutes) => {
    const shop = await openXenditShop();
    const { id, reference, view } = await shop.start(method, { amount: '1250.50', currency });
    expect(view.attempt?.action?.type).toBe(type);
    expect(+new Date(view.attempt!.expiresAt!) - shop.clock()).toBe(minutes * MINUTE);
    expect(shop.sent).toMatchObject([{ body: { channel_code: code, request_amount: 1250.5 } }]);
    await shop.sandbox.pay(reference);
    expect((await shop.session(id)).status).toBe('paid');
  });
});

describe('what is sent', () => {
  test('QRIS has no expiry, so the server cancels it', async () => {
    const shop = await openXenditShop();
    const { reference } = await shop.start('qris');
    expect(shop.sent.map(({ body }) => body.channel_properties)).toEqual([{}]);
    await shop.settle(16 * MINUTE);
    expect(shop.sandbox.payment(reference).status).toBe('canceled');
  });

  test.each([
    ['dana', `https://shop.example/done?state=${'x'.repeat(300)}`],
    ['xendit_link', `https://shop.example/done?state=${'x'.repeat(300)}`],
    ['dana', 'http://shop.example/done'],
  ])('%s returns through the server to a URL that Xendit refuses', async (method, returnUrl) => {
    const shop = await openXenditShop();
    const { reference } = await shop.start(method, { returnUrl });
    const sent = shop.sandbox.payment(reference).returnUrl!;
    expect(sent).toBe(`https://shop.example/pay/return/xendit/${reference}`);
    expect((await shop.pay.fetch(new Request(sent))).headers.get('location')).toContain(returnUrl);
  });

  test.each([
    ['va_bni', 'Budi 123', ['Budi']],
    ['va_bca', 'Li', ['Customer']],
    ['va_bri', 'Toko Mandiri', ['Toko Mandiri', 'Customer']],
  ])('%s gets the name %j as %j', async (method, name, names) => {
    const shop = await openXenditShop();
    expect((await shop.start(method, { customer: { name } })).action.type).toBe('code');
    expect(shop.sent.map(({ body }) => body.channel_properties.display_name)).toEqual(names);
  });

  test.each([
    ['gopay', 'cancel_return_url', ['success_return_url', 'failure_return_url']],
    ['alfamart', 'payer_name', ['expires_at', 'customer_name']],
  ])('%s is tried once more if %s is refused', async (method, first, second) => {
    const shop = await openXenditShop();
    shop.sandbox.failNext('xendit', 'refused', { words: 'First.' });
    shop.sandbox.failNext('xendit', 'refused', { words: 'Second.' });
    await expect(shop.create(method)).rejects.toThrow(/First\./);
    const sent = shop.sent.map(({ body }) => Object.keys(body.channel_properties));
    expect(sent).toEqual([expect.arrayContaining([first]), second]);
  });

  test('nothing is sent twice after an answer that leaves a doubt', async () => {
    const shop = await openXenditShop();
    shop.tamper(() => refusal(409, 'DATA_NOT_FOUND'));
    await expect(shop.create('gopay')).rejects.toMatchObject({ kind: 'unknown' });
    expect(shop.sent).toHaveLength(1);
  });
});

describe('a renewal by card', () => {
  async function renew(prepare?: (sandbox: any) => void, offSession = true) {
    const shop = await openCardShop();
    const { reference } = await shop.start('card', { customer, save: 'forced' });
    await shop.sandbox.pay(reference);
    await shop.settle();
    shop.sandbox.xendit.challengeSavedCards();
    prepare?.(shop.sandbox);
    const { tokenId: token } = shop.sandbox.payment(reference).extra as any;
    const saved = { token, data: { channel: 'CARDS' } };
    const outcome = await shop.create('card', { saved, offSession }).catch((error) => error);
    const sent = shop.sent.filter(({ line }) => line === CREATE).map(({ body }) => body);
    return { outcome, sent };
  }

  test('is flagged as the merchant’s, and waits for nobody', async () => {
    const { outcome, sent } = await renew();
    expect(outcome.status).toBe('paid');
    expect(sent).toMatchObject([
      {
        channel_properties: {
          card_on_file_type: 'MERCHANT_UNSCHEDULED',
          recurring_configuration: { recurring_expiry: '2027-06-01', recurring_frequency: 1 },
        },
      },
    ]);
  });

  test('is not what a buyer’s own tap is', async () => {
    const { outcome, sent } = await renew(undefined, false);
    expect(outcome.action.type).toBe('redirect');
    expect(sent[0].channel_properties.card_on_file_type).toBe('CUSTOMER_UNSCHEDULED');
  });

  test('goes through 3-D Secure on an account that may not skip it', async () => {
    const { outcome } = await renew(({ xendit }) => xendit.deactivate('OPTIONAL_3DS'));
    expect(outcome.status).toBe('pending');
    expect(outcome.detail).toMatch(/Optional 3DS/);
  });

  test('names the approval that it lacks, and leaves cards on offer', async () => {
    const { outcome } = await renew(({ xendit }) => xendit.deactivate('MERCHANT_INITIATED'));
    expect(outcome).toMatchObject({ kind: 'refused', notEnabled: undefined });
    expect(outcome.message).toMatch(/recurring payments/);
  });

  test('names its channel if Xendit wants that', async () => {
    const { outcome, sent } = await renew((sandbox) => sandbox.failNext('xendit', 'refused'));
    expect(outcome.status).toBe('paid');
    expect(sent.map((body) => body.channel_code)).toEqual([undefined, 'CARDS']);
  });
});

describe('refusals', () => {
  test('a channel that is not activated is kept from the next buyer', async () => {
    const shop = await openXenditShop();
    shop.sandbox.xendit.deactivate('QRIS');
    await expect(shop.start('qris')).rejects.toMatchObject({ code: 'method_unavailable' });
    const offered = (await shop.pay.getView((await shop.open()).id)).methods.map(({ id }) => id);
    expect([offered.includes('qris'), offered.includes('dana')]).toEqual([false, true]);
  });

  test.each([
    ['qris', 'QRIS', {}, true],
    ['card', 'CARDS', {}, true],
    ['dana', 'DANA', { save: true, customer }, undefined],
  ])('%s on an account without %s names the fix', async (method, code, more, notEnabled) => {
    const shop = await openCardShop();
    shop.sandbox.xendit.deactivate(code);
    await expect(shop.create(method, more)).rejects.toMatchObject({
      kind: 'refused',
      notEnabled,
      message: expect.stringMatching(new RegExp(`Activate .*${code}`)),
    });
  });

  test.each([
    [400, 'INVALID_PAYMENT_DETAILS', 'ovo', 'invalid_phone'],
    [400, 'CARD_EXPIRED', 'dana', 'invalid_card'],
    [403, 'ACCOUNT_ACCESS_BLOCKED', 'dana', 'account_blocked'],
    [409, 'ACCOUNT_ALREADY_LINKED', 'dana', 'link_failed'],
  ])('%i %s for %s is the buyer’s: %s', async (status, code, method, failure) => {
    const shop = await openXenditShop();
    shop.tamper(() => refusal(status, code));
    expect(await shop.create(method, { details: { phone: '081234567890' } })).toMatchObject({
      status: 'failed',
      failure,
      detail: expect.stringContaining(code),
    });
  });

  test.each([
    ['FAILURE_DETAILS_UNAVAILABLE', 'declined', /FAILURE_DETAILS/],
    ['STOLEN_CARD', 'declined', /STOLEN/],
    ['A_NEW_CODE', 'declined', /A_NEW_CODE/],
    ['ACCOUNT_NOT_ACTIVATED', 'account_blocked', /ACCOUNT_NOT/],
    ['USER_DECLINED_PAYMENT', 'not_approved', /USER_DECLINED/],
    ['PROCESSOR_ERROR', 'unavailable', /PROCESSOR/],
    ['INVALID_MERCHANT_CREDENTIALS', 'unavailable', /Xendit’s support/],
  ])('the failure %s is %s', async (failure_code, failure, detail) => {
    const shop = await openXenditShop();
    shop.tamper((_, body) => ({ ...body, status: 'FAILED', failure_code }));
    expect(await shop.create('dana')).toMatchObject({
      failure,
      detail: expect.stringMatching(detail),
    });
  });

  test('a 429 pauses calls for as long as Rate-Limit-Reset says', async () => {
    const shop = await openXenditShop();
    shop.tamper(() => new Response('', { status: 429, headers: { 'rate-limit-reset': '58.37' } }));
    await expect(shop.create('qris')).rejects.toMatchObject({ retryAfterMs: 58_370 });
  });
});

describe('what counts', () => {
  test.each([
    ['CAPTURED', 'paid'],
    ['FAILED', 'failed'],
    ['IN_REVIEW', 'unknown'],
  ])('a held request whose payment is %s is %s', async (status, expected) => {
    const shop = await openXenditShop();
    const { reference } = await shop.start('dana');
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    shop.tamper((line, body) => ({
      ...body,
      status: line.includes('/payments/') ? status : 'AUTHORIZED',
    }));
    expect((await shop.ask(reference)).status).toBe(expected);
  });

  test.each([
    ['CARDS', 'partial'],
    ['OVO', 'none'],
    ['BJB_VIRTUAL_ACCOUNT', 'none'],
    ['A_NEW_WALLET', undefined],
  ])('the hosted page paid by %s has the refunds %s, and its time', async (via, refunds) => {
    const shop = await openXenditShop();
    const { reference } = await shop.start('xendit_link');
    await shop.settle(MINUTE);
    await shop.sandbox.pay(reference, { via });
    const { paidAt } = shop.sandbox.payment(reference);
    await shop.settle(HOUR);
    expect(await shop.ask(reference, { method: 'xendit_link' })).toMatchObject({ refunds, paidAt });
  });

  test('a request with our reference and another amount is not ours', async () => {
    const shop = await openXenditShop();
    const { reference } = await shop.start('dana');
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    const [paymentId] = (shop.sandbox.payment(reference).extra as any).paymentIds;
    const lost = { providerId: undefined };
    expect((await shop.ask(reference, lost)).status).toBe('paid');
    for (const hint of [undefined, { paymentId }]) {
      const outcome = await shop.ask(reference, { ...lost, amount: '99000' }, hint);
      expect([outcome.status, outcome.providerId]).toEqual(['unknown', undefined]);
    }
  });

  test('nor is a payment of another request with our reference', async () => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('dana');
    const twin = await shop.create('dana', { reference });
    await shop.sandbox.pay(twin.providerId!);
    expect((await shop.session(id)).status).toBe('open');
  });

  test('a capture with a status that is not known still claims money', async () => {
    const data = { reference_id: 'R', status: 'NEW', currency: 'IDR' };
    const captures = [{ capture_amount: 10001 }];
    const body = JSON.stringify({ event: 'payment.capture', data: { ...data, captures } });
    const headers = { 'x-callback-token': 't' };
    const request = new Request('https://shop.example/', { method: 'POST', body, headers });
    expect(await verifyWebhook(request, { secret: 't' })).toMatchObject([
      { status: 'unknown', claimsMoney: true, amount: '10001' },
    ]);
  });
});

test.each([
  ['a list', (row) => [row]],
  ['a page', (row) => ({ data: [row] })],
])('a lost request is found in version 3 alone, given as %s', async (_, wrap) => {
  const shop = await openHttpsShop((sandbox, fetch) =>
    xendit({
      ...sandbox.xendit,
      async fetch(url, init) {
        if (!String(url).includes('payment_requests?')) return fetch(url, init);
        if (!String(url).includes('/v3/')) return Response.json({ data: [] });
        const [{ id, reference }] = sandbox.payments() as any;
        return Response.json(wrap({ payment_request_id: id, reference_id: reference }));
      },
    }),
  );
  shop.sandbox.failNext('xendit', 'garbled');
  expect((await shop.start('qris')).action.type).toBe('qr');
  expect(shop.sandbox.payments()).toHaveLength(1);
});

test('says whether its money is real', () => {
  const keys = { secretKey: 'key', callbackToken: 't' };
  expect(xendit({ ...keys, environment: 'production' }).livemode).toBe(true);
  expect(xendit({ ...keys, environment: 'sandbox' }).livemode).toBe(false);
});
