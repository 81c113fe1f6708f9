import {
  entryOf,
  PROVIDER_IDS,
  type CATALOGUE,
  type ProviderId,
} from '../../../catalogue/index.js';
import type { Provider } from '../../../contract/provider.js';
import { withSimulation } from '../../../contract/simulation.js';
import { processWide } from '../../../protocol/copies.js';
import { PayError } from '../../../protocol/errors.js';
import { SharedSandbox } from './shared-sandbox.js';

type OptionsOf<Id extends ProviderId> = Parameters<(typeof CATALOGUE)[Id]['factory']>[0];

async function onSimulator(id: ProviderId, more: (simulated: never) => object): Promise<Provider> {
  const shared = await processWide('sandbox', () => SharedSandbox.start());
  const { sandbox } = shared;
  const own = id === 'static-qris' ? sandbox.staticQris : sandbox[id];
  const options = { ...more(own as never), ...own, fetch: sandbox.fetch };
  return withSimulation(entryOf(id).factory(options as never), shared);
}

/**
 * The provider's real adapter on its simulator: it needs no account, and the checkout offers to pay
 * or fail. `options` are the adapter's, such as `{ api: 'snap' }`. Keys and hosts are the simulator's.
 */
export async function simulated<Name extends Exclude<ProviderId, 'static-qris'>>(
  provider: Name | 'static-qris',
  options: Partial<OptionsOf<Name>> = {},
): Promise<Provider> {
  const id = String(provider).trim().toLowerCase() as ProviderId;
  if (typeof provider !== 'string' || !PROVIDER_IDS.includes(id)) {
    const message = `simulated: name one of these providers, in quotes: ${PROVIDER_IDS.join(', ')}.`;
    throw new PayError('invalid_option', message, 500);
  }
  return onSimulator(id, () => options);
}

/** As `simulated`, with all that the provider can do switched on. */
export const simulatedInFull = (adapter: ProviderId, id: string = adapter): Promise<Provider> =>
  onSimulator(adapter, (own) => ({ ...entryOf(adapter).extras?.(own), id }));
