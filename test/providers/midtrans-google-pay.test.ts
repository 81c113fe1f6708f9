import { midtrans } from 'pay-elements/providers/midtrans';
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../support/time.js';
import { openMidtransShop, PUBLIC_URL } from './adapter-shop.js';

const TOKEN = {
  protocolVersion: 'ECv2',
  signature: 'c2ln',
  intermediateSigningKey: { signedKey: '{"keyValue":"a\\u003d"}', signatures: ['c2ln'] },
  signedMessage: '{"tag":"b\\u003d"}',
};
const googlePay = { merchantName: 'Toko Contoh' };

async function charge(amount = 10_002, token = JSON.stringify(TOKEN)) {
  const shop = await openMidtransShop((sandbox, fetch) =>
    midtrans({ ...sandbox.midtrans, googlePay, fetch }),
  );
  return { ...shop, ...(await shop.start('google_pay', { amount }, { token })) };
}

describe('Google Pay on the server', () => {
  it('describes the button without calling Midtrans in the sandbox', async () => {
    const { start, sent } = await openMidtransShop((sandbox, fetch) =>
      midtrans({ ...sandbox.midtrans, googlePay, fetch }),
    );
    const { action } = await start('google_pay');
    expect(action).toMatchObject({
      type: 'sdk',
      sdk: 'google_pay',
      config: { environment: 'TEST' },
    });
    expect(action.config.request.transactionInfo).toMatchObject({
      totalPrice: '150000',
      currencyCode: 'IDR',
    });
    expect(sent).toEqual([]);
  });

  it('fetches the authJwt for the page’s domain in production', async () => {
    const { open, pay, sent } = await openMidtransShop(
      ({ midtrans: { serverKey, clientKey } }, fetch) =>
        midtrans({ serverKey, clientKey, environment: 'production', googlePay, fetch }),
    );
    const { token } = await open();
    const response = await pay.fetch(
      new Request(`${PUBLIC_URL}/session/attempts`, {
        method: 'POST',
        headers: {
          authorization: `Bearer ${token}`,
          origin: 'https://checkout.example',
          'content-type': 'application/json',
        },
        body: JSON.stringify({ method: 'google_pay' }),
      }),
    );
    const { config } = (await response.json()).attempt.action;
    expect(sent.map(({ url }) => url)).toEqual(['https://panapi.midtrans.com/google_auth']);
    expect(config.environment).toBe('PRODUCTION');
    expect(config.request.merchantInfo).toMatchObject({
      merchantOrigin: 'checkout.example',
      authJwt: expect.any(String),
    });
    expect(JSON.stringify(config)).not.toContain('Mid-');
  });

  it('sends the token as an object, and goes through 3-D Secure', async () => {
    const { sent, action, reference, read, pay, id } = await charge();
    expect(sent[0].body.credit_card).toMatchObject({
      google_pay_token: TOKEN,
      authentication: true,
    });
    await read(MINUTE);
    expect((await pay.getView(id)).attempt!.action).toEqual(action);
    const page = await fetch(action.url);
    const way = await (await fetch(page.url, { method: 'POST', body: 'choice=pay' })).text();
    expect(way).toContain(`action="${PUBLIC_URL}/return/midtrans/${reference}"`);
    expect((await read()).status).toBe('paid');
  });

  it.each([10_001, 10_003, 150_000])('is declined for the test amount %i', async (amount) => {
    expect((await charge(amount)).view.attempt).toMatchObject({
      status: 'failed',
      failure: 'declined',
    });
  });

  it.each(['not JSON', '[]', JSON.stringify({ ...TOKEN, protocolVersion: 'ECv9' })])(
    'declines the token %s, and still serves the next buyer',
    async (token) => {
      const { view, start } = await charge(10_002, token);
      expect(view.attempt).toMatchObject({ status: 'failed', failure: 'declined' });
      const next = await start('google_pay', { amount: 10_004 }, { token: JSON.stringify(TOKEN) });
      expect(next.action.type).toBe('redirect');
    },
  );

  it.each(['insufficient_funds', 'invalid_card', 'authentication_failed'] as const)(
    'tells the buyer of %s',
    async (reason) => {
      const { sandbox, reference, read } = await charge();
      await sandbox.fail(reference, { reason });
      expect((await read()).attempts[0].failure).toBe(reason);
    },
  );

  it('logs a bad request as the merchant’s trouble, not as a declined card', async () => {
    const { sandbox, start, logs } = await charge();
    sandbox.failNext('midtrans', 'refused', { words: 'unsupported token request parameter(s)' });
    const starting = start('google_pay', { amount: 10_002 }, { token: JSON.stringify(TOKEN) });
    await expect(starting).rejects.toMatchObject({ code: 'method_unavailable' });
    expect(JSON.stringify(logs)).toContain('unsupported token request');
  });

  it('is not paid under a fraud challenge until the merchant accepts it', async () => {
    const { sandbox, reference, read, pay, id } = await charge();
    sandbox.midtrans.controls.challenge(reference);
    expect((await read(MINUTE)).status).toBe('open');
    expect((await pay.getView(id)).attempt!.action).toEqual({ type: 'wait', reason: 'processing' });
    await read(2 * HOUR);
    await sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
  });

  it('denies a challenged payment on cancel, and never voids one that was just paid', async () => {
    const challenged = await charge();
    challenged.sandbox.midtrans.controls.challenge(challenged.reference);
    await challenged.pay.cancel(challenged.id);
    expect(challenged.sandbox.payment(challenged.reference).status).toBe('failed');

    const { sandbox, reference, pay, id } = await charge();
    await sandbox.pay(reference, { webhook: 'drop' });
    await pay.cancel(id);
    expect(sandbox.payment(reference).status).toBe('paid');
  });

  it('refunds whole before settlement, and in part only after it', async () => {
    const early = await charge();
    await early.sandbox.pay(early.reference);
    await early.read();
    const part = { amount: 2, idempotencyKey: 'part' };
    await expect(early.pay.refund(early.id, part)).rejects.toThrow(/once it has settled/);
    await early.pay.refund(early.id, { idempotencyKey: 'all' });
    expect(await early.read(MINUTE)).toMatchObject({
      status: 'refunded',
      refundedAmount: '10002',
    });

    const { sandbox, reference, read, pay, id } = await charge();
    await sandbox.pay(reference);
    await read(DAY);
    expect((await pay.refund(id, part)).refundedAmount).toBe('2');
  });
});
