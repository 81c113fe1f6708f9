import { DAY, SECOND } from '../../../common/time.js';
import type { Outcome } from '../../../contract/provider.js';
import type { ProviderErrorKind } from '../../../contract/provider-errors.js';
import { isCreating, isInDoubt, isLive, move } from '../attempt-states.js';
import { abandonAttempt } from '../attempts.js';
import { paymentsOf, type Booked } from '../books.js';
import { claimedMoney, openCase, openCasesOf } from '../cases.js';
import { leastGap, nextCheckAt, payableUntil } from '../check-times.js';
import { raise } from '../events.js';
import type {
  AttemptRecord,
  Cue,
  Draft,
  Located,
  OrderRecord,
  Task,
  UnconfirmedCause,
} from '../model.js';
import { isSamePayment } from '../payments.js';
import { presentAttempt } from '../present.js';
import { recountRefunds, refundFingerprint } from '../refunds.js';
import { attemptIn, attemptNamed } from '../selectors.js';
import { MAX_TRIES, retryLater, type Next } from '../tasks.js';
import { addCue, alarmTime, claimAlarmTime, doubtAlarmTime, openClaims } from './cues.js';
import { applyOutcome, learnIds, moneyOf, refundedTotalOf } from './outcomes.js';

// What the provider answers when it is asked, and what that settles.

/** How long a call that cannot have charged anyone keeps the buyer from other attempts. */
const HARMLESS_WAIT_MS = 90 * SECOND;
const CUE_KEPT_FOR_MS = 7 * DAY;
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

/** One look-up for each cue, those with a hint first, as they can tell the most. */
export function plannedLookUps({ cues }: AttemptRecord): (Cue | undefined)[] {
  const hinted = cues.filter(({ hint }) => hint);
  const plain = cues.find(({ hint }) => !hint);
  // A hint that leads nowhere must not keep the attempt itself from being checked.
  return plain || hinted.every(({ tries }) => tries > 0) ? [...hinted, plain] : hinted;
}

