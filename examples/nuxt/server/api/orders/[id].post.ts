export default defineEventHandler(async (event) => {
  const orderId = getRouterParam(event, 'id')!;
  const { id } = await pay.createSession({ orderId, amount: 150000, currency: 'IDR' });
  return { html: await pay.embed(id, { endpoint: '/pay' }) };
});
