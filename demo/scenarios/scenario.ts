import type { SessionInput } from 'pay-elements/server';
import type { Currency, Line } from '../catalog.js';

export type Terms = Pick<
  SessionInput,
  'providerPreference' | 'methods' | 'type' | 'save' | 'capture'
>;

/** A ready-made order, for a flow that needs certain terms. */
export interface Offer {
  title: string;
  note: string;
  /** Absent when the session only saves a method. */
  line?: Line;
  terms?: Terms;
}

/** One page of the demo. */
export interface Scenario {
  path: string;
  name: string;
  about: string;
  /** What a merchant writes for it. */
  code: string;
  currency: Currency;
  terms: Terms;
  /** Shown in place of the catalogue. */
  offers?: Offer[];
  /** How the order's page shows the checkout. By default, with `<pay-checkout>`. */
  frontend?: 'script-tag' | 'react' | 'vue' | 'safe-acceptance';
  /** Lists the visitor's saved methods, as the merchant sees them. */
  showsSavedMethods?: boolean;
}
