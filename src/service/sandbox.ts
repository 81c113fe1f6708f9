import { randomInt } from 'node:crypto';
import { PROVIDER_IDS } from '../catalogue/index.js';
import { BUYER_ACTS } from '../contract/simulation.js';
import { PayError } from '../protocol/errors.js';
import type { PayServer } from '../server/index.js';
import { jsonReply, queryOf, type Route, type Server } from '../server/inner.js';
import { decode } from './api/routes.js';

async function pickFirstMethod(pay: PayServer, id: string): Promise<void> {
  const { methods } = await pay.getView(id);
  const method = methods.find(({ kind, needs }) => kind !== 'saved' && !needs) ?? methods[0];
  await pay.startAttempt(id, { method: method?.id ?? '' });
}

/** The library's routes, made handy for a script: they take an order's id, and need no method picked. */
export function sandboxRoutes({ pay, findByAnyId, simulate }: Server): Route[] {
  return BUYER_ACTS.map((act) => ({
    methods: ['POST'],
    path: `/sandbox/${act}/{id}`,
    async handle(incoming, { params }) {
      const session = await findByAnyId(decode(params.id!), PROVIDER_IDS);
      if (!session) throw new PayError('session_not_found', 'No order has this id.', 404);
      const { id, attempt } = session;
      const amount = queryOf(incoming).get('amount') ?? undefined;
      if (attempt?.status !== 'pending') await pickFirstMethod(pay, id);
      const { reference, status } = await simulate(id, act, amount);
      return jsonReply({ id, reference, simulator_status: status });
    },
  }));
}

export function sandboxWelcome(url: string, apiKey: string): string {
  // The database outlives a run and the simulators do not, so each run suggests a new order.
  const orderId = `DEMO-${randomInt(100_000, 1_000_000)}`;
  const json = JSON.stringify({ order_id: orderId, amount: 150000, currency: 'IDR' });
  const body = process.platform === 'win32' ? JSON.stringify(json) : `'${json}'`;
  return `
The sandbox is running at ${url}. No money moves. Open a checkout:

  curl -sS ${url}/v1/checkout -H "X-Api-Key: ${apiKey}" -H "Content-Type: application/json" -d ${body}

Open its checkout_url, pick a method and press "Simulate payment". Or pay from here:

  curl -sS -X POST ${url}/sandbox/pay/${orderId}

Then see what happened:

  npx pay-elements order ${orderId} --sandbox
`;
}
