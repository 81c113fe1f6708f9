import { minorOf, paymentsOf, type Booked } from './books.js';
import type { RefundRecord, SessionRecord } from './model.js';

/** `unexpected` is money that paid nothing, and `returned` is such money going back. */
export type MovementKind = 'payment' | 'refund' | 'reversal' | 'unexpected' | 'returned';

/** Money coming in or going out. The reports and the export are made of these. */
export interface Movement {
  /** Unique, and the same for good. */
  id: string;
  kind: MovementKind;
  at: number;
  /** In minor units, and negative when it leaves the shop. A refund that failed later comes back in. */
  amount: number;
  fee: number;
  of: Booked;
  refund?: RefundRecord;
}

function movementsOfPayment(of: Booked): Movement[] {
  const { attempt, payment, book, amount } = of;
  const { unexpected, paidAt, at, reversedAt, currency } = payment;
  const id = `${attempt.id}/${attempt.payments.indexOf(payment)}`;
  const fee = minorOf({ amount: payment.fee ?? '0', currency });
  const movements: Movement[] = [
    { id, kind: unexpected ? 'unexpected' : 'payment', at: paidAt ?? at, amount, fee, of },
  ];
  const leave = (
    name: string,
    kind: MovementKind,
    at: number,
    part: number,
    refundId?: string,
  ): void => {
    const refund = book.refunds.find((each) => each.id === refundId);
    const facts = { kind: unexpected ? 'returned' : kind, at, amount: -part, fee: 0 } as const;
    if (part !== 0) movements.push({ id: `${id}/${name}`, ...facts, of, refund });
  };
  book.changes?.forEach((change, serial) => {
    leave(String(serial).padStart(3, '0'), 'refund', change.at, change.amount, change.refundId);
  });
  if (reversedAt !== undefined) leave('reversal', 'reversal', reversedAt, amount - book.refunded);
  return movements;
}

export const movementsOf = (session: SessionRecord): Movement[] =>
  paymentsOf(session).flatMap(movementsOfPayment);
