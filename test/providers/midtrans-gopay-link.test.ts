import { createRequire } from 'node:module';
import { midtrans, verifyWebhook } from 'pay-elements/providers/midtrans';
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../support/time.js';
import { openMidtransShop, PUBLIC_URL } from './adapter-shop.js';

const { SnapBi, SnapBiConfig } = createRequire(import.meta.url)('midtrans-client');
const customer = { id: 'customer-1' };

async function openLink(input: object = {}, biSnap: object = {}) {
  const shop = await openMidtransShop(({ midtrans: options }, fetch) =>
    midtrans({ ...options, biSnap: { ...options.extras.biSnap, ...biSnap }, fetch }),
  );
  const started = await shop.start(
    'gopay_link',
    { customer, save: 'forced', ...input },
    { phone: '0812-0000-1234' },
  );

  /** The buyer on GoPay's page. Gives the address that it sends them back to. */
  async function decide(choice = 'pay') {
    const page = await fetch(started.action.url);
    const init = { method: 'POST', body: `choice=${choice}`, redirect: 'manual' } as const;
    return new URL((await fetch(page.url, init)).headers.get('location')!);
  }
  const comeBack = (url: URL) => shop.pay.fetch(new Request(url));
  const holds = () => shop.sandbox.payments().filter(({ method }) => method === 'gopay_hold');
  return { ...shop, ...started, decide, comeBack, holds };
}

async function linked(input?: object, biSnap?: object) {
  const shop = await openLink(input, biSnap);
  await shop.comeBack(await shop.decide());
  await shop.settle();
  const [wallet] = await shop.pay.listSavedMethods(customer.id);
  const charge = (orderId: string, amount = 20_000) =>
    shop.pay.chargeSavedMethod(wallet.id, { orderId, amount, currency: 'IDR', customer });
  return { ...shop, wallet, charge };
}

const SAVE_ONLY = { type: 'save', amount: undefined, save: undefined };

