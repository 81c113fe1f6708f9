import type { Signature } from '../../protocol/cases.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import { isInDoubt, isLive } from './attempt-states.js';
import { endAttempt, winAttempt } from './attempts.js';
import { booked, emptyBook, kept, type Booked } from './books.js';
import { attemptOf, caseIn, isAboutUnconfirmed, openCasesOf, paymentOf } from './cases.js';
import type { CaseRecord, Draft, OrderRecord, PaymentRecord, SessionRecord } from './model.js';
import { payOrder, receiveMoney, whyUnexpected } from './payments.js';
import { announceRefund } from './refunds.js';
import { cashiersAttempt } from './selectors.js';

// What a person does about money: vouch for it, or put its case aside.

const notConfirmable = (message: string): PayError => new PayError('not_confirmable', message, 409);

export function refuseIfClosed({ resolution }: CaseRecord): void {
  if (!resolution) return;
  const by = resolution.by ? ` by ${JSON.stringify(resolution.by)}` : '';
  const message = `This case is closed: it was ${resolution.type}${by}. Read the session again.`;
  throw new PayError('case_closed', message, 409);
}

export function isBeingRefunded(session: SessionRecord, about: CaseRecord): boolean {
  const refunds = paymentOf(session, about)?.book.refunds ?? [];
  return refunds.some(({ caseId, status }) => caseId === about.id && status === 'pending');
}

/** Books money that a person has seen and the provider has not shown, as paying nothing. */
export function bookUnproven(draft: Draft, session: SessionRecord, about: CaseRecord): Booked {
  const { amount, currency, claim, claimedAt } = about;
  const attempt = attemptOf(session, about);
  const payment: PaymentRecord = {
    id: claim?.paymentId,
    amount,
    currency,
    at: draft.now,
    paidAt: claimedAt,
    unexpected: whyUnexpected(draft.order, session, about) ?? 'after_cancel',
    book: emptyBook(),
    unproven: true,
  };
  about.payment = attempt.payments.push(payment) - 1;
  if (session.paidBy !== attempt.reference) winAttempt(draft, attempt, 'pay');
  return booked(session, attempt, payment);
}

/** Why a case's money cannot pay the order. Nothing if it can. */
export function whyNotConfirmable(
  order: OrderRecord,
  session: SessionRecord,
  about: CaseRecord,
): string | undefined {
  if (order.sessions.some(({ paidBy }) => paidBy)) {
    return 'This order has been paid, and cannot be paid twice. Refund or dismiss the case.';
  }
  if (session.type === 'save' || about.currency !== session.currency) {
    return 'This money is not of the kind that the order asks for. Refund or dismiss the case.';
  }
  if (isBeingRefunded(session, about)) return 'This money is being refunded.';
  const paid = paymentOf(session, about);
  return paid && kept(paid) === 0 ? 'None of this money is left.' : undefined;
}

/** What went back of the payment before it counted becomes a refund of the order. */
function takeOverBook(
  draft: Draft,
  session: SessionRecord,
  { refunded, ...book }: Booked['book'],
): void {
  Object.assign(session, book, { refunded });
  if (refunded > 0) announceRefund(draft, session, refunded);
}

export function confirmCase(
  draft: Draft,
  session: SessionRecord,
  id: string,
  signed: Signature,
): void {
  const about = caseIn(session, id);
  if (about.resolution?.type === 'confirmed') return;
  refuseIfClosed(about);
  const why = whyNotConfirmable(draft.order, session, about);
  if (why) throw notConfirmable(why);

  const { attempt, payment, book } =
    paymentOf(session, about) ?? bookUnproven(draft, session, about);
  delete payment.unexpected;
  delete payment.book;
  payment.confirmed = { ...signed, at: draft.now };
  about.resolution = { type: 'confirmed', ...payment.confirmed };
  const late = (payment.paidAt ?? payment.at) >= (session.expiredAt ?? session.expiresAt);
  payOrder(draft, { session, attempt }, late);
  takeOverBook(draft, session, book);
}

/** The cashier saw the money arrive for such a code. */
export function confirmByCashier(draft: Draft, session: SessionRecord, signed: Signature): void {
  const attempt = cashiersAttempt(session);
  if (!attempt) {
    const ids = openCasesOf(session).map(({ id }) => id);
    const fix = ids[0]
      ? `To confirm a case's money, pass its caseId: ${ids.join(', ')}.`
      : 'Others are paid by their provider.';
    throw notConfirmable(`Only a session that has shown a static QRIS can be confirmed. ${fix}`);
  }
  const { currency } = session;
  const confirmed = { ...signed, at: draft.now };
  receiveMoney(
    draft,
    { session, attempt },
    { amount: fromMinor(session.amount, currency), currency, confirmed },
  );
}

export function dismissCase(
  draft: Draft,
  session: SessionRecord,
  id: string,
  signed: Signature,
): void {
  const about = caseIn(session, id);
  if (about.resolution?.type === 'dismissed') return;
  refuseIfClosed(about);
  if (isBeingRefunded(session, about)) {
    const message = 'This money is being refunded. The case closes when the refund is through.';
    throw new PayError('case_closed', message, 409);
  }
  about.resolution = { type: 'dismissed', at: draft.now, ...signed };
  // The buyer may pay another way now, which a charge that still counts as running would bar.
  const attempt = attemptOf(session, about);
  if (isAboutUnconfirmed(about) && isLive(attempt) && isInDoubt(attempt)) {
    endAttempt(draft, attempt, 'canceled');
  }
}
