import { describe, expect, it } from 'vitest';
import { openBank, PAID } from '../support/bank.js';
import { HOUR, PUBLIC_URL, SECOND } from '../support/shop.js';

const DAYS = { from: '2026-06-01', to: '2026-06-01' };
const ROUTES = [
  'overview',
  'payments',
  'payment',
  'refresh',
  'events',
  'refund',
  'confirm',
  'dismiss',
  'export',
];
const READING = ROUTES.slice(0, 5);

async function openDesk() {
  const bank = await openBank();
  const post = (path: string, token: string, fields = {}, inHeader = false) =>
    bank.pay.fetch(
      new Request(PUBLIC_URL + path, {
        method: 'POST',
        headers: {
          'content-type': 'application/json',
          ...(inHeader && { authorization: `Bearer ${token}` }),
        },
        body: JSON.stringify(inHeader ? fields : { token, ...fields }),
      }),
    );
  /** A session with a short payment, and what each route needs to act on it. */
  async function short(input = {}) {
    const order = await bank.order({ metadata: { key: 'shop-secret' }, ...input });
    await order.hear((bank.says = { ...PAID, amount: '149000', data: { key: 'provider-secret' } }));
    const target = { id: order.id, caseId: (await order.current()).cases![0].id };
    const fields = { overview: {}, payments: {}, events: {}, export: DAYS };
    return { ...order, fieldsFor: (route) => fields[route] ?? target };
  }
  /** The routes that answer a token, each on a session of its own. */
  async function opened(token: string, input = {}, inHeader = false) {
    const open: string[] = [];
    for (const route of ROUTES) {
      const order = await short(input);
      const before = await order.current();
      const response = await post(`/staff/${route}`, token, order.fieldsFor(route), inHeader);
      await response.body!.cancel();
      if (response.ok) open.push(route);
      else
        expect([[401, 403, 404].includes(response.status), await order.current()]).toEqual([
          true,
          before,
        ]);
    }
    return open;
  }
  const tokenFor = async (input = {}) =>
    (await bank.pay.staffToken({ by: 'staff-1', ...input })).token;
  return Object.assign(bank, { call: post, short, opened, tokenFor });
}

const ALL = { can: ['refund', 'confirm', 'export'] };

describe.each([false, true])('with the token in the header: %s', (inHeader) => {
  it.each([
    [[], []],
    [['refund'], ['refund']],
    [[' CONFIRM'], ['confirm', 'dismiss']],
    [['export'], ['export']],
  ])('can %j opens the reading routes and %j', async (can, more) => {
    const desk = await openDesk();
    expect(await desk.opened(await desk.tokenFor({ can }), {}, inHeader)).toEqual([
      ...READING,
      ...more,
    ]);
  });

  it("no buyer's token, and no altered, foreign, expired or revoked one, opens any", async () => {
    const [desk, other] = [await openDesk(), await openDesk()];
    const { token, url } = await desk.pay.createSession({
      orderId: 'A',
      amount: 1000,
      currency: 'IDR',
    });
    const [full, reader] = [await desk.tokenFor(ALL), await desk.tokenFor()];
    const brief = await desk.tokenFor({ ...ALL, expiresIn: 60 });
    desk.jump(60 * SECOND);
    const altered = full.slice(0, -48) + reader.slice(-48);
    for (const each of [
      token,
      `pl_${url.split('/').pop()}`,
      altered,
      await other.tokenFor(ALL),
      brief,
      '',
      'pst_',
    ]) {
      expect(await desk.opened(each, {}, inHeader), each).toEqual([]);
    }
    expect((await (await desk.call('/staff/overview', brief)).json()).error.code).toBe(
      'token_expired',
    );
    await (await desk.another()).revokeStaffTokens();
    expect(await desk.opened(full, {}, inHeader)).toEqual([]);
    expect(await desk.opened(await desk.tokenFor(ALL), {}, inHeader)).toEqual(ROUTES);
  });

  it("a staff token opens none of the buyer's routes", async () => {
    const desk = await openDesk();
    const token = await desk.tokenFor(ALL);
    for (const path of ['', '/events', '/attempts', '/refresh']) {
      const response = await desk.call(`/session${path}`, token, { method: 'qris' }, inHeader);
      expect((await response.json()).error.code).toBe('invalid_token');
    }
  });
});

