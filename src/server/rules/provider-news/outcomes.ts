import { DAY, MINUTE } from '../../../common/time.js';
import type { Outcome } from '../../../contract/provider.js';
import { minorOrNothing } from '../../../protocol/money.js';
import { isCreating, isInDoubt, isLive, move } from '../attempt-states.js';
import {
  abandonAttempt,
  attemptEnd,
  endAttempt,
  failAttempt,
  stopAtProvider,
} from '../attempts.js';
import { booked, sumOf, type Booked } from '../books.js';
import { replanCheck } from '../check-times.js';
import { raise } from '../events.js';
import type { AttemptRecord, Draft, Located } from '../model.js';
import { matchesTerms, receiveMoney, type Money } from '../payments.js';
import { presentAttempt } from '../present.js';
import { noteRefundedTotal } from '../refunds.js';
import { reversePayment } from '../reversals.js';
import { keepMethod } from '../saved-methods.js';
import { namesOf } from '../selectors.js';
import { closeSession } from '../sessions.js';
import { schedule } from '../tasks.js';
import { addCue, claimOf, isOldNews } from './cues.js';

// News that is believed, whichever way it came.

const DEFAULT_HOLD_MS = 7 * DAY;
/** How long a debit that timed out may still be on its way to the provider's books. */
const DEBIT_IN_FLIGHT_MS = MINUTE;

const FEE = /^\d{1,15}(\.\d{1,3})?$/;

/** `askedAt`: it answers a look-up that began then. A webhook may be of any age. */
type Word = Outcome & { askedAt?: number };

export function moneyOf(said: Omit<Outcome, 'status'>): Money | undefined {
  const { amount, currency, paymentId, paidAt } = said;
  if (!amount || !currency) return undefined;
  // No money hangs on these two, so one that is unusable is left out.
  const fee = FEE.test(said.fee ?? '') ? said.fee : undefined;
  const payerApp = said.payerApp?.trim().slice(0, 60) || undefined;
  return { amount, currency: currency.toUpperCase(), paymentId, paidAt, fee, payerApp };
}

/** All that has gone back of the payment: what the provider says, and the shop's own transfers. */
export function refundedTotalOf(outcome: Outcome, { book, payment, amount }: Booked): number {
  if (outcome.status === 'refunded') return amount;
  const transfers = book.refunds.filter(({ outside }) => outside);
  const there = minorOrNothing(outcome.refundedAmount ?? '0', payment.currency) ?? 0;
  return there + sumOf(transfers, 'succeeded');
}

/** Adds to the ids by which the provider knows the attempt, and to what it tells the buyer. */
export function learnIds(attempt: AttemptRecord, said: Omit<Outcome, 'status'>): void {
  const before = new Set(namesOf(attempt));
  attempt.providerId ||= said.providerId;
  attempt.aliases = [...new Set([...attempt.aliases, ...(said.aliases ?? [])])];
  Object.assign(attempt.data, said.data);
  const number = said.action?.type === 'code' ? said.action.number : said.accountNumber;
  attempt.accountNumber ??= number?.slice(0, 64);
  if (FEE.test(said.buyerFee ?? ''))
    attempt.buyerFee = Number(said.buyerFee) ? said.buyerFee : undefined;
  // A cancel that ran without this id may have found nothing to cancel.
  const learnt = namesOf(attempt).some((name) => !before.has(name));
  if (learnt && attempt.payments.length === 0) move(attempt, 'reopen');
}

export const awaitsReply = (attempt: AttemptRecord, now: number): boolean =>
  isCreating(attempt) && now < attempt.replyDueAt;

function onPending(draft: Draft, { session, attempt }: Located, outcome: Outcome): void {
  attempt.providerExpiresAt ??= outcome.expiresAt;
  if (!isLive(attempt)) {
    move(attempt, 'acknowledge');
    return stopAtProvider(draft, attempt);
  }
  if (attempt.state === 'held' || awaitsReply(attempt, draft.now)) return;
  if (!isCreating(attempt)) {
    // A QR or a number never changes under the buyer, but a flow may move on to its next step.
    const fixed = attempt.action?.type === 'qr' || attempt.action?.type === 'code';
    if (outcome.action && !fixed) attempt.action = outcome.action;
    return;
  }
  if (!outcome.action && !attempt.offer.debits) return abandonAttempt(draft, attempt);
  move(attempt, 'acknowledge');
  attempt.action = outcome.action ?? { type: 'wait', reason: 'processing' };
  attempt.expiresAt = attemptEnd(session, attempt, outcome.expiresAt ?? attempt.expiresAt);
  replanCheck(draft, attempt);
}

function onNothingFound(draft: Draft, located: Located, outcome: Outcome): void {
  const { attempt } = located;
  if (awaitsReply(attempt, draft.now)) return;
  if (!isInDoubt(attempt)) {
    // What the buyer was never shown cannot be paid.
    if (isCreating(attempt)) abandonAttempt(draft, attempt, 'close');
    return;
  }
  if (outcome.status !== 'not_found' || draft.now < attempt.replyDueAt + DEBIT_IN_FLIGHT_MS) return;
  if (isLive(attempt)) failAttempt(draft, located, 'unavailable', 'close');
  else move(attempt, 'close');
}

