import type { Open } from './errors.js';

/**
 * - `unexpected`: money came and paid nothing.
 * - `unconfirmed`: a webhook told of money that the provider's look-ups do not show.
 * - `charge_in_doubt`: a direct charge was sent, and its outcome is not known.
 * - `refund_failed`: a refund of the order did not reach the buyer.
 * - `reversal`: the bank took the order's payment back.
 */
export type CaseType = Open<
  'unexpected' | 'unconfirmed' | 'charge_in_doubt' | 'refund_failed' | 'reversal'
>;

/** `cleared`: the provider's later word left nothing for a person to do. */
export type ResolutionType = Open<'refunded' | 'confirmed' | 'dismissed' | 'cleared'>;

/** Who did something by hand, and why. */
export interface Signature {
  by?: string;
  note?: string;
}
