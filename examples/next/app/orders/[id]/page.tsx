import { notFound } from 'next/navigation';
import { PayEmbed } from 'pay-elements/react';
import { pay } from '../../../lib/pay';

export default async function Order({ params }: { params: Promise<{ id: string }> }) {
  const session = (await pay.findSession((await params).id)) ?? notFound();
  return <PayEmbed html={await pay.embed(session.id, { endpoint: '/pay' })} />;
}
