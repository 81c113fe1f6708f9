import type { Runtime } from '../runtime/runtime.js';
import { allSimulated, BUYER_ACTS } from '../../contract/simulation.js';
import type { Checkout } from '../actions/checkout.js';
import { notSimulated, SimulatedBuyer } from '../actions/simulated-buyer.js';
import { jsonReply, queryOf } from './exchange.js';
import type { Route } from './router.js';

/** What the checkout's "pay" and "fail" call. Unless every provider is simulated, there are none. */
export function sandboxRoutes(deps: Runtime, checkout: Checkout): Route[] {
  if (!allSimulated(deps.settings)) return [];
  const buyer = new SimulatedBuyer(deps, checkout);
  return BUYER_ACTS.map((act) => ({
    methods: ['POST'],
    path: `/sandbox/${act}/{id}`,
    async handle(incoming, { params }) {
      const amount = queryOf(incoming).get('amount') ?? undefined;
      const { provider, status } = await buyer.settle(params.id!, act, amount);
      if (status !== 'pending') return jsonReply({ ok: true });
      throw notSimulated(`The try failed, and ${provider} keeps it payable.`);
    },
  }));
}
