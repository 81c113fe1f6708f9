import { createHash } from 'node:crypto';
import { midtrans, verifyWebhook } from 'pay-elements/providers/midtrans';
import { parseQris } from 'pay-elements/qris';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../support/time.js';
import { openMidtransShop, PUBLIC_URL, RETURN_URL } from './adapter-shop.js';

const shop = () => openMidtransShop((sandbox, fetch) => midtrans({ ...sandbox.midtrans, fetch }));
const CODES = [
  'va_bca',
  'va_bni',
  'va_bri',
  'va_cimb',
  'va_permata',
  'va_mandiri',
  'alfamart',
  'indomaret',
];
const CORE = ['qris', 'gopay', 'shopeepay', ...CODES];

describe('options', () => {
  const offered = (amount: string, currency = 'IDR') =>
    midtrans({ serverKey: 'key', environment: 'sandbox' })
      .methods({ amount, currency })
      .map(({ id }) => id);

  it('offers the Core methods, within their limits', () => {
    expect(offered('150000')).toEqual(CORE);
    expect(CORE.filter((id) => !offered('9999').includes(id))).toEqual(['va_bca', 'indomaret']);
    expect(offered('10000000')).toContain('qris');
    expect(offered('10000001')).toEqual(['gopay', 'shopeepay', ...CODES.slice(0, 6)]);
    expect(offered('0')).toEqual([]);
    expect(offered('150000', 'PHP')).toEqual([]);
  });

  it.each([
    [{ serverKey: ' ' }, /"serverKey" is empty/],
    [{ serverKey: 'SB-Mid-client-abc' }, /is the client key/],
    [{ api: 'both' }, /"api" must be 'auto', 'core' or 'snap'/],
    [{ environment: 'live' }, /"environment"/],
    [{ googlePay: { merchantName: 'Shop' } }, /"clientKey" is empty/],
    [{ clientKey: 'c', googlePay: {} }, /"googlePay.merchantName" is empty/],
  ])('refuses %j', (change, message) => {
    const options: any = { serverKey: 'key', environment: 'sandbox', ...change };
    expect(() => midtrans(options)).toThrow(message);
  });

  it.each([
    ['sandbox', 'https://api.sandbox.midtrans.com/v2/charge'],
    ['production', 'https://api.midtrans.com/v2/charge'],
  ] as const)('calls the %s host', async (environment, url) => {
    const { start, sent, provider } = await openMidtransShop(({ midtrans: { serverKey } }, fetch) =>
      midtrans({ serverKey: ` ${serverKey}\r\n`, environment, fetch }),
    );
    expect((await start('qris')).action.type).toBe('qr');
    expect(sent[0].url).toBe(url);
    expect(provider.livemode).toBe(environment === 'production');
  });
});

