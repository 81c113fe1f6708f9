import { fromMinor } from '../../protocol/money.js';
import type { SessionView, StrayPaymentView } from '../../protocol/view.js';
import { isAtProvider, needsCancel } from './attempt-states.js';
import { kept, paymentsOf, type Booked } from './books.js';
import { isAboutUnconfirmed, paymentOf } from './cases.js';
import type { AttemptRecord, CaseRecord, Located, OrderRecord, SessionRecord } from './model.js';
import { openClaims } from './provider-news/cues.js';
import { wasUnserved } from './selectors.js';
import { findTask } from './tasks.js';

// Rule 10: what is known of an order's money, across all of its sessions.

const dismissedCases = ({ cases = [] }: SessionRecord): CaseRecord[] =>
  cases.filter(({ resolution }) => resolution?.type === 'dismissed');

/** The case by which a person has said that the attempt's unconfirmed money never came. */
export function disowned({ session, attempt }: Located): CaseRecord | undefined {
  return dismissedCases(session).findLast(
    (each) => isAboutUnconfirmed(each) && each.reference === attempt.reference,
  );
}

/** It may have taken the buyer's money, and no one has either shown that or ruled it out. */
function isUnconfirmed(order: OrderRecord, located: Located): boolean {
  const { state, history, payments, reference } = located.attempt;
  const ruledOut = located.session.cases && disowned(located)?.type;
  if (ruledOut === 'unconfirmed') return false;
  if (state === 'doubted' && !ruledOut && findTask(order, 'check', reference)) return true;
  if (history.includes('given_up') && payments.length === 0) return true;
  return openClaims(located.attempt).some(({ doubt }) => doubt);
}

/** The attempts whose money keeps the order from taking another payment. */
export function unconfirmedAttempts(order: OrderRecord): Located[] {
  let found: Located[] = [];
  for (const session of order.sessions) {
    const { attempts, status, writtenOff } = session;
    const own = attempts.filter((attempt) => isUnconfirmed(order, { session, attempt }));
    found.push(...own.map((attempt) => ({ session, attempt })));
    if (status !== 'canceled') continue;
    found = found.filter(({ attempt }) => writtenOff?.includes(attempt.reference) === false);
  }
  return found;
}

/** The references of the attempts that a buyer may have paid without the server knowing yet. */
export function mayBePaid(order: OrderRecord, session: SessionRecord): string[] {
  const wasShown = (attempt: AttemptRecord): boolean =>
    isAtProvider(attempt) && !wasUnserved(attempt);
  const isUnsettled = (attempt: AttemptRecord): boolean =>
    attempt.state === 'payable' ||
    needsCancel(attempt) ||
    (attempt.state === 'stopped' && !!findTask(order, 'check', attempt.reference)?.urgent);
  return session.attempts
    .filter(wasShown)
    .filter((attempt) => isUnsettled(attempt) && !disowned({ session, attempt }))
    .map(({ reference }) => reference);
}

function unreturned(paid: Booked): StrayPaymentView[] {
  const { session, payment, book } = paid;
  const isSettled = dismissedCases(session).some(
    (each) => each.type === 'unexpected' && paymentOf(session, each)?.payment === payment,
  );
  if (isSettled || kept(paid) === 0) return [];
  const { amount, currency } = payment;
  return [{ amount: book.refunded ? fromMinor(kept(paid), currency) : amount, currency }];
}

/** Nothing if no money ever went astray, and an empty list once the shop has settled it all. */
function strayPaymentsOf(sessions: SessionRecord[]): StrayPaymentView[] | undefined {
  const wentAstray = ({ payments, failure }: AttemptRecord): boolean =>
    failure === 'amount_mismatch' || payments.some(({ unexpected }) => unexpected);
  if (!sessions.some(({ attempts }) => attempts.some(wentAstray))) return undefined;
  return sessions
    .flatMap(paymentsOf)
    .filter(({ payment }) => payment.unexpected)
    .flatMap(unreturned);
}

/** What a session's buyer is told of the order's money. It is never another customer's. */
export function moneyShownTo(
  order: OrderRecord,
  viewer: SessionRecord,
): Pick<SessionView, 'checking' | 'strayPayments' | 'paidElsewhere'> {
  const own = order.sessions.filter(({ customer }) => customer?.id === viewer.customer?.id);
  const paidElsewhere = own.some((each) => each !== viewer && each.status === 'paid');
  const unpaid = !paidElsewhere && ['open', 'expired', 'canceled'].includes(viewer.status);
  const checking =
    unpaid && unconfirmedAttempts(order).some(({ session }) => own.includes(session));
  return {
    checking: checking || undefined,
    strayPayments: strayPaymentsOf(own),
    paidElsewhere: paidElsewhere || undefined,
  };
}

/** Whether an open session must take no payment, for its own customer's money or another's. */
export const isBlocked = (order: OrderRecord, { status }: SessionRecord): boolean =>
  status === 'open' && unconfirmedAttempts(order).length > 0;
