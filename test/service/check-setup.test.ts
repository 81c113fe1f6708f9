import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { json } from 'node:stream/consumers';
import { duitku } from 'pay-elements/providers/duitku';
import { midtrans } from 'pay-elements/providers/midtrans';
import { monxa } from 'pay-elements/providers/monxa';
import { paylater } from 'pay-elements/providers/paylater';
import { singapay } from 'pay-elements/providers/singapay';
import { staticQris } from 'pay-elements/providers/static-qris';
import { stripe } from 'pay-elements/providers/stripe';
import { sxpay } from 'pay-elements/providers/sxpay';
import { tripay } from 'pay-elements/providers/tripay';
import { wayl } from 'pay-elements/providers/wayl';
import { xendit } from 'pay-elements/providers/xendit';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { createPayServer, type PayServerOptions, type SetupOptions } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failing, openBank } from '../support/bank.js';
import { freePort } from '../support/postgres.mjs';

const everyProvider = (sandbox: Sandbox) => ({
  providers: [
    midtrans({ ...sandbox.midtrans, ...sandbox.midtrans.extras }),
    xendit(sandbox.xendit),
    singapay(sandbox.singapay),
    monxa(sandbox.monxa),
    tripay(sandbox.tripay),
    duitku(sandbox.duitku),
    wayl(sandbox.wayl),
    sxpay(sandbox.sxpay),
    paylater(sandbox.paylater),
    stripe(sandbox.stripe),
    staticQris(sandbox.staticQris),
  ],
});

