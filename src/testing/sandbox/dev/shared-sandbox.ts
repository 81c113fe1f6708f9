import type { BuyerAct, SimulatedPayment, Simulation } from '../../../contract/simulation.js';
import type { Deliver } from '../core/courier.js';
import { listen } from '../core/listen.js';
import type { SandboxControls } from '../core/sandbox.js';
import { makeSandbox, type SimulatorOptions } from './simulators.js';

/** The simulators that all servers of a process share, for as long as it runs. */
export class SharedSandbox implements Simulation {
  sandbox!: SandboxControls & SimulatorOptions;
  private readonly servers = new Set<{ publicUrl: string; receive: Deliver }>();

  /** The port is only for the pages that stand in for a wallet's app or a provider's site. */
  static async start(): Promise<SharedSandbox> {
    const shared = new SharedSandbox();
    const listener = await listen('127.0.0.1', 0, (request) => shared.sandbox.fetch(request));
    listener.unref();
    shared.sandbox = makeSandbox(
      listener.url,
      () => Date.now(),
      (request) => shared.deliver(request),
    );
    return shared;
  }

  connect(publicUrl: string, receive: Deliver): () => void {
    const server = { publicUrl, receive };
    this.servers.add(server);
    this.sandbox.connect(publicUrl);
    return () => void this.servers.delete(server);
  }

  knows(reference: string): boolean {
    return this.sandbox.payments().some((payment) => payment.reference === reference);
  }

  async settle(
    publicUrl: string,
    { reference, provider }: { reference: string; provider: string },
    act: BuyerAct,
    amount?: number,
  ): Promise<SimulatedPayment> {
    // A simulator has one dashboard, and another shop or account may have filled it in last.
    this.sandbox.connect(publicUrl, { [this.sandbox.payment(reference).provider]: provider });
    await (act === 'pay' ? this.sandbox.pay(reference, { amount }) : this.sandbox.fail(reference));
    return this.sandbox.payment(reference);
  }

  /** Never over the network: `publicUrl` need not be reachable, nor even be this machine. */
  private async deliver(request: Request): Promise<Response> {
    const server = [...this.servers].findLast(({ publicUrl }) =>
      request.url.startsWith(`${publicUrl}/webhooks/`),
    );
    return server?.receive(request) ?? new Response(null, { status: 503 });
  }
}
