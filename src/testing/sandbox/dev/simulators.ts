import {
  entryOf,
  PROVIDER_IDS,
  type CATALOGUE,
  type ProviderId,
} from '../../../catalogue/index.js';
import { sandboxQris } from '../core/qris-code.js';
import { SandboxControls } from '../core/sandbox.js';
import type { SimulatorFactory } from '../core/types.js';

type OptionsOf<Entry> = Entry extends { simulator(context: never): { options: infer Options } }
  ? Options
  : never;

type Simulated = { [Id in Exclude<ProviderId, 'static-qris'>]: OptionsOf<(typeof CATALOGUE)[Id]> };

/** For each provider, the options that point its factory at its simulator. */
export interface SimulatorOptions extends Simulated {
  staticQris: { payload: string; environment?: 'sandbox' };
}

/** The controls with every simulator mounted. Whoever calls it has something listen at its URL. */
export function makeSandbox(
  ...given: ConstructorParameters<typeof SandboxControls>
): SandboxControls & SimulatorOptions {
  const controls = new SandboxControls(...given);
  const mounted: Record<string, unknown> = {
    staticQris: { payload: sandboxQris(), environment: 'sandbox' },
  };
  for (const id of PROVIDER_IDS) {
    const { simulator } = entryOf(id);
    if (simulator) mounted[id] = controls.mount(id, simulator as SimulatorFactory<object, unknown>);
  }
  return Object.assign(controls, mounted as unknown as SimulatorOptions);
}
