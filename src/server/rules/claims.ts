import type { Claim } from '../types.js';
import type { AttemptRecord, Cue } from './model.js';

/** Whether the books account for the money that was claimed. */
function isExplained({ payments, history }: AttemptRecord, claim: Claim): boolean {
  if (history.includes('reversed') && payments.length === 0) return true;
  if (claim.status === 'authorized') return history.includes('held') || payments.length > 0;
  return payments.some(({ id }) => !id || !claim.paymentId || id === claim.paymentId);
}

/** The cues whose money the books still lack. */
export function openClaims(attempt: AttemptRecord): Cue[] {
  return attempt.cues.filter(({ claim }) => claim && !isExplained(attempt, claim));
}
