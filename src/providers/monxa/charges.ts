import * as z from 'zod';
import type { Action } from '../../protocol/actions.js';
import type { Outcome, OutcomeStatus } from '../../contract/provider.js';
import { readAmount } from '../shared/amounts.js';
import { unknownStatus } from '../shared/look-up.js';
import { invalidOption, wordOf } from '../shared/options.js';

/** Whether Monxa writes Rp 10,000 as `10000` (`major`) or as `1000000` (`minor`). */
export type AmountUnit = 'major' | 'minor';

const text = z.string().nullish();

const step = z
  .object({ qr_data: text, redirect_url: text, embedded_url: text, expires_at: text })
  .nullish();

const fields = z.object({
  // It ends up in the path of a call to Monxa.
  id: z.string().regex(/^[\w-]{1,100}$/),
  status: z.string(),
  amount: z.union([z.number(), z.string()]),
  currency: z.string(),
  reference_id: text,
  expires_at: text,
  captured_at: text,
  qr_data: text,
  action: step,
  actions: step,
  va: z.object({ account_number: z.string().regex(/^\d+$/).nullish(), expires_at: text }).nullish(),
});

/** Monxa's pages give a charge bare or inside `data`, and call its id `id` or `charge_id`. */
export const chargeShape = z.preprocess((body) => {
  const outer = Object(body) as Record<string, unknown>;
  const charge = (outer.status === undefined && outer.data) || outer;
  const { id, charge_id } = charge as Record<string, unknown>;
  return { ...charge, id: id ?? charge_id };
}, fields);

export type Charge = z.infer<typeof chargeShape>;

// Monxa's pages differ in spelling and letter case.
const STATUSES = new Map<string, OutcomeStatus>([
  ['open', 'pending'],
  ['pending', 'pending'],
  ['succeeded', 'paid'],
  ['completed', 'paid'],
  ['failed', 'failed'],
  ['expired', 'expired'],
  ['canceled', 'canceled'],
  ['cancelled', 'canceled'],
]);

/** The number of decimals that Monxa's integers imply. */
export function requireScale(unit: unknown): number {
  const scale = ['major', 'minor'].indexOf(wordOf(unit)) * 2;
  if (scale >= 0) return scale;
  throw invalidOption(
    'monxa',
    'amountUnit',
    "must be 'major' (Rp 10,000 is 10000) or 'minor' (it is 1000000). Monxa's documents show " +
      'both, so ask Monxa which one your account uses',
  );
}

/** For a charge or an order. Without a `scale` the amount is left out, not guessed. */
export function readState(charge: Charge, scale: number | undefined): Outcome {
  const status = STATUSES.get(charge.status.toLowerCase());
  const state = status ? { status } : unknownStatus(charge.status);
  if (scale === undefined) return state;
  const currency = charge.currency.toUpperCase();
  return { ...state, amount: readAmount(charge.amount, currency, scale), currency };
}

function nextAction(charge: Charge): Action | undefined {
  const next = charge.action ?? charge.actions;
  const payload = next?.qr_data || charge.qr_data;
  if (payload) return { type: 'qr', payload };
  if (charge.va?.account_number) return { type: 'code', number: charge.va.account_number };
  const url = next?.redirect_url || next?.embedded_url;
  return url ? { type: 'redirect', url } : undefined;
}

const timeOf = (iso: string | null | undefined): number | undefined =>
  Date.parse(iso ?? '') || undefined;

export function toOutcome(charge: Charge, scale: number): Outcome {
  const outcome: Outcome = { ...readState(charge, scale), providerId: charge.id };
  if (outcome.status === 'failed') return { ...outcome, failure: 'declined' };
  if (outcome.status !== 'pending') return { ...outcome, paidAt: timeOf(charge.captured_at) };
  const { action, actions, va } = charge;
  const expiresAt = timeOf((action ?? actions)?.expires_at ?? va?.expires_at ?? charge.expires_at);
  return { ...outcome, expiresAt, action: nextAction(charge) };
}
