import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { beforeAll, describe, expect, test } from 'vitest';
import { readQr } from '../e2e/support/read-qr.mjs';
import { API_KEY, openInbox, run, serve, type Service } from './harness.js';

let service: Service;
let inbox: Awaited<ReturnType<typeof openInbox>>;
let document: any;
const ajv = addFormats(new Ajv2020({ strict: false, allErrors: true }));
const answered = new Set<string>();

/** The document allows more fields, for the future. Today's replies may have none. */
function closed(_key: string, value: any) {
  return value?.properties ? { ...value, additionalProperties: false } : value;
}

function expectToFit({ content }, value: unknown) {
  const fits = ajv.getSchema(`api${content['application/json'].schema.$ref}`)!;
  fits(value);
  expect(fits.errors).toBeNull();
}

/** Every call in this file is checked against the OpenAPI document. */
async function call(path: string, body?: any, init: RequestInit = {}) {
  const reply = await service.api(path, body, init);
  const template = Object.keys(document.paths).find((each) =>
    new RegExp(`^${each.replace(/\{\w+\}/g, '[^/]+')}$`).test(path.split('?')[0]),
  )!;
  const method = init.method ?? (body === undefined ? 'get' : 'post');
  const { operationId, responses, requestBody } = document.paths[template][method.toLowerCase()];
  expectToFit(responses[reply.status] ?? responses.default, reply.body);
  if (reply.status === 200) answered.add(operationId);
  if (reply.status === 200 && requestBody && typeof body === 'object')
    expectToFit(requestBody, body);
  return reply;
}

async function paid(fields?: object, method = 'qris') {
  const order = await service.checkout(fields);
  await service.pick(order, method);
  await service.api(`/sandbox/pay/${order.id}`, {});
  await expect.poll(() => service.statusOf(order)).not.toBe('open');
  return order;
}

beforeAll(async () => {
  inbox = await openInbox();
  const env = { ...inbox.env, PAY_API_KEYS: `old-key-0123456789abcdef, ${API_KEY}` };
  service = await serve(['--sandbox'], { env });
  document = (await service.api('/openapi.json')).body;
  ajv.addSchema(JSON.parse(JSON.stringify({ components: document.components }), closed), 'api');
});