describe('charges', () => {
  it.each(CORE)('pays by %s', async (method) => {
    const { start, sandbox, clock } = await shop();
    const { action, reference, read, view } = await start(method);
    const payment = sandbox.payment(reference);
    if (method === 'qris') expect(parseQris(action.payload).amount).toBe('150000');
    else if (CODES.includes(method)) expect(action.number).toBe(payment.code);
    else expect([action.deepLink, payment.returnUrl]).toEqual([true, RETURN_URL]);
    expect(action.billerCode).toBe(method === 'va_mandiri' ? '70012' : undefined);
    expect(payment.webhookUrl).toBe(`${PUBLIC_URL}/webhooks/midtrans`);
    expect(Date.parse(view.attempt!.expiresAt)).toBe(payment.expiresAt);
    expect(payment.expiresAt).toBeGreaterThan(clock());
    await sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
  });

  it.each(['va_bca', 'va_bni', 'alfamart'])('fits an awkward order to %s', async (method) => {
    const { start, sent } = await shop();
    const { action } = await start(method, {
      items: [
        { id: 'x'.repeat(60), name: `A|B ${'🍵'.repeat(40)}`, price: 80_000, quantity: 2 },
        { name: 'Discount', price: -10_000, quantity: 1 },
      ],
      customer: {
        name: 'Test Buyer '.repeat(5),
        email: 'buyer@example.com',
        phone: '62 812-0000-0000',
      },
    });
    expect(action.type).toBe('code');
    const { item_details, customer_details } = sent[0].body;
    expect(item_details[0].name).toBe(`A B ${'🍵'.repeat(23)}`);
    expect(item_details[1].price).toBe(-10_000);
    expect(customer_details.phone).toBe('+6281200000000');
  });

  it('leaves out items that would overflow the body, and a foreign number', async () => {
    const { start, sent } = await shop();
    const items = Array.from({ length: 100 }, () => ({
      name: '茶'.repeat(50),
      price: 1500,
      quantity: 1,
    }));
    const { action } = await start('va_bni', { items, customer: { phone: '+6590000000' } });
    expect(action.type).toBe('code');
    expect(sent[0].text).not.toMatch(/item_details|phone/);
  });

  it.each([
    ['budi.@example.com', undefined],
    ['budi..s@example.com', undefined],
    ['.budi@example.com', undefined],
    [' budi.s+a@example.co.id ', 'budi.s+a@example.co.id'],
  ])('sends the address %j as %j', async (email, expected) => {
    const { start, sent } = await shop();
    await start('va_permata', { customer: { email } });
    expect(sent[0].body.customer_details?.email).toBe(expected);
  });

  it('links to the picture of a QR that came without its string', async () => {
    const { start, rewrite } = await shop();
    rewrite('/charge', (body) => ({ ...body, qr_string: undefined }));
    expect((await start('qris')).action).toEqual({
      type: 'redirect',
      url: expect.stringMatching(/qr-code$/),
    });
  });

  it.each([
    [{ status_code: '402' }, 'refused', /not enabled/],
    [
      { status_code: '404', status_message: 'Merchant pop id is not found' },
      'refused',
      /pop id.*Core API/,
    ],
    [{ status_code: '400', validation_messages: ['bank is wrong'] }, 'refused', /bank is wrong/],
    [{ status_code: '408' }, 'refused', /408/],
    [{ status_code: '410' }, 'refused', /account blocked/],
    [{ status_code: '900' }, 'unknown', /900/],
    [{ transaction_status: 'new' }, 'unknown', /"new"/],
    [{ status_code: '429' }, 'rate_limited', /429/],
    [{ status_code: '503' }, 'unavailable', /503/],
    [{ status_code: '505' }, 'unavailable', /no virtual account number/],
    [{ status_code: '500' }, 'unknown', /500/],
    [{ status_code: '406' }, 'unknown', /already has/],
    [{ status_code: '202', transaction_status: 'deny' }, 'unavailable', /could not open/],
    [{ order_id: 'OTHER' }, 'unknown', /another order/],
  ])('reads %j inside HTTP 200 as %s', async (fields, kind, message) => {
    const { provider, rewrite, clock } = await shop();
    rewrite('/charge', (body) => ({ ...body, ...fields }));
    const request: any = {
      ...{ reference: 'R-1', orderId: 'R', method: 'va_bca', amount: '10000' },
      ...{ webhookUrl: PUBLIC_URL, expiresAt: clock() + 60_000 },
    };
    await expect(
      provider.create(request, { now: clock(), signal: new AbortController().signal }),
    ).rejects.toMatchObject({ kind, message: expect.stringMatching(message) });
  });

  it('tells a buyer whose GoPay is blocked', async () => {
    const { start, rewrite } = await shop();
    rewrite('/charge', () => ({ status_code: '410', status_message: 'GoPay user is blocked' }));
    expect((await start('gopay')).view.attempt).toMatchObject({ failure: 'account_blocked' });
  });

  it('shows no recovered number that is for another amount', async () => {
    const { start, sandbox, rewrite } = await shop();
    sandbox.failNext('midtrans', 'garbled', { match: /charge/ });
    rewrite('/status', (body) => ({ ...body, gross_amount: '9000.00' }));
    await expect(start('va_bca')).rejects.toMatchObject({ code: 'method_unavailable' });
  });

  it('recovers a number after a lost reply, and cancels a QR that nobody saw', async () => {
    const { start, sandbox, settle } = await shop();
    sandbox.failNext('midtrans', 'garbled', { match: /charge/ });
    expect((await start('va_bca')).action.number).toBe(sandbox.payments()[0].code);
    sandbox.failNext('midtrans', 'garbled', { match: /charge/ });
    await expect(start('qris')).rejects.toMatchObject({ code: 'method_unavailable' });
    await settle();
    expect(sandbox.payments()[1].status).toBe('canceled');
  });
});

