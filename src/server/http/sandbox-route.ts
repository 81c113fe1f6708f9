import { allSimulated, type BuyerAct } from '../../contract/simulation.js';
import type { Checkout } from '../actions/checkout.js';
import { SimulatedBuyer, type BuyerDeps } from '../actions/simulated-buyer.js';
import { jsonReply, type Reply } from './exchange.js';

export type SandboxDeps = BuyerDeps;

/** Gives the handler for a path, if the path is one of its own. */
export type SandboxRoute = (path: string) => (() => Promise<Reply>) | undefined;

const SANDBOX_ROUTE = /^\/sandbox\/(pay|fail)\/([^/]+)$/;

/** What the checkout's "pay" and "fail" call. Unless every provider is simulated, it has no path. */
export function sandboxRoute(deps: SandboxDeps, checkout: Checkout): SandboxRoute {
  if (!allSimulated(deps.settings)) return () => undefined;
  const buyer = new SimulatedBuyer(deps, checkout);
  return (path) => {
    const [, act, sessionId] = SANDBOX_ROUTE.exec(path) ?? [];
    if (!sessionId) return undefined;
    return async () => {
      await buyer.settle(sessionId, act as BuyerAct);
      return jsonReply({ ok: true });
    };
  };
}
