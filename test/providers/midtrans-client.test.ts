import { createRequire } from 'node:module';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const require = createRequire(import.meta.url);
const { CoreApi, Snap, SnapBi, SnapBiConfig } = require('midtrans-client');
const ApiConfig = require('midtrans-client/lib/apiConfig.js');

let sandbox: Sandbox;
let core: any;
let snap: any;
let orders = 0;

const order = (fields: object = {}, gross_amount: number = 50_000) => ({
  transaction_details: { order_id: `order-${++orders}`, gross_amount },
  ...fields,
});

function onLoopback(client: any) {
  client.httpClient.http_client.defaults.proxy = false;
  return client;
}

beforeAll(async () => {
  sandbox = await startSandbox({ deliver: async () => new Response() });
  sandbox.connect('https://shop.example/pay');
  const { baseUrl, serverKey } = sandbox.midtrans;
  ApiConfig.CORE_SANDBOX_BASE_URL = baseUrl;
  ApiConfig.SNAP_SANDBOX_BASE_URL = `${baseUrl}/snap/v1`;
  core = onLoopback(new CoreApi({ serverKey }));
  snap = onLoopback(new Snap({ serverKey }));
});
afterAll(() => sandbox.close());

describe('the simulator, driven by midtrans-client', () => {
  it('charges, notifies and refunds', async () => {
    const charged = await core.charge(order({ payment_type: 'qris' }));
    expect(charged).toMatchObject({ status_code: '201', gross_amount: '50000.00' });
    await sandbox.pay(charged.qr_string);
    const notification = sandbox.webhooks(charged.order_id).at(-1)!.body;
    expect(await core.transaction.notification(notification)).toMatchObject({
      status_code: '200',
      transaction_status: 'settlement',
    });
    const refund = (fields: object) => core.transaction.refund(charged.order_id, fields);
    expect(await refund({ refund_key: 'a', amount: 1000 })).toMatchObject({
      transaction_status: 'partial_refund',
    });
    await expect(refund({ refund_key: 'a' })).rejects.toMatchObject({ httpStatusCode: '406' });
    await expect(refund({ amount: 49_001 })).rejects.toMatchObject({ httpStatusCode: '414' });
    expect((await refund({})).transaction_status).toBe('refund');
  });

  it('cancels, expires, and frees an order id only then', async () => {
    const request = order({ payment_type: 'permata' });
    const { order_id, permata_va_number } = await core.charge(request);
    expect(permata_va_number).toMatch(/^\d+$/);
    await expect(core.charge(request)).rejects.toMatchObject({ httpStatusCode: '406' });
    expect((await core.transaction.expire(order_id)).status_code).toBe('407');
    await expect(core.transaction.cancel(order_id)).rejects.toMatchObject({
      httpStatusCode: '412',
    });
    await core.charge(request);
    expect((await core.transaction.cancel(order_id)).transaction_status).toBe('cancel');
  });

  it('has no refunds for a virtual account', async () => {
    const bank_transfer = { bank: 'bri' };
    const { order_id } = await core.charge(order({ payment_type: 'bank_transfer', bank_transfer }));
    await sandbox.pay(order_id);
    await expect(core.transaction.refund(order_id)).rejects.toMatchObject({
      httpStatusCode: '412',
    });
  });

  it.each([
    ['a fraction', order({ payment_type: 'qris' }, 10.5)],
    ['too much for QRIS', order({ payment_type: 'qris' }, 10_000_001)],
    [
      'a bad order id',
      { payment_type: 'qris', transaction_details: { order_id: 'a/b', gross_amount: 1 } },
    ],
    ['no callback', order({ payment_type: 'shopeepay' })],
    ['no bill', order({ payment_type: 'echannel' })],
    [
      'a wrong sum',
      order({ payment_type: 'qris', item_details: [{ name: 'a', price: 1, quantity: 1 }] }),
    ],
    [
      'a long name',
      order(
        { payment_type: 'qris', item_details: [{ name: 'a'.repeat(51), price: 1, quantity: 1 }] },
        1,
      ),
    ],
    ['a large body', order({ payment_type: 'qris', metadata: { note: 'a'.repeat(17_000) } })],
    [
      'a token as text',
      order({ payment_type: 'credit_card', credit_card: { google_pay_token: '{}' } }),
    ],
  ])('refuses %s inside HTTP 200', async (_, request) => {
    await expect(core.charge(request)).rejects.toMatchObject({
      httpStatusCode: '400',
      rawHttpClientData: { status: 200 },
    });
  });

  it('refuses a wrong key and an unknown order', async () => {
    const stranger = onLoopback(new CoreApi({ serverKey: 'wrong' }));
    await expect(stranger.transaction.status('a')).rejects.toMatchObject({ httpStatusCode: 401 });
    await expect(core.transaction.status('a')).rejects.toMatchObject({ httpStatusCode: '404' });
  });

  it('replays an idempotency key whatever the body, and ignores one that is too long', async () => {
    const ids = async (key: string) => {
      const client = onLoopback(new CoreApi({ serverKey: sandbox.midtrans.serverKey }));
      client.httpClient.http_client.defaults.headers.common['Idempotency-Key'] = key;
      const charge = async () => (await client.charge(order({ payment_type: 'qris' }))).order_id;
      return new Set([await charge(), await charge()]);
    };
    expect((await ids('k'.repeat(46))).size).toBe(1);
    expect((await ids('k'.repeat(47))).size).toBe(2);
  });

  it('knows a Snap order only once a method is picked', async () => {
    const request = order();
    const { order_id } = request.transaction_details;
    const { token } = await snap.createTransaction(request);
    await expect(snap.transaction.status(order_id)).rejects.toMatchObject({
      httpStatusCode: '404',
    });
    await sandbox.pay(token);
    expect((await snap.transaction.status(order_id)).transaction_status).toBe('settlement');
    await expect(snap.createTransaction(request)).rejects.toThrow(/sudah digunakan/);
  });

  it('takes the client’s BI-SNAP signatures, and no others', async () => {
    const { clientId, privateKey, clientSecret } = sandbox.midtrans.extras.biSnap;
    SnapBiConfig.snapBiPartnerId = 'partner';
    SnapBiConfig.snapBiChannelId = '12345';
    const post = async (path: string, headers: any, body: object) => {
      const init = { method: 'POST', headers, body: JSON.stringify(body) };
      return (await fetch(sandbox.midtrans.baseUrl + path, init)).json();
    };
    const client = SnapBi.directDebit().withClientId(clientId).withPrivateKey(privateKey);
    const { accessToken } = await post(
      SnapBi.ACCESS_TOKEN,
      client.buildAccessTokenHeader(client.timeStamp),
      { grant_type: 'client_credentials' },
    );
    client.apiPath = '/v1.0/auth/query';
    client.withAccessToken(accessToken).withBody({ originalPartnerReferenceNo: 'a' });
    const query = (secret: string) => {
      const headers = client
        .withClientSecret(secret)
        .buildSnapBiTransactionHeader('1', client.timeStamp);
      return post(client.apiPath, headers, client.body);
    };
    expect((await query('wrong')).responseCode).toBe('4016400');
    expect((await query(clientSecret)).latestTransactionStatus).toBe('07');
  });
});
