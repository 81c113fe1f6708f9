// Stands in for your cart. The session is made once, when the order is placed.
export default defineEventHandler(async (event) => {
  const orderId = crypto.randomUUID();
  const returnUrl = new URL(`/orders/${orderId}`, publicUrl).href;
  await pay.createSession({ orderId, amount: 150000, currency: 'IDR', returnUrl });
  return sendRedirect(event, `/orders/${orderId}`);
});