describe('status', () => {
  it('asks instead of believing a status that the signature does not cover', async () => {
    const { start, sandbox } = await shop();
    const { reference, read } = await start('qris');
    await read();
    const [pending] = sandbox.webhooks(reference);
    const body = pending.body.replace('"pending"', '"settlement"');
    expect(await sandbox.sendWebhook({ ...pending, body })).toBe(200);
    expect((await read()).status).toBe('open');
  });

  it('follows a charge that answers to its transaction id alone', async () => {
    const { start, sandbox, wire, pay } = await shop();
    const [paid, canceled] = [await start('gopay'), await start('gopay')];
    wire.tamper = async ({ url }, send) => {
      if (url.includes(paid.reference) || url.includes(canceled.reference)) {
        return Response.json({ status_code: '404' });
      }
      const body = await (await send()).json();
      return Response.json({ ...body, order_id: body.transaction_id });
    };
    await sandbox.pay(paid.reference);
    expect((await paid.read()).status).toBe('paid');
    expect((await pay.refund(paid.id, { idempotencyKey: 'a' })).status).toBe('refunded');
    await pay.cancel(canceled.id);
    expect(sandbox.payment(canceled.reference).status).toBe('canceled');
  });

  it('dates a payment by Midtrans’s clock', async () => {
    const { start, sandbox, clock, pay } = await shop();
    const { id, reference, read } = await start('va_bni');
    await read();
    const paidAt = new Date(clock()).toISOString();
    await sandbox.pay(reference, { webhook: 'drop' });
    await read(5 * MINUTE);
    expect((await pay.getView(id)).receipt).toMatchObject({ paidAt });
  });

  it('takes 407 as an answer', async () => {
    const { start, sandbox } = await shop();
    const { reference, read } = await start('qris');
    await sandbox.expire(reference);
    expect((await read()).attempts[0].status).toBe('expired');
  });

  it('tells a reversal from a denial', async () => {
    const { start, sandbox } = await shop();
    const [denied, reversed] = [await start('va_permata'), await start('va_permata')];
    await sandbox.fail(denied.reference);
    await sandbox.pay(reversed.reference);
    expect((await denied.read()).attempts[0].status).toBe('failed');
    await sandbox.reverse(reversed.reference);
    expect((await reversed.read()).status).toBe('reversed');
  });

  it('compares the order with the amount before the buyer’s fee', async () => {
    const { start, sandbox, pay } = await shop();
    for (const method of ['qris', 'shopeepay']) {
      const { id, reference, read } = await start(method);
      sandbox.midtrans.controls.addFee(reference, 1071);
      await sandbox.pay(reference);
      expect(sandbox.webhooks(reference).at(-1)!.body).toContain('"gross_amount":"151071.00"');
      expect((await read()).status).toBe('paid');
      await pay.refund(id, { idempotencyKey: 'all' });
      expect(await read()).toMatchObject({ status: 'refunded', refundedAmount: '150000' });
    }
  });

  it('cancels a replaced number at Midtrans', async () => {
    const { start, sandbox, pay } = await shop();
    const { id, reference, read } = await start('va_bni');
    await pay.startAttempt(id, { method: 'qris' });
    await read();
    expect(sandbox.payment(reference).status).toBe('canceled');
  });
});

describe('refunds', () => {
  async function paid() {
    const opened = await shop();
    const started = await opened.start('gopay');
    await opened.sandbox.pay(started.reference);
    await started.read();
    return { ...opened, ...started };
  }

  it.each([
    ['418', 'Not allowed within this time', /within this time.*window/],
    ['414', 'Insufficient funds', /Insufficient funds.*balance/],
    ['402', 'No access', /No access.*enable refunds/],
  ])('gives the words and the fix of a %s', async (status_code, status_message, expected) => {
    const { pay, id, rewrite } = await paid();
    rewrite('/refund', () => ({ status_code, status_message }));
    await expect(pay.refund(id, { idempotencyKey: 'a' })).rejects.toThrow(expected);
  });

  it('does not count a 200 that tells of no refund', async () => {
    const { pay, id, wire } = await paid();
    wire.tamper = async ({ url }, send) =>
      url.endsWith('/refund') ? Response.json({ status_code: '200' }) : send();
    expect((await pay.refund(id, { idempotencyKey: 'a' })).refund.status).toBe('pending');
  });

  it('gives the amount that Midtrans has under a refund’s key', async () => {
    const { provider, reference, clock } = await paid();
    const attempt: any = { reference, method: 'gopay', amount: '150000', data: {} };
    const call = { now: clock(), signal: new AbortController().signal };
    const refund = (amount: string) =>
      provider.refund!(attempt, { id: 're_1', amount, full: false, createdAt: 0 }, call);
    expect(await refund('1000')).toMatchObject({ status: 'succeeded', amount: '1000' });
    expect(await refund('2000')).toMatchObject({ amount: '1000' });
  });

  it('refunds in parts, once each, also when a reply is lost', async () => {
    const { start, sandbox, pay } = await shop();
    const { id, reference, read } = await start('gopay');
    await sandbox.pay(reference);
    await read();
    sandbox.failNext('midtrans', 'garbled', { match: /refund/ });
    await pay.refund(id, { amount: 50_000, reason: 'Out of stock', idempotencyKey: 'a' });
    expect(await read(10 * MINUTE)).toMatchObject({
      status: 'paid',
      refunds: [{ status: 'succeeded' }],
    });
    expect(sandbox.payment(reference).refundedAmount).toBe(50_000);
    await sandbox.refund(reference);
    expect(await read()).toMatchObject({ status: 'refunded', refundedAmount: '150000' });
  });
});

