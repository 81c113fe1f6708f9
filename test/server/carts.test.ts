import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openBank, PAID } from '../support/bank.js';

const line = (price, quantity?, name = 'Kopi') => ({ name, price, quantity });
const bolts = (count: number) =>
  Array.from({ length: count }, (_, at) => line(150, 1, `Baut ${at}`));

/** What the shop, the buyer and the provider each get of a cart. */
async function sell(amount, items, currency = 'IDR') {
  const bank = await openBank();
  const order = await bank.order({ amount, items, currency });
  const [request] = bank.calls('create')[0].given;
  return {
    kept: (await order.current()).items,
    shown: (await order.view()).items,
    sent: request.items,
  };
}

describe('a total that JavaScript computed', () => {
  it('is taken for every round price with tax on it', async () => {
    const { pay } = await openBank();
    for (let thousands = 1; thousands <= 500; thousands++) {
      const order = { orderId: `A${thousands}`, amount: thousands * 1000 * 1.11, currency: 'IDR' };
      expect((await pay.createSession(order)).amount).toBe(String(thousands * 1110));
    }
  });

  it.each([
    [100000 * 1.11 - 110000, 'IDR', '1000'],
    [45000 * 0.7, 'IDR', '31500'],
    [9_000_000_000 * 1.11, 'IDR', '9990000000'],
    [String(150000 * 1.11), 'IDR', '166500'],
    [0.1 + 0.2, 'USD', '0.30'],
    [Array(1000).fill(19.99).reduce((a, b) => a + b), 'USD', '19990.00'], // prettier-ignore
    [1.1 * 1.11, 'KWD', '1.221'],
  ])('%j %s is %s', async (amount, currency, expected) => {
    const bank = await openBank();
    expect((await (await bank.order({ amount, currency }, null)).current()).amount).toBe(expected);
  });

  it.each([
    [166500.5, 'IDR'],
    [166500.001, 'IDR'],
    [166500.00001, 'IDR'],
    ['166500.0000001', 'IDR'],
    [11111 * 1.11, 'IDR'],
    [100000 / 3, 'IDR'],
    [9_000_000_000_000.5, 'IDR'],
    [19.99 * 1.11, 'USD'],
  ])('%j %s has a real fraction, and is refused', async (amount, currency) => {
    const bank = await openBank();
    await expect(bank.order({ amount, currency })).rejects.toThrow(/Round it/);
  });

  it('is taken for a refund too', async () => {
    const bank = await openBank();
    const { id } = await bank.paidOrder();
    const { refund } = await bank.pay.refund(id, { amount: 45000 * 0.7, idempotencyKey: 'a' });
    expect(refund.amount).toBe('31500');
  });
});

