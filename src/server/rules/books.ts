import { currencyDecimals, fromMinor, minorOrNothing } from '../../protocol/money.js';
import type { BuyerFeeView } from '../../protocol/view.js';
import type {
  AttemptRecord,
  LocatedPayment,
  OrderRecord,
  PaymentRecord,
  RefundBook,
  RefundRecord,
  SessionRecord,
} from './model.js';

// Each payment has a book of what has gone back of it, whether it paid the order or nothing.

/** A payment, with its book and its amount in minor units. */
export interface Booked extends LocatedPayment {
  book: RefundBook;
  amount: number;
}

export const emptyBook = (): RefundBook => ({ refunded: 0, refundedElsewhere: 0, refunds: [] });

/** A provider's amount that the currency cannot have is rounded. */
export function minorOf({ amount, currency }: Pick<PaymentRecord, 'amount' | 'currency'>): number {
  return Math.round(Number(amount) * 10 ** currencyDecimals(currency)) || 0;
}

export function booked(
  session: SessionRecord,
  attempt: AttemptRecord,
  payment: PaymentRecord,
): Booked {
  return { session, attempt, payment, book: payment.book ?? session, amount: minorOf(payment) };
}

export const paymentsOf = (session: SessionRecord): Booked[] =>
  session.attempts.flatMap((attempt) =>
    attempt.payments.map((payment) => booked(session, attempt, payment)),
  );

/** The payment that paid the session. */
export function countedPayment(session: SessionRecord): Booked | undefined {
  return session.paidBy
    ? paymentsOf(session).find(({ payment }) => !payment.unexpected)
    : undefined;
}

/** What the shop still has of the payment. */
export const kept = ({ payment, book, amount }: Booked): number =>
  payment.reversedAt === undefined ? amount - book.refunded : 0;

export function refundsOf(session: SessionRecord): RefundRecord[] {
  return paymentsOf(session).flatMap(({ book }) => book.refunds);
}

export function refundIn(order: OrderRecord, id: string): Booked & { refund: RefundRecord } {
  for (const paid of order.sessions.flatMap(paymentsOf)) {
    const refund = paid.book.refunds.find((each) => each.id === id);
    if (refund) return { ...paid, refund };
  }
  throw new Error(`The order has no refund ${id}.`);
}

export function sumOf(refunds: RefundRecord[], ...statuses: RefundRecord['status'][]): number {
  return refunds
    .filter((refund) => statuses.includes(refund.status))
    .reduce((sum, refund) => sum + refund.amount, 0);
}

/** Pending refunds count, so that two which race cannot both take the same money. */
export function refundable(paid: Booked): number {
  const { book, amount } = paid;
  const promised = book.refundedElsewhere + sumOf(book.refunds, 'succeeded', 'pending');
  return Math.max(0, Math.min(kept(paid), amount - promised));
}

/** The attempt's fee for the buyer on top of `minor`, if it has one. */
export function buyerFeeOf(
  { buyerFee }: AttemptRecord,
  minor: number,
  currency: string,
): BuyerFeeView | undefined {
  const fee = buyerFee && minorOrNothing(buyerFee, currency);
  return fee
    ? { amount: fromMinor(fee, currency), total: fromMinor(minor + fee, currency) }
    : undefined;
}
