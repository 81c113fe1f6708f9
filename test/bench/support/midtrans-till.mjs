import { createHash, randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { saleOf } from './orders.mjs';
import { listen } from './processes.mjs';

const STATES = { pending: '201', settlement: '200' };

/** Midtrans's QRIS charge, status and notifications, far more cheaply than the simulator. */
export async function startTill(serverKey) {
  const sales = new Map();
  const describe = (sale) => ({ ...sale, status_code: STATES[sale.transaction_status] });
  const server = createServer({ keepAliveTimeout: 0 }, async (request, response) => {
    let sale = sales.get(request.url.split('/').at(-2));
    if (request.url === '/v2/charge') {
      const { order_id, gross_amount } = (await json(request)).transaction_details;
      sale = {
        order_id,
        gross_amount: `${gross_amount}.00`,
        currency: 'IDR',
        transaction_id: randomUUID(),
        transaction_status: 'pending',
        payment_type: 'qris',
        qr_string: order_id.padEnd(250, '0'),
      };
      sales.set(order_id, sale);
    }
    const reply = sale ? describe(sale) : { status_code: '404' };
    response.setHeader('content-type', 'application/json').end(JSON.stringify(reply));
  });

  /** Puts the sale in that state, and gives the notification of it. */
  function notification(reference, status) {
    const fields = describe(Object.assign(sales.get(reference), { transaction_status: status }));
    const signed = reference + fields.status_code + fields.gross_amount + serverKey;
    const signature_key = createHash('sha512').update(signed).digest('hex');
    return JSON.stringify({ ...fields, signature_key });
  }

  return {
    baseUrl: `http://127.0.0.1:${await listen(server)}`,
    notification,
    /** One whole sale, whose requests `post` takes to the shop. */
    async sell(post, orderId) {
      const { token } = JSON.parse(await post('/sessions', JSON.stringify(saleOf(orderId))));
      const pick = JSON.stringify({ token, method: 'qris' });
      const { attempt } = JSON.parse(await post('/pay/session/attempts', pick));
      const [reference] = /^.*-.{20}/.exec(attempt.action.payload);
      for (const status of ['pending', 'settlement']) {
        await post('/pay/webhooks/midtrans', notification(reference, status));
      }
    },
    stop: () => server.close().closeAllConnections(),
  };
}