function onHeld(draft: Draft, located: Located, outcome: Outcome, money: Money): void {
  const { session, attempt } = located;
  if (attempt.history.includes('held') || attempt.payments.length > 0) return;
  attempt.history.push('held');
  if (!isLive(attempt)) {
    move(attempt, 'reopen');
    return stopAtProvider(draft, attempt);
  }
  if (!matchesTerms(session, money)) return failAttempt(draft, located, 'amount_mismatch');
  if (!move(attempt, 'hold')) return;

  attempt.expiresAt = outcome.expiresAt ?? draft.now + DEFAULT_HOLD_MS;
  if (session.capture === 'automatic') {
    attempt.action = { type: 'wait', reason: 'processing' };
    schedule(draft, 'capture', attempt.reference);
    return;
  }
  delete attempt.action;
  session.status = 'authorized';
  raise(draft, session, { type: 'session.authorized', attempt: presentAttempt(attempt) });
}

function onMoney(draft: Draft, located: Located, outcome: Word, money: Money): void {
  const { session, attempt } = located;
  const paid = booked(session, attempt, receiveMoney(draft, located, money, outcome.askedAt));
  const { refunds } = outcome;
  const isFirst = !paid.payment.unexpected || attempt.payments.length === 1;
  if (refunds && isFirst) attempt.offer.refunds = refunds === 'none' ? undefined : refunds;
  noteRefundedTotal(draft, paid, refundedTotalOf(outcome, paid));
}

/** Money with no amount cannot be counted, and must not pass in silence. */
function onMoneyWithoutAmount(draft: Draft, { attempt }: Located, outcome: Outcome): void {
  const noted = attempt.history.includes('unconfirmed') || attempt.cues.some(({ claim }) => claim);
  const counted = attempt.payments.length > 0 || attempt.history.includes('held');
  if (!noted && !counted) addCue(draft, attempt, { claim: claimOf(outcome) });
}

function onEnded(draft: Draft, located: Located, outcome: Outcome): void {
  const { session, attempt } = located;
  if (!isLive(attempt)) return void move(attempt, 'acknowledge');
  const { status } = outcome;
  if (status === 'expired' || status === 'canceled') endAttempt(draft, attempt, status, 'close');
  else failAttempt(draft, located, outcome.failure ?? 'declined', 'close');
  if (session.status === 'authorized') {
    closeSession(draft, session, status === 'canceled' ? 'canceled' : 'expired');
  }
}

/** Takes in a provider's authenticated word. Any order and any repeats give the same money. */
export function applyOutcome(draft: Draft, located: Located, given: Word): void {
  // A time that an adapter could not read would otherwise become the order's due time.
  const time = (value?: number): number | undefined => (Number.isFinite(value) ? value : undefined);
  const paidAt = time(given.paidAt);
  const outcome = { ...given, expiresAt: time(given.expiresAt) };
  // Midnight of 1970, or next week, is no time at which this was paid.
  const plausible = paidAt && paidAt > located.session.createdAt - DAY && paidAt < draft.now + DAY;
  outcome.paidAt = plausible ? paidAt : undefined;

  learnIds(located.attempt, outcome);
  if (outcome.savedMethod) keepMethod(draft, located, outcome.savedMethod);
  switch (outcome.status) {
    case 'pending':
    case 'saved':
      return onPending(draft, located, outcome);
    case 'authorized':
    case 'paid':
    case 'refunded': {
      const money = moneyOf(outcome);
      if (!money) return onMoneyWithoutAmount(draft, located, outcome);
      move(located.attempt, 'acknowledge');
      return (outcome.status === 'authorized' ? onHeld : onMoney)(draft, located, outcome, money);
    }
    case 'reversed':
      reversePayment(draft, located, outcome.paymentId);
      return onEnded(draft, located, outcome);
    case 'failed':
    case 'expired':
    case 'canceled':
      return onEnded(draft, located, outcome);
    default:
      return onNothingFound(draft, located, outcome);
  }
}

/** The call that creates the attempt is over, with the provider's answer or with none. */
export function applyCreation(draft: Draft, located: Located, outcome: Outcome | undefined): void {
  const { attempt } = located;
  attempt.replyDueAt = draft.now;
  if (outcome) applyOutcome(draft, located, outcome);
  // Webhooks that overtook the reply have waited for it, and it may have told all that they do.
  const waiting = attempt.cues.length;
  attempt.cues = attempt.cues.filter(({ idle, hint }) => !idle || !isOldNews(attempt, hint));
  if (isCreating(attempt) || attempt.cues.length > 0) schedule(draft, 'check', attempt.reference);
  else if (waiting > 0) replanCheck(draft, attempt);
}

/** The provider certainly made nothing. Only the last provider's refusal is the buyer's failure. */
export function applyRefusal(draft: Draft, located: Located, lastResort: boolean): void {
  const { attempt } = located;
  if (!isLive(attempt)) move(attempt, 'refuse');
  else if (lastResort) failAttempt(draft, located, 'unavailable', 'refuse');
  else abandonAttempt(draft, attempt, 'refuse');
}
