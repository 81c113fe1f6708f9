import { verifyWebhook } from 'pay-elements/providers/xendit';
import { describe, expect, test } from 'vitest';
import { MINUTE } from '../support/shop.js';
import { openXenditShop } from './adapter-shop.js';

const CREATE = 'POST /v3/payment_requests';

describe('when a reply is lost', () => {
  test('the request is found by its reference, and not made twice', async () => {
    const shop = await openXenditShop();
    shop.sandbox.failNext('xendit', 'garbled', { match: /^POST/ });
    const { id } = await shop.open();
    await shop.pay.startAttempt(id, { method: 'qris' }).catch(() => undefined);
    await shop.settle();
    const [only, ...others] = shop.sandbox.payments();
    expect(others).toEqual([]);
    expect((await shop.pay.getView(id)).attempt?.action).toEqual({
      type: 'qr',
      payload: only!.code,
    });
  });

  test('a push that cannot be searched for holds the session until its webhook', async () => {
    const shop = await openXenditShop();
    shop.tamper((line, body) => {
      if (line === CREATE) return new Response('<html>');
      return line === 'GET /payment_requests' ? { data: [] } : body;
    });
    const { id } = await shop.open();
    const details = { phone: '081234567890' };
    const unknown = { code: 'outcome_unknown' };
    await expect(shop.pay.startAttempt(id, { method: 'ovo', details })).rejects.toMatchObject(
      unknown,
    );
    await shop.settle(30_000);
    await expect(shop.pay.startAttempt(id, { method: 'qris' })).rejects.toMatchObject(unknown);
    await shop.sandbox.pay(shop.sandbox.payments()[0]!.id);
    expect((await shop.session(id)).status).toBe('paid');
    expect(shop.sandbox.payments()).toHaveLength(1);
  });

  test('a push that never arrived frees the session after two minutes', async () => {
    const shop = await openXenditShop();
    shop.tamper((line, body) => (line === CREATE ? new Response('<html>') : { ...body, data: [] }));
    const { id } = await shop.open();
    await shop.pay
      .startAttempt(id, { method: 'ovo', details: { phone: '0812345678' } })
      .catch(() => 0);
    shop.sandbox.dropWebhooks();
    await shop.settle(90_000);
    expect((await shop.session(id)).attempts[0]!.status).toBe('creating');
    await shop.settle(MINUTE);
    expect((await shop.session(id)).attempts[0]!.status).toBe('failed');
  });

  test.each([0, 1])('a hosted payment is found by its event number %i', async (index) => {
    const shop = await openXenditShop();
    shop.sandbox.failNext('xendit', 'garbled', { match: /^POST \/sessions$/ });
    const { id } = await shop.open();
    await shop.pay.startAttempt(id, { method: 'xendit_link' }).catch(() => undefined);
    const { reference } = shop.sandbox.payments()[0]!;
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    await shop.sandbox.sendWebhook(shop.sandbox.webhooks(reference)[index]!);
    expect((await shop.session(id)).status).toBe('paid');
  });
});

describe('money after a cancel', () => {
  test.each(['va_bni', 'xendit_link'])('%s is raised once', async (method) => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start(method);
    await shop.pay.cancel(id);
    await shop.settle();
    expect(shop.sandbox.payment(reference).status).toBe('canceled');
    await shop.sandbox.pay(reference, { late: true });
    await shop.settle();
    await shop.settle(60 * MINUTE);
    expect(shop.types()).toEqual(['session.canceled', 'payment.unexpected:after_cancel']);
  });

  test('a replaced link that is paid all the same pays the order and can be refunded', async () => {
    const shop = await openXenditShop();
    const { id, reference } = await shop.start('xendit_link');
    await shop.pay.startAttempt(id, { method: 'qris' });
    await shop.settle();
    await shop.sandbox.pay(reference, { late: true });
    expect((await shop.session(id)).status).toBe('paid');
    await shop.pay.refund(id, { idempotencyKey: 'all' });
    expect((await shop.session(id)).status).toBe('refunded');
  });
});

describe('a webhook with the right token and an untrue body', () => {
  test.each(['qris', 'xendit_link'])(
    'cannot lend another order’s payment to %s',
    async (method) => {
      const shop = await openXenditShop();
      const paid = await shop.start(method);
      await shop.sandbox.pay(paid.reference, { webhook: 'drop' });
      const answered = await shop.start(method);
      shop.tamper((line, body) =>
        line.startsWith('POST') ? new Response('<html>') : { ...body, data: [] },
      );
      const lost = await shop.open();
      await shop.pay.startAttempt(lost.id, { method }).catch(() => undefined);
      shop.tamper();

      for (const { id } of [answered, lost]) {
        const { reference } = (await shop.session(id)).attempts[0]!;
        for (const webhook of shop.sandbox.webhooks(paid.reference)) {
          const body = webhook.body.replaceAll(paid.reference, reference);
          expect(await shop.sandbox.sendWebhook({ ...webhook, body })).toBe(200);
        }
        const session = await shop.session(id);
        expect(session.status).toBe('open');
        expect(session.attempts.flatMap(({ payments }) => payments)).toEqual([]);
        expect(session.attempts[0]!.providerId).not.toBe(shop.sandbox.payment(paid.reference).id);
      }
    },
  );
});

describe('verifyWebhook', () => {
  const verify = (body: unknown, token: string | null = 'token') =>
    verifyWebhook(
      new Request('https://shop.example/hook', {
        method: 'POST',
        headers: token === null ? {} : { 'x-callback-token': token },
        body: typeof body === 'string' ? body : JSON.stringify(body),
      }),
      { secret: ' token\n' },
    );

  test('both events of a payment share an id, and neither is confirmed', async () => {
    const shop = await openXenditShop();
    const { reference } = await shop.start('xendit_link');
    await shop.sandbox.pay(reference, { webhook: 'drop' });
    const notices = (
      await Promise.all(shop.sandbox.webhooks().map(({ body }) => verify(body)))
    ).flat();
    const expected = { status: 'paid', amount: '150000', currency: 'IDR', confirmed: false };
    expect(notices).toMatchObject([expected, { ...expected, reference }]);
    expect(notices[0]!.paymentId).toMatch(/^pr-/);
    expect(notices[1]!.paymentId).toBe(notices[0]!.paymentId);
  });

  test('a refund is read with or without its second envelope', async () => {
    const data = { id: 'rfd-1', payment_request_id: 'pr-1', reference_id: 'mine', amount: 1 };
    for (const sent of [data, { event: 'refund.succeeded', data }]) {
      const notices = await verify({ event: 'refund.succeeded', data: sent });
      expect(notices).toMatchObject([{ reference: '', aliases: ['pr-1'], status: 'unknown' }]);
    }
  });

  test('other products’ events give no notice', async () => {
    expect(await verify({ event: 'payout.succeeded', data: [] })).toEqual([]);
    expect(await verify({ external_id: 'an invoice', status: 'PAID' })).toEqual([]);
  });

  test.each([
    [{}, null, 'missing_signature'],
    [{}, 'toke', 'bad_signature'],
    ['{', 'token', 'malformed'],
    [{ event: 'payment.capture' }, 'token', 'malformed'],
    [{ event: 'payment.capture', data: { payment_id: '..' } }, 'token', 'malformed'],
  ])('%j with the token %j is %s', async (body, token, code) => {
    await expect(verify(body, token)).rejects.toMatchObject({ code });
  });
});
