import { redirect } from 'next/navigation';
import { connection } from 'next/server';
import { pay, publicUrl } from '../lib/pay';

// Stands in for your cart. The session is made once, when the order is placed.
export default async function Home() {
  await connection();
  const orderId = crypto.randomUUID();
  const returnUrl = new URL(`/orders/${orderId}`, publicUrl).href;
  await pay.createSession({ orderId, amount: 150000, currency: 'IDR', returnUrl });
  redirect(`/orders/${orderId}`);
}