/** A server on a real port, since the check calls its own public URL. */
async function site(options: (sandbox: Sandbox) => Partial<PayServerOptions> = () => ({})) {
  const host = { handle: ((request, response) => pay.node(request, response)) as RequestListener };
  const server = createServer((request, response) => host.handle(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const publicUrl = `http://127.0.0.1:${(server.address() as any).port}/pay`;
  const sandbox = await startSandbox();
  sandbox.connect(publicUrl);
  const [store, events, alarms] = [sqlite(':memory:'), [] as unknown[], [] as string[]];
  const alarm = (_, message) => alarms.push(message);
  const pay = await createPayServer({
    publicUrl,
    providers: [midtrans(sandbox.midtrans)],
    store,
    onEvent: (event) => events.push(event),
    logger: { info() {}, warn: alarm, error: alarm },
    ...options(sandbox),
  });
  onTestFinished(async () => {
    await sandbox.close();
    await pay.close();
    server.close().closeAllConnections();
  });
  async function check(given: SetupOptions = { methods: ['qris'] }) {
    const { ok, checks } = await pay.checkSetup(given);
    const failures = checks.filter((each) => !each.ok);
    expect(ok).toBe(failures.length === 0);
    return {
      checks,
      said: Object.fromEntries(checks.map(({ name, message }) => [name, message])),
      failed: Object.fromEntries(failures.map(({ name, message }) => [name, message])),
    };
  }
  return { pay, sandbox, store, events, alarms, host, server, check };
}

const saying = (pattern: RegExp) => expect.stringMatching(pattern);

test('it opens, reads and cancels every method, and leaves nothing behind', async () => {
  const { check, sandbox, store, events, alarms } = await site(everyProvider);
  const { checks, said, failed } = await check({});
  expect(failed).toEqual({});
  expect(said).toMatchObject({
    store: 'Takes writes.',
    publicUrl: saying(/leads to a server on this store/),
    clock: saying(/^Within/),
    'midtrans qris': 'Opened for 1 IDR. Read as pending. Canceled.',
    'midtrans va_bca': saying(/^Opened for 10000 IDR/),
    'midtrans google_pay': saying(/^Not tried/),
    'midtrans gopay_link': saying(/^Not tried/),
    'xendit ovo': saying(/^Not tried: .* phone/),
    xendit: saying(/^Not tried: .*PHP/),
    'wayl wayl': saying(/^Opened for 1000 IQD/),
    'sxpay sxpay': saying(/^Opened for 25.01 USD.* cannot cancel. It lapses at/),
    'stripe stripe': saying(/^Opened for 1.00 USD/),
  });
  const opened = checks.filter(({ message }) => message.startsWith('Opened'));
  const statuses = sandbox.payments().map(({ status }) => status);
  expect(statuses).toHaveLength(opened.length);
  expect(statuses.filter((status) => /paid|authorized/.test(status))).toEqual([]);
  expect(sandbox.payments('xendit').filter(({ status }) => status === 'pending')).toEqual([]);

  // What cannot be canceled expires later, and some providers then name it by their own id alone.
  for (const { id, status } of sandbox.payments())
    if (status === 'pending') await sandbox.expire(id);
  await sandbox.idle();
  expect(new Set(sandbox.webhooks().flatMap(({ replies }) => replies))).toEqual(new Set([200]));
  expect([await store.list!('all', '', 1), events, alarms]).toEqual([[], [], []]);
});

describe('a provider', () => {
  test('with production keys is called only when that is allowed', async () => {
    const { check, sandbox } = await site(({ midtrans: options }) => ({
      providers: [midtrans({ ...options, environment: 'production' })],
    }));
    const show = () => undefined;
    for (const options of [{}, { pay: { method: 'qris', show } }]) {
      expect((await check(options)).failed).toEqual({ midtrans: saying(/live: true/) });
    }
    expect(sandbox.calls).toEqual([]);
    expect((await check({ live: true, methods: ['qris'] })).failed).toEqual({});
  });

  test('with a wrong key fails, without quoting it', async () => {
    const { check } = await site(({ midtrans: options }) => ({
      providers: [midtrans({ ...options, serverKey: 'SB-Mid-server-mistaken' })],
    }));
    const { failed } = await check();
    expect(failed).toEqual({ 'midtrans qris': saying(/401.*key/) });
    expect(JSON.stringify(failed)).not.toContain('mistaken');
  });

  test('that has only Snap passes by it, and fails on a method that it has neither way', async () => {
    const { check, sandbox } = await site();
    sandbox.midtrans.controls.snapOnly();
    sandbox.midtrans.controls.disableMethod('bca_va');
    const { said, failed } = await check({ methods: ['QRIS ', 'va_bca'] });
    expect(said['midtrans qris']).toMatch(/^Opened for 1 IDR, by way of snap\./);
    expect(said['midtrans fallback']).toContain('Core API');
    expect(failed).toEqual({ 'midtrans va_bca': saying(/activate/) });
  });

  test.each([
    ['garbled', /status/, /Reading its status failed.*Asked to cancel/],
    ['down', /cancel/, /Read as pending. Canceling failed/],
  ] as const)('whose reply is %s at %s fails', async (fault, match, message) => {
    const { check, sandbox } = await site();
    sandbox.failNext('midtrans', fault, { match, times: 2 });
    expect((await check()).failed).toEqual({ 'midtrans qris': saying(message) });
  });

  test('whose reply is lost has its attempt canceled all the same', async () => {
    const { check, sandbox } = await site();
    sandbox.failNext('midtrans', 'garbled', { match: /charge/ });
    expect(Object.keys((await check()).failed)).toEqual(['midtrans qris']);
    expect(sandbox.payments()).toMatchObject([{ status: 'canceled' }]);
  });

  test('that is down is given up on, and one that asks for a pause gets it', async () => {
    const { check, sandbox } = await site();
    sandbox.failNext('midtrans', 'rate_limited', { retryAfterSeconds: 0 });
    expect((await check()).failed).toEqual({});
    sandbox.failNext('midtrans', 'down', { times: Infinity });
    const { failed, said } = await check({});
    expect(Object.keys(failed)).toHaveLength(3);
    expect(said['midtrans va_bca']).toBe('Not tried: midtrans keeps failing.');
  });

  test('is tried in another currency or for another amount on request', async () => {
    const { check, pay } = await site(everyProvider);
    const { said } = await check({ provider: 'stripe', currency: 'jpy', amount: '500' });
    expect(said['stripe stripe']).toMatch(/^Opened for 500 JPY/);
    await expect(pay.checkSetup({ methods: ['qriss'] })).rejects.toThrow(/"qriss".* qris, /);
    await expect(pay.checkSetup({ provider: 'paypal' })).rejects.toThrow(/"paypal".* midtrans/);
    const show = () => undefined;
    await expect(
      pay.checkSetup({ provider: 'xendit', pay: { method: 'ovo', show } }),
    ).rejects.toThrow(/phone/);
  });
});

describe('publicUrl', () => {
  test('fails when it leads to a server on another store, even one checked before', async () => {
    const [ours, theirs] = [await site(), await site()];
    await theirs.check();
    ours.host.handle = theirs.host.handle;
    expect((await ours.check()).failed).toEqual({ publicUrl: saying(/another store/) });
  });

  test.each([
    [200, /not the payment server/],
    [301, /no redirect/],
    [403, /CSRF/],
    [404, /Mount the payment routes at/],
    [502, /running behind its proxy/],
  ])('fails when it answers %i', async (status, fix) => {
    const { check, host } = await site();
    host.handle = (_, response) => response.writeHead(status, { location: '/' }).end('<html>');
    expect((await check()).failed).toEqual({ publicUrl: saying(fix) });
  });

  test('fails when middleware reads the body first, or writes it anew', async () => {
    const { check, host, pay } = await site();
    host.handle = async (request, response) =>
      pay.node(Object.assign(request, { body: await json(request) }), response);
    expect((await check()).failed).toEqual({ publicUrl: saying(/before express.json/) });
    host.handle = async (request, response) => {
      const init = { method: 'POST', body: JSON.stringify(await json(request)) };
      const reply = await pay.fetch(new Request(`http://127.0.0.1${request.url}`, init));
      response.end(await reply.text());
    };
    expect((await check()).failed).toEqual({ publicUrl: saying(/raw body/) });
  });

  test('fails when nothing listens', async () => {
    const { check, server } = await site();
    server.close();
    expect((await check()).failed).toEqual({ publicUrl: saying(/ECONNREFUSED.*Start/) });
  });
});

test('a store that takes no writes fails, and one with no notes is not vouched for', async () => {
  const { check, store } = await site();
  store.writeNote = () => Promise.reject(new Error('disk full'));
  expect((await check()).failed).toEqual({ store: saying(/disk full/) });
  Object.assign(store, { readNote: undefined, writeNote: undefined });
  expect((await check()).said).toMatchObject({
    store: saying(/^Not tried/),
    publicUrl: saying(/leads to a server on this store/),
  });
});

test("a clock that is ahead of the provider's fails", async () => {
  const { check } = await site(() => ({ clock: () => Date.now() + 300_000 }));
  expect((await check()).failed).toEqual({ clock: saying(/30\d s ahead of midtrans/) });
});

describe('following a payment', () => {
  const paying = (method: string, show: (payment) => unknown, waitSeconds = 30) => ({
    pay: { method, show, waitSeconds },
  });

  test('passes on every provider, and the recording has none of their keys', async () => {
    const { check, sandbox, store, events, alarms } = await site(everyProvider);
    const methods = {
      midtrans: 'midtrans_snap',
      xendit: 'qris',
      singapay: 'va_bni',
      monxa: 'dana',
      tripay: 'va_bri',
      duitku: 'qris',
    };
    const ids = [...Object.keys(methods), 'wayl', 'sxpay', 'paylater', 'stripe'];
    const exchanges: any[] = [];
    for (const provider of ids) {
      const { said, failed } = await check({
        ...paying(methods[provider] ?? provider, ({ reference }) => sandbox.pay(reference)),
        provider,
        onExchange: (exchange) => exchanges.push(exchange),
      });
      expect([failed, said[`${provider} webhook`]]).toEqual([{}, saying(/^It arrived/)]);
    }
    expect([await store.list!('all', '', 1), events, alarms]).toEqual([[], [], []]);

    expect(exchanges.filter(({ webhook }) => webhook).map(({ provider }) => provider)).toEqual(ids);
    const recording = JSON.stringify(exchanges);
    expect(recording).toContain('"transaction_status":"settlement"');
    const keys = ids.flatMap((id) =>
      Object.entries<string>(sandbox[id]).filter(([name]) => /key|secret|token|Id$/i.test(name)),
    );
    expect(keys.length).toBeGreaterThan(12);
    for (const [, key] of keys.filter(([, each]) => String(each).length > 4)) {
      expect(recording).not.toContain(key);
      expect(recording).not.toContain(btoa(`${key}:`));
    }
  });

  test("the recording has none of a payer's details, in whichever field they come", async () => {
    const payer = {
      payer_name: 'Budi',
      remitter: 'Siti Aminah',
      source: { msisdn: 6281234567890, account_id: '7001234567' },
      status_message: 'Budi (budi@example.com, +62 812-3456-7890) has paid',
    };
    const withPayer: typeof fetch = async (url, init) =>
      Response.json({ ...(await (await fetch(url, init)).json()), ...payer });
    const { check } = await site(({ midtrans: options }) => ({
      providers: [midtrans({ ...options, fetch: withPayer })],
    }));
    const exchanges: any[] = [];
    await check({ methods: ['qris'], onExchange: (exchange) => exchanges.push(exchange) });
    expect(exchanges[0].reply.body).toMatchObject({
      transaction_status: 'pending',
      payer_name: '[hidden]',
      remitter: '[hidden]',
      source: { msisdn: '[hidden number]', account_id: '[hidden]' },
      status_message: '[hidden] ([hidden], [hidden]) has paid',
    });
  });

  test('fails when no webhook comes', async () => {
    const { check, sandbox } = await site();
    const show = ({ reference }) => sandbox.pay(reference, { webhook: 'drop' });
    expect((await check(paying('qris', show, 0.3))).failed).toEqual({
      'midtrans webhook': saying(/Set http.*\/pay\/webhooks\/midtrans in/),
    });
  });

  test('fails when no look-up confirms the webhook, or the amount is another', async () => {
    const { check, sandbox } = await site();
    const tooMuch = ({ reference }) => sandbox.pay(reference, { amount: 100 });
    expect((await check(paying('qris', tooMuch))).failed).toEqual({
      'midtrans qris': saying(/read as 100 IDR and not 1 IDR/),
    });
    sandbox.failNext('midtrans', 'garbled', { match: /status/, times: Infinity });
    const show = ({ reference }) => sandbox.pay(reference);
    expect((await check(paying('qris', show, 0.3))).failed).toEqual({
      'midtrans qris': saying(/no look-up confirmed it/),
    });
  });

  test('cancels it when nobody pays, or the check is stopped', async () => {
    const { check, sandbox } = await site();
    const unpaid = await check(paying('va_bni', () => undefined, 0.1));
    expect(unpaid.failed).toEqual({ 'midtrans va_bni': saying(/No payment was seen.*Canceled/) });
    const stop = new AbortController();
    await check({ ...paying('qris', () => stop.abort()), signal: stop.signal });
    expect(sandbox.payments().map(({ status }) => status)).toEqual(['canceled', 'canceled']);
  });

  test('money on a probe that nobody is waiting for draws a warning', async () => {
    const { check, sandbox, alarms } = await site();
    await check();
    await check(paying('qris', () => undefined, 0.1));
    for (const { reference } of sandbox.payments()) await sandbox.pay(reference, { late: true });
    expect(alarms).toEqual(Array(2).fill(saying(/belongs to no order/)));
  });
});

test('asks a provider what a buyer’s attempt would, and leaves buyers no pause', async () => {
  const bank = await openBank({ methods: () => [{ id: 'qris', kind: 'qr' }] });
  await bank.order({ description: 'Kopi' }, 'qris');
  bank.script.cancel = failing('rate_limited', 'Slow down.', 3_600_000);
  // The public URL is a port of this test's own, on which nothing listens.
  const checking = await bank.another({ publicUrl: `http://127.0.0.1:${await freePort()}/pay` });
  await checking.checkSetup({ currency: 'IDR' });
  const fieldsOf = ({ given: [request] }) => Object.keys(request).sort();
  const [buyers, probes] = bank.calls('create').map(fieldsOf);
  expect(probes).toEqual(buyers);
  const { id } = await bank.order({}, null);
  expect((await checking.startAttempt(id, { method: 'qris' })).attempt!.status).toBe('pending');
});
