import type { Outcome, ProviderData } from '../../contract/provider.js';
import type { ProviderErrorKind } from '../../contract/provider-errors.js';
import { PayError } from '../../protocol/errors.js';
import { isInDoubt } from './attempt-states.js';
import { openClaims } from './claims.js';
import { raise } from './events.js';
import { namesOf } from './lookups.js';
import type { AttemptRecord, Cue, Doubt, Draft, Located } from './model.js';
import { undoWriteOff } from './order-money.js';
import { presentAttempt } from './present.js';
import { DAY, MINUTE, schedule } from './tasks.js';

/** A provider's reads can lag behind its webhooks, so a claim gets this long before the alarm. */
export const READS_LAG_MS: number = 5 * MINUTE;
const KEPT_FOR_MS = 7 * DAY;
const MAX_CUES = 20;
/** No proof covers a hint, so it may be anything. Real ones are a few ids. */
const MAX_HINT_LENGTH = 2000;
const HINT_TRIES = 4;

interface Failure {
  /** `foreign`: the answer is about a payment that another attempt has. */
  kind: ProviderErrorKind | 'foreign';
  message: string;
  retryAfterMs?: number;
}

/** What came of asking the provider about an attempt, for a cue or as routine. */
export type LookUp = { cue?: Cue } & (
  { outcome: Outcome; failure?: undefined } | { outcome?: undefined; failure: Failure }
);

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

function claimAlarmTime(attempt: AttemptRecord): number {
  if (attempt.history.includes('unconfirmed')) return Infinity;
  return Math.min(...openClaims(attempt).map(({ at }) => at + READS_LAG_MS));
}

/** A claim says more than the doubt does, so its alarm stands for both. */
function doubtAlarmTime(attempt: AttemptRecord): number {
  const { history, replyDueAt } = attempt;
  const told = history.includes('doubt_told') || history.includes('unconfirmed');
  const alone = isInDoubt(attempt) && !told && openClaims(attempt).length === 0;
  return alone ? replyDueAt + READS_LAG_MS : Infinity;
}

/** When a claim that is still open then, or a charge still in doubt, has to be raised. */
export const alarmTime = (attempt: AttemptRecord): number =>
  Math.min(claimAlarmTime(attempt), doubtAlarmTime(attempt));

/** One look-up for each cue, those with a hint first, as they can tell the most. */
export function plannedLookUps({ cues }: AttemptRecord): (Cue | undefined)[] {
  const hinted = cues.filter(({ hint }) => hint);
  const plain = cues.find(({ hint }) => !hint);
  // A hint that leads nowhere must not keep the attempt itself from being checked.
  return plain || hinted.every(({ tries }) => tries > 0) ? [...hinted, plain] : hinted;
}

function doubtOf({ outcome, failure }: LookUp): Doubt {
  if (failure) {
    const reason = failure.kind === 'foreign' ? 'other_payment' : 'no_answer';
    return { reason, message: failure.message };
  }
  const doubt = (reason: Doubt['reason'], message: string): Doubt => ({
    reason,
    message: `${message} ${outcome.detail ?? ''}`.trim(),
  });
  switch (outcome.status) {
    case 'not_found':
      return doubt('not_found', 'The provider says that it has no such payment.');
    case 'unknown':
      return doubt('unknown_status', 'The provider gives a status that is not known to mean paid.');
    case 'paid':
    case 'refunded':
      return outcome.amount && outcome.currency
        ? doubt('other_payment', 'The provider shows another payment than the one it told of.')
        : doubt('unknown_status', 'The provider calls it paid, but gives no amount.');
    default:
      return doubt('not_paid', `The provider calls it ${outcome.status}.`);
  }
}

function isAnswered(attempt: AttemptRecord, cue: Cue, { outcome, failure }: LookUp): boolean {
  if (openClaims(attempt).includes(cue)) {
    // A hold that has ended since leaves no money to account for.
    const ended = outcome?.status === 'canceled' || outcome?.status === 'expired';
    return cue.claim?.status === 'authorized' && ended;
  }
  if (!failure || failure.kind === 'foreign') return true;
  return failure.kind === 'refused' && cue.tries >= HINT_TRIES;
}

/** Takes an answered cue off the list. One whose money has yet to show stays, with the reason. */
export function settleCue(draft: Draft, attempt: AttemptRecord, lookUp: LookUp): void {
  const cue = attempt.cues.find(({ serial }) => serial === lookUp.cue?.serial);
  if (!cue) return;
  cue.tries += 1;
  if (cue.claim) cue.doubt = doubtOf(lookUp);
  const givenUp = draft.now >= cue.at + KEPT_FOR_MS && claimAlarmTime(attempt) === Infinity;
  const answered = isAnswered(attempt, cue, lookUp);
  if (!answered && !givenUp) return;
  if (!answered && openClaims(attempt).includes(cue)) attempt.history.push('given_up');
  attempt.cues = attempt.cues.filter((each) => each !== cue);
}

/** Rule 8: money that was told of or charged, and that can be neither counted nor ruled out. */
export function raiseUnconfirmed(draft: Draft, { session, attempt }: Located, last: LookUp): void {
  if (draft.now < alarmTime(attempt)) return;
  const chargeInDoubt = draft.now >= doubtAlarmTime(attempt) || undefined;
  const { claim, doubt } = chargeInDoubt
    ? { claim: { status: 'unknown' }, doubt: doubtOf(last) }
    : (openClaims(attempt).find((cue) => cue.doubt) ?? {});
  if (!claim || !doubt) return;
  attempt.history.push(chargeInDoubt ? 'doubt_told' : 'unconfirmed');
  const eventId = raise(draft, session, {
    type: 'payment.unconfirmed',
    attempt: presentAttempt(attempt),
    claimed: claim,
    ...doubt,
    chargeInDoubt,
  });
  const { provider, reference } = attempt;
  const { reason, message: error } = doubt;
  draft.warnings.push({
    fields: { eventId, sessionId: session.id, provider, reference, reason, error },
    message: chargeInDoubt
      ? "charge in doubt: look for it in the provider's dashboard, and cancel the session if it is not there"
      : "unconfirmed payment: look for it in the provider's dashboard",
  });
}