describe('a cart', () => {
  it.each([
    [60000, line(80000, 0.75), line('80000', 0.75), line('60000', 1, '0.75 × Kopi')],
    [48000, line(32000, ' 1.500 '), line('32000', 1.5), line('48000', 1, '1.5 × Kopi')],
    [160000, line('80000.0000', '2.0000'), line('80000', 2), line('80000', 2)],
    [33300, line(10000 * 1.11, 0.1 * 30), line('11100', 3), line('11100', 3)],
    [100000, line(100000 / 3, 3), line('33333.333333', 3), line('100000', 1, '3 × Kopi')],
    [991, line('990.990'), line('990.99', 1), line('991', 1)],
  ])('for %d takes %j', async (amount, given, kept, sent) => {
    expect(await sell(amount, [given])).toEqual({ kept: [kept], shown: [kept], sent: [sent] });
  });

  it('keeps a line that was edited to nothing from the provider', async () => {
    const { kept, sent } = await sell(80000, [line(80000), line(25000, 0, 'Topi')]);
    expect(kept).toHaveLength(2);
    expect(sent).toEqual([line('80000', 1)]);
  });

  it.each([
    [100000, [line(33333, 3)], '1', 'IDR'],
    [33330, [line(11111, 3)], '-3', 'IDR'],
    [30000, [line(90000, 0.333)], '30', 'IDR'],
    [21, [line(10.5), line(10.5)], '-1', 'IDR'],
    ['10.00', [line(3.33, 3)], '0.01', 'USD'],
  ])('for %j with %j shows a rounding of %s', async (amount, items, price, currency) => {
    const { kept, shown, sent } = await sell(amount, items, currency);
    expect(kept).toHaveLength(items.length);
    expect(shown!.at(-1)).toEqual({ ...line(price, 1, 'Rounding'), rounding: true });
    expect(sent.at(-1)).toEqual(line(price, 1, 'Rounding'));
  });

  it.each([
    [100003, [line(33333, 3)], /sum to 99999, not to the amount 100003/],
    [60100, [line(80000, 0.75)], /sum to 60000, not to the amount 60100/],
    [1100, [line(1000), line(0, 5000, 'Stiker')], /sum to 1000, not to the amount 1100/],
    [1000, [line(1000), line(-3000)], /sum to -2000, not/],
    [1000, [line(1000, 0)], /sum to 0, not/],
    [150000, [line('150.000')], /items\.0\.price: "150\.000" is ambiguous/],
    [150000, [line(150, '1.000')], /items\.0\.quantity: "1\.000" is ambiguous/],
    [48000, [line(32000, '1,5')], /items\.0\.quantity: .*dot/],
    [1000, [line('Rp1000')], /items\.0\.price: .*dot/],
    [1000, [line(-1000, -1)], /items\.0\.quantity: .*negative price/],
    [150150, bolts(1001), /items: must have at most 1000/],
    [1000, [line(1000, 1, 'x'.repeat(1001))], /items\.0\.name: .*1000/],
  ])('for %d is refused by name: %#', async (amount, items, message) => {
    await expect(sell(amount, items)).rejects.toThrow(message);
  });

  it('may be long, and a provider gets only what it always could', async () => {
    const name = `${'a'.repeat(254)}😀${'b'.repeat(700)}`;
    const named = await sell(1000, [line(1000, 1, name)]);
    expect([named.shown![0].name, named.sent[0].name]).toEqual([name, 'a'.repeat(254)]);
    const long = await sell(150000, bolts(1000));
    expect([long.kept!.length, long.shown!.length, long.sent]).toEqual([1000, 1000, undefined]);
  });

  it('reaches the provider as whole lines that sum to the amount, however the shop rounds', async () => {
    const bank = await openBank();
    const lines = fc.array(fc.tuple(fc.integer({ min: 1e4, max: 1e9 }), fc.nat(5000)), {
      maxLength: 30,
    });
    const round = fc.constantFrom(Math.round, Math.floor, Math.ceil);
    const sums = fc.asyncProperty(lines, round, fc.boolean(), async (given, round, byLine) => {
      const items = [line(500, 1), ...given.map(([sen, grams]) => line(sen / 100, grams / 1000))];
      const totals = items.map(({ price, quantity }) => price * quantity);
      const amount = round(totals.reduce((sum, each) => sum + (byLine ? round(each) : each), 0));
      await bank.order({ amount, items });
      const sent = bank.calls('create').at(-1)!.given[0].items;
      for (const { price, quantity } of sent) expect(`${price} ${quantity}`).toMatch(/^-?\d+ [1-9]\d*$/); // prettier-ignore
      expect(sent.reduce((sum, { price, quantity }) => sum + price * quantity, 0)).toBe(amount);
    });
    await fc.assert(sums, { seed: 24, numRuns: 100 });
  });
});

describe('terms', () => {
  const [tea, cup] = [line(50000, 2, 'Teh café'), line(50000, 1, 'Cangkir')];
  const first = { items: [tea, cup], methods: ['va_bca', 'qris'] };

  it.each([
    ['lines in another order', { items: [cup, tea] }],
    ['other spellings', { items: [line('50000.00', '2.0000', ' TEH  cafe\u0301'), cup] }],
    ['a line split in two', { items: [{ ...tea, quantity: 1 }, cup, { ...tea, quantity: 1 }] }],
    ['a line with none of it', { items: [tea, cup, line(9000, 0, 'Gula')] }],
    ['methods in another order', { methods: ['QRIS', 'va_bca'] }],
  ])('are the same with %s', async (_, again) => {
    const bank = await openBank();
    const { id, terms } = await bank.order(first);
    expect((await bank.pay.createSession({ ...terms, ...again })).id).toBe(id);
  });

  it('take the newer order of methods', async () => {
    const bank = await openBank();
    const { terms, view } = await bank.order(first, null);
    await bank.pay.createSession({ ...terms, methods: ['qris', 'va_bca'] });
    expect((await view()).methods.map(({ id }) => id)).toEqual(['qris', 'va_bca']);
  });

  it.each([
    [[{ ...tea, quantity: 1 }, { ...cup, quantity: 2 }]], // prettier-ignore
    [[{ ...tea, name: 'Kopi' }, cup]],
    [[{ ...tea, id: 'T2' }, cup]],
  ])('differ with other goods: %j', async (items) => {
    const bank = await openBank();
    const { terms } = await bank.order(first);
    await expect(bank.pay.createSession({ ...terms, items })).rejects.toThrow(/another items/);
  });

  it('let late money pay an order that started again with its lines in another order', async () => {
    const bank = await openBank();
    const order = await bank.order({ ...first, expiresIn: 60 });
    await bank.advance(120_000);
    await bank.pay.createSession({ ...order.terms, items: [cup, tea] });
    await order.hear(PAID);
    expect(await order.status()).toBe('paid');
  });
});