describe("a display's staff token", () => {
  it('acts on its own sales alone', async () => {
    const desk = await openDesk();
    const token = await desk.tokenFor({ ...ALL, display: 'Till-1' });
    expect(await desk.opened(token, { display: 'till-1' })).toEqual(ROUTES);
    for (const input of [{ display: 'till-2' }, {}]) {
      expect(await desk.opened(token, input)).toEqual(['overview', 'payments', 'events', 'export']);
    }
    await expect(desk.tokenFor({ display: ' ' })).rejects.toThrow(/display/);
  });

  it('is shown nothing of the others, whatever it asks for', async () => {
    const desk = await openDesk();
    const token = await desk.tokenFor({ ...ALL, display: 'till-1' });
    await desk.short({ orderId: 'OWN', display: 'till-1' });
    await desk.short({ orderId: 'OTHER', display: 'till-2' });
    for (const fields of [
      {},
      { display: 'till-2' },
      { display: null },
      { q: 'OTHER' },
      { q: '149000' },
    ]) {
      for (const route of ['overview', 'payments', 'export']) {
        expect(
          await (await desk.call(`/staff/${route}`, token, { ...DAYS, ...fields })).text(),
        ).not.toMatch(/OTHER|298000/);
      }
    }
    expect((await (await desk.call('/staff/overview', token)).json()).totals).toMatchObject([
      { net: '149000' },
    ]);
  });
});

describe('the stream', () => {
  async function follow(desk, token) {
    const reader = (await desk.call('/staff/events', token)).body
      .pipeThrough(new TextDecoderStream())
      .getReader();
    const heard = { changes: -1, ended: false };
    void (async () => {
      for (let part; !(part = await reader.read()).done;)
        heard.changes += Number(/changed/.test(part.value));
      heard.ended = true;
    })();
    await expect.poll(() => heard.changes).toBe(0);
    return heard;
  }

  it("tells of another instance's sales, only the token's own, and ends at its expiry", async () => {
    const desk = await openDesk();
    const all = await follow(desk, await desk.tokenFor());
    const till = await follow(desk, await desk.tokenFor({ display: 'till-1', expiresIn: 3600 }));
    const other = await desk.another();
    for (const [at, display] of ['till-2', 'till-2', 'till-1'].entries()) {
      expect(till.changes).toBe(0);
      await other.createSession({ orderId: `S${at}`, amount: 1000, currency: 'IDR', display });
      await expect.poll(() => all.changes).toBe(at + 1);
    }
    await expect.poll(() => till.changes).toBe(1);
    desk.jump(HOUR);
    await expect.poll(() => till.ended).toBe(true);
    expect(all.ended).toBe(false);
    await desk.stop();
    await expect.poll(() => all.ended).toBe(true);
  });
});

it("staff get no buyer's token, no provider's data and no metadata, and cannot sign for another", async () => {
  const desk = await openDesk();
  const token = await desk.tokenFor(ALL);
  const order = await desk.short({ returnUrl: 'https://shop.example/?key=shop-secret' });
  const created = await desk.pay.createSession(order.terms);
  const secrets = new RegExp(
    [created.token.slice(-43), created.url.slice(-32), 'provider-secret'].join('|'),
  );
  for (const route of ['overview', 'payments', 'payment', 'refresh', 'confirm', 'export']) {
    const forged = route === 'confirm' ? { by: 'the owner' } : {};
    const body = await (
      await desk.call(`/staff/${route}`, token, { ...order.fieldsFor(route), ...forged })
    ).text();
    expect(body).toContain(order.orderId);
    expect(body).not.toMatch(secrets);
    expect(body.includes('shop-secret')).toBe(route === 'export');
  }
  expect((await order.current()).confirmed!.by).toBe('staff-1');
});

it('a tapping finger cannot flood the provider', async () => {
  const desk = await openDesk();
  const [token, { id }] = [await desk.tokenFor(), await desk.order()];
  const statuses = [];
  while (statuses.length < 20)
    statuses.push((await desk.call('/staff/refresh', token, { id })).status);
  expect([statuses.at(-1), desk.calls('status').length]).toEqual([429, 6]);
});
