import { remembering } from '../../common/remembering.js';
import { isProcessing } from '../../protocol/actions.js';
import { fromMinor } from '../../protocol/money.js';
import type { AttemptView, ReceiptView, ReplacedView, SessionView } from '../../protocol/view.js';
import type { Attempt, Case, Confirmation, Refund, SavedMethod, Session } from '../types.js';
import { isCreating, isInDoubt, isLive, statusOf } from './attempt-states.js';
import { buyerFeeOf, countedPayment, refundsOf } from './books.js';
import { attemptOf, paymentOf } from './cases.js';
import { itemsShown } from './cart.js';
import { currentAttempt, firstIdOf, followed, wasUnserved } from './selectors.js';
import type {
  AttemptRecord,
  CaseRecord,
  OrderRecord,
  RefundRecord,
  SavedMethodRecord,
  SessionRecord,
} from './model.js';
import { isBlocked, moneyShownTo } from './order-money.js';

// Each field is picked by name, so that nothing new in a record can leak by accident.

export const iso: (time: number) => string = remembering((time) => new Date(time).toISOString());

/** Where test and live providers are mixed, a session's money is as real as its attempt's. */
export function livemodeOf(session: SessionRecord): boolean {
  return currentAttempt(session)?.livemode ?? session.livemode ?? true;
}

export function presentAttempt(attempt: AttemptRecord): Attempt {
  const { id, provider, method, reference, providerId, accountNumber, buyerFee, failure } = attempt;
  return {
    id,
    provider,
    method,
    reference,
    providerId,
    accountNumber,
    buyerFee,
    status: statusOf(attempt),
    failure,
    payments: attempt.payments.map(
      ({ amount, currency, at, paidAt, unexpected, payerApp, fee }) => ({
        amount,
        currency,
        receivedAt: iso(at),
        paidAt: paidAt === undefined ? undefined : iso(paidAt),
        unexpected,
        payerApp,
        fee,
      }),
    ),
    createdAt: iso(attempt.createdAt),
    expiresAt: iso(attempt.expiresAt),
  };
}

export function presentRefund(refund: RefundRecord, currency: string): Refund {
  const { id, key, reason, status, providerId, caseId, by } = refund;
  const outside = refund.outside === undefined ? undefined : { reference: refund.outside };
  const amount = fromMinor(refund.amount, currency);
  const createdAt = iso(refund.createdAt);
  return {
    id,
    idempotencyKey: key,
    amount,
    reason,
    status,
    providerId,
    caseId,
    outside,
    by,
    createdAt,
  };
}

function presentCase(session: SessionRecord, about: CaseRecord): Case {
  const { id, type, amount, currency, reason, resolution } = about;
  const { payment, book } = paymentOf(session, about) ?? {};
  return {
    ...{ id, type, amount, currency, reason },
    at: iso(about.at),
    attemptId: attemptOf(session, about).id,
    refundedAmount: payment?.unexpected && fromMinor(book!.refunded, currency),
    refunds: refundsOf(session)
      .filter(({ caseId }) => caseId === id)
      .map((refund) => presentRefund(refund, currency)),
    resolution: resolution && { ...resolution, at: iso(resolution.at) },
  };
}

export function presentConfirmation(session: SessionRecord): Confirmation | undefined {
  const { amount, confirmed } = countedPayment(session)?.payment ?? {};
  return confirmed && { ...confirmed, at: iso(confirmed.at), amount: amount! };
}

export function presentSession(orderId: string, session: SessionRecord): Session {
  const { id, status, type, capture, currency, description, items, customer, metadata } = session;
  const attempt = currentAttempt(session);
  return {
    id,
    orderId,
    status,
    livemode: livemodeOf(session),
    type,
    capture,
    amount: fromMinor(session.amount, currency),
    currency,
    refundedAmount: fromMinor(session.refunded, currency),
    description,
    items,
    customer,
    metadata,
    returnUrl: session.returnUrl,
    attempt: attempt && presentAttempt(attempt),
    attempts: session.attempts.map(presentAttempt),
    refunds: session.refunds.map((refund) => presentRefund(refund, currency)),
    createdAt: iso(session.createdAt),
    expiresAt: iso(session.expiresAt),
    paidAt: session.paidAt === undefined ? undefined : iso(session.paidAt),
    replacedBy: session.replacedBy,
    display: session.display,
    providers: session.providers,
    merchant: session.merchant,
    confirmed: presentConfirmation(session),
    cases: (session.cases ?? []).map((each) => presentCase(session, each)),
  };
}

export function presentSavedMethod(saved: SavedMethodRecord): SavedMethod {
  const { id, customerId, provider, method, label } = saved;
  return { id, customerId, provider, method, label, createdAt: iso(saved.createdAt) };
}

