import type { AttemptRequest, Outcome } from '../../contract/provider.js';
import { endOf, refundsOf } from './channels.js';
import { pathTo, type Client } from './client.js';
import { readFailure } from './errors.js';
import {
  amountTaken,
  capturedAt,
  paymentShape,
  readStatus,
  stablePaymentId,
  unknownStatus,
  type Payment,
  type PaymentRequest,
  type Session,
} from './objects.js';
import { findPaymentRequest, nextAction } from './payment-requests.js';
import { sessionAction } from './sessions.js';

export const PAYMENTS = '/v3/payments';

const NEEDS_BUYER =
  'The charge waits for a buyer who is not there. For cards, request Optional 3DS in Xendit’s dashboard.';

/** An outcome, and the token that came with it, which has yet to be checked. */
export interface Finding extends Outcome {
  tokenId?: string | null;
}

type Asked = Pick<
  AttemptRequest,
  'method' | 'currency' | 'type' | 'saved' | 'offSession' | 'createdAt' | 'expiresAt'
>;

export function hasMoney({ status }: Outcome): boolean {
  return status === 'paid' || status === 'authorized';
}

export function processing(providerId: string): Outcome {
  return { status: 'pending', providerId, action: { type: 'wait', reason: 'processing' } };
}

export function fromPayment(payment: Payment | (PaymentRequest & Partial<Payment>)): Finding {
  const { currency, payment_id: paymentId, payment_request_id: paymentRequestId } = payment;
  const status = readStatus(payment.status);
  const finding: Finding = {
    status,
    aliases: [paymentRequestId],
    tokenId: payment.payment_token_id,
  };
  if (status === 'unknown') return { ...finding, detail: unknownStatus(payment.status) };
  if (status === 'failed') {
    return { ...finding, ...readFailure(payment.failure_code ?? '', payment.channel_code) };
  }
  if (!hasMoney(finding)) return finding;
  return {
    ...finding,
    // A refund's webhook may name the payment alone.
    aliases: paymentId ? [paymentRequestId, paymentId] : [paymentRequestId],
    amount: amountTaken(payment.request_amount, payment.captures, currency),
    currency,
    paymentId: stablePaymentId(payment),
    paidAt: capturedAt(payment.captures),
    payerApp: payment.payment_details?.issuer_name ?? undefined,
    refunds: refundsOf(payment),
    data: { paymentRequestId, ...(paymentId && { paymentId }) },
  };
}

export function findPayment(client: Client, id: string): Promise<Payment | undefined> {
  return client.find(pathTo(PAYMENTS, id), paymentShape);
}

export async function fromPaymentRequest(
  client: Client,
  asked: Asked,
  request: PaymentRequest,
): Promise<Finding> {
  const own: Finding = { ...fromPayment(request), providerId: request.payment_request_id };
  // Only the payment tells what was captured, and a request that is reusable or has ended does
  // not change when money comes.
  const payment =
    request.latest_payment_id && (await findPayment(client, request.latest_payment_id));
  if (payment) {
    const latest = fromPayment(payment);
    // A request stays authorized, whatever becomes of its hold.
    if (hasMoney(latest) || own.status === 'authorized') {
      return { ...latest, providerId: own.providerId, tokenId: latest.tokenId ?? own.tokenId };
    }
  }
  if (own.status !== 'pending') return own;
  const expiresAt = asked.saved ? undefined : endOf(asked);
  const action = nextAction(request, asked);
  const detail = asked.offSession && action.type === 'redirect' ? NEEDS_BUYER : undefined;
  return { ...own, action, expiresAt, detail };
}

async function completedPayment(client: Client, asked: Asked, session: Session): Promise<Finding> {
  const payment = session.payment_id && (await findPayment(client, session.payment_id));
  if (payment) return fromPayment(payment);
  const request =
    session.payment_request_id && (await findPaymentRequest(client, session.payment_request_id));
  if (request) return fromPaymentRequest(client, asked, request);
  return {
    status: 'unknown',
    detail: 'Xendit’s session is completed, but its payment is not found.',
  };
}

export async function fromSession(
  client: Client,
  asked: Asked,
  session: Session,
  scriptUrl?: string,
): Promise<Finding> {
  const { payment_session_id: providerId, payment_token_id: tokenId } = session;
  if (session.status === 'COMPLETED') {
    // It counts as saved only once its token is seen to be active.
    if (asked.type === 'save') return { ...processing(providerId), tokenId };
    const paid = await completedPayment(client, asked, session);
    return { ...paid, providerId, tokenId: tokenId ?? paid.tokenId };
  }
  const status = readStatus(session.status);
  if (status === 'unknown') return { status, providerId, detail: unknownStatus(session.status) };
  if (status !== 'pending') return { status, providerId };
  const expiresAt = Date.parse(session.expires_at ?? '') || undefined;
  return { status, providerId, expiresAt, action: sessionAction(session, scriptUrl) };
}
