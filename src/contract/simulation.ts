import type { Provider } from './provider.js';

/** What the server may ask of the simulator behind a provider. */
export interface Simulation {
  /** Hands `receive` the webhooks for `publicUrl`, until the function that it returns is called. */
  connect(publicUrl: string, receive: (request: Request) => Promise<Response>): () => void;
  /** False for an attempt from before the process started. */
  knows(reference: string): boolean;
  /** Plays the buyer. The result reaches the server as in life, by webhook. */
  settle(
    publicUrl: string,
    attempt: { reference: string; provider: string },
    act: BuyerAct,
    amount?: number,
  ): Promise<SimulatedPayment>;
}

/** An attempt as its simulator has it. */
export interface SimulatedPayment {
  provider: string;
  reference: string;
  status: string;
}

export const BUYER_ACTS = ['pay', 'fail'] as const;
export type BuyerAct = (typeof BUYER_ACTS)[number];

const SIMULATION = Symbol.for('pay-elements.simulation');

export const withSimulation = (provider: Provider, simulation: Simulation): Provider =>
  Object.assign(provider, { [SIMULATION]: simulation });

export const simulationOf = (provider?: Provider): Simulation | undefined =>
  (provider as { [SIMULATION]?: Simulation } | undefined)?.[SIMULATION];

/** Only then may a page settle payments: one real provider means that orders may be real too. */
export const allSimulated = (options: {
  providers: Provider[];
  retiredProviders: Provider[];
}): boolean => [...options.providers, ...options.retiredProviders].every(simulationOf);
