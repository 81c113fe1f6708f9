import type { ResolutionType } from '../../protocol/cases.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import type { Claim } from '../types.js';
import { isInDoubt } from './attempt-states.js';
import { booked, kept, type Booked } from './books.js';
import type { AttemptRecord, CaseRecord, OrderRecord, SessionRecord } from './model.js';
import { isExplained, openClaims } from './provider-news/cues.js';
import { digest } from './references.js';

// How a case opens, and how it closes with no one's say. What people do with one is in settling.ts.

export const isOpen = ({ resolution }: CaseRecord): boolean => !resolution;

export const openCasesOf = ({ cases = [] }: SessionRecord): CaseRecord[] => cases.filter(isOpen);

export const hasOpenCases = ({ sessions }: OrderRecord): boolean =>
  sessions.some(({ cases }) => cases?.some(isOpen));

export const isAboutUnconfirmed = ({ type }: CaseRecord): boolean =>
  type === 'unconfirmed' || type === 'charge_in_doubt';

export function caseIn({ cases = [] }: SessionRecord, id: string): CaseRecord {
  const found = cases.find((each) => each.id === id);
  if (found) return found;
  const message = "This session has no case with this id. Take one from the session's cases.";
  throw new PayError('case_not_found', message, 404, undefined, { field: 'caseId' });
}

export const attemptOf = (session: SessionRecord, { reference }: CaseRecord): AttemptRecord =>
  session.attempts.find((each) => each.reference === reference)!;

/** Nothing for money that the books do not have. */
export function paymentOf(session: SessionRecord, about: CaseRecord): Booked | undefined {
  const attempt = attemptOf(session, about);
  const payment = attempt.payments[about.payment ?? -1];
  return payment && booked(session, attempt, payment);
}

/** What a webhook said had come, or else what the session asks for. */
export function claimedMoney(
  session: SessionRecord,
  { amount = '', currency = session.currency }: Partial<Claim> = {},
): Pick<CaseRecord, 'amount' | 'currency'> {
  const isUsable =
    /^\d+(\.\d+)?$/.test(amount) && Number(amount) > 0 && /^[a-z]{3}$/i.test(currency);
  if (isUsable) return { amount, currency: currency.toUpperCase() };
  return { amount: fromMinor(session.amount, session.currency), currency: session.currency };
}

/** Its id follows from the facts, so that it is the same after a restore. */
export function openCase(session: SessionRecord, facts: Omit<CaseRecord, 'id'>): CaseRecord {
  const cases = (session.cases ??= []);
  const { type, reference } = facts;
  const earlier = cases.filter((each) => each.type === type && each.reference === reference);
  const opened = { id: `case_${digest(reference, type, earlier.length).slice(0, 24)}`, ...facts };
  cases.push(opened);
  return opened;
}

function isClaimSettled(attempt: AttemptRecord, { claim }: CaseRecord): boolean {
  if (openClaims(attempt).length > 0) return false;
  return !attempt.history.includes('given_up') || (!!claim && isExplained(attempt, claim));
}

/** How the facts alone close a case, if they do. */
function outcomeOf(session: SessionRecord, about: CaseRecord): ResolutionType | undefined {
  const attempt = attemptOf(session, about);
  const paid = paymentOf(session, about);
  const cleared = (holds: boolean): ResolutionType | undefined => (holds ? 'cleared' : undefined);
  if (!paid) {
    const isClaim = about.type === 'unconfirmed';
    return cleared(isClaim ? isClaimSettled(attempt, about) : !isInDoubt(attempt));
  }
  if (about.type === 'reversal') {
    return cleared(attempt.payments.slice(about.payment! + 1).some((each) => each.afterReversal));
  }
  if (paid.payment.reversedAt !== undefined) return 'cleared';
  return about.type !== 'refund_failed' && kept(paid) === 0 ? 'refunded' : undefined;
}

/** Closes the cases that the facts have settled, and opens again one whose refund has failed. */
export function reviewCases(session: SessionRecord, now: number): void {
  for (const each of session.cases ?? []) {
    const followsFacts = each.resolution?.type === 'refunded' && each.type !== 'refund_failed';
    if (each.resolution && !followsFacts) continue;
    const type = outcomeOf(session, each);
    if (!type) delete each.resolution;
    else if (!each.resolution) {
      const { changes, refunds } = paymentOf(session, each)?.book ?? {};
      const last = refunds?.find(
        ({ id }) => type === 'refunded' && id === changes?.at(-1)?.refundId,
      );
      each.resolution = { type, at: now, by: last?.by, note: last?.reason };
    }
  }
}
