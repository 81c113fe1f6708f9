import { MINUTE } from '../../../common/time.js';
import type { Notice, ProviderData } from '../../../contract/provider.js';
import { PayError } from '../../../protocol/errors.js';
import type { Claim } from '../../types.js';
import { isInDoubt } from '../attempt-states.js';
import type { AttemptRecord, Cue, Draft, OrderRecord } from '../model.js';
import { namesOf } from '../selectors.js';
import { schedule } from '../tasks.js';

// News that is not yet believed. A cue is a reason to ask the provider, and a claim is the money
// that a cue tells of.

/** A provider's reads can lag behind its webhooks, so a claim gets this long before the alarm. */
export const READS_LAG_MS: number = 5 * MINUTE;
const MAX_CUES = 20;
/** No proof covers a hint, so it may be anything. Real ones are a few ids. */
const MAX_HINT_LENGTH = 2000;

export function claimsMoney(notice: Notice): boolean {
  return notice.claimsMoney ?? (notice.status === 'paid' || notice.status === 'authorized');
}

/** No proof need cover the fields, so they are cut to size. */
export function claimOf(said: Claim): Claim {
  const { status, amount, currency, paymentId } = said;
  return {
    status,
    amount: amount?.slice(0, 40),
    currency: currency?.slice(0, 10),
    paymentId: paymentId?.slice(0, 255),
  };
}

/** Whether the books account for the money that was claimed. */
export function isExplained({ payments, history }: AttemptRecord, claim: Claim): boolean {
  if (history.includes('reversed') && payments.length === 0) return true;
  if (claim.status === 'authorized') return history.includes('held') || payments.length > 0;
  return payments.some(({ id }) => !id || !claim.paymentId || id === claim.paymentId);
}

/** The cues whose money the books still lack. */
export function openClaims(attempt: AttemptRecord): Cue[] {
  return attempt.cues.filter(({ claim }) => claim && !isExplained(attempt, claim));
}

/** The shop wrote the attempt off before any webhook told of its money. */
function undoWriteOff({ sessions }: OrderRecord, { reference }: AttemptRecord): void {
  for (const session of sessions) {
    session.writtenOff &&= session.writtenOff.filter((each) => each !== reference);
  }
}

/** Whether a webhook that says `pending` adds nothing: the attempt is, and its ids are known. */
export function isOldNews(attempt: AttemptRecord, hint?: ProviderData): boolean {
  const names = namesOf(attempt);
  const known = !hint || Object.values(hint).some((value) => names.includes(value));
  return attempt.state === 'payable' && known;
}

/** Notes a reason to ask the provider, and unless it is idle has it asked now. Repeats fold into one. */
export function addCue(
  draft: Draft,
  attempt: AttemptRecord,
  { hint: given, claim, idle }: Pick<Cue, 'hint' | 'claim' | 'idle'> = {},
): void {
  const hint = given && JSON.stringify(given).length <= MAX_HINT_LENGTH ? given : undefined;
  const serial = (attempt.cues.at(-1)?.serial ?? 0) + 1;
  const twin = attempt.cues.find((cue) => JSON.stringify(cue.hint) === JSON.stringify(hint));
  // A repeat must not put the alarm off, nor later news wipe out the claim.
  const standing = twin && openClaims(attempt).includes(twin) ? twin : undefined;
  const isFirst = openClaims(attempt).length === 0 && !attempt.history.includes('unconfirmed');
  if (claim && isFirst) undoWriteOff(draft.order, attempt);
  attempt.cues = attempt.cues.filter((cue) => cue !== twin);
  if (hint && attempt.cues.length >= MAX_CUES) {
    throw new PayError('unavailable', 'Earlier webhooks are still being confirmed. Retry.', 503);
  }
  const waits = (idle && (!twin || twin.idle)) || undefined;
  attempt.cues.push({ hint, claim, idle: waits, at: draft.now, ...standing, serial, tries: 0 });
  if (!waits) schedule(draft, 'check', attempt.reference);
}

export function claimAlarmTime(attempt: AttemptRecord): number {
  if (attempt.history.includes('unconfirmed')) return Infinity;
  return Math.min(...openClaims(attempt).map(({ at }) => at + READS_LAG_MS));
}

/** For a charge in doubt. One that a webhook has claimed is raised as that claim, and not twice. */
export function doubtAlarmTime(attempt: AttemptRecord): number {
  const { history, replyDueAt } = attempt;
  const told = history.includes('doubt_told') || history.includes('unconfirmed');
  const alone = isInDoubt(attempt) && !told && openClaims(attempt).length === 0;
  return alone ? replyDueAt + READS_LAG_MS : Infinity;
}

/** When a claim that is still open then, or a charge still in doubt, has to be raised. */
export const alarmTime = (attempt: AttemptRecord): number =>
  Math.min(claimAlarmTime(attempt), doubtAlarmTime(attempt));
