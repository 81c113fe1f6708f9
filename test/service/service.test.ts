import { exec } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { promisify } from 'node:util';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { freePort, startPostgres } from '../support/postgres.mjs';
import {
  API_KEY,
  EVENTS_SECRET,
  folder,
  midtransEnv,
  openInbox,
  run,
  serve,
  type Service,
} from './harness.js';

let sandbox: Sandbox;
beforeAll(async () => void (sandbox = await startSandbox()));
afterAll(() => sandbox.close());

async function serveOnSimulator(env: object = {}, path = '', cwd?: string) {
  const port = String(await freePort());
  const address = { PORT: port, PAY_PUBLIC_URL: `http://127.0.0.1:${port}${path}` };
  return serve([], { cwd, env: { ...address, ...midtransEnv(sandbox), ...env } });
}

async function payOrder(service: Service) {
  const order = await service.checkout();
  await sandbox.pay((await service.pick(order, 'qris')).reference);
  await expect.poll(() => service.statusOf(order)).toBe('paid');
  return order;
}

const metricsOf = async ({ url }: Service, headers = {}) =>
  (await fetch(`${url}/metrics`, { headers })).text();

describe('a service under a path', () => {
  let service: Service;
  let inbox: Awaited<ReturnType<typeof openInbox>>;
  const nextSecret = `whsec_${Buffer.alloc(32, 'next').toString('base64')}`;
  beforeAll(async () => {
    inbox = await openInbox();
    const env = { ...inbox.env, PAY_EVENTS_SECRET: `${nextSecret},${EVENTS_SECRET}` };
    service = await serveOnSimulator({ ...env, PAY_SHOP_NAME: '<Kopi> & "Co"' }, '/pay');
  });

  test('answers whether or not a proxy strips the path', async () => {
    const order = await service.checkout();
    expect(order.checkout_url).toBe(`${service.url}/pay/checkout#${order.token}`);
    const headers = { authorization: `Bearer ${order.token}` };
    for (const base of ['', '/pay']) {
      expect((await service.api(`${base}/v1/tx/${order.id}`)).body.id).toBe(order.id);
      expect((await service.api(`${base}/session`, undefined, { headers })).body.id).toBe(order.id);
    }
  });

  test("takes webhooks at PayLink's route, and only signed ones", async () => {
    const order = await service.checkout();
    const { reference } = await service.pick(order, 'qris');
    await sandbox.pay(reference, { webhook: 'drop' });
    const webhook = {
      ...sandbox.webhooks(reference).at(-1)!,
      url: `${service.url}/v1/webhook/midtrans`,
    };
    const forged = webhook.body.replace(/("signature_key":")./, '$1x');
    expect(await sandbox.sendWebhook({ ...webhook, body: forged })).toBe(401);
    expect(await sandbox.sendWebhook({ ...webhook, url: `${webhook.url}-other` })).toBe(404);
    expect(await sandbox.sendWebhook(webhook)).toBe(200);
    await expect.poll(() => service.statusOf(order)).toBe('paid');
  });

  test('signs an event with each secret, and repeats it until the shop takes it', async () => {
    inbox.status = 302;
    const order = await payOrder(service);
    const tries = () => inbox.deliveries.filter(({ body }) => body.includes(order.id));
    await expect.poll(() => tries().length).toBeGreaterThan(0);
    inbox.status = 204;
    await expect
      .poll(() => inbox.about(order))
      .toMatchObject([{ type: 'session.paid', late: false }]);
    expect(tries().length).toBeGreaterThan(1);
    for (const { body, headers } of tries()) {
      expect(new Webhook(nextSecret).verify(body, headers)).toEqual(inbox.about(order)[0]);
      expect(headers['webhook-id']).toBe(inbox.about(order)[0].id);
    }
    expect(inbox.deliveries.filter(({ path }) => path !== '/events')).toEqual([]);
  });

  test('counts with labels that no request can add to', async () => {
    const order = await service.checkout({ provider_preference: ' Midtrans' });
    await service.api(`/made-up-1`);
    await service.api(`/v1/tx/made-up-2`);
    await service.api(`/webhooks/made-up-3`, {});
    await service.api('/v1/checkout', {
      order_id: 1,
      amount: 1,
      currency: 'IDR',
      provider_preference: 'made-up-4',
    });
    const stream = await fetch(`${service.url}/session/events`, {
      headers: { authorization: `Bearer ${order.token}` },
    });
    const metrics = await metricsOf(service);
    await stream.body!.cancel();
    expect(metrics).not.toMatch(/made-up|ps_[0-9a-f]/);
    expect(metrics).toContain('pay_checkouts_total{provider="midtrans"} 1\n');
    expect(metrics).toContain('pay_attempts_total{provider="midtrans",result="created"} 2\n');
    expect(metrics).toContain('pay_webhooks_total{provider="midtrans",result="bad_signature"} 1\n');
    expect(metrics).toContain(
      'pay_http_request_duration_seconds_bucket{le="+Inf",route="/v1/checkout"}',
    );
    expect(metrics).toContain('pay_open_streams 1\n');
    expect(metrics).toMatch(/^pay_job_backlog \d+$/m);
  });

  test('logs JSON with request ids, and no secret or buyer', async () => {
    const order = await service.checkout({ customer: { email: 'buyer@example.com' } });
    await fetch(order.checkout_url.replace('#', '%23'));
    await fetch(order.checkout_url.replace('#', '?token='));
    // Text that the log repeats is masked too.
    await service.checkout({ order_id: `${sandbox.midtrans.serverKey} ${order.token}` });
    const headers = { 'x-request-id': 'shop-42' };
    const reply = await service.api('/v1/webhook/midtrans', {}, { headers });
    expect(reply.headers.get('x-request-id')).toBe('shop-42');
    await expect
      .poll(() => service.logs().filter(({ requestId }) => requestId === 'shop-42'))
      .toMatchObject([{ msg: 'webhook refused' }, { msg: 'request', level: 'info' }]);

    const { stdout, stderr } = service.output;
    expect(stdout).toContain(`"orderId":"[hidden] ${order.id}_[hidden]"`);
    expect(service.logs()).toHaveLength(stdout.trim().split('\n').length);
    for (const secret of [order.token, API_KEY, sandbox.midtrans.serverKey, 'buyer@', 'whsec_']) {
      expect(stdout + stderr).not.toContain(secret);
    }
  });

  test('gives the hosted page a policy that admits no other host', async () => {
    const response = await fetch(`${service.url}/pay/checkout`);
    const policy = response.headers.get('content-security-policy')!;
    expect(policy.replace(/'nonce-.*?'/g, 'NONCE')).toBe(
      "default-src 'none'; script-src NONCE; style-src NONCE; connect-src 'self'; img-src data:; " +
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    );
    expect(response.headers.get('referrer-policy')).toBe('no-referrer');
    const html = await response.text();
    expect(html).toContain('src="/pay/pay-elements.js?v=');
    expect(html).toContain('<bdi>&lt;Kopi&gt; &amp; &quot;Co&quot;</bdi>');
  });

  test.each([
    ['', 'fr-FR,fr;q=0.9,id;q=0.8,en;q=0.7', 'id'],
    ['', 'en;q=0.2, PT-pt', 'pt-BR'],
    ['', 'ar;q=0, *', 'en'],
    ['?lang=ar', 'id', 'ar'],
  ])('chooses the language of "%s" and "%s"', async (query, accepted, tag) => {
    const headers = { 'accept-language': accepted };
    const html = await (await fetch(`${service.url}/checkout${query}`, { headers })).text();
    expect(html).toContain(`<html lang="${tag}"`);
  });

  test('serves the script files compressed and cacheable, and nothing beside them', async () => {
    const first = await fetch(`${service.url}/pay-elements.js`, {
      headers: { 'accept-encoding': 'br' },
    });
    expect(first.headers.get('content-encoding')).toBe('br');
    expect(await first.text()).toContain('pay-checkout');
    const statusOf = async (path: string, init?: RequestInit) =>
      (await fetch(service.url + path, init)).status;
    const headers = { 'if-none-match': first.headers.get('etag')! };
    expect(await statusOf('/pay-elements.js', { headers })).toBe(304);
    expect(await statusOf('/pay-elements.google-pay.js', { method: 'HEAD' })).toBe(200);
    expect(await statusOf('/index.js')).toBe(404);
  });

  test("an attempt's reference shows the result and opens nothing else", async () => {
    const order = await service.checkout({ description: 'Private' });
    const { reference, view } = await service.pick(order, 'qris');
    const page = await (await fetch(`${service.url}/return/midtrans/${reference}`)).text();
    const result = await service.api(`/result/midtrans/${reference}/session/attempts`, {
      method: 'gopay',
    });
    expect(result.body).toMatchObject({ status: 'open', methods: [], attempt: { method: 'qris' } });
    for (const secret of [order.token, 'Private', view.attempt.action.payload]) {
      expect(page + JSON.stringify(result.body)).not.toContain(secret);
    }
    const { provider_id } = (await service.api(`/v1/tx/${order.id}`)).body.attempt;
    expect((await service.api(`/result/midtrans/${provider_id}/session`)).status).toBe(401);
    expect((await fetch(`${service.url}/return/midtrans/NOTHING`)).status).toBe(404);
  });

  test('tells support of money that did not pay the order', async () => {
    const order = await service.checkout();
    await sandbox.pay((await service.pick(order, 'qris')).reference, { amount: 1000 });
    await expect
      .poll(() => inbox.about(order).find(({ type }) => type === 'payment.unexpected'))
      .toMatchObject({ reason: 'amount_mismatch', amount: '1000', currency: 'IDR' });
    const { stdout } = await run(['order', order.order_id], service);
    expect(stdout).toMatch(/^Order \S+ not paid .*\nMoney came in that does not count/);
  });

  test('has no way to simulate a payment', async () => {
    const order = await service.checkout();
    expect((await service.api(`/sandbox/pay/${order.id}`, {})).body.error.code).toBe('not_found');
  });

  test('a second one on its port says so', async () => {
    const { code, stderr } = await run(['serve', '--sandbox'], {
      env: { PORT: new URL(service.url).port },
    });
    expect([code, stderr]).toEqual([1, expect.stringContaining('the port is taken')]);
  });
});

test("the policy admits a widget's hosts only when it is configured", async () => {
  // Keys that no request uses: only the page is fetched.
  const service = await serveOnSimulator({
    XENDIT_API_KEY: 'xnd_production_unused',
    XENDIT_CALLBACK_TOKEN: 'unused',
    XENDIT_ENVIRONMENT: 'production',
    XENDIT_BASE_URL: sandbox.xendit.baseUrl,
    XENDIT_COMPONENTS: 'true',
    PAY_METRICS_TOKEN: 'scraper',
  });
  const policy = (await fetch(`${service.url}/checkout`)).headers.get('content-security-policy');
  expect(policy).toMatch(/script-src 'nonce-\S+' https:\/\/assets.xendit.co;/);
  expect(policy).toContain("connect-src 'self' https://checkout-ui-gateway.xendit.co;");
  expect(policy).not.toContain('google');
  expect(await metricsOf(service)).toContain('invalid_token');
  expect(await metricsOf(service, { authorization: 'Bearer scraper' })).toContain('pay_store_up 1');
});

test('with no events URL it says so, and sends the events once it has one', async () => {
  const first = await serveOnSimulator();
  const order = await payOrder(first);
  expect(first.logs()[0]).toMatchObject({
    level: 'warn',
    msg: expect.stringContaining('PAY_EVENTS_URL'),
  });
  await first.stop();
  expect((await run(['events'], first)).stdout).toMatch(/session.paid +ORDER-1 .*URL is not set/);

  const inbox = await openInbox();
  await serveOnSimulator(inbox.env, '', first.cwd);
  await expect.poll(() => inbox.about(order)).toMatchObject([{ type: 'session.paid' }]);
});

test('SIGTERM finishes the request and the event under way, and ends the streams', async () => {
  const inbox = await openInbox();
  let answerEvent!: (status: number) => void;
  inbox.status = new Promise((resolve) => (answerEvent = resolve));
  const service = await serveOnSimulator(inbox.env);
  const order = await payOrder(service);
  await expect.poll(() => inbox.deliveries.length).toBe(1);
  const stream = await fetch(`${service.url}/session/events`, {
    headers: { authorization: `Bearer ${order.token}` },
  });
  const slow = request(`${service.url}/v1/checkout`, {
    method: 'POST',
    headers: { 'x-api-key': API_KEY, expect: '100-continue' },
  });
  await once(slow, 'continue');

  const ended = service.stop();
  await expect.poll(() => service.logs().at(-1).msg).toBe('draining');
  slow.end('{"order_id":"LAST","amount":1000,"currency":"IDR"}');
  const [reply] = await once(slow, 'response');
  expect([reply.resume().statusCode, reply.headers.connection]).toEqual([200, 'close']);
  expect(await stream.text()).toContain('"status":"paid"');
  answerEvent(204);
  expect((await ended).code).toBe(0);
  expect((await run(['order', 'ORDER-1'], service)).stdout).toMatch(/session.paid \S+, delivered/);
});

test('on PostgreSQL, readiness follows the database and the commands create no tables', async () => {
  const database = await startPostgres({ fsync: false });
  try {
    const env = { DATABASE_URL: database.url, PAY_EVENTS_URL: 'off' };
    for (let twice = 0; twice < 2; twice++) {
      expect((await run(['order', 'X'], { env })).stderr).toContain('No payments database');
    }
    const inFile = (lines: string) => folder({ '.env': lines });
    const overTls = await run(['order', 'X'], { env, cwd: inFile('PGSSLMODE=Verify-Full') });
    expect(overTls.stderr).toMatch(/SSL|TLS/);
    const withRoot = inFile('PGSSLMODE=verify-full\nPGSSLROOTCERT=missing-root.crt');
    expect((await run(['order', 'X'], { env, cwd: withRoot })).stderr).toContain(
      'missing-root.crt',
    );

    const service = await serveOnSimulator(env);
    await payOrder(service);
    expect((await run(['order', 'ORDER-1'], { env })).stdout).toMatch(/^Order ORDER-1: paid/);

    await database.crash();
    expect((await service.api('/health')).status).toBe(200);
    expect((await service.api('/ready')).status).toBe(503);
    expect((await service.api('/v1/tx/ORDER-1')).body.error.code).toBe('unavailable');
    expect(await metricsOf(service)).toContain('pay_store_up 0');
    await database.start();
    await expect.poll(async () => (await service.api('/ready')).status).toBe(200);
    expect((await service.stop()).code).toBe(0);
  } finally {
    await database.stop();
  }
});

test('the lines that the sandbox prints take an order to paid', async () => {
  const service = await serve(['--sandbox'], { env: { PAY_API_KEYS: '' } });
  await expect.poll(() => service.output.stdout).toContain('npx pay-elements');
  const [open, pay, show] = service.output.stdout.match(/(?<=^ {2})(curl|npx) .*/gm)!;
  const shell = async (line: string) =>
    JSON.parse((await promisify(exec)(line, { env: { PATH: process.env.PATH } })).stdout);

  expect((await fetch((await shell(open)).checkout_url)).status).toBe(200);
  expect(await shell(pay)).toMatchObject({ simulator_status: 'paid' });
  await expect.poll(() => service.logs().some(({ type }) => type === 'session.paid')).toBe(true);
  expect((await run(show.split(' ').slice(2), service)).stdout).toMatch(/^Order DEMO-\d+: paid/);
});
