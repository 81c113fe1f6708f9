import { fromMinor } from '../../protocol/money.js';
import type { Channel, RefundOffer, StaffCase, StaffPayment } from '../../protocol/staff.js';
import { countedPayment, kept, type Booked } from './books.js';
import { attemptOf, openCasesOf, paymentOf } from './cases.js';
import type { AttemptRecord, CaseRecord, OrderRecord, SessionRecord } from './model.js';
import { unconfirmedAttempts } from './order-money.js';
import { iso, livemodeOf } from './present.js';
import { owed, whyOnlyOutside } from './refund-requests.js';
import { cashiersAttempt, currentAttempt } from './selectors.js';
import { isBeingRefunded, whyNotConfirmable } from './settling.js';

// Each field is picked by name. Staff get no token, no metadata and nothing to pay with.

function channelOf({ offer, provider, reference, accountNumber }: AttemptRecord): Channel {
  return { method: offer.id, provider, reference, accountNumber };
}

function refundOffer(paid: Booked, about?: CaseRecord): RefundOffer | undefined {
  const left = owed(paid, about);
  if (left === 0) return undefined;
  const onlyFull = paid.attempt.offer.refunds === 'full';
  const byProvider = !whyOnlyOutside(paid) && !(onlyFull && left < paid.amount);
  return { amount: fromMinor(left, paid.payment.currency), byProvider, onlyWhole: onlyFull };
}

function refundOfCase(about: CaseRecord, paid?: Booked): RefundOffer | undefined {
  if (!paid) return { amount: about.amount, byProvider: false, onlyWhole: true };
  const isOwed =
    about.type === 'refund_failed' || (about.type !== 'reversal' && paid.payment.unexpected);
  return isOwed ? refundOffer(paid, about) : undefined;
}

function reasonOf(
  session: SessionRecord,
  { type, reason }: CaseRecord,
  paid?: Booked,
): string | undefined {
  if (type !== 'unexpected' || !paid) return reason;
  if (!paid.payment.unexpected) return 'counted';
  if (paid.payment.afterReversal) return 'after_reversal';
  // The right amount for its own bill, which another has taken the place of.
  const isOutdated =
    reason === 'amount_mismatch'
      ? paid.amount === session.amount && paid.payment.currency === session.currency
      : reason === 'after_cancel' && session.replacedBy;
  return isOutdated ? 'replaced' : reason;
}

function presentCase(order: OrderRecord, session: SessionRecord, about: CaseRecord): StaffCase {
  const { id, type, currency } = about;
  const paid = paymentOf(session, about);
  const isPartlyBack = paid?.payment.unexpected && type !== 'reversal' && paid.book.refunded > 0;
  return {
    ...{ id, type, currency, ...channelOf(attemptOf(session, about)) },
    reason: reasonOf(session, about, paid),
    amount: isPartlyBack ? fromMinor(kept(paid), currency) : about.amount,
    at: iso(about.at),
    refund: refundOfCase(about, paid),
    isBeingRefunded: isBeingRefunded(session, about),
    isConfirmable: !whyNotConfirmable(order, session, about),
  };
}

export function presentForStaff(order: OrderRecord, session: SessionRecord): StaffPayment {
  const { id, status, currency, description, display, customer, refunded } = session;
  const attempt = currentAttempt(session);
  const paid = countedPayment(session);
  const isPaid = order.sessions.some(({ paidBy }) => paidBy);
  return {
    ...{ id, orderId: order.orderId, status, currency, description, display },
    ...(attempt && channelOf(attempt)),
    livemode: livemodeOf(session),
    amount: fromMinor(session.amount, currency),
    createdAt: iso(session.createdAt),
    paidAt: paid && iso(paid.payment.paidAt ?? paid.payment.at),
    paidAmount: paid && fromMinor(paid.amount, currency),
    refundedAmount: refunded > 0 ? fromMinor(refunded, currency) : undefined,
    payerApp: paid?.payment.payerApp,
    fee: paid?.payment.fee,
    customer: customer && { name: customer.name, email: customer.email, phone: customer.phone },
    isReplaced: !!session.replacedBy,
    isPaidElsewhere: isPaid && !paid,
    isBeingChecked: !isPaid && unconfirmedAttempts(order).length > 0,
    isConfirmable: !isPaid && cashiersAttempt(session)?.payments.length === 0,
    refund: paid && status === 'paid' ? refundOffer(paid) : undefined,
    cases: openCasesOf(session).map((each) => presentCase(order, session, each)),
  };
}
