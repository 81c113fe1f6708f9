import fc from 'fast-check';
import { midtrans } from 'pay-elements/providers/midtrans';
import { createPayServer, type Provider } from 'pay-elements/server';
import { describe, expect, it } from 'vitest';
import { HOUR, openShop, PUBLIC_URL } from '../support/shop.js';

const anyCurrency: Provider = {
  id: 'any',
  methods: () => [{ id: 'page', kind: 'hosted' }],
  create: async () => ({ status: 'pending', action: { type: 'redirect', url: PUBLIC_URL } }),
  status: async () => ({ status: 'pending' }),
};

describe('amounts', () => {
  it.each([
    [150000, 'IDR', '150000'],
    ['150000.00', 'IDR', '150000'],
    ['\uFEFF 150000\r\n', ' idr ', '150000'],
    ['25000', 'IQD', '25000'],
    [10000.01, 'PHP', '10000.01'],
    [129.9, 'USD', '129.90'],
    ['0.05', 'USD', '0.05'],
    ['150.000', 'KWD', '150.000'],
  ])('reads %j %s as %s', async (amount, currency, expected) => {
    const shop = await openShop({ providers: [anyCurrency] });
    expect((await shop.buyer({ amount, currency })).amount).toBe(expected);
  });

  it.each([
    ['150.000', 'IDR', /ambiguous/],
    ['150,000', 'IDR', /ambiguous/],
    ['1.500.000', 'IDR', /ambiguous/],
    ['1.500', 'USD', /ambiguous/],
    ['10,50', 'PHP', /ambiguous/],
    [150000.5, 'IDR', /fraction/],
    [0.3001, 'USD', /decimals/],
    [0, 'IDR', /zero/],
    [-5, 'IDR', /negative/],
    ['Rp150000', 'IDR', /plain decimal/],
    ['1e5', 'IDR', /plain decimal/],
    [1e15, 'IDR', /too large/],
    [NaN, 'IDR', /number/],
    [undefined, 'IDR', /missing/],
    [1000, 'RUPIAH', /ISO 4217/],
  ])('refuses %j %s', async (amount, currency, message) => {
    const shop = await openShop({ providers: [anyCurrency] });
    await expect(shop.buyer({ amount, currency })).rejects.toThrow(message);
  });

  it('keeps every amount exact, as a number or as a string', async () => {
    const shop = await openShop({ providers: [anyCurrency] });
    const exact = fc.asyncProperty(fc.integer({ min: 1, max: 1e14 }), async (cents) => {
      const text = `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, '0')}`;
      for (const amount of [text, Number(text)]) {
        expect((await shop.buyer({ amount, currency: 'PHP' })).amount).toBe(text);
      }
    });
    await fc.assert(exact, { seed: 2, numRuns: 100 });
  });
});

describe('createSession', () => {
  const order = { orderId: 'INV-1001', amount: 150000, currency: 'IDR' };

  it('gives the same session and token for the same terms, also in a race', async () => {
    const { pay } = await openShop();
    const spellings = [order, { ...order, orderId: ' INV-1001\n', amount: '150000.00' }];
    const sessions = await Promise.all([...spellings, ...spellings].map(pay.createSession));
    expect(new Set(sessions.map(({ id, token }) => id + token)).size).toBe(1);
    expect((await pay.findSession('INV-1001'))!.id).toBe(sessions[0].id);
  });

  it('names the term that conflicts', async () => {
    const { pay } = await openShop();
    await pay.createSession(order);
    await expect(pay.createSession({ ...order, amount: 1000 })).rejects.toMatchObject({
      code: 'order_conflict',
      status: 409,
      message: expect.stringContaining('another amount'),
    });
  });

  it('starts a canceled or an expired order again', async () => {
    const shop = await openShop();
    const first = await shop.pay.createSession(order);
    await shop.pay.cancel(first.id);
    const second = await shop.pay.createSession({ ...order, amount: 90000, expiresIn: 60 });
    await shop.advance(HOUR);
    const third = await shop.pay.createSession(order);
    expect(new Set([first.token, second.token, third.token]).size).toBe(3);
    expect(shop.types()).toEqual(['session.canceled', 'session.expired']);
  });

  it('keeps users’ text as it is', async () => {
    const { pay } = await openShop();
    const text = `'); DROP TABLE pay_orders; -- <b>é😀`;
    const { id } = await pay.createSession({
      ...order,
      orderId: text,
      metadata: { note: '\0\ud800' },
    });
    expect(await pay.findSession(text)).toMatchObject({
      id,
      orderId: text,
      metadata: { note: '\0\ud800' },
    });
  });

  it.each([
    [{ expires_in: 60 }, /expires_in/],
    [{ expiresIn: 3_600_000_000 }, /seconds/],
    [{ orderId: ' ' }, /orderId: must not be empty/],
    [{ returnUrl: 'javascript:alert(1)' }, /returnUrl/],
    [{ items: [{ name: 'Coffee', price: 100000 }] }, /sum to 100000/],
    [{ save: 'optional' }, /customer\.id/],
    [{ metadata: { big: 'x'.repeat(20_000) } }, /16 KB/],
    [{ methods: ['bitcoin'] }, /No provider has a method/],
    [{ currency: 'USD' }, /No provider has a method for 150000.00 USD/],
    [{ providerPreference: 'xendit' }, /one of: midtrans/],
  ])('refuses %j', async (mistake, message) => {
    const { pay } = await openShop();
    await expect(pay.createSession({ ...order, ...mistake } as never)).rejects.toThrow(message);
  });

  it('offers the methods asked for, in that order', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer({ methods: ['VA_BNI', 'qris'] });
    expect((await buyer.view()).methods.map(({ id }) => id)).toEqual(['va_bni', 'qris']);
    expect((await buyer.pick('gopay')).error.code).toBe('unknown_method');
  });

  it('has nothing for an unknown id, and refuses to act on one', async () => {
    const { pay } = await openShop();
    expect(await pay.getSession('ps_none')).toBeUndefined();
    expect(await pay.findSession('none')).toBeUndefined();
    await expect(pay.cancel('ps_none')).rejects.toMatchObject({ code: 'session_not_found' });
  });
});

describe('createPayServer', () => {
  it('names every wrong option at once', async () => {
    const options = { publicUrl: '/pay', providers: [midtrans], allowedOrigins: ['shop.example'] };
    await expect(createPayServer(options as never)).rejects.toThrow(
      /publicUrl: .*providers\.0: .*allowedOrigins\.0: /,
    );
  });
});

describe('an error', () => {
  it('carries the field or the option that it is about', async () => {
    const { pay, buyer } = await openShop();
    const { orderId } = await buyer();
    const refusalOf = (input) => buyer(input).catch((error) => error);
    expect(await refusalOf({ items: [{ name: 'Kopi' }] })).toMatchObject({
      field: 'items.0.price',
    });
    expect(await refusalOf({ orderId, amount: 5000 })).toMatchObject({ field: 'orderId' });
    await expect(pay.findSession('')).rejects.toMatchObject({ field: 'orderId' });
    await expect(openShop({ publicUrl: 'shop' })).rejects.toMatchObject({ option: 'publicUrl' });
    expect(() => midtrans({ serverKey: '', environment: 'sandbox' })).toThrow(
      expect.objectContaining({ option: 'serverKey' }),
    );
  });
});
