export default defineEventHandler(async (event) => {
  const orderId = getRouterParam(event, 'id')!;
  const returnUrl = new URL(`/orders/${orderId}`, publicUrl).href;
  const { id } = await pay.createSession({ orderId, amount: 150000, currency: 'IDR', returnUrl });
  return { html: await pay.embed(id, { endpoint: '/pay' }) };
});