describe('linking', () => {
  it('links, pays, and keeps the wallet’s token from the browser', async () => {
    const { read, wallet, holds, sentTo, pay, id, events } = await linked();
    expect((await read()).status).toBe('paid');
    expect(wallet.label).toBe('GoPay •••• 1234');
    expect(holds()).toMatchObject([{ status: 'paid', amount: 150_000 }]);
    expect(sentTo('/access-token/b2b')).toHaveLength(1);
    const token = sentTo('/auth/payment')[0].headers.get('authorization-customer')!.slice(7);
    expect(JSON.stringify([await pay.getView(id), events])).not.toContain(token);
  });

  it('only saves, then charges from the server', async () => {
    const { read, holds, charge } = await linked(SAVE_ONLY);
    expect([(await read()).status, holds()]).toEqual(['saved', []]);
    expect((await charge('MONTH-1')).status).toBe('paid');
    expect((await charge('MONTH-2', 2_000_001)).attempts[0].failure).toBe('insufficient_funds');
  });

  it.each([null, 'f'.repeat(32)])('refuses a return whose state is %s', async (state) => {
    const { decide, comeBack, sentTo, read } = await openLink();
    const genuine = await decide();
    const altered = new URL(genuine);
    if (state) altered.searchParams.set('state', state);
    else altered.searchParams.delete('state');
    await comeBack(altered);
    expect(sentTo('binding')).toEqual([]);
    await comeBack(genuine);
    await comeBack(genuine);
    expect((await read()).status).toBe('paid');
    expect(sentTo('/auth/payment')).toHaveLength(1);
  });

  it('fails when the buyer backs out, also if a code comes along', async () => {
    const { decide, comeBack, read, sentTo } = await openLink();
    const url = await decide('fail');
    url.searchParams.set('authCode', 'left-over');
    await comeBack(url);
    expect((await read()).attempts[0]).toMatchObject({ status: 'failed', failure: 'not_approved' });
    expect(sentTo('binding')).toEqual([]);
  });

  it('takes nothing from a buyer who comes back too late', async () => {
    const { decide, comeBack, read, holds } = await openLink({ expiresIn: 600 });
    const url = await decide();
    await read(601 * SECOND);
    await comeBack(url);
    expect(holds()).toEqual([]);
  });

  it('places no hold when the session was canceled meanwhile', async () => {
    const { decide, comeBack, read, holds, pay, id } = await openLink();
    const url = await decide();
    await pay.cancel(id);
    await comeBack(url);
    expect((await read()).status).toBe('canceled');
    expect(holds()).toEqual([]);
  });

  it('keeps the wallet when its first payment is refused', async () => {
    const { read, wallet } = await linked({ amount: 2_000_001 });
    expect((await read()).attempts[0].failure).toBe('insufficient_funds');
    expect(wallet).toBeDefined();
  });

  it('unlinks at GoPay, and hears when the buyer does', async () => {
    const removed = await linked(SAVE_ONLY);
    await removed.pay.removeSavedMethod(customer.id, removed.wallet.id);
    expect(removed.sandbox.payments()[0].status).toBe('canceled');

    const { sandbox, settle, pay } = await linked(SAVE_ONLY);
    sandbox.midtrans.controls.unlinkWallets();
    await settle();
    expect(await pay.listSavedMethods(customer.id)).toEqual([]);
  });

  it('declines and forgets a wallet that was unlinked without notice', async () => {
    const { sandbox, charge, pay } = await linked(SAVE_ONLY);
    sandbox.dropWebhooks();
    sandbox.midtrans.controls.unlinkWallets();
    expect((await charge('MONTH-1')).attempts[0].failure).toBe('link_failed');
    expect(await pay.listSavedMethods(customer.id)).toEqual([]);
  });

  it('removes a wallet that GoPay no longer knows', async () => {
    const { sandbox, pay, wallet } = await linked(SAVE_ONLY);
    sandbox.dropWebhooks();
    sandbox.midtrans.controls.unlinkWallets();
    expect(await pay.removeSavedMethod(customer.id, wallet.id)).toBe(true);
  });

  it.each([
    ['+380 44 123 4567', '380441234567'],
    ['00918877661234', '918877661234'],
    ['+62 0812-0000-1234', '6281200001234'],
    ['+62812', undefined],
    ['380441234567', undefined],
  ])('links the number %s as %s', async (phone, expected) => {
    const { start } = await openLink();
    const { view, action } = await start('gopay_link', { customer, save: 'forced' }, { phone });
    if (!expected) return expect(view.attempt).toMatchObject({ failure: 'invalid_phone' });
    expect(new URL(action.url).searchParams.get('seamlessData')).toContain(`=${expected}&`);
    expect((await fetch(action.url)).status).toBe(200);
  });

  it.each([
    ['4041012', 'invalid_phone'],
    ['4001001', 'link_failed'],
  ])('logs a link refused with %s, and tells the buyer %s', async (code, failure) => {
    const { sandbox, action, comeBack, read, logs } = await openLink();
    sandbox.midtrans.controls.refuseNextLink(code);
    const { headers } = await fetch(action.url, { redirect: 'manual' });
    await comeBack(new URL(headers.get('location')!));
    expect((await read()).attempts[0].failure).toBe(failure);
    expect(JSON.stringify(logs)).toContain(code);
  });

  it('lets no refusal without a state end a hold', async () => {
    const { comeBack, read, reference } = await linked({ capture: 'manual' });
    await comeBack(new URL(`${PUBLIC_URL}/return/midtrans/${reference}?responseCode=4041012`));
    expect((await read()).status).toBe('authorized');
  });
});

describe('a rotated token', () => {
  it.each([
    ['is placed', undefined],
    ['is refused', 'refused'],
    ['meets an outage', 'down'],
    ['loses its replies', 'garbled'],
  ] as const)('is kept when the hold %s', async (_, fault) => {
    const { sandbox, charge, settle, pay, wallet } = await linked(SAVE_ONLY);
    sandbox.midtrans.controls.rotateWalletTokens();
    if (fault) sandbox.failNext('midtrans', fault, { match: /auth\/payment/, times: 2 });
    await charge('MONTH-1').catch(() => undefined);
    sandbox.clearFaults();
    await settle(10 * MINUTE);
    expect((await charge('MONTH-2')).status).toBe('paid');
    expect(await pay.listSavedMethods(customer.id)).toMatchObject([{ label: wallet.label }]);
    await pay.removeSavedMethod(customer.id, wallet.id);
    expect(sandbox.payments()[0].status).toBe('canceled');
  });

  it('is kept from the first payment, and known when the buyer unlinks', async () => {
    const { sandbox, decide, comeBack, wire, settle, pay } = await openLink();
    wire.tamper = ({ url }, send) => {
      if (url.endsWith('inquiry')) sandbox.midtrans.controls.rotateWalletTokens();
      return send();
    };
    await comeBack(await decide());
    expect(await pay.listSavedMethods(customer.id)).toHaveLength(1);
    sandbox.midtrans.controls.unlinkWallets();
    await settle();
    expect(await pay.listSavedMethods(customer.id)).toEqual([]);
  });
});