describe('checkout', () => {
  test('is embedded as HTML, or as JSON when asked, and a bad option is named', async () => {
    const order = await service.checkout();
    await service.pick(order, 'qris');
    const path = `/v1/tx/${order.id}/embed`;
    const page = await fetch(`${service.url}${path}?method=QRIS&lang=id&kiosk=1&nonce=a+b`, {
      headers: { 'x-api-key': API_KEY },
    });
    expect(page.headers.get('content-type')).toBe('text/html; charset=utf-8');
    expect(await page.text()).toMatch(/lang="id" kiosk .*<style nonce="a\+b">.*part="qr"/);
    const asJson = { headers: { accept: 'application/json' } };
    expect((await call(path, undefined, asJson)).body.html).toContain(`token="${order.token}"`);
    for (const name of ['theme', 'kiosk', 'method', 'colour']) {
      const { status, body } = await call(`${path}?${name}=pink`);
      expect([status, body.error.message]).toEqual([400, expect.stringContaining(name)]);
    }
    expect((await call('/v1/tx/none/embed')).status).toBe(404);
  });

  test("PayLink's request works, and each id that comes of it finds the transaction", async () => {
    const request = {
      merchant_id: '550e8400-e29b-41d4-a716-446655440000',
      amount: 150000,
      currency: 'IDR',
      order_id: 'ORDER-123',
      provider_preference: 'xendit',
    };
    const { status, body: order } = await call('/v1/checkout', request);
    expect(status).toBe(200);
    expect(order.checkout_url).toBe(`${service.url}/checkout#${order.token}`);
    expect((await call('/v1/checkout', request)).body).toEqual(order);

    const { reference } = await service.pick(order, 'qris');
    const { body: found } = await call(`/v1/tx/${order.provider_tx_id}`);
    expect(found).toMatchObject({
      id: order.id,
      merchant_id: request.merchant_id,
      amount: '150000',
      metadata: {},
      attempt: { provider: 'xendit', reference },
    });
    expect(JSON.stringify(found)).not.toContain(order.token);
    for (const id of ['ORDER-123', reference, found.attempt.provider_id]) {
      expect((await call(`/v1/tx/${id}`)).body.id).toBe(order.id);
    }
  });

  test('an order is edited, linked to and drawn as a QR, and the link is not logged', async () => {
    const terms = { order_id: 'EDITED', currency: 'IDR', attempt_expires_in: 3600 };
    const { body: first } = await call('/v1/checkout', { ...terms, amount: 150000 * 1.11 });
    expect((await call('/v1/tx/EDITED/qr_image')).body.error.code).toBe('no_qr');
    const items = [{ name: 'Gayo', price: '240000.00', quantity: '0.750' }];
    const edit = { ...terms, amount: 180000, items, replace: true };
    const { body: second } = await call('/v1/checkout', edit);
    expect(second.items).toMatchObject([{ price: '240000', quantity: 0.75 }]);
    expect((await call(`/v1/tx/${first.id}`)).body.replaced_by).toBe(second.id);
    expect(await (await fetch(first.url)).text()).toContain('The amount has changed');

    const path = '/v1/tx/EDITED/qr_image?method=qris';
    const image = await fetch(service.url + path, { headers: { 'x-api-key': API_KEY } });
    const png = Buffer.from(await image.arrayBuffer());
    expect([image.headers.get('content-type'), readQr(png)]).toEqual([
      'image/png',
      expect.stringContaining('5406180000'),
    ]);
    const asJson = await call(path, undefined, { headers: { accept: 'application/json' } });
    expect(asJson.body.png).toBe(png.toString('base64'));
    const { attempt } = (await call('/v1/tx/EDITED')).body;
    expect(Date.parse(attempt.expires_at) - Date.parse(attempt.created_at)).toBeGreaterThan(3e6);
    expect(service.output.stdout).toContain('"route":"/link/*"');
    expect(service.output.stdout).not.toContain(first.url.slice(-32));
  });

  test('every field is kept as it was sent', async () => {
    const kept = {
      order_id: 'INV/2026 #7?+é',
      description: '<b>Kopi</b>',
      items: [
        { id: 'k1', name: 'Kopi', price: '80000', quantity: 2 },
        { id: null, name: 'Discount', price: '-10000', quantity: 1 },
      ],
      customer: { id: 'c9', name: 'Test Buyer', email: 'buyer@example.com', phone: null },
      metadata: { merchant_id: 'mine', cartId: [1] },
      return_url: 'https://shop.example/done',
    };
    await call('/v1/checkout', { ...kept, amount: '150000.00', currency: ' idr', expires_in: 600 });
    const id = encodeURIComponent(kept.order_id);
    const { body } = await call(`/v1/tx?order_id=${id}`);
    expect(body).toMatchObject({ ...kept, merchant_id: null, currency: 'IDR' });
    expect(Date.parse(body.expires_at) - Date.parse(body.created_at)).toBe(600_000);
    expect((await call(`/v1/tx/${id}`)).body).toEqual(body);
  });

  test('a repeat keeps the metadata and the merchant_id that it leaves out', async () => {
    const repeat = async (fields: object) => {
      const terms = { order_id: 'REPEATED', amount: 5000, currency: 'IDR' };
      const { body } = await call('/v1/checkout', { ...terms, ...fields });
      return [body.merchant_id, body.metadata];
    };
    await repeat({ merchant_id: 'm1', metadata: { cart: 7 } });
    expect(await repeat({})).toEqual(['m1', { cart: 7 }]);
    expect(await repeat({ merchant_id: null, metadata: {} })).toEqual(['m1', { cart: 7 }]);
    expect(await repeat({ merchant_id: 'm2' })).toEqual(['m2', { cart: 7 }]);
    expect(await repeat({ metadata: { box: 8 } })).toEqual(['m2', { box: 8 }]);
  });

  test('JSON as PHP writes it works', async () => {
    const php =
      '{"order_id":1001,"merchant_id":7,"amount":"5000","currency":"IDR","metadata":[],' +
      '"customer":[],"items":[],"description":null,"provider_preference":"","expires_in":"60"}';
    const { body } = await call('/v1/checkout', php);
    expect(body).toMatchObject({ order_id: '1001', merchant_id: '7', status: 'open' });
    expect((await call(`/v1/tx/${body.id}/cancel`, '[]')).body.status).toBe('canceled');
  });

  test('a bad optional detail blocks no sale', async () => {
    const { status, body } = await call('/v1/checkout', {
      order_id: 'DETAILS',
      amount: 6000,
      currency: 'IDR',
      customer: { name: 'Budi', email: '-', phone: 81234567890 },
      items: [
        { name: 'Kopi', price: '2500', quantity: '2' },
        { name: 'Bag', price: 1000, quantity: null },
      ],
    });
    expect([status, body.customer.name, body.customer.email]).toEqual([200, 'Budi', null]);
    expect(body.items.map(({ quantity }) => quantity)).toEqual([2, 1]);
    const php = '{"order_id":"FALSE","amount":1,"currency":"IDR","customer":{"email":false}}';
    expect((await call('/v1/checkout', php)).status).toBe(200);
  });

  test('no number is rounded: a long id is kept, and the rest is refused by name', async () => {
    const withFields = (fields: string) =>
      call('/v1/checkout', `{"amount":5000,"currency":"IDR","description":"\\"1e999",${fields}}`);
    const long = '1234567890123456789';
    const { body } = await withFields(
      `"order_id":${long},"customer":{"id":9007199254740993},` +
        '"metadata":{"safe":9007199254740991,"php":0.10000000000000001,"big":1e21,"zeros":1.50000000000000000000}',
    );
    expect(body).toMatchObject({
      order_id: long,
      description: '"1e999',
      customer: { id: '9007199254740993' },
      metadata: { safe: 9007199254740991, php: 0.1, big: 1e21, zeros: 1.5 },
    });
    for (const [field, name] of [
      [`"metadata":{"a":[{},{"user_id":${long}}]}`, 'metadata.a.1.user_id'],
      ['"metadata":{"a":[],"b":1152921504606846976}', 'metadata.b'],
      ['"metadata":{"huge":1e999}', 'metadata.huge'],
      ['"metadata":{"tiny":-1e-999}', 'metadata.tiny'],
      ['"items":[{"name":"A","price":5000.00000000000000001}]', 'items.0.price'],
    ]) {
      const { error } = (await withFields(`"order_id":"ROUND",${field}`)).body;
      expect(error.message).toContain(`: ${name}: is a number that would be rounded`);
    }
  });

  const good = { order_id: 'BAD', amount: 1000, currency: 'IDR' };
  test.each([
    [{ amount: 1000 }, 400, /order_id: is missing; currency: is missing/],
    [{ ...good, returnUrl: 'x' }, 400, /returnUrl: is not a field/],
    [{ ...good, amount: '150.000' }, 400, /ambiguous/],
    [{ ...good, amount: null }, 400, /amount: is missing/],
    [{ ...good, return_url: 'javascript:1' }, 400, /^The request is wrong: return_url: must be/],
    [{ ...good, provider_preference: 'paypal' }, 400, /Name one of: midtrans/],
    [{ ...good, order_id: 'ORDER-123' }, 409, /another amount.*new order_id/],
    [{ ...good, methods: ['cheque'] }, 422, /No provider has a method/],
    [{ ...good, items: Array(1001).fill(0) }, 400, /: items: must have at most 1000 entries\.$/],
    [{ ...good, methods: Array(30_000).fill(0) }, 400, /: methods: has too many values/],
    ['{"order_id":', 400, /not valid JSON/],
    [{ ...good, description: 'x'.repeat(2 ** 21) }, 413, /1 MB/],
  ])('a bad request is refused by name (%#)', async (request, status, message) => {
    expect(await call('/v1/checkout', request)).toMatchObject({
      status,
      body: { error: { message: expect.stringMatching(message) } },
    });
  });

  test('a body with no length is refused once it is too large', async () => {
    const body = new Blob([Buffer.alloc(2 ** 21, ' ')]).stream();
    const init = { method: 'POST', body, duplex: 'half' };
    expect((await call('/v1/checkout', undefined, init)).status).toBe(413);
  });

  test('unknown ids, routes and methods are told apart', async () => {
    const codeOf = async (path: string) => (await service.api(path)).body.error.code;
    expect(await codeOf('/v1/tx/ps_nothing')).toBe('session_not_found');
    expect(await codeOf('/v1/tx')).toBe('invalid_request');
    expect(await codeOf('/v1/tx/100%')).toBe('invalid_request');
    expect(await codeOf('/v1/nothing')).toBe('not_found');
    expect(await codeOf('/v1/checkout')).toBe('method_not_allowed');
  });
});

