import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { singapay } from 'pay-elements/providers/singapay';
import { describe, expect, it } from 'vitest';
import { range, useBothStores } from '../stores/databases.js';
import { openBank, PAID, refunded } from '../support/bank.js';
import { keptStore } from '../support/kept-store.js';
import { HOUR, MINUTE, openShop, SECOND } from '../support/shop.js';

const JUNE = { from: '2026-06-01', to: '2026-06-30' };
const rowsOf = async (pay, options = {}): Promise<any[]> =>
  parse(await text(await pay.exportCsv({ ...JUNE, ...options })), { columns: true });

describe.each(useBothStores())('on $name', ({ create, storeAt }) => {
  async function open(options = {}) {
    const bank = await openBank({}, { store: storeAt(await create()), ...options });
    const found = async (filter) =>
      (await bank.pay.listSessions(filter)).sessions.map(({ orderId }) => orderId);
    return Object.assign(bank, { found });
  }

  it('pages steadily, newest first, while orders come in and change', async () => {
    const bank = await open();
    const orders = [];
    for (const at of range(23)) {
      bank.jump(at % 3 ? 0 : SECOND);
      orders.push(await bank.order());
    }
    const seen = [];
    for (let cursor: string | undefined, more = true; more; more = !!cursor) {
      const page = await bank.pay.listSessions({ limit: 5, cursor });
      seen.push(...page.sessions);
      cursor = page.next;
      bank.jump(SECOND);
      await bank.order();
      await orders[seen.length % 23].hear(PAID);
    }
    expect(seen.map(({ id }) => id).sort()).toEqual(orders.map(({ id }) => id).sort());
    const times = seen.map(({ createdAt }) => createdAt);
    expect(times).toEqual(times.toSorted().reverse());
  });

  it('finds a payment by whatever a buyer quotes, as they paste it', async () => {
    const bank = await open();
    await bank.order({
      amount: 8077,
      customer: { email: 'other@example.com', phone: '081299990000' },
    });
    bank.script.create = async () => ({
      status: 'pending',
      providerId: 'tx-9F2',
      action: { type: 'code', number: '8077081234567890' },
    });
    const customer = { email: 'Buyer.One@Example.com', phone: '+62 812-3456-7001' };
    const { id, reference } = await bank.paidOrder({ orderId: 'INV/2026/é-07', customer });
    for (const q of [
      ...[
        'INV/2026/é-07',
        ' inv/2026/É-07\r\n',
        '\ufeff#INV/2026/e\u0301-07',
        'Pesanan: INV/2026/é-07.',
      ],
      ...[id, reference, reference.toLowerCase(), `Ref. ${reference}`, 'TX-9f2'],
      ...[
        '8077081234567890',
        '8077 0812 3456 7890',
        'No. VA: 8077\u00a00812\u00a03456\u00a07890',
        '8077-0812-3456-7890',
      ],
      ...['buyer.one@example.com', 'Buyer <BUYER.ONE@example.com>', 'mailto:buyer.one@example.com'],
      ...[
        '081234567001',
        '0812 3456 7001',
        '6281234567001',
        '\u202a+62 812‑3456‑7001\u202c',
        '(0812) 3456-7001',
      ],
      ...[
        '150000',
        '150.000',
        'Rp150.000',
        'Rp 150.000,00',
        'Rp. 150.000,-',
        '150,000',
        'IDR 150,000.00',
      ],
    ]) {
      expect(await bank.found({ q }), q).toEqual(['INV/2026/é-07']);
    }
    for (const q of [
      'INV',
      '%',
      "' OR 1=1 --",
      '\0',
      '\ud800',
      '8077081234567001',
      '15000',
      'INV150000',
    ]) {
      expect(await bank.found({ q }), q).toEqual([]);
    }
    expect((await bank.pay.getSession(id))!.attempt!.accountNumber).toBe('8077081234567890');
  });

  it('follows a corrected e-mail, and takes any text in an order', async () => {
    const bank = await open();
    const { terms } = await bank.order({
      orderId: '🧾🧾',
      customer: { email: 'a\0\ud800@example.com' },
    });
    await bank.pay.createSession({ ...terms, customer: { email: 'right@example.com' } });
    expect(await bank.found({ q: 'a@example.com' })).toEqual([]);
    for (const q of ['right@example.com', '🧾🧾'])
      expect(await bank.found({ q })).toEqual(['🧾🧾']);
  });

  it('filters by each field, and by several at once', async () => {
    const bank = await open();
    await bank.paidOrder({ orderId: 'paid', display: ' Till-1 ' }, 'qris');
    bank.jump(SECOND);
    await (await bank.order({ orderId: 'short' })).hear({ ...PAID, amount: '149000' });
    bank.jump(SECOND);
    await bank.order({ orderId: 'open', amount: 20000, display: 'till-1' }, null);
    for (const [filter, orders] of [
      [{}, 'open,short,paid'],
      [{ q: ' ', status: '', cursor: null }, 'open,short,paid'],
      [{ status: 'PAID' }, 'paid'],
      [{ status: 'open' }, 'open,short'],
      [{ method: 'va_bca' }, 'short'],
      [{ provider: 'bank' }, 'short,paid'],
      [{ display: 'TILL-1' }, 'open,paid'],
      [{ hasCases: true }, 'short'],
      [{ hasCases: false }, 'open,paid'],
      [{ amount: 149000 }, 'short'],
      [{ amount: '150000.00' }, 'short,paid'],
      [{ amount: 150000, display: 'till-1', limit: 1 }, 'paid'],
      [{ q: '150.000', status: 'open' }, 'short'],
      [{ q: 'paid', hasCases: true }, ''],
    ] as const) {
      expect((await bank.found(filter)).join(), JSON.stringify(filter)).toBe(orders);
    }
  });

  it('finds by the time of the money too, also page by page', async () => {
    const bank = await open();
    const early = [];
    for (const orderId of ['unpaid', 'first', 'second']) {
      early.push(await bank.order({ orderId }));
      bank.jump(MINUTE);
    }
    bank.jump(4 * HOUR);
    for (const order of early.slice(1)) await order.hear(PAID);
    await bank.order({ orderId: 'new' });
    const period = { from: '2026-06-01 14:00', to: '2026-06-01T07:10:00Z' };
    expect(await bank.found({ ...period, amount: 150000 })).toEqual(['new', 'second', 'first']);
    const { next } = await bank.pay.listSessions({ ...period, limit: 2 });
    expect(await bank.found({ ...period, cursor: next })).toEqual(['first']);
    expect(await bank.found({ ...period, q: 'first' })).toEqual(['first']);
    expect(await bank.found({ to: '2026-06-01 10:01' })).toEqual(['unpaid']);
  });

  it("books money on the shop's day on which it moved, and agrees with the sessions", async () => {
    const bank = await open();
    const order = await bank.order({ display: 'a' });
    const disputed = await bank.paidOrder({}, 'card');
    bank.says = { status: 'unknown' };
    await (await bank.order()).hear({ ...PAID, amount: '149000', fee: '700' });
    // Paid at 23:59 in Jakarta, and heard of after midnight.
    bank.jump(14 * HOUR + MINUTE);
    await order.hear({ ...PAID, paidAt: bank.now() - 2 * MINUTE, fee: '4000' });
    const { refund } = await bank.pay.refund(order.id, { amount: 50000, idempotencyKey: 'a' });
    await disputed.hear(refunded('10000'));
    await disputed.hear({ status: 'reversed' });
    const day = async (date, more = {}) =>
      (await bank.pay.report({ from: date, to: date, ...more })).totals[0];
    const second = await day('2026-06-02');

    bank.jump(24 * HOUR);
    bank.script.status = async ({ reference }) =>
      reference === order.reference
        ? refunded('0', { failedRefunds: [{ id: refund.id, providerId: 'r' }] })
        : { status: 'unknown' };
    await order.cue();
    expect(await day('2026-06-01')).toMatchObject({
      count: 2,
      takings: '300000',
      unexpected: '149000',
      net: '449000',
      fees: '4700',
    });
    expect(second).toMatchObject({
      count: 0,
      refunds: '60000',
      reversals: '140000',
      net: '-200000',
    });
    expect(await day('2026-06-02')).toEqual(second);
    expect(await day('2026-06-03')).toMatchObject({ refunds: '-50000', net: '50000' });
    expect(await day('2026-06-01', { timeZone: 'wita' })).toMatchObject({ count: 1 });
    expect(await day('2026-06-01', { display: 'a' })).toMatchObject({ net: '150000' });

    const { totals, lines, from, to } = await bank.pay.report(JUNE);
    expect([from, to]).toEqual(['2026-05-31T17:00:00.000Z', '2026-06-30T17:00:00.000Z']);
    expect(lines.map(({ method, provider, net }) => [method, provider, net].join())).toEqual([
      'card,bank,0',
      'va_bca,bank,299000',
    ]);
    const rows = await rowsOf(bank.pay);
    expect(rows.reduce((sum, row) => sum + Number(row.amount), 0)).toBe(Number(totals[0].net));
    expect(
      rows
        .filter((row) => row.order_id === order.orderId)
        .map((row) => Object.values(row).slice(0, 4).join()),
    ).toEqual([
      '2026-06-01 23:59:00,payment,150000,4000',
      '2026-06-02 00:01:00,refund,-50000,',
      '2026-06-03 00:01:00,refund,50000,',
    ]);
    expect(await rowsOf(bank.pay, { method: 'card' })).toHaveLength(3);
  });

  it('exports more rows than one read gives, each once', async () => {
    const bank = await open();
    await Promise.all(range(60).map(() => bank.paidOrder()));
    expect(new Set((await rowsOf(bank.pay)).map((row) => row.order_id)).size).toBe(60);
    expect(await rowsOf(bank.pay)).toHaveLength(60);
  });

  it('forgets a pruned order everywhere, and keeps one with an open case', async () => {
    const bank = await open();
    await bank.paidOrder({ orderId: 'done' });
    await (await bank.order({ orderId: 'case' })).hear((bank.says = { ...PAID, amount: '1000' }));
    bank.script.status = async () => ({ status: 'unknown' });
    await bank.advance(240 * HOUR, 12 * HOUR);
    expect(await bank.pay.prune({ olderThanDays: 1 })).toBe(1);
    expect(await bank.found({})).toEqual(['case']);
    expect((await rowsOf(bank.pay)).map((row) => row.order_id)).toEqual(['case']);
  });
});

