import { randomUUID } from 'node:crypto';
import express from 'express';
import { simulated } from 'pay-elements/sandbox';
import { definePayServer } from 'pay-elements/server';

const port = process.env.PORT ?? 3000;
const publicUrl = process.env.PAY_PUBLIC_URL ?? `http://127.0.0.1:${port}/pay`;
const pay = definePayServer(async () => ({
  publicUrl,
  providers: [await simulated('midtrans')],
  onEvent(event) {
    if (event.type === 'session.paid') console.log(`Ship order ${event.session.orderId}`);
  },
}));

const app = express();
app.use('/pay', pay.node); // before any body parser
// Stands in for your cart. The session is made once, when the order is placed.
app.get('/', async (req, res) => {
  const orderId = randomUUID();
  const returnUrl = new URL(`/orders/${orderId}`, publicUrl).href; // for a wallet to come back to
  await pay.createSession({ orderId, amount: 150000, currency: 'IDR', returnUrl });
  res.redirect(`/orders/${orderId}`);
});
app.get('/orders/:id', async (req, res) => {
  const session = await pay.findSession(req.params.id);
  if (!session) return res.sendStatus(404);
  res.send(`<!doctype html><meta name="viewport" content="width=device-width">
    <a href="/">New order</a> ${await pay.embed(session.id, { endpoint: '/pay' })}`);
});

await pay.start();
app.listen(port, '127.0.0.1', () => console.log(`Open http://127.0.0.1:${port}`));