describe('after the checkout', () => {
  test('a refund is made once for its key, and never without one', async () => {
    const order = await paid({}, 'gopay');
    const path = `/v1/tx/${order.id}/refund`;
    const headers = { 'idempotency-key': 'r1' };
    expect((await call(path, { amount: 50000 })).body.error.message).toContain('idempotency_key');
    expect((await call(path, { amount: null }, { headers })).status).toBe(400);
    expect((await call(path, { idempotency_key: 'r2' }, { headers })).status).toBe(400);

    const { body: first } = await call(path, { amount: 50000, idempotency_key: 'r1' });
    const { body: again } = await call(path, { amount: 50000 }, { headers });
    expect(again.refund.id).toBe(first.refund.id);
    await expect
      .poll(async () => (await call(`/v1/tx/${order.id}`)).body)
      .toMatchObject({ status: 'paid', refunded_amount: '50000', refunds: [{ amount: '50000' }] });
    expect((await call(`/v1/tx/${order.id}/cancel`, {})).body.error.code).toBe('not_cancelable');
    await expect.poll(() => inbox.about(order).at(-1)?.amount).toBe('50000');
  });

  test('a hold is captured whole, and an amount is refused rather than ignored', async () => {
    const order = await paid({ capture: 'manual' }, 'card');
    expect(await service.statusOf(order)).toBe('authorized');
    expect((await call(`/v1/tx/${order.id}/capture`, { amount: 1000 })).status).toBe(400);
    expect((await call(`/v1/tx/${order.id}/capture`, '')).body.status).toBe('paid');
  });

  test('only a static QRIS is confirmed by the cashier', async () => {
    const [printed, online] = [
      await service.checkout({ provider_preference: 'static-qris' }),
      await service.checkout(),
    ];
    for (const order of [printed, online]) await service.pick(order, 'qris');
    expect((await call(`/v1/tx/${printed.id}/confirm`, {})).body.status).toBe('paid');
    expect((await call(`/v1/tx/${online.id}/confirm`, {})).status).toBe(409);
  });

  test('a saved method is listed, charged and removed', async () => {
    const customer = { id: 'member 1', email: 'buyer@example.com' };
    await paid({ type: 'save', amount: undefined, customer }, 'card');
    const methods = '/v1/customers/member%201/methods';
    const [saved] = (await call(methods)).body.saved_methods;
    const charge = { order_id: 'AGAIN', amount: 20000, currency: 'IDR', saved_method: saved.id };

    expect((await call('/v1/checkout', { ...charge, customer: { id: 'other' } })).status).toBe(404);
    const { body: order } = await call('/v1/checkout', { ...charge, customer });
    await expect.poll(() => service.statusOf(order)).toBe('paid');
    const removal = await call(`${methods}/${saved.id}`, undefined, { method: 'DELETE' });
    expect(removal.body).toEqual({ removed: true });
    expect((await call(methods)).body.saved_methods).toEqual([]);
  });
});