describe('the export', () => {
  const TRAPS = ['=1+1', '+62811', '-2+3', '@SUM(A1)', '＝1', 'a;=1', 'a,"b"\n=1', 'Kopi ☕ é'];

  async function file(dialect) {
    const bank = await openBank({
      create: async () => ({
        status: 'pending',
        action: { type: 'code', number: '0077081234567890' },
      }),
    });
    for (const [at, name] of TRAPS.entries()) {
      bank.jump(SECOND);
      const orderId = ['12345678901234567890', '1001', '=A1', '1-2', '2E5'][at] ?? `INV-${at}`;
      await bank.paidOrder({ orderId, customer: { name }, metadata: { cart: name } });
    }
    bank.jump(SECOND);
    const usd = await bank.order({ amount: '1234.50', currency: 'USD' });
    await usd.hear({ status: 'refunded', amount: '1234.50', currency: 'USD' });
    const bytes = Buffer.concat(await (await bank.pay.exportCsv({ ...JUNE, dialect })).toArray());
    const rows: any[] = parse(bytes, {
      columns: true,
      bom: true,
      delimiter: dialect === 'excel' ? ';' : ',',
    });
    return { bytes, rows, usd };
  }

  it.each(['plain', 'excel'])(
    'in %s has no formula, and keeps the reference and the metadata',
    async (dialect) => {
      const { rows, usd } = await file(dialect);
      expect(rows.slice(0, 8).map((row) => row.customer_name)).toEqual(
        TRAPS.map((each, at) => (at < 5 ? `'${each}` : each)),
      );
      expect(rows.slice(0, 8).map((row) => JSON.parse(row.metadata).cart)).toEqual(TRAPS);
      expect([rows[2].order_id, rows[8].reference]).toEqual(["'=A1", usd.reference]);
    },
  );

  it('for Excel has a BOM, semicolons, decimal commas, and numbers that stay whole', async () => {
    const { bytes, rows } = await file('excel');
    expect(bytes.toString()).toMatch(/^\ufefftime \(Asia\/Jakarta\);kind;amount;.*\r\n/);
    expect(rows.slice(0, 5).map((row) => row.order_id)).toEqual([
      "'12345678901234567890",
      '1001',
      "'=A1",
      "'1-2",
      "'2E5",
    ]);
    expect([rows[0].account_number, rows[0].amount, rows[9].amount]).toEqual([
      "'0077081234567890",
      '150000',
      '-1234,50',
    ]);
  });

  it('for programs has numbers as they are', async () => {
    const { bytes, rows } = await file(undefined);
    expect(bytes.toString()).toMatch(/^time/);
    expect([rows[0].account_number, rows[9].amount]).toEqual(['0077081234567890', '-1234.50']);
  });
});

