import { randomBytes } from 'node:crypto';
import type { PaymentChange } from '../core/types.js';
import {
  iso,
  latestPayment,
  newId,
  type Account,
  type Json,
  type Payment,
  type Row,
} from './account.js';
import { FAILURE_CODES } from './channels.js';
import { moveDispute } from './disputes.js';
import { paymentObject, requestObject, sessionObject, tokenObject } from './objects.js';

export type XenditEvent = [name: string, data: Json];

const HOLD_MS = 7 * 86_400_000;

function childReference(row: Row): string {
  if (row.extra.kind === 'request') return row.reference;
  return `${row.reference}_${randomBytes(8).toString('base64url').slice(0, 10)}`;
}

function addPayment(account: Account, row: Row, status: Payment['status']): Payment {
  const requestId = row.extra.kind === 'request' ? row.id : newId('pr');
  const payment = { id: newId('py'), requestId, reference: childReference(row), status, row };
  account.payments.set(payment.id, payment);
  row.extra.paymentIds.push(payment.id);
  return payment;
}

function addToken(account: Account, row: Row, reference: string): XenditEvent[] {
  const { type, session_type: sessionType, allow_save_payment_method: saving } = row.extra.input;
  if (type !== 'PAY_AND_SAVE' && sessionType !== 'SAVE' && saving !== 'FORCED') return [];
  const token = { id: newId('pt'), reference, status: 'ACTIVE' as const, row };
  account.tokens.set(token.id, token);
  row.extra.tokenId = token.id;
  return [['payment_token.activation', tokenObject(account, token)]];
}

function completion(account: Account, row: Row): XenditEvent[] {
  const completes = row.extra.kind === 'session' && !row.extra.endedAs;
  return completes ? [['payment_session.completed', sessionObject(account, row)]] : [];
}

function approved(account: Account, row: Row, hold: Payment | undefined): XenditEvent[] {
  const paid = row.status === 'paid';
  if (row.extra.kind === 'session') row.method = row.paidVia ?? row.method;
  const payment = hold ?? addPayment(account, row, 'AUTHORIZED');
  if (paid) Object.assign(payment, { status: 'SUCCEEDED', captured: row.paidAmount });
  else row.expiresAt = account.context.now() + HOLD_MS;
  const rest = hold
    ? []
    : [...addToken(account, row, payment.reference), ...completion(account, row)];
  return [
    [paid ? 'payment.capture' : 'payment.authorization', paymentObject(account, payment)],
    ...rest,
  ];
}

function failed(account: Account, row: Row): XenditEvent[] {
  row.extra.failureCode ??=
    FAILURE_CODES[row.decline ?? 'declined'] ?? 'FAILURE_DETAILS_UNAVAILABLE';
  // A failed try leaves a session open for the next one.
  if (row.extra.kind === 'session') row.status = 'pending';
  else row.extra.endedAs = 'FAILED';
  if (row.approvesTo === 'saved') return [];
  return [['payment.failure', paymentObject(account, addPayment(account, row, 'FAILED'))]];
}

function ended(account: Account, row: Row, hold: Payment | undefined): XenditEvent[] {
  const expired = row.status === 'expired';
  if (hold) hold.status = expired ? 'EXPIRED' : 'CANCELED';
  else row.extra.endedAs = expired ? 'EXPIRED' : 'CANCELED';
  if (!expired) return [];
  if (hold) return [['payment.expiry', paymentObject(account, hold)]];
  return row.extra.kind === 'session'
    ? [['payment_session.expired', sessionObject(account, row)]]
    : [['payment_request.expiry', requestObject(account, row)]];
}

export function addRefund(account: Account, row: Row, fields: Json): Json {
  const payment = latestPayment(account, row);
  const refund = {
    id: newId('rfd'),
    payment_request_id: payment?.requestId,
    payment_id: payment?.id,
    currency: row.currency,
    channel_code: row.method,
    status: 'SUCCEEDED',
    failure_code: null,
    created: iso(account.context.now()),
    ...fields,
  };
  row.extra.refunds.push(refund);
  if (refund.status === 'SUCCEEDED') row.extra.unannounced.push(refund);
  return refund;
}

export function refundTotal(row: Row, status: string): number {
  const refunds = row.extra.refunds.filter((refund) => refund.status === status);
  return refunds.reduce((sum, refund) => sum + Number(refund.amount), 0);
}

/** As in Xendit's samples, it names the payment and not the payment request. */
function refundEvent({ payment_request_id, ...refund }: Json): XenditEvent {
  return [refund.status === 'FAILED' ? 'refund.failed' : 'refund.succeeded', refund];
}

function refunded(account: Account, row: Row): XenditEvent[] {
  const inDashboard = Number((row.refundedAmount - refundTotal(row, 'SUCCEEDED')).toFixed(2));
  if (inDashboard > 0) addRefund(account, row, { amount: inDashboard, reason: 'OTHERS' });
  return row.extra.unannounced.splice(0).map(refundEvent);
}

export function endRefund(
  { context }: Account,
  row: Row,
  result: 'succeeded' | 'failed',
): XenditEvent[] {
  const newest = row.extra.refunds.at(-1);
  if (!newest || newest.status === 'FAILED' || newest.status === result.toUpperCase()) {
    throw new Error(`The payment has no refund that could turn ${result}.`);
  }
  const booked = newest.status === 'SUCCEEDED';
  newest.status = result.toUpperCase();
  if (result === 'failed') newest.failure_code = 'ACCOUNT_ACCESS_BLOCKED';
  if (result === 'succeeded') context.refund(row, Number(newest.amount));
  else if (booked) context.refund(row, -Number(newest.amount));
  return [refundEvent(newest)];
}

/** Brings Xendit's own objects in line with a change in the ledger, and gives its events. */
export function applyChange(account: Account, row: Row, change: PaymentChange): XenditEvent[] {
  const latest = latestPayment(account, row);
  const hold = latest?.status === 'AUTHORIZED' ? latest : undefined;
  const token = account.tokens.get(row.extra.tokenId ?? '');
  switch (change) {
    case 'paid':
    case 'authorized':
      return approved(account, row, hold);
    case 'saved':
      if (token?.status === 'EXPIRED')
        return [['payment_token.expiry', tokenObject(account, token)]];
      return [...addToken(account, row, childReference(row)), ...completion(account, row)];
    case 'failed':
      return failed(account, row);
    case 'expired':
    case 'canceled':
      return ended(account, row, hold);
    case 'refunded':
      return refunded(account, row);
    case 'reversed':
      return moveDispute(account, row, 'LOST');
    default:
      return [];
  }
}
