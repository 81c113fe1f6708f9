import { singapay } from 'pay-elements/providers/singapay';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Bench, MINUTE } from '../../src/testing/conformance/bench.js';
import { rewriteJson } from '../../src/testing/conformance/wire.js';

async function open(method = 'singapay_link', change = {}, sent: unknown[] = []) {
  const noting = (fetch) => (url, init) => (
    sent.push(JSON.parse(init.body ?? '{}')),
    fetch(url, init)
  );
  const provider = (sandbox, fetch) =>
    singapay({ ...sandbox.singapay, fetch: noting(fetch), ...change });
  const bench = new Bench({ provider, method, amount: 150_000, currency: 'IDR' });
  onTestFinished(() => bench.close());
  await bench.open();
  return bench;
}

it('offers each product within its limits, and every bank works', async () => {
  const bench = await open();
  const ids = (amount, currency = 'IDR') =>
    bench.provider.methods({ amount, currency }).map(({ id }) => id);
  expect([ids('999'), ids('1000'), ids('9999')]).toEqual([[], ['qris'], ['qris']]);
  expect(ids('10000')).toHaveLength(14);
  for (const [bank, most] of Object.entries({
    bca: 20e6,
    mandiri: 100e6,
    bni: 250e6,
    bri: 250e6,
  })) {
    expect(ids(`${most}`)).toContain(`va_${bank}`);
    expect(ids(`${most + 1}`)).not.toContain(`va_${bank}`);
  }
  expect(ids('10000001')).not.toContain('qris');
  expect([ids('0'), ids('10000.00', 'PHP')]).toEqual([[], []]);
  expect(ids('150000')).toHaveLength(14);
  for (const method of ids('150000')) {
    const { attempt } = await bench.pay.startAttempt(await bench.createSession(), { method });
    expect(attempt.status).toBe('pending');
  }
});

it('sends items with a discount', async () => {
  const sent: any[] = [];
  const bench = await open('singapay_link', {}, sent);
  const items = [
    { name: 'Kopi', price: 80_000, quantity: 2 },
    { name: 'Diskon', price: -10_000 },
  ];
  await bench.payAndExpectPaid(await bench.start(await bench.createSession({ items })));
  expect(sent.find((body) => body.items).items).toEqual([
    { name: 'Kopi', quantity: 2, unit_price: 80_000 },
    { name: 'Diskon', quantity: 1, unit_price: -10_000 },
  ]);
});

it('signs its token request with the date in Jakarta, once for all callers', async () => {
  const bench = await open();
  bench.now = Date.parse('2040-01-01T17:30:00Z');
  await Promise.all([bench.start(), bench.start(), bench.start()]);
  expect(bench.sandbox.calls.filter(({ path }) => path.includes('access-token'))).toHaveLength(1);
});

it('names the cause of a 403', async () => {
  const bench = await open('qris', { accountId: 'ANOTHER' });
  const request: any = { method: 'qris', amount: '1', expiresAt: bench.now + MINUTE };
  const call = { signal: new AbortController().signal, now: bench.now };
  await expect(bench.provider.create(request, call)).rejects.toThrow(/IP address/);
});

it('raises attempt.viewed for a visit, and keeps the link when the visit ends', async () => {
  const bench = await open();
  const order = await bench.start();
  const { attempt } = await bench.pay.getView(order.id);
  await bench.sandbox.fetch((attempt.action as any).url);
  await bench.sandbox.idle();
  await bench.sandbox.fail(order.reference);
  await bench.settle();
  expect(
    bench.sandbox.webhooks().map(({ body, replies }) => [JSON.parse(body).event, ...replies]),
  ).toEqual([
    ['payment_link.inquiry', 200],
    ['payment_link.inquiry.expired', 200],
    ['transaction_expiration', 200],
  ]);
  expect(bench.eventsOf('attempt.viewed')).toHaveLength(1);
  expect((await bench.pay.getView(order.id)).attempt).toEqual(attempt);
});

it.each(['singapay_link', 'va_bri', 'qris'])(
  'finds an expired %s from the batch alone',
  async (method) => {
    const bench = await open(method);
    const [order, other] = [await bench.start(), await bench.start()];
    const status = vi.spyOn(bench.provider, 'status');
    await bench.sandbox.expire(order.reference);
    expect((await bench.session(order)).attempt.status).toBe('expired');
    expect((await bench.session(other)).attempt.status).toBe('pending');
    expect(status).not.toHaveBeenCalled();
  },
);

it('is not paid by another link whose reference equals its id', async () => {
  const bench = await open();
  const order = await bench.start();
  const { id } = bench.sandbox.payment(order.reference);
  const request: any = {
    ...bench.target,
    reference: '1',
    orderId: 'X',
    expiresAt: bench.now + MINUTE,
  };
  await bench.provider.create(request, { signal: new AbortController().signal, now: bench.now });
  await bench.sandbox.pay('1');
  await bench.settle();
  expect([id, (await bench.session(order)).status]).toEqual(['singapay-pl-1', 'open']);
});