describe('verifyWebhook', () => {
  const secret = 'server-key';
  function verify(fields: object, signature?: string | null) {
    const body = {
      ...{ order_id: 'R-1', status_code: '200', gross_amount: '10000.00' },
      ...{ transaction_status: 'settlement', ...fields },
    };
    const text = `R-1${body.status_code}10000.00${secret}`;
    const signature_key =
      signature === undefined ? createHash('sha512').update(text).digest('hex') : signature;
    const init = { method: 'POST', body: JSON.stringify({ ...body, signature_key }) };
    return verifyWebhook(new Request(PUBLIC_URL, init), { secret });
  }

  it.each([
    [{}, 'paid'],
    [{ transaction_status: 'capture', fraud_status: 'challenge', status_code: '201' }, 'pending'],
    [{ transaction_status: 'capture', fraud_status: 'deny' }, 'failed'],
    [{ status_code: '201' }, 'unknown'],
    [{ transaction_status: 'SETTLEMENT', fraud_status: 'ACCEPT' }, 'paid'],
    [{ transaction_status: 'refund', status_code: '201' }, 'unknown'],
    [{ transaction_status: 'constructor' }, 'unknown'],
    [{ refunds: 'in a new shape' }, 'unknown'],
    [{ metadata: { extra_info: 5 } }, 'paid'],
  ])('reads %j as %s, never confirmed', async (fields, status) => {
    expect(await verify(fields)).toMatchObject([{ reference: 'R-1', status, confirmed: false }]);
  });

  it.each([
    [{}, true],
    [{ transaction_status: 'new' }, true],
    [{ refunds: 'in a new shape' }, true],
    [{ transaction_status: 'PENDING' }, false],
    [{ transaction_status: 'cancel' }, false],
    [{ status_code: '201' }, false],
    [{ status_code: '202', refunds: 'in a new shape' }, false],
  ])('says whether %j claims money: %s', async (fields, claimsMoney) => {
    expect(await verify(fields)).toMatchObject([{ claimsMoney }]);
  });

  it.each([
    [{ payment_type: 'qris', acquirer: 'gopay' }, 'partial'],
    [{ payment_type: 'qris', acquirer: 'airpay shopee' }, 'full'],
    [{ payment_type: 'cstore' }, 'none'],
    [{ payment_type: 'constructor' }, undefined],
  ])('gives %j the refunds %s', async (fields, refunds) => {
    expect((await verify(fields))[0].refunds).toBe(refunds);
  });

  it('passes on a transaction id only if it looks like one', async () => {
    expect((await verify({ transaction_id: 'a-1' }))[0].hint).toMatchObject({
      transactionId: 'a-1',
    });
    expect((await verify({ transaction_id: '..' }))[0].hint).toBeUndefined();
  });

  it('names what is wrong', async () => {
    await expect(verify({}, null)).rejects.toMatchObject({ code: 'missing_signature' });
    await expect(verify({}, 'abc')).rejects.toMatchObject({ code: 'bad_signature' });
    await expect(verify({ gross_amount: '1.00' })).rejects.toMatchObject({ code: 'bad_signature' });
    await expect(verify({ order_id: 5 })).rejects.toMatchObject({ code: 'malformed' });
  });
});
