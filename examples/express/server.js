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
app.get('/', (req, res) => res.redirect(`/orders/${randomUUID()}`)); // your cart
app.get('/orders/:id', async (req, res) => {
  const order = { orderId: req.params.id, amount: 150000, currency: 'IDR' };
  const returnUrl = new URL(req.path, publicUrl).href; // a wallet sends the buyer back here
  const { id } = await pay.createSession({ ...order, returnUrl });
  res.send(`<!doctype html><meta name="viewport" content="width=device-width">
    <a href="/">New order</a> ${await pay.embed(id, { endpoint: '/pay' })}`);
});

await pay.start();
app.listen(port, '127.0.0.1', () => console.log(`Open http://127.0.0.1:${port}`));
