import { createHash, createHmac } from 'node:crypto';
import { xendit, type SafeAcceptanceOptions } from 'pay-elements/providers/xendit';
import { expect, test } from 'vitest';
import { openXenditShop } from './adapter-shop.js';

type Fields = Record<string, string>;

async function startForm(change: Partial<SafeAcceptanceOptions> = {}) {
  const shop = await openXenditShop(({ xendit: { withSafeAcceptance: options } }) => ({
    ...options,
    safeAcceptance: { ...options.safeAcceptance, ...change },
  }));
  const { id, reference, action } = await shop.start('card');
  const secret = createHash('sha256').update(shop.sandbox.xendit.secretKey).digest('hex');
  const result = { id: 'charge-1', reference_id: reference, amount: '150000', status: 'CAPTURED' };

  function signed(fields: Fields, names = Object.keys(fields)): Fields {
    const text = names.map((name) => `${name}=${fields[name]}`).join(',');
    const signature = createHmac('sha256', secret).update(text).digest('hex');
    return { ...fields, signed_field_names: names.join(','), signature };
  }

  const url = `https://shop.example/pay/return/xendit/${reference}`;
  async function bringBack(fields: Fields | string[][]) {
    await shop.pay.fetch(new Request(url, { method: 'POST', body: new URLSearchParams(fields) }));
    return shop.session(id);
  }

  /** Posts the form as a browser does, answers the bank's page, and reads the signed result. */
  async function throughBank(choice: 'pay' | 'fail'): Promise<Fields> {
    const body = new URLSearchParams({ ...action.fields, [action.tokenField]: 'card-token' });
    const { url: bank } = await fetch(action.url, { method: 'POST', body });
    const page = await fetch(bank, { method: 'POST', body: new URLSearchParams({ choice }) });
    const inputs = (await page.text()).matchAll(/name="(\w+)" value="(.*?)"/g);
    return Object.fromEntries([...inputs].map(([, name, value]) => [name, value]));
  }

  return { ...shop, id, url, action, result, signed, bringBack, throughBank };
}

test('the shared secret matches Xendit’s published vector', async () => {
  const shop = await openXenditShop(({ xendit }) => ({
    ...xendit,
    secretKey: 'put_your_Xendit_secret_API_key_here',
    safeAcceptance: { endpoint: 'https://gateway.example/form', sign: (_, secret) => secret },
  }));
  const { action } = await shop.start('card');
  expect(action.fields.signature).toBe(
    '57425b47283422a8b0dd567374dd179232daca1da7f9cd21732b429d69b00f89',
  );
});

test.each([
  [{ sign: () => 'a' }, /"safeAcceptance.endpoint" must be a full URL/],
  [{ endpoint: 'https://gateway.example/form' }, /"safeAcceptance.sign" must be the function/],
])('the endpoint and the signing function are required: %j', (safeAcceptance: any, message) => {
  const keys = { secretKey: 'key', callbackToken: 'token', environment: 'sandbox' } as const;
  expect(() => xendit({ ...keys, safeAcceptance })).toThrow(message);
});

test('a signed form is paid by its signed result, once', async () => {
  const form = await startForm();
  expect(form.action).toMatchObject({ type: 'form', tokenField: 'token_id' });
  expect(form.action.fields).toMatchObject({ amount: '150000', return_url: form.url });
  const result = await form.throughBank('pay');
  expect((await form.session(form.id)).status).toBe('open');
  await form.bringBack(result);
  expect((await form.bringBack(result)).status).toBe('paid');
  expect(form.types()).toEqual(['session.paid']);
});

test('a declined card fails the attempt', async () => {
  const form = await startForm();
  const session = await form.bringBack(await form.throughBank('fail'));
  expect(session.attempts).toMatchObject([{ status: 'failed', failure: 'declined' }]);
});

test('the same form charged twice is raised', async () => {
  const form = await startForm();
  await form.bringBack(await form.throughBank('pay'));
  await form.bringBack(await form.throughBank('pay'));
  expect(form.types()).toEqual(['session.paid', 'payment.unexpected:duplicate']);
});

