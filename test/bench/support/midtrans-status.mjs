import { createServer } from 'node:http';
import { listen } from './processes.mjs';

/** Answers Midtrans's status call with the webhook's own body, far more cheaply than the simulator. */
export async function startStatusApi() {
  const replies = new Map();
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    const reply = replies.get(request.url.split('/').at(-2));
    response.statusCode = reply ? 200 : 404;
    response.setHeader('content-type', 'application/json').end(reply);
  });
  const baseUrl = `http://127.0.0.1:${await listen(server)}`;
  return {
    /** The providers' options, pointed at this server. */
    behind: (keys) => ({
      midtrans: { ...keys.midtrans, baseUrl },
      stripe: { ...keys.stripe, baseUrl },
    }),
    confirm({ body }) {
      const { order_id: reference, transaction_id: id } = JSON.parse(body);
      if (reference) replies.set(reference, body).set(id, body);
    },
    stop: () => server.close().closeAllConnections(),
  };
}
