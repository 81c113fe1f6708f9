import type { SandboxPayment } from '../../src/testing/sandbox/index.js';
import type { PayEvent } from '../../src/server/index.js';
import { REFUND } from './buyers.js';
import type { Kind, Order } from './plan.js';

/** What an order's money must end as, in alphabetical order. */
const VERDICTS: Partial<Record<Kind, string>> = {
  paysTwice: 'duplicate,paid',
  paysTooLittleFirst: 'amount_mismatch,paid',
  paysAfterCancel: 'after_cancel',
  paysAfterExpiry: 'late',
};
const RESOLUTIONS: Partial<Record<Kind, string[]>> = {
  hasStrayRefunded: ['refunded'],
  hasShortConfirmed: ['confirmed'],
  hasStaffAtOdds: ['refunded', 'confirmed', 'dismissed'],
};

export interface Books {
  orders: Order[];
  /** The provider's side. */
  payments: SandboxPayment[];
  /** The order that each paid reference was shown for. */
  paid: Map<string, string>;
  resolutions: Map<string, string>;
  /** The events that the shop took, once for each id. */
  events: PayEvent[];
}

function verdictOf(event: PayEvent) {
  if (event.type === 'payment.unexpected') return [{ ...event, verdict: event.reason as string }];
  if (event.type !== 'session.paid') return [];
  if (event.confirmed) return [{ ...event, verdict: 'confirmed', amount: event.confirmed.amount }];
  return [{ ...event, verdict: event.late ? 'late' : 'paid', amount: event.session.amount }];
}

/** Holds what the shop was told to what the provider took. Every list is empty when all is well. */
export function audit({ orders, payments, paid, resolutions, events }: Books) {
  const faults = { lost: [], countedTwice: [], madeUp: [], wrong: [] } as Record<string, string[]>;
  const told = events.flatMap(verdictOf);
  const taken = payments.filter(({ paidAmount }) => paidAmount !== undefined);

  for (const { reference, paidAmount } of taken) {
    // A confirmation tells of money that has been raised before.
    const about = told.filter(
      (each) => each.attempt.reference === reference && each.verdict !== 'confirmed',
    );
    if (about.length === 0) faults.lost.push(reference);
    else if (about.length > 1) faults.countedTwice.push(reference);
    else if (+about[0].amount !== paidAmount || about[0].session.orderId !== paid.get(reference)) {
      faults.wrong.push(`${reference} has another amount or order`);
    }
  }
  for (const { id, attempt } of told) if (!paid.has(attempt.reference)) faults.madeUp.push(id);

  for (const { orderId, kind, amount } of orders) {
    const resolution = resolutions.get(orderId);
    if (resolution && !RESOLUTIONS[kind]!.includes(resolution))
      faults.wrong.push(`${orderId} was ${resolution}`);
    const settled =
      resolution && `amount_mismatch${resolution === 'confirmed' ? ',confirmed' : ''}`;
    const own = told.filter(({ session }) => session.orderId === orderId);
    if (own.filter(({ type }) => type === 'session.paid').length > 1) {
      faults.countedTwice.push(orderId);
    }
    const verdicts = own.map(({ verdict }) => verdict).sort();
    if (verdicts.join() !== (settled ?? VERDICTS[kind] ?? 'paid')) {
      faults.wrong.push(`${orderId} (${kind}) ended as [${verdicts}]`);
    }
    const refunds = [
      taken
        .filter(({ reference }) => paid.get(reference) === orderId)
        .reduce((sum, { refundedAmount }) => sum + refundedAmount, 0),
      events
        .filter(({ session }) => session.orderId === orderId)
        .reduce((sum, event) => sum + (event.type === 'session.refunded' ? +event.amount : 0), 0),
    ];
    const ofOrder = kind === 'isRefunded' ? REFUND : 0;
    if (refunds.join() !== [resolution === 'refunded' ? amount - 1000 : ofOrder, ofOrder].join()) {
      faults.wrong.push(`${orderId} was refunded ${refunds[0]}, and the shop told ${refunds[1]}`);
    }
  }
  for (const { reference, status } of payments) {
    if (status === 'pending') faults.wrong.push(`${reference} can still be paid`);
  }
  return { faults, verdicts: told.map(({ verdict }) => verdict) };
}
