import express from 'express';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MINUTE, openShop, PUBLIC_URL, viewsOf } from '../support/shop.js';

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const codeOf = async (response: Response) => [response.status, (await response.json()).error?.code];

const HOSTS = {
  'node:http': (pay) => pay.node,
  'Express at a prefix': (pay) => express().use('/pay', pay.node).use(express.json()),
  'Express at the root': (pay) => express().use(pay.node),
  'Express behind express.raw': (pay) =>
    express()
      .use(express.raw({ type: '*/*', limit: '5mb' }))
      .use('/pay', pay.node),
};

describe.each(Object.entries(HOSTS))('%s', (_, host) => {
  it('takes an attempt and a webhook, and streams the result', async () => {
    const shop = await openShop({ jobs: 'background' });
    shop.sandbox.dropWebhooks();
    const base = `${await serve(host(shop.pay))}/pay`;
    const buyer = await shop.buyer();
    const headers = { authorization: `Bearer ${buyer.token}`, 'content-type': 'application/json' };
    await fetch(`${base}/session/attempts`, { method: 'POST', headers, body: '{"method":"qris"}' });
    const views = viewsOf(await fetch(`${base}/session/events`, { headers }));
    expect((await views.next()).attempt.action.type).toBe('qr');

    await shop.sandbox.pay(await buyer.reference());
    const webhook = shop.sandbox.webhooks().at(-1)!;
    expect((await fetch(`${base}/webhooks/midtrans`, { method: 'POST', ...webhook })).status).toBe(
      200,
    );
    expect((await views.next()).status).toBe('paid');
    await views.close();
    await expect.poll(async () => (await shop.pay.stats()).openStreams).toBe(0);
    expect(await codeOf(await fetch(`${base}/nothing`))).toEqual([404, 'not_found']);
  });

  it('refuses a body over 1 MB that declares no length', async () => {
    const shop = await openShop();
    const body = ReadableStream.from(Array(24).fill(new Uint8Array(65536)));
    const url = `${await serve(host(shop.pay))}/pay/webhooks/midtrans`;
    const response = await fetch(url, {
      method: 'POST',
      body,
      duplex: 'half',
      headers: { 'content-type': 'text/plain' },
    });
    expect(await codeOf(response)).toEqual([413, 'body_too_large']);
  });
});

describe('Express', () => {
  it('names the fix when JSON middleware ate a webhook, and still serves buyers', async () => {
    const shop = await openShop();
    const base = await serve(express().use(express.json()).use('/pay', shop.pay.node));
    const { token } = await shop.buyer();
    const post = (path) =>
      fetch(base + path, {
        method: 'POST',
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        body: '{"method":"qris"}',
      });
    const eaten = await post('/pay/webhooks/midtrans');
    expect(eaten.status).toBe(500);
    expect((await eaten.json()).error.message).toMatch(/before express\.json\(\)/);
    expect(shop.logs[0]).toMatchObject({
      level: 'error',
      error: expect.stringMatching(/raw body/),
    });
    expect((await post('/pay/session/attempts')).status).toBe(200);
  });

  it('leaves the app’s own routes alone when mounted at the root', async () => {
    const shop = await openShop();
    const app = express().use(shop.pay.node);
    const base = await serve(
      app.get(['/cart', '/session'], (_, response) => response.send('mine')),
    );
    expect(await (await fetch(`${base}/cart`)).text()).toBe('mine');
    expect(await (await fetch(`${base}/session`)).text()).toBe('mine');
  });
});

describe('a body that the framework has read', () => {
  const KEEPERS = {
    'as rawBody': (request, bytes) => (request.rawBody = new Uint8Array(bytes)),
    'as text': (request, bytes) => (request.body = bytes.toString()),
    'where h3 keeps it': (request, bytes) =>
      (request[Symbol.for('h3RawBody')] = Promise.resolve(bytes)),
  };

  async function behind(keep) {
    const shop = await openShop();
    const base = await serve(async (request, response) => {
      keep(request, Buffer.concat(await request.toArray()));
      await shop.pay.node(request, response);
    });
    const { token } = await shop.buyer();
    const body = JSON.stringify({ token, method: 'qris' });
    const start = (headers?) =>
      fetch(`${base}/pay/session/attempts`, { method: 'POST', headers, body });
    return { start, token };
  }

  it.each(Object.entries(KEEPERS))('is used if it was kept %s', async (_, keep) => {
    const { start } = await behind(keep);
    expect((await (await start()).json()).attempt.method).toBe('qris');
  });

  it('is otherwise refused with the fix, in the form that the client falls back to', async () => {
    const { start, token } = await behind(() => {});
    expect((await start()).status).toBe(401);
    const { error } = await (await start({ authorization: `Bearer ${token}` })).json();
    expect(error).toEqual({
      code: 'body_already_read',
      message: expect.stringMatching(/Fastify.*Koa/),
    });
  });

  it('is refused by pay.fetch with its own fix', async () => {
    const shop = await openShop();
    const request = new Request(`${PUBLIC_URL}/webhooks/midtrans`, { method: 'POST', body: '{}' });
    await request.json();
    expect((await (await shop.pay.fetch(request)).json()).error.message).toContain(
      'request.clone()',
    );
  });
});

