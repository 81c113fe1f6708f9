// What shops' orders ask of every adapter, on its simulator.
import { midtrans } from 'pay-elements/providers/midtrans';
import { monxa } from 'pay-elements/providers/monxa';
import { singapay } from 'pay-elements/providers/singapay';
import { stripe } from 'pay-elements/providers/stripe';
import { wayl } from 'pay-elements/providers/wayl';
import { xendit } from 'pay-elements/providers/xendit';
import { describe, expect, it } from 'vitest';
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
