import { PayEmbed } from 'pay-elements/react';
import { pay, publicUrl } from '../../../lib/pay';

export default async function Order({ params }: { params: Promise<{ id: string }> }) {
  const { id } = await params;
  const order = { orderId: id, amount: 150000, currency: 'IDR' };
  const returnUrl = new URL(`/orders/${id}`, publicUrl).href;
  const session = await pay.createSession({ ...order, returnUrl });
  return <PayEmbed html={await pay.embed(session.id, { endpoint: '/pay' })} />;
}
