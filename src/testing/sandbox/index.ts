import type { Deliver } from './core/courier.js';
import { listen } from './core/listen.js';
import type { SandboxControls } from './core/sandbox.js';
import { makeSandbox, type SimulatorOptions } from './dev/simulators.js';

export { simulated } from './dev/simulated.js';
export type { WebhookRecord } from './core/courier.js';
export type { Fault, FaultOptions } from './core/faults.js';
export type { ControlOptions, FailOptions, PayOptions } from './core/sandbox.js';
export type {
  SandboxPayment,
  SandboxWebhook,
  Simulator,
  SimulatorContext,
  SimulatorFactory,
  SimulatorHooks,
} from './core/types.js';

export interface SandboxOptions {
  /** `127.0.0.1` by default. */
  host?: string;
  /** Any free port by default. */
  port?: number;
  /** The simulators' clock, in epoch ms. */
  clock?: () => number;
  /** Carries webhooks instead of the network: pass `(request) => pay.fetch(request)`. */
  deliver?: Deliver;
}

/** The controls, and for each provider the options that point its factory at its simulator. */
export interface Sandbox extends SandboxControls, SimulatorOptions {
  close(): Promise<void>;
}

/** Starts a simulator of every provider on one local port. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { host = '127.0.0.1', port = 0, clock = () => Date.now(), deliver = fetch } = options;
  const listener = await listen(host, port, (request): Promise<Response> =>
    controls.fetch(request),
  );
  const controls = makeSandbox(listener.url, clock, deliver);
  return Object.assign(controls, {
    async close(): Promise<void> {
      await listener.close();
      await controls.idle();
    },
  });
}