describe('holds', () => {
  const MANUAL = { capture: 'manual' };

  it('rests until it is captured, then refunds in parts', async () => {
    const { read, pay, id, holds, sandbox } = await linked(MANUAL);
    expect((await read(DAY)).status).toBe('authorized');
    expect((await pay.capture(id)).status).toBe('paid');
    sandbox.failNext('midtrans', 'garbled', { match: /refund/, times: 2 });
    await pay.refund(id, { amount: 50_000, idempotencyKey: 'a' });
    expect(await read(10 * MINUTE)).toMatchObject({ status: 'paid', refundedAmount: '50000' });
    expect(holds()[0].refundedAmount).toBe(50_000);
    expect((await pay.refund(id, { idempotencyKey: 'b' })).status).toBe('refunded');
  });

  it.each(['05', '06'] as const)('fails when its reply says %s', async (status) => {
    const { sandbox, decide, comeBack, read, events } = await openLink(MANUAL);
    sandbox.midtrans.controls.failNextHold(status);
    await comeBack(await decide());
    expect(await read()).toMatchObject({ status: 'open', attempts: [{ status: 'failed' }] });
    expect(events.map(({ type }) => type)).not.toContain('session.authorized');
  });

  it.each([
    [undefined, true, 'open'],
    ['09x', true, 'open'],
    [undefined, false, 'authorized'],
  ])('asks when its reply says %s (failed: %s)', async (transactionStatus, failed, status) => {
    const { sandbox, decide, comeBack, read, rewrite } = await openLink(MANUAL);
    if (failed) sandbox.midtrans.controls.failNextHold();
    rewrite('/auth/payment', (body) => ({ ...body, additionalInfo: { transactionStatus } }));
    await comeBack(await decide());
    expect((await read()).status).toBe(status);
  });

  it.each([
    ['4031003', 'declined'],
    ['4036302', 'limit_exceeded'],
    ['4036318', 'account_blocked'],
    ['4016302', 'link_failed'],
  ])('reads the refusal %s as %s', async (responseCode, failure) => {
    const { charge, rewrite } = await linked(SAVE_ONLY);
    rewrite('/auth/payment', () => ({ responseCode }));
    expect((await charge('MONTH-1')).attempts[0].failure).toBe(failure);
  });

  it('is not refunded by a history of failed refunds', async () => {
    const { read, rewrite } = await linked();
    const refundAmount = { value: '150000.00', currency: 'IDR' };
    const refundHistory = [{ refundNo: 'R1', refundStatus: '06', refundAmount }];
    const failed = { latestTransactionStatus: '04', additionalInfo: { refundHistory } };
    rewrite('/auth/query', (body) => ({ ...body, ...failed }));
    expect(await read(HOUR)).toMatchObject({ status: 'paid', refundedAmount: '0' });
  });

  it('is voided by a cancel', async () => {
    const { pay, id, holds } = await linked(MANUAL);
    await pay.cancel(id);
    expect(holds()[0].status).toBe('canceled');
  });

  it('lapses', async () => {
    const { read } = await linked(MANUAL, { holdSeconds: 3600 });
    expect((await read(3500 * SECOND)).status).toBe('authorized');
    expect((await read(200 * SECOND)).status).toBe('expired');
  });

  it('is not paid by a “success” with no time of payment', async () => {
    const { read, rewrite, sentTo } = await linked(MANUAL);
    rewrite('/auth/query', (body) => ({ ...body, latestTransactionStatus: '00' }));
    expect((await read(DAY)).status).toBe('authorized');
    expect(sentTo('/auth/query').length).toBeGreaterThan(0);
  });

  it.each([1, 2])('is placed and captured once when %i replies are lost', async (times) => {
    const { sandbox, charge, sentTo, holds, settle, pay } = await linked(SAVE_ONLY);
    sandbox.failNext('midtrans', 'garbled', { match: /auth\/payment/, times });
    sandbox.failNext('midtrans', 'garbled', { match: /auth\/capture/, times });
    const { id } = await charge('MONTH-1');
    await settle();
    await settle(10 * MINUTE);
    expect((await pay.getSession(id))!.status).toBe('paid');
    expect(holds()).toHaveLength(1);
    for (const path of ['/auth/payment', '/auth/capture']) {
      const ids = sentTo(path).map(({ headers }) => headers.get('x-external-id'));
      expect(ids.length).toBeGreaterThan(1);
      expect([...new Set(ids)]).toEqual([expect.stringMatching(/^[\da-f-]{36}$/)]);
    }
  });

  it.each([
    { responseCode: '4036915', responseMessage: 'Not Permitted. 2007' },
    { responseCode: '4036915', responseMessage: 'Not Permitted.', 'error-code': '2007' },
    { errors: [{ cause: 'Refund not processable when payment is in progress' }] },
  ])('sends a refund again that came too soon: %j', async (tooSoon) => {
    const { wire, pay, id, read } = await linked();
    wire.tamper = async () => Response.json(tooSoon, { status: 403 });
    expect((await pay.refund(id, { idempotencyKey: 'a' })).refund.status).toBe('pending');
    wire.tamper = undefined;
    await read(10 * MINUTE);
    expect((await read(10 * MINUTE)).status).toBe('refunded');
  });
});

