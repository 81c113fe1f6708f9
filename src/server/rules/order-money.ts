import { fromMinor, minorOrNothing } from '../../protocol/money.js';
import type { SessionView, StrayPaymentView } from '../../protocol/view.js';
import { isAtProvider, needsCancel } from './attempt-states.js';
import type { AttemptRecord, Located, OrderRecord, PaymentRecord, SessionRecord } from './model.js';
import { openClaims } from './provider-news/cues.js';
import { wasUnserved } from './selectors.js';
import { findTask } from './tasks.js';

// Rule 10: what is known of an order's money, across all of its sessions.

/** It may have taken the buyer's money, and the provider has neither shown that nor ruled it out. */
function isUnconfirmed(order: OrderRecord, attempt: AttemptRecord): boolean {
  const { state, history, payments, reference } = attempt;
  if (state === 'doubted' && findTask(order, 'check', reference)) return true;
  if (history.includes('given_up') && payments.length === 0) return true;
  return openClaims(attempt).some(({ doubt }) => doubt);
}

/** The attempts whose money keeps the order from taking another payment. */
export function unconfirmedAttempts(order: OrderRecord): Located[] {
  let found: Located[] = [];
  for (const session of order.sessions) {
    const { attempts, status, writtenOff } = session;
    const own = attempts.filter((attempt) => isUnconfirmed(order, attempt));
    found.push(...own.map((attempt) => ({ session, attempt })));
    if (status !== 'canceled') continue;
    found = found.filter(({ attempt }) => writtenOff?.includes(attempt.reference) === false);
  }
  return found;
}

/** The references of the attempts that a buyer may have paid without the server knowing yet. */
export function mayBePaid(order: OrderRecord, { attempts }: SessionRecord): string[] {
  const wasShown = (attempt: AttemptRecord): boolean =>
    isAtProvider(attempt) && !wasUnserved(attempt);
  const isUnsettled = (attempt: AttemptRecord): boolean =>
    attempt.state === 'payable' ||
    needsCancel(attempt) ||
    (attempt.state === 'stopped' && !!findTask(order, 'check', attempt.reference)?.urgent);
  return attempts
    .filter(wasShown)
    .filter(isUnsettled)
    .map(({ reference }) => reference);
}

function unreturned(
  { session, attempt }: Located,
  { amount, currency, returned }: PaymentRecord,
): StrayPaymentView[] {
  const wentBack = attempt.state === 'refunded' || attempt.state === 'reversed';
  if (wentBack && session.paidBy !== attempt.reference) return [];
  if (Number(returned) >= Number(amount)) return [];
  const came = minorOrNothing(amount, currency);
  const left = minorOrNothing(returned ?? '0', currency) ?? 0;
  return [{ amount: came === undefined ? amount : fromMinor(came - left, currency), currency }];
}

/** Nothing if no money ever went astray, and an empty list once it has all gone back. */
function strayPaymentsOf(sessions: SessionRecord[]): StrayPaymentView[] | undefined {
  let strays: StrayPaymentView[] | undefined;
  for (const session of sessions) {
    for (const attempt of session.attempts) {
      const unexpected = attempt.payments.filter((payment) => payment.unexpected);
      if (unexpected.length === 0 && attempt.failure !== 'amount_mismatch') continue;
      strays ??= [];
      strays.push(...unexpected.flatMap((payment) => unreturned({ session, attempt }, payment)));
    }
  }
  return strays;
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