describe('guards', () => {
  it('opens one session with one token, and never from the URL', async () => {
    const shop = await openShop();
    const [buyer, other] = [await shop.buyer(), await shop.buyer()];
    const get = (authorization) =>
      buyer.request('GET', `/session?token=${buyer.token}`, undefined, { authorization });
    const crossed = other.token.replace(other.id, buyer.id);
    for (const wrong of [
      '',
      'Bearer',
      `Bearer ${buyer.id}`,
      `Bearer ${crossed}`,
      `Bearer ${buyer.token}x`,
    ]) {
      expect(await codeOf(await get(wrong))).toEqual([401, 'invalid_token']);
    }
    expect((await get(`bearer   ${buyer.token} `)).status).toBe(200);
  });

  it('refuses bad bodies and wrong verbs by name', async () => {
    const buyer = await (await openShop()).buyer();
    const post = async (body) => codeOf(await buyer.request('POST', '/session/attempts', body));
    expect(await post('{')).toEqual([400, 'invalid_json']);
    expect(await post({ method: 5 })).toEqual([400, 'invalid_request']);
    expect(await post('['.repeat(100_000) + ']'.repeat(100_000))).toEqual([400, 'json_too_deep']);
    const padded = (padding) => post({ method: 'qris', padding });
    expect(await padded(Array(10_001).fill(0))).toEqual([400, 'invalid_request']);
    expect(await padded('\\",['.repeat(100) + ','.repeat(10_001))).toEqual([200, undefined]);
    expect(await post(' '.repeat(1024 * 1024 + 1))).toEqual([413, 'body_too_large']);
    expect(await post('\uFEFF{"method":"qris"}')).toEqual([200, undefined]);
    expect(await codeOf(await buyer.request('GET', '/session/attempts'))).toEqual([
      405,
      'method_not_allowed',
    ]);
    expect(await codeOf(await buyer.request('POST', '/webhooks/nobody', '{}'))).toEqual([
      404,
      'unknown_provider',
    ]);
  });

  it('limits attempts, streams and requests for each session', async () => {
    const shop = await openShop({
      limits: { attemptsPerSession: 2, streamsPerSession: 2, requestsPerMinute: 8 },
    });
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await buyer.pick('va_bca');
    expect((await buyer.pick('gopay')).error.code).toBe('too_many_attempts');
    expect((await buyer.pick('va_bca')).attempt.status).toBe('pending');
    const streams = await Promise.all(
      [1, 2, 3, 4].map(() => buyer.request('GET', '/session/events')),
    );
    expect(streams.map(({ status }) => status)).toEqual([200, 200, 429, 429]);

    const refused = await buyer.request('GET', '/session');
    expect(refused.headers.get('retry-after')).toBe('8');
    expect(await codeOf(refused)).toEqual([429, 'rate_limited']);
    expect((await (await shop.buyer()).view()).status).toBe('open');
    await shop.advance(MINUTE);
    expect((await buyer.view()).status).toBe('open');
  });

  it('queues only a few views for a slow reader, then gives it the newest', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer();
    // A heartbeat would take a place in the queue.
    vi.useFakeTimers({ toFake: ['setInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const response = await buyer.request('GET', '/session/events');
    for (let i = 0; i < 18; i++) await buyer.pick(i % 2 ? 'qris' : 'va_bca');
    const { version } = await buyer.view();
    const views = viewsOf(response);
    let frames = 1;
    while ((await views.next()).version < version) frames += 1;
    expect([version, frames]).toEqual([37, 9]);
  });

  it('ends a stream when its request is aborted or the server closes', async () => {
    const shop = await openShop();
    const { token, request } = await shop.buyer();
    const abort = new AbortController();
    const init = { headers: { authorization: `Bearer ${token}` }, signal: abort.signal };
    await shop.pay.fetch(new Request(`${PUBLIC_URL}/session/events`, init));
    const views = viewsOf(await request('GET', '/session/events'));
    await views.next();
    abort.abort();
    expect((await shop.pay.stats()).openStreams).toBe(1);
    await shop.pay.close();
    expect(await views.next()).toBeUndefined();
  });

  it('admits only the allowed origins', async () => {
    const shop = await openShop({ allowedOrigins: [' HTTPS://Shop.Example:443/ '] });
    const { request } = await shop.buyer();
    const from = (origin, method) => request(method, '/session', undefined, { origin });
    for (const method of ['OPTIONS', 'GET']) {
      const allowed = await from('https://shop.example', method);
      expect(allowed.headers.get('access-control-allow-origin')).toBe('https://shop.example');
      for (const origin of ['https://shop.example.evil.test', 'http://shop.example', 'null']) {
        expect((await from(origin, method)).headers.has('access-control-allow-origin')).toBe(false);
      }
    }
    expect(await codeOf(await from('https://other.example', 'OPTIONS'))).toEqual([
      403,
      'origin_not_allowed',
    ]);
  });

  it('keeps keys, tokens and the buyer’s details out of logs and errors', async () => {
    const shop = await openShop();
    const customer = { name: 'Test Buyer', email: 'buyer@example.com', phone: '081200000000' };
    const buyer = await shop.buyer({ customer });
    const said: unknown[] = [];
    for (const fault of ['down', 'garbled', 'rate_limited'] as const) {
      shop.sandbox.failNext('midtrans', fault);
      said.push(await buyer.pick(fault === 'garbled' ? 'qris' : 'gopay'));
    }
    said.push(
      await (await buyer.request('POST', '/webhooks/midtrans', `{"x":"${customer.email}"`)).json(),
    );
    expect(shop.logs.length).toBeGreaterThanOrEqual(4);
    for (const secret of [
      buyer.token,
      shop.sandbox.midtrans.serverKey,
      ...Object.values(customer),
    ]) {
      expect(JSON.stringify([shop.logs, said])).not.toContain(secret);
    }
  });
});