describe('keys and signatures', () => {
  it('signs as midtrans-client does', async () => {
    const { sent, sandbox } = await linked();
    const { clientId, privateKey, clientSecret } = sandbox.midtrans.extras.biSnap;
    expect(sent.length).toBeGreaterThan(4);
    for (const { url, headers, body } of sent) {
      const [path, sentAt] = [url.slice(url.indexOf('/v1.0')), headers.get('x-timestamp')];
      const token = headers.get('authorization')?.slice(7);
      expect(sentAt).toBe('2026-06-01T10:00:00+07:00');
      expect(headers.get('x-signature')).toBe(
        token
          ? SnapBi.getSymmetricSignatureHmacSh512(token, body, 'post', path, clientSecret, sentAt)
          : SnapBi.getAsymmetricSignatureSha256WithRsa(clientId, sentAt, privateKey),
      );
    }
  });

  it('verifies the notifications that midtrans-client does, and no altered one', async () => {
    const { sandbox, settle, clock, pay } = await linked(SAVE_ONLY);
    const { publicKey } = sandbox.midtrans.extras.biSnap;
    sandbox.midtrans.controls.unlinkWallets();
    await settle();
    const { url, headers, body } = sandbox.webhooks().at(-1)!;
    SnapBiConfig.snapBiPublicKey = publicKey;
    const theirs = SnapBi.notification()
      .withNotificationPayload(JSON.parse(body))
      .withSignature(headers['x-signature'])
      .withTimeStamp(headers['x-timestamp'])
      .withNotificationUrlPath('/v1.0/registration-account/notify');
    expect(theirs.isWebhookNotificationVerified()).toBe(true);

    const request = (text = body, to = url) =>
      new Request(to, { method: 'POST', headers, body: text });
    const options = { secret: 'unused', publicKey, now: clock() };
    const indented = JSON.stringify(JSON.parse(body), null, 2);
    expect(await verifyWebhook(request(indented), options)).toMatchObject([
      { revokedToken: JSON.parse(body).additionalInfo.accessToken },
    ]);
    const answer = await pay.fetch(request());
    expect(await answer.json()).toMatchObject({ responseCode: '2008800' });
    expect(answer.headers.get('x-timestamp')).toBe('2026-06-01T10:00:00+07:00');
    const refusals = [
      [request(body.replace('DISABLED', 'ENABLED')), options, 'bad_signature'],
      [request(body, `${PUBLIC_URL}/v1.0/debit/notify`), options, 'bad_signature'],
      [request(), { secret: 'unused' }, 'bad_signature'],
      [request(), { ...options, now: clock() + 600_000 }, 'stale'],
    ] as const;
    for (const [given, withOptions, code] of refusals) {
      await expect(verifyWebhook(given, withOptions)).rejects.toMatchObject({ code });
    }
  });

  it('takes keys as they are pasted, and names one that is wrong', async () => {
    const { sandbox } = await openLink();
    const keys = sandbox.midtrans.extras.biSnap;
    for (const newline of ['\\n', '\r\n', '\\r\\n', ' ']) {
      const paste = (pem: string) => `\ufeff "${pem.replaceAll('\n', newline)}"\n`;
      const pasted = { privateKey: paste(keys.privateKey), publicKey: paste(keys.publicKey) };
      expect((await linked(SAVE_ONLY, pasted)).wallet).toBeDefined();
    }
    const make = (change: object) => () =>
      midtrans({ ...sandbox.midtrans, biSnap: { ...keys, ...change } });
    expect(make({ privateKey: keys.publicKey })).toThrow(/"biSnap.privateKey" is not/);
    expect(make({ publicKey: keys.privateKey })).toThrow(/"biSnap.publicKey" is a private key/);
    expect(make({ publicKey: undefined })).toThrow(/"biSnap.publicKey" is not/);
    expect(make({ partnerId: '' })).toThrow(/"biSnap.partnerId" is empty/);
    expect(make({ holdSeconds: 5 })).toThrow(/"biSnap.holdSeconds"/);
  });
});