function causeOf({ outcome, failure }: LookUp): UnconfirmedCause {
  if (failure) {
    const reason = failure.kind === 'foreign' ? 'other_payment' : 'no_answer';
    return { reason, message: failure.message };
  }
  const cause = (reason: UnconfirmedCause['reason'], message: string): UnconfirmedCause => ({
    reason,
    message: `${message} ${outcome.detail ?? ''}`.trim(),
  });
  switch (outcome.status) {
    case 'not_found':
      return cause('not_found', 'The provider says that it has no such payment.');
    case 'unknown':
      return cause('unknown_status', 'The provider gives a status that is not known to mean paid.');
    case 'paid':
    case 'refunded':
      return outcome.amount && outcome.currency
        ? cause('other_payment', 'The provider shows another payment than the one it told of.')
        : cause('unknown_status', 'The provider calls it paid, but gives no amount.');
    default:
      return cause('not_paid', `The provider calls it ${outcome.status}.`);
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
function settleCue(draft: Draft, attempt: AttemptRecord, lookUp: LookUp): void {
  const cue = attempt.cues.find(({ serial }) => serial === lookUp.cue?.serial);
  if (!cue) return;
  cue.tries += 1;
  if (cue.claim) cue.doubt = causeOf(lookUp);
  const givenUp = draft.now >= cue.at + CUE_KEPT_FOR_MS && claimAlarmTime(attempt) === Infinity;
  const answered = isAnswered(attempt, cue, lookUp);
  if (!answered && !givenUp) return;
  if (!answered && openClaims(attempt).includes(cue)) attempt.history.push('given_up');
  attempt.cues = attempt.cues.filter((each) => each !== cue);
}

/** One case stands for the attempt's money, though a charge in doubt may be claimed later. */
function caseOfUnconfirmed(
  { now }: Draft,
  { session, attempt }: Located,
  { claim, at: claimedAt }: Pick<Cue, 'claim' | 'at'>,
  { reason }: UnconfirmedCause,
): string {
  const { reference } = attempt;
  const facts = {
    type: claim ? 'unconfirmed' : 'charge_in_doubt',
    ...claimedMoney(session, claim),
    ...{ reference, reason, claim, claimedAt },
  };
  const doubt = openCasesOf(session).find(
    (each) => each.type === 'charge_in_doubt' && each.reference === reference,
  );
  return (doubt ? Object.assign(doubt, facts) : openCase(session, { ...facts, at: now })).id;
}

/** Rule 8: money that was told of or charged, and that can be neither counted nor ruled out. */
function raiseUnconfirmed(draft: Draft, located: Located, last: LookUp): void {
  const { session, attempt } = located;
  if (draft.now < alarmTime(attempt)) return;
  const chargeInDoubt = draft.now >= doubtAlarmTime(attempt) || undefined;
  const cue: Pick<Cue, 'claim' | 'at' | 'doubt'> | undefined = chargeInDoubt
    ? { at: attempt.createdAt, doubt: causeOf(last) }
    : openClaims(attempt).find((each) => each.doubt);
  if (!cue?.doubt) return;
  const { claim = { status: 'unknown' }, doubt } = cue;
  attempt.history.push(chargeInDoubt ? 'doubt_told' : 'unconfirmed');
  const eventId = raise(draft, session, {
    type: 'payment.unconfirmed',
    attempt: presentAttempt(attempt),
    claimed: claim,
    ...doubt,
    chargeInDoubt,
    caseId: caseOfUnconfirmed(draft, located, cue, doubt),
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

/** One provider payment pays one attempt, so an id goes to the first that asks for it. */
export function adoptId({ order }: Draft, asked: AttemptRecord, id: string): void {
  if (attemptNamed(order, asked.provider, id)) return;
  learnIds(attemptIn(order, asked.reference).attempt, { aliases: [id] });
}

/** `owner` is the order to which the store has given the id. */
export const ownsId = (owner: OrderRecord, asked: AttemptRecord, id: string): boolean =>
  attemptNamed(owner, asked.provider, id)?.attempt.reference === asked.reference;

/** The payments whose refunds the answer tells of. Only a look-up may lower what was refunded. */
function paymentsToRecount({ session, attempt }: Located, outcome: Outcome): Booked[] {
  const money = moneyOf(outcome);
  const hasTotal =
    ['paid', 'reversed'].includes(outcome.status) && outcome.refundedAmount !== undefined;
  if (!money || (!hasTotal && outcome.status !== 'refunded')) return [];
  return paymentsOf(session).filter(({ attempt: its, payment }) => {
    if (its !== attempt) return false;
    if (payment.unexpected) return isSamePayment(payment, money);
    return !payment.id || !money.paymentId || payment.id === money.paymentId;
  });
}

/** A failed check never ends the watch: the provider's last word is still missing. */
function nextRun(now: number, task: Task, attempt: AttemptRecord, lookUps: LookUp[]): Next {
  const planned = nextCheckAt(attempt, now);
  const failed = lookUps.findLast(({ failure }) => failure && failure.kind !== 'foreign');
  if (!failed?.failure || task.tries >= MAX_TRIES) return { at: planned };
  const { retryAfterMs } = failed.failure;
  const retry = attempt.sparse
    ? { at: now + Math.max(leastGap(attempt), retryAfterMs ?? 0), failed: true }
    : retryLater(now, task, failed.cue?.hint ? SECOND : attempt.checkIntervalMs, retryAfterMs);
  // A pause that the provider asks for puts off everything but the alarm.
  const latest = retryAfterMs ? Math.max(alarmTime(attempt), now + SECOND) : planned;
  return { ...retry, at: Math.min(retry.at ?? Infinity, latest ?? Infinity) };
}

function noteSparseCheck(
  { now }: Draft,
  attempt: AttemptRecord,
  askedAt: number,
  last?: LookUp,
): void {
  attempt.checkedAt = now;
  attempt.sparse!.checks += 1;
  // It can no longer be paid, so nobody needs to ask about it before starting anew.
  const hasEnded = ['failed', 'expired', 'canceled'].includes(last?.outcome?.status ?? '');
  if (hasEnded && askedAt >= payableUntil(attempt)) move(attempt, 'close');
}

/** Takes in what a check found. `asked` is how things stood at `askedAt`, when it began. */
export function applyLookUps(
  draft: Draft,
  task: Task,
  { askedAt, ...asked }: Located & { askedAt: number },
  lookUps: LookUp[],
): Next {
  const located = attemptIn(draft.order, task.target);
  const { session, attempt } = located;
  const outdated = refundFingerprint(session) !== refundFingerprint(asked.session);
  for (const lookUp of lookUps) {
    const { outcome } = lookUp;
    const toRecount = outcome ? paymentsToRecount(located, outcome) : [];
    const { failedRefunds = [] } = outcome ?? {};
    if (!outdated) {
      for (const paid of toRecount) {
        recountRefunds(draft, paid, refundedTotalOf(outcome!, paid), failedRefunds);
      }
    } else if (toRecount.some(({ book }) => book.recount || failedRefunds.length > 0)) {
      // It is asked again once the provider's limit allows.
      addCue(draft, attempt, { idle: true });
      continue;
    }
    if (outcome) applyOutcome(draft, located, { ...outcome, askedAt });
    settleCue(draft, attempt, lookUp);
  }
  // The buyer was shown nothing to pay to. It stays watched, and is canceled if it does exist.
  const harmless = isCreating(attempt) && !isInDoubt(attempt);
  if (harmless && draft.now >= attempt.replyDueAt + HARMLESS_WAIT_MS)
    abandonAttempt(draft, attempt);
  const last = lookUps.at(-1);
  if (last) raiseUnconfirmed(draft, located, last);
  // Confirming a webhook does not use up the turn of a buyer who is waiting.
  const free = asked.attempt.cues.length > 0 && attempt.cues.length === 0 && isLive(asked.attempt);
  if (attempt.sparse) noteSparseCheck(draft, attempt, askedAt, last);
  else if (!free) attempt.checkedAt = draft.now;
  return nextRun(draft.now, task, attempt, lookUps);
}
