import { createHash, randomUUID } from 'node:crypto';
import type { PaymentChange, SandboxWebhook } from '../core/types.js';
import { wayOf } from './account.js';
import {
  DAY_MS,
  localTime,
  MERCHANT_ID,
  SERVER_KEY,
  type Context,
  type Payment,
  type Refund,
} from './model.js';

export const grossAmount = (payment: Payment): number =>
  (payment.paidAmount ?? payment.amount) + (payment.extra.fee ?? 0);

export const isByIdOnly = ({ extra }: Payment): boolean =>
  extra.way !== undefined && wayOf(extra.way).byIdOnly === true;

const bank = (channel_response_code: string, channel_response_message: string): object => ({
  channel_response_code,
  channel_response_message,
});

type Decline = NonNullable<Payment['decline']>;

/** What a denied card payment says, for each cause that banks tell apart. */
const CARD_DENIALS: Partial<Record<Decline, object>> = {
  declined: bank('05', 'Do not honour'),
  insufficient_funds: bank('51', 'Insufficient funds'),
  limit_exceeded: bank('61', 'Exceeds withdrawal amount limit'),
  account_blocked: bank('46', 'Closed account'),
  invalid_card: bank('54', 'Expired card'),
  authentication_failed: { status_message: 'Card is not authenticated.', eci: '07' },
};

export const CARD_DECLINES = Object.keys(CARD_DENIALS) as Decline[];

export function transactionStatus(payment: Payment, now: number): string {
  const isCard = payment.method === 'credit_card';
  if (payment.extra.picked?.denied) return 'deny';
  switch (payment.status) {
    case 'paid':
    case 'refunded':
      if (payment.refundedAmount >= grossAmount(payment)) return 'refund';
      if (payment.refundedAmount > 0) return 'partial_refund';
      return isCard && now < (payment.paidAt ?? now) + DAY_MS ? 'capture' : 'settlement';
    case 'authorized':
      return 'authorize';
    case 'reversed':
      return isCard ? 'chargeback' : 'deny';
    case 'failed':
      return 'deny';
    case 'expired':
      return 'expire';
    case 'canceled':
      return 'cancel';
    default:
      return payment.extra.challenged ? 'capture' : 'pending';
  }
}

/** A payment's refunds, with any made through the sandbox's controls brought in. */
export function listRefunds(payment: Payment, now: number): Refund[] {
  const { refunds } = payment.extra;
  const unlisted = refunds.reduce((left, { amount }) => left - amount, payment.refundedAmount);
  if (unlisted > 0) refunds.push({ key: randomUUID(), amount: unlisted, at: now });
  return refunds;
}

function refundFields(payment: Payment, now: number, confirmed: boolean): object {
  if (payment.refundedAmount === 0) return {};
  const refunds = listRefunds(payment, now);
  return {
    refund_amount: payment.refundedAmount.toFixed(2),
    refunds: refunds.map((refund, index) => ({
      refund_chargeback_id: index + 1,
      refund_amount: refund.amount.toFixed(2),
      created_at: localTime(refund.at),
      reason: refund.reason ?? '',
      refund_key: refund.key,
      refund_method: 'online',
      bank_confirmed_at: confirmed || refund !== refunds.at(-1) ? localTime(refund.at) : undefined,
    })),
  };
}

function feeFields(payment: Payment): object {
  const { fee } = payment.extra;
  if (!fee) return {};
  const gross_amount_info = {
    original_amount: String(grossAmount(payment) - fee),
    gross_amount: String(grossAmount(payment)),
    customer_imposed_payment_fee: String(fee),
  };
  return { metadata: { extra_info: { gross_amount_info } } };
}

type Audience = 'api' | 'notification' | 'early_notification';

function statusCode(status: string, challenged: boolean, audience: Audience): string {
  if (status === 'pending' || challenged) return '201';
  if (audience === 'api' && status === 'expire') return '407';
  if (audience === 'api' && status === 'cancel') return '200';
  return ['deny', 'cancel', 'expire'].includes(status) ? '202' : '200';
}

/** A payment as the Core API describes it. */
export function describe(
  payment: Payment,
  now: number,
  audience: Audience = 'api',
): Record<string, unknown> {
  const status = transactionStatus(payment, now);
  const challenged = payment.status === 'pending' && payment.extra.challenged === true;
  const gross = grossAmount(payment).toFixed(2);
  const id = payment.extra.picked?.id ?? payment.id;
  const orderId = audience === 'api' && isByIdOnly(payment) ? id : payment.reference;
  // Midtrans's sample of a pending DANA payment has the code of a success, and capitals.
  const shouts = audience === 'api' && payment.method === 'dana' && status === 'pending';
  const code = shouts ? '200' : statusCode(status, challenged, audience);
  const cardDenied = status === 'deny' && payment.method === 'credit_card';
  return {
    status_code: code,
    status_message:
      audience === 'api' ? 'Success, transaction is found' : 'midtrans payment notification',
    transaction_id: id,
    order_id: orderId,
    merchant_id: MERCHANT_ID,
    gross_amount: gross,
    currency: 'IDR',
    payment_type: payment.method,
    transaction_time: localTime(payment.extra.picked?.at ?? payment.createdAt),
    transaction_status: shouts ? 'PENDING' : status,
    fraud_status: challenged ? 'challenge' : 'accept',
    expiry_time: payment.expiresAt && localTime(payment.expiresAt),
    settlement_time: status === 'settlement' ? localTime(payment.paidAt ?? now) : undefined,
    issuer: payment.method === 'qris' && status === 'settlement' ? 'gopay' : undefined,
    signature_key: createHash('sha512')
      .update(`${orderId}${code}${gross}${SERVER_KEY}`)
      .digest('hex'),
    ...payment.extra.fields,
    ...(cardDenied && CARD_DENIALS[payment.decline ?? 'declined']),
    ...feeFields(payment),
    ...refundFields(payment, now, audience !== 'early_notification'),
  };
}

export function notifications(
  context: Context,
  payment: Payment,
  change: PaymentChange,
): SandboxWebhook[] {
  if (change === 'viewed') return [];
  const urls = [context.webhookUrl(payment) ?? [], payment.extra.moreWebhookUrls ?? []].flat();
  // A refund is announced once more when the bank has confirmed it.
  const audiences: Audience[] =
    change === 'refunded' ? ['early_notification', 'notification'] : ['notification'];
  return audiences.flatMap((audience) => {
    const body = JSON.stringify(describe(payment, context.now(), audience));
    return urls.map((url) => ({ url, headers: { 'content-type': 'application/json' }, body }));
  });
}

/** The Core API reports most failures inside HTTP 200. */
export function failure(code: number, message: string, details?: string[]): Response {
  return Response.json(
    {
      status_code: String(code),
      status_message: message,
      id: randomUUID(),
      validation_messages: details,
    },
    { status: code === 401 ? 401 : 200 },
  );
}

export const invalid = (details: string[]): Response =>
  failure(400, 'One or more parameters in the payload is invalid.', details);