const emptyLists = rewriteJson((_, value) => (Array.isArray(value) ? [] : value));

it('finds a paid link that has left the history’s first page', async () => {
  const bench = await open();
  const order = await bench.start();
  bench.tamper = emptyLists;
  await bench.sandbox.pay(order.reference, { webhook: 'drop' });
  await bench.pass(MINUTE);
  await bench.expectPaidOnce(order);
});

it('does not take a known wrong amount for the right one when the history omits it', async () => {
  const bench = await open();
  const order = await bench.start();
  bench.tamper = emptyLists;
  await bench.sandbox.pay(order.reference, { amount: 10_000 });
  await bench.pass(10 * MINUTE);
  expect((await bench.session(order)).status).toBe('open');
});

it.each(['unpaid', 'failed', 'expired', undefined])(
  'is not paid by an account that counts a use, whose transfer is %s',
  async (transfer) => {
    const bench = await open('va_bri');
    const order = await bench.start();
    bench.tamper = transfer
      ? rewriteJson((_, value) => (value === 'paid' ? transfer : value))
      : emptyLists;
    await bench.sandbox.pay(order.reference, { webhook: 'drop' });
    await bench.pass(MINUTE);
    expect(await bench.session(order)).toMatchObject({
      status: 'open',
      attempt: { status: 'pending' },
    });
    bench.tamper = undefined;
    await bench.pass(MINUTE);
    await bench.expectPaidOnce(order);
  },
);

it('finds the paid transfer of an ended account whose counter has not risen', async () => {
  const bench = await open('va_bri');
  const order = await bench.start();
  bench.tamper = rewriteJson((key, value) =>
    key === 'current_usage' ? 0 : value === 'active' ? 'expired' : value,
  );
  await bench.sandbox.pay(order.reference, { webhook: 'drop' });
  await bench.pass(MINUTE);
  await bench.expectPaidOnce(order);
});

describe.each(['singapay_link', 'va_bri', 'qris'])('%s', (method) => {
  it('is not paid by a look-up that gives another order’s record', async () => {
    const bench = await open(method);
    const [paid, unpaid] = [await bench.start(), await bench.start()];
    const idOf = ({ reference }) => bench.sandbox.payment(reference).id.replace(/.*-/, '');
    bench.standIn = (url, init) =>
      bench.sandbox.fetch(
        String(url).replace(new RegExp(`/${idOf(unpaid)}$`), `/${idOf(paid)}`),
        init,
      );
    await bench.sandbox.pay(paid.reference);
    await bench.pass(MINUTE);
    expect((await bench.session(unpaid)).status).toBe('open');
  });

  it('books a refund of a payment that only a look-up found', async () => {
    const bench = await open(method);
    const order = await bench.start();
    await bench.sandbox.pay(order.reference, { webhook: 'drop' });
    await bench.pass(MINUTE);
    await bench.sandbox.refund(order.reference);
    await bench.pass(MINUTE);
    expect(await bench.session(order)).toMatchObject({
      status: 'refunded',
      refundedAmount: '150000',
    });
  });
});

it('does not let a late webhook of a refund undo its cancellation', async () => {
  const bench = await open('va_bri');
  const order = await bench.start();
  await bench.payAndExpectPaid(order);
  await bench.sandbox.refund(order.reference, { webhook: 'drop' });
  const refunded = bench.sandbox.webhooks().at(-1);
  await bench.pass(MINUTE);
  await bench.sandbox.endRefund(order.reference, 'failed');
  await bench.settle();
  expect(await bench.sandbox.sendWebhook(refunded)).toBe(200);
  await bench.pass(MINUTE);
  expect(await bench.session(order)).toMatchObject({ status: 'paid', refundedAmount: '0' });
});

it('does not take the refund of a wrong amount for a payment of the right one', async () => {
  const bench = await open('va_bri');
  const order = await bench.start();
  await bench.sandbox.pay(order.reference, { amount: 10_000 });
  await bench.sandbox.refund(order.reference);
  await bench.pass(MINUTE);
  expect(await bench.session(order)).toMatchObject({
    status: 'open',
    attempt: { payments: [{ amount: '10000' }] },
  });
});

it('checks the public path and the sender behind a proxy', async () => {
  const bench = await open('qris', { allowedIps: ['203.0.113.0/24'], proxyHops: 1 });
  const order = await bench.start();
  await bench.sandbox.pay(order.reference, { webhook: 'drop' });
  const [{ headers, body }] = bench.sandbox.webhooks();
  const from = (address) =>
    bench.sandbox.sendWebhook({
      url: 'http://localhost/webhooks/singapay',
      headers: { ...headers, 'x-forwarded-for': address },
      body,
    });
  expect([await from('198.51.100.1'), await from('203.0.113.9')]).toEqual([401, 200]);
  await bench.settle();
  await bench.expectPaidOnce(order);
});