/** A live attempt as it is shown when nothing must be paid to it. */
export const withdrawn = (attempt: AttemptView): AttemptView => ({
  ...attempt,
  status: 'failed',
  failure: 'unavailable',
  action: undefined,
  buyerFee: undefined,
});

/** How a saved method's id begins, which is all that the elements need of it. */
const SAVED = 'sm_';

/** An attempt less how to pay it, and less the label of a saved method, which names an account. */
export function outcomeOf(attempt: AttemptView): AttemptView {
  const { id, method, label, status, expiresAt, action, failure, debits, held } = attempt;
  return {
    id,
    ...(method.startsWith(SAVED) ? { method: SAVED } : { method, label }),
    status,
    expiresAt,
    action: isProcessing(action) ? { type: 'wait', reason: 'processing' } : undefined,
    failure,
    debits,
    held,
  };
}

function viewOfAttempt(order: OrderRecord, session: SessionRecord): AttemptView | undefined {
  const attempt = currentAttempt(session);
  if (!attempt) return undefined;
  const { id, method, failure, action, offer } = attempt;
  const shown: AttemptView = {
    id,
    method,
    label: attempt.saved?.label ?? offer.label,
    status: statusOf(attempt),
    expiresAt: iso(attempt.expiresAt),
    action,
    buyerFee: action && buyerFeeOf(attempt, session.amount, session.currency),
    failure,
    debits: isCreating(attempt) ? isInDoubt(attempt) : undefined,
    held: (attempt.history.includes('held') && attempt.payments.length === 0) || undefined,
    save: (attempt.save && session.save === 'optional' && offer.saves === 'optional') || undefined,
  };
  if (!isLive(attempt) || !isBlocked(order, session)) return shown;
  // A script that does not know `checking` must not go on asking for the money either.
  return moneyShownTo(order, session).checking
    ? { ...shown, action: { type: 'wait', reason: 'processing' } }
    : withdrawn(shown);
}

function receiptOf(session: SessionRecord): ReceiptView | undefined {
  const paid = countedPayment(session);
  if (!paid) return undefined;
  const { paidAt, at, amount } = paid.payment;
  const { reference } = paid.attempt;
  const other = paid.amount === session.amount ? undefined : amount;
  const buyerFee = buyerFeeOf(paid.attempt, paid.amount, session.currency);
  return { paidAt: iso(paidAt ?? at), reference, amount: other, buyerFee };
}

/** What has changed for a buyer who was sent to `from`, if that session has been replaced. */
export function presentReplaced(order: OrderRecord, from: SessionRecord): ReplacedView | undefined {
  const now = followed(order, from);
  if (now === from) return undefined;
  const earlier = order.sessions
    .slice(order.sessions.indexOf(from), order.sessions.indexOf(now))
    .filter((each) => firstIdOf(each) === firstIdOf(from));
  const other = earlier.findLast(
    ({ amount, currency }) => amount !== now.amount || currency !== now.currency,
  );
  return {
    id: from.id,
    by: now.id,
    amount: other && fromMinor(other.amount, other.currency),
    currency: other?.currency,
    attempted: earlier.some(({ attempts }) => !attempts.every(wasUnserved)) || undefined,
  };
}

/** The part of a view that the stored session decides. */
export function presentView(
  order: OrderRecord,
  session: SessionRecord,
  now: number,
): Omit<SessionView, 'methods'> {
  const { id, version, status, currency, description, returnUrl } = session;
  return {
    id,
    version,
    orderId: order.orderId,
    status,
    livemode: livemodeOf(session),
    amount: fromMinor(session.amount, currency),
    currency,
    expiresAt: iso(session.expiresAt),
    serverTime: iso(now),
    attempt: viewOfAttempt(order, session),
    ...moneyShownTo(order, session),
    description,
    items: itemsShown(session),
    receipt: receiptOf(session),
    refundedAmount: session.refunded > 0 ? fromMinor(session.refunded, currency) : undefined,
    type: session.type === 'save' ? 'save' : undefined,
    returnUrl,
  };
}

/** Differs whenever the view does, apart from its clock and methods. */
export function viewFingerprint(order: OrderRecord, session: SessionRecord): string {
  // Whoever looks at it is shown its replacement.
  if (followed(order, session) !== session) return '';
  const { status, refunded, description, returnUrl, expiresAt } = session;
  const attempt = currentAttempt(session);
  return JSON.stringify([
    [status, refunded, description, returnUrl, expiresAt, isBlocked(order, session)],
    moneyShownTo(order, session),
    attempt && [attempt.id, statusOf(attempt), attempt.expiresAt, attempt.action, attempt.failure],
    [attempt?.history.includes('held'), attempt?.buyerFee],
    session.cases && receiptOf(session),
    session.merchant,
  ]);
}
