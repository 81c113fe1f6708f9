import { PayEmbed } from 'pay-elements/react';
import { pay } from '../../../lib/pay';

export default async function Order({ params }: { params: Promise<{ id: string }> }) {
  const { id } = await params;
  const session = await pay.createSession({ orderId: id, amount: 150000, currency: 'IDR' });
  return <PayEmbed html={await pay.embed(session.id, { endpoint: '/pay' })} />;
}