describe('staff', () => {
  async function paidShort(fields = {}) {
    const order = await service.checkout(fields);
    const { reference } = await service.pick(order, 'va_bca');
    await service.api(`/sandbox/pay/${order.id}?amount=149000`, {});
    await expect
      .poll(async () => (await call(`/v1/tx/${order.id}/refresh`, {})).body.cases)
      .toHaveLength(1);
    const [{ id }] = (await call(`/v1/tx/${order.id}`)).body.cases;
    return { ...order, reference, case_id: id, path: `/v1/tx/${order.id}` };
  }

  test('settle a case in each way', async () => {
    const [a, b, c] = [await paidShort(), await paidShort(), await paidShort()];
    const signed = { by: 'staff-1', note: 'Agreed' };
    const confirmed = { ...signed, amount: '149000' };
    expect((await call(`${a.path}/confirm`, { case_id: a.case_id, ...signed })).body).toMatchObject(
      { status: 'paid', confirmed },
    );
    await expect
      .poll(() => inbox.about(a))
      .toMatchObject([{ case_id: a.case_id }, { type: 'session.paid', confirmed }]);
    const outside = { reference: 'TRF-1' };
    expect((await call(`${b.path}/refund`, { case_id: b.case_id, outside })).body).toMatchObject({
      refund: { outside, amount: '149000' },
      cases: [{ resolution: { type: 'refunded' } }],
    });
    expect((await call(`${c.path}/dismiss`, {})).body.error.message).toMatch(/case_id: is missing/);
    expect(
      (await call(`${c.path}/dismiss`, { case_id: c.case_id })).body.cases[0].resolution.type,
    ).toBe('dismissed');
  });

  test('find, add up and export', async () => {
    const { id, reference } = await paidShort({ display: 'till-9', merchant_id: 'm1' });
    const found = await call(`/v1/sessions?q=${reference}&has_cases=true&limit=5`);
    expect(found.body).toMatchObject({
      sessions: [{ id, merchant_id: 'm1' }],
      next: null,
      complete: true,
    });
    const query = 'from=2020-01-01T00:00+07:00&to=2100-01-01&display=till-9&time_zone=WITA';
    expect((await call(`/v1/report?${query}`)).body.lines).toMatchObject([
      { method: 'va_bca', unexpected: '149000' },
    ]);
    const file = await fetch(`${service.url}/v1/export_csv?${query}`, {
      headers: { 'x-api-key': API_KEY },
    });
    expect(file.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(await file.text()).toMatch(
      new RegExp(`^time \\(Asia/Makassar\\).*\\r\\n.*${reference}.*\\r\\n$`),
    );
    expect((await call('/v1/export_csv')).body.error.message).toMatch(/from: is missing/);
  });

  test('get a token and a page, until it is revoked', async () => {
    const { token, url } = (
      await call('/v1/staff_token', { by: 'staff-1', can: ['export'], expires_in: 60 })
    ).body;
    expect(await (await fetch(url)).text()).toContain('<pay-payments');
    const overview = () =>
      service.api('/staff/overview', { token }, { headers: { 'x-api-key': '' } });
    expect((await overview()).body).toMatchObject({ by: 'staff-1', can: ['export'] });
    await call('/v1/revoke_staff_tokens', {});
    expect((await overview()).status).toBe(403);
    expect(service.output.stdout).not.toContain(token);
  });
});

test('a POS pairs a display, puts an outlet’s sale on it, and clears it', async () => {
  const name = `/v1/displays/${encodeURIComponent('Kasir 1/Bali')}`;
  const { token, url } = (await call(`${name}/token`, {})).body;
  expect(await (await fetch(url)).text()).toMatch(/<pay-checkout[^>]* kiosk/);
  const onDisplay = async () =>
    (await service.api('/session', { token }, { headers: { 'x-api-key': '' } })).body;
  const merchant = { name: 'Kopi Bali', logo_url: null, contact_url: 'tel:+62215550100' };
  const outlet = { display: 'kasir 1/bali', providers: ['midtrans'], merchant };
  const sale = await call('/v1/checkout', {
    order_id: 'POS-1',
    amount: 25000,
    currency: 'IDR',
    ...outlet,
  });
  expect(sale.body).toMatchObject(outlet);
  expect(await onDisplay()).toMatchObject({ id: sale.body.id, merchant: { name: 'Kopi Bali' } });
  await call(`${name}/clear`, {});
  expect(await onDisplay()).toMatchObject({ idle: true });
  expect((await call(`${name}/token`, { rotate: true })).body.token).not.toBe(token);
  expect((await onDisplay()).error.code).toBe('invalid_token');
  expect(service.output.stdout).not.toContain(token);
});

describe('API keys', () => {
  const withKey = (key: string, headers = {}) => ({ headers: { 'x-api-key': key, ...headers } });

  test('each merchant route needs one, and failures never lock out a right one', async () => {
    const statuses: number[] = [];
    for (let round = 0; round < 3; round++) {
      for (const [template, operations] of Object.entries<any>(document.paths)) {
        for (const [method, { security }] of Object.entries<any>(operations)) {
          if (security) continue;
          // With no proxy configured, a forwarded address must not count as another sender.
          const forged = { 'x-forwarded-for': `192.0.2.${statuses.length}` };
          const init = { method, ...withKey(round ? 'wrong' : '', forged) };
          statuses.push((await call(template.replace(/\{\w+\}/g, 'x'), undefined, init)).status);
        }
      }
    }
    expect(statuses.slice(0, 10)).toEqual(Array(10).fill(401));
    expect(new Set(statuses)).toEqual(new Set([401, 429]));
    for (const key of [API_KEY, 'old-key-0123456789abcdef']) {
      expect((await call('/v1/tx/ORDER-123', undefined, withKey(key))).status).toBe(200);
    }
  });

  test('behind a proxy, the sender is the address that the proxy added', async () => {
    const proxied = await serve(['--sandbox'], { env: { PAY_PROXY_HOPS: '1' } });
    const from = (chain: string) =>
      proxied.api('/v1/tx/x', undefined, withKey('wrong', { 'x-forwarded-for': chain }));
    for (let count = 0; count < 10; count++) await from(`10.0.0.${count}, 192.0.2.1:40${count}`);
    const limited = await from('10.0.1.1, 192.0.2.1');
    expect(limited.status).toBe(429);
    expect(Number(limited.headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await from('192.0.2.1, 192.0.2.2')).status).toBe(401);
  });
});

describe('the OpenAPI document', () => {
  test('has had a real reply checked for each operation with a JSON one', async () => {
    for (const path of ['/health', '/ready'])
      expect((await call(path)).body).toEqual({ status: 'ok', version: document.info.version });
    const all = Object.values<any>(document.paths).flatMap((each) => Object.values<any>(each));
    const unchecked = all.map(({ operationId }) => operationId).filter((id) => !answered.has(id));
    expect(unchecked).toEqual(['exportCsv', 'getMetrics', 'receiveWebhook']);
  });

  test('describes the events that were sent', () => {
    expect(inbox.events.map(({ type }) => type)).toEqual(
      expect.arrayContaining(['session.paid', 'session.canceled', 'method.saved']),
    );
    for (const event of inbox.events) expectToFit(document.webhooks.event.post.requestBody, event);
  });

  test('is what the command prints', async () => {
    const printed = JSON.parse((await run(['openapi'])).stdout);
    expect({ ...printed, servers: [{ url: service.url }] }).toEqual(document);
  });
});
