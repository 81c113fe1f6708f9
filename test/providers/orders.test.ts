// What shops' orders ask of every adapter, on its simulator.
import { midtrans } from 'pay-elements/providers/midtrans';
import { monxa } from 'pay-elements/providers/monxa';
import { singapay } from 'pay-elements/providers/singapay';
import { stripe } from 'pay-elements/providers/stripe';
import { wayl } from 'pay-elements/providers/wayl';
import { xendit } from 'pay-elements/providers/xendit';
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '../support/time.js';
import { openAdapterShop } from './adapter-shop.js';

const factories = { midtrans, monxa, singapay, stripe, wayl, xendit };
const shopOn = (id: string, options = {}) =>
  openAdapterShop((sandbox, fetch) => factories[id]({ ...sandbox[id], ...options, fetch }));

describe('a cart', () => {
  const CARTS = [
    [{ name: 'Kain', price: 200000, quantity: 0.75 }, { name: 'Topi', price: 9, quantity: 0 }],
    [{ name: 'Kaos', price: 21428, quantity: 7 }],
    [{ name: 'Kaos', price: 21429, quantity: 7 }],
    [{ name: 'Teh', price: '135135.14' }, { name: 'PPN', price: '14864.86' }, { name: 'Sen', price: 0.2 }],
    [{ name: '😀|'.repeat(333), price: 150000 }],
    Array.from({ length: 150 }, (_, at) => ({ name: `Baut ${at}`, price: 1000 })),
    Array.from({ length: 1000 }, (_, at) => ({ name: `Baut ${at}`, price: 150 })),
  ]; // prettier-ignore

  it.each([
    ['midtrans', 'alfamart', 'IDR', {}],
    ['midtrans', 'qris', 'IDR', { api: 'snap' }],
    ['singapay', 'singapay_link', 'IDR', {}],
    ['stripe', 'stripe', 'IDR', {}],
    ['stripe', 'stripe', 'USD', {}],
    ['monxa', 'qris', 'IDR', { flow: 'order' }],
    ['wayl', 'wayl', 'IQD', {}],
  ])('is paid in full at %s by %s in %s %j', async (id, method, currency, options) => {
    const shop = await shopOn(id, options);
    for (const given of CARTS) {
      // A cent is a hundredth of what a rupiah is of the total.
      const [amount, scale] = currency === 'USD' ? [1500, 100] : [150000, 1];
      const items = given.map((item) => ({ ...item, price: Number(item.price) / scale }));
      const { reference, read } = await shop.start(method, { amount, items, currency });
      await shop.sandbox.pay(reference);
      expect((await read()).status).toBe('paid');
    }
  });
});

describe('attemptExpiresIn', () => {
  it.each([
    ['midtrans', 'qris', 6 * HOUR, 6 * HOUR],
    ['midtrans', 'qris', 90 * SECOND, 90 * SECOND],
    ['midtrans', 'gopay', 20 * DAY, 7 * DAY],
    ['midtrans', 'va_bca', HOUR, 10 * DAY],
    ['xendit', 'qris', 6 * HOUR, 6 * HOUR],
    ['xendit', 'qris', 5 * DAY, 48 * HOUR],
    ['xendit', 'shopeepay', 6 * HOUR, 30 * MINUTE],
    ['xendit', 'dana', HOUR, HOUR],
    ['singapay', 'qris', 6 * HOUR, 6 * HOUR],
    ['singapay', 'qris', 20 * DAY, 10 * DAY],
    ['xendit', 'gopay', 6 * HOUR, 15 * MINUTE],
  ])('at %s for %s of %d ms gives %d', async (id, method, askedMs, livesMs) => {
    const shop = await shopOn(id);
    const terms = { expiresIn: (10 * DAY) / SECOND, attemptExpiresIn: askedMs / SECOND };
    const { view, reference, read } = await shop.start(method, terms);
    expect(Date.parse(view.attempt!.expiresAt) - shop.clock()).toBe(livesMs);
    expect((await read(livesMs - SECOND)).attempt!.status).toBe('pending');
    await shop.sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
  });

  it('promises no more than 15 minutes where Monxa does not say how long a code lives', async () => {
    const shop = await shopOn('monxa');
    const { view } = await shop.start('qris', { attemptExpiresIn: 3600 });
    expect(Date.parse(view.attempt!.expiresAt) - shop.clock()).toBe(15 * MINUTE);
  });
});
