import { simulated } from 'pay-elements/sandbox';
import { definePayServer } from 'pay-elements/server';

export const publicUrl = process.env.PAY_PUBLIC_URL ?? 'http://127.0.0.1:3000/pay';

export const pay = definePayServer(async () => ({
  publicUrl,
  providers: [await simulated('midtrans')],
  merchant: { name: 'Toko Kopi' },
  onEvent(event) {
    if (event.type === 'session.paid') console.log(`Ship order ${event.session.orderId}`);
  },
}));