test('the simulator refuses a form whose amount was changed', async () => {
  const { action } = await startForm();
  const body = new URLSearchParams({ ...action.fields, token_id: 'card-token', amount: '1' });
  expect((await fetch(action.url, { method: 'POST', body })).status).toBe(400);
});

test('a result may come in the query or as JSON', async () => {
  const [first, second] = [await startForm(), await startForm()];
  await first.pay.fetch(
    new Request(`${first.url}?${new URLSearchParams(first.signed(first.result))}`),
  );
  const body = JSON.stringify({ ...second.signed(second.result), amount: 150000 });
  const headers = { 'content-type': 'application/json' };
  await second.pay.fetch(new Request(second.url, { method: 'POST', headers, body }));
  expect((await first.session(first.id)).status).toBe('paid');
  expect((await second.session(second.id)).status).toBe('paid');
});

test('nothing short of a fully signed result for this order counts', async () => {
  const form = await startForm();
  const { result, signed, action } = form;
  const order = action.fields;
  const refused: (Fields | string[][])[] = [
    result,
    { ...signed({ ...result, status: 'FAILED' }), status: 'CAPTURED' },
    { ...signed({ ...result, amount: '1' }), amount: '150000' },
    signed(result, ['reference_id', 'amount']),
    signed(result, ['reference_id', 'status']),
    signed(result, ['amount', 'status']),
    signed({ ...result, reference_id: 'ANOTHER-ORDER' }),
    signed({ ...result, status: 'AUTHORIZED' }),
    [['status', 'FAILED'], ...Object.entries(signed(result))],
    order,
    { ...order, status: 'CAPTURED' },
    { ...order, status: 'CAPTURED', signed_field_names: `${order.signed_field_names},status` },
  ];
  for (const fields of refused) {
    expect((await form.bringBack(fields)).attempts).toMatchObject([{ status: 'pending' }]);
  }
  expect(form.events).toEqual([]);
  expect((await form.bringBack(signed(result))).status).toBe('paid');
});

test('a replayed order fails even when `sign` skips the fields that it does not know', async () => {
  const form = await startForm({
    sign(fields, secret) {
      const { reference_id, amount } = Object.fromEntries(fields);
      return createHmac('sha256', secret).update(`${reference_id},${amount}`).digest('hex');
    },
  });
  const signed_field_names = 'reference_id,amount,status';
  const session = await form.bringBack({
    ...form.action.fields,
    status: 'CAPTURED',
    signed_field_names,
  });
  expect(session.status).toBe('open');
});

test.each([{ status: 'CAPTURED' }, { note: 'x,status=CAPTURED' }])(
  'an order that could read as a result is never signed: %j',
  async (extra) => {
    const starting = startForm({ orderFields: (fields) => ({ ...fields, ...extra }) });
    await expect(starting).rejects.toMatchObject({ code: 'method_unavailable' });
  },
);

test.each([{ amount: '15000' }, { currency: 'PHP' }])(
  'a result for %j is raised',
  async (change) => {
    const form = await startForm();
    expect((await form.bringBack(form.signed({ ...form.result, ...change }))).status).toBe('open');
    expect(form.types()).toEqual(['payment.unexpected:amount_mismatch']);
  },
);

test('fields can be renamed both ways', async () => {
  const form = await startForm({
    orderFields: ({ reference_id, ...rest }) => ({ external_id: reference_id!, ...rest }),
    resultFields: { reference: 'external_id', amount: 'capture_amount' },
    paidStatus: 'OK',
  });
  const { external_id, signed_field_names } = form.action.fields;
  expect(signed_field_names).toBe('external_id,amount,currency,should_authenticate,return_url');
  const result = form.signed({ external_id, capture_amount: '150000.00', status: 'OK' });
  expect((await form.bringBack(result)).status).toBe('paid');
});

test('coming back from a wallet proves nothing, signed or not', async () => {
  const form = await startForm();
  const { id, reference } = await form.start('dana');
  const body = new URLSearchParams(form.signed({ ...form.result, reference_id: reference }));
  const url = `https://shop.example/pay/return/xendit/${reference}`;
  await form.pay.fetch(new Request(url, { method: 'POST', body }));
  expect((await form.session(id)).status).toBe('open');
});