describe('input', () => {
  it.each([
    [{ from: '01/06/2026' }, /from: must be a date with its year first/],
    [{ to: '2026-06-31' }, /to: must be a date/],
    [{ from: '2026-06-03', to: '2026-06-01' }, /to: is before from/],
    [{ from: new Date(NaN) }, /from/],
    [{ amount: '150.000' }, /amount: is ambiguous/],
    [{ cursor: 'page 2' }, /cursor/],
    [{ limit: 0 }, /limit/],
    [{ status: 'lunas' }, /status/],
    [{ search: 'x' }, /search/],
  ])('%j is refused by name', async (options: any, message) => {
    await expect((await openBank()).pay.listSessions(options)).rejects.toThrow(message);
  });

  it("has days that follow a zone's summer time", async () => {
    const { pay } = await openBank({}, { timeZone: 'europe/berlin' });
    expect(await pay.report({ from: '2026-03-29', to: '2026-03-29' })).toMatchObject({
      from: '2026-03-28T23:00:00.000Z',
      to: '2026-03-29T22:00:00.000Z',
      timeZone: 'Europe/Berlin',
    });
    await expect(pay.report({ ...JUNE, timeZone: 'Jakarta' })).rejects.toThrow(/timeZone: must be/);
  });
});

it("keeps the payer's app from Midtrans, and the fee from Singapay", async () => {
  const shop = await openShop();
  for (const [method, kept] of [
    ['qris', { payerApp: 'gopay' }],
    ['va_bri', { fee: '2000' }],
  ] as const) {
    if (method !== 'qris') await shop.restart({ providers: [singapay(shop.sandbox.singapay)] });
    const buyer = await shop.buyer();
    await buyer.pick(method);
    await shop.sandbox.pay(await buyer.reference());
    await shop.settle();
    expect((await buyer.current()).attempt!.payments).toMatchObject([kept]);
  }
});

it('on a store with no lists fails only the calls that need them, and indexes once it has them', async () => {
  const { store: inner } = keptStore();
  let hasLists = false;
  const store = new Proxy(inner, {
    get: (_, name) => (hasLists || name !== 'readEntries' ? inner[name] : undefined),
  });
  const bank = await openBank({}, { store });
  const order = await bank.order();
  await order.hear({ ...PAID, amount: '1000' });
  await bank.pay.confirm(order.id, { caseId: (await order.current()).cases![0].id });
  for (const call of [
    bank.pay.listSessions,
    () => bank.pay.report(JUNE),
    () => bank.pay.exportCsv(JUNE),
  ]) {
    await expect(call()).rejects.toMatchObject({ code: 'store_unsupported' });
  }
  hasLists = true;
  await bank.restart();
  await bank.settle();
  expect((await bank.pay.listSessions()).sessions).toHaveLength(1);
});
