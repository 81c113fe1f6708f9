import { createHash, createHmac, randomBytes } from 'node:crypto';
import type { PaymentChange, SandboxWebhook } from '../core/types.js';
import {
  KEYS,
  linkJson,
  localTime,
  money,
  spokenTime,
  tryId,
  type Context,
  type Payment,
} from './records.js';

type Event = { event: string; data: object };

/** As PHP would write these bodies, none of which has a long list or an empty object. */
function sortedJson(body: object): string {
  const keys = new Set<string>();
  JSON.stringify(body, (key, value: unknown) => (keys.add(key), value));
  return JSON.stringify(body, [...keys].sort()).replace(
    /[\u2028\u2029]/g,
    (separator) => `\\u${separator.charCodeAt(0).toString(16)}`,
  );
}

function sign(url: string, event: Event, now: number): SandboxWebhook {
  const body = { status: 200, success: true, timestamp: spokenTime(now), ...event };
  const token = randomBytes(16).toString('hex');
  const seconds = Math.floor(now / 1000);
  const endpoint = url.slice(new URL(url).origin.length);
  const hash = createHash('sha256').update(sortedJson(body)).digest('hex');
  const signature = createHmac('sha512', KEYS.clientSecret)
    .update(`POST:${endpoint}:${token}:${hash}:${seconds}`)
    .digest('hex');
  const headers = {
    'content-type': 'application/json',
    authorization: `Bearer ${token}`,
    'x-partner-id': KEYS.apiKey,
    'x-timestamp': String(seconds),
    'x-signature': signature,
  };
  return { url, headers, body: JSON.stringify(body).replaceAll('/', '\\/') };
}

function paidEvent(payment: Payment, link: object): Event {
  const { method: type, reference, code, paidAmount = 0, paidAt = 0 } = payment;
  const event = (name: string, own: object, method: string, info: object): Event => ({
    event: `${name}-transaction`,
    data: {
      transaction: {
        reff_no: tryId(payment),
        type,
        status: 'paid',
        amount: money(paidAmount),
        tip: null,
        processed_timestamp: spokenTime(paidAt),
        ...own,
      },
      payment: { method, additional_info: info },
    },
  });
  if (type === 'pl') {
    const amount = { value: paidAmount, currency: 'IDR' };
    return event('payment-link', { amount }, 'payment_link', { payment_link: link });
  }
  if (type === 'va') {
    const own = { reff_no: reference, transaction_id: tryId(payment), amount_type: 'closed' };
    const fees = { name: 'VA Fee', amount: 2000, currency: 'IDR' };
    const bank = { short_name: payment.extra.label };
    return event('va', own, 'va', { va_number: code, bank, fees });
  }
  const ids = { id: payment.extra.serial, merchant_reff_no: reference };
  const own = { ...ids, total_amount: money(paidAmount) };
  return event('qris-acquirer', own, 'qris', { qr_string: code });
}

function inquiry(payment: Payment, link: object, status: 'pending' | 'expired'): Event {
  const amount = { value: payment.amount, currency: 'IDR' };
  return {
    event: status === 'pending' ? 'payment_link.inquiry' : 'payment_link.inquiry.expired',
    data: {
      payment_link_history: { id: payment.extra.serial, reff_no: tryId(payment), status, amount },
      payment_link: { ...link, total_amount: amount },
    },
  };
}

const BATCHES = {
  product_expiration: { pl: 'payment_links', va: 'virtual_accounts', qris: 'qris_transactions' },
  transaction_expiration: {
    pl: 'payment_link_histories',
    va: 'virtual_account_transactions',
    qris: 'qris_histories',
  },
};

function batch(event: keyof typeof BATCHES, payment: Payment, own: object): Event {
  const row = {
    id: payment.extra.serial,
    reff_no: tryId(payment),
    status: 'expired',
    expired_at: localTime(payment.expiresAt),
    ...own,
  };
  const lists = Object.entries(BATCHES[event]).map(
    ([kind, list]) => [list, kind === payment.method ? [row] : []] as const,
  );
  const counts = Object.fromEntries(lists.map(([list, rows]) => [`${list}_count`, rows.length]));
  const root = {
    merchant: { id: 1, name: 'Toko Sandbox' },
    summary: { total_expired: 1, ...counts },
  };
  return { ...root, event, data: Object.fromEntries(lists) };
}

/** Only a whole transaction is refunded, and the amount given is what was left after fees. */
function settlement(payment: Payment, event: 'refunded' | 'refund_cancelled'): Event {
  const refund = {
    transaction_id: payment.extra.serial,
    transaction_reff: tryId(payment),
    net_amount: money((payment.paidAmount ?? 0) * 0.99),
    is_refunded: event === 'refunded',
    is_refund_cancelled: event === 'refund_cancelled',
  };
  return { event: `settlement.${event}`, data: { settlement: { id: 1 }, refund } };
}

function events(payment: Payment, change: PaymentChange, link: object): Event[] {
  const { method, reference, code, extra } = payment;
  if (change === 'paid') return [paidEvent(payment, link)];
  if (payment.status === 'refunded') return [settlement(payment, 'refunded')];
  if (change === 'viewed' && method === 'pl') return [inquiry(payment, link, 'pending')];
  if (change === 'expired') {
    const own = { pl: { reff_no: reference }, va: { virtual_account_number: code } }[method];
    return [batch('product_expiration', payment, own ?? { nmid: 'ID0000000000000' })];
  }
  if (change !== 'failed') return [];
  const parent = { pl: 'payment_link_id', va: 'virtual_account_id' }[method];
  const ended = batch('transaction_expiration', payment, {
    [parent ?? 'qris_transaction_id']: extra.serial,
  });
  return method === 'pl' ? [inquiry(payment, link, 'expired'), ended] : [ended];
}

function signAll(context: Context, made: Event[]): SandboxWebhook[] {
  const url = context.webhookUrl();
  return url ? made.map((event) => sign(url, event, context.now())) : [];
}

export function cancelRefund(context: Context, payment: Payment): SandboxWebhook[] {
  context.refund(payment, -payment.refundedAmount);
  return signAll(context, [settlement(payment, 'refund_cancelled')]);
}

export function singapayWebhooks(
  context: Context,
  payment: Payment,
  change: PaymentChange,
): SandboxWebhook[] {
  // Only the buyer's try ends: the product can still be paid.
  if (change === 'failed') payment.status = 'pending';
  if (change === 'failed' && payment.method === 'va') payment.extra.transfer = 'failed';
  if (change === 'expired')
    payment.extra.endedEarly = context.now() < (payment.expiresAt ?? Infinity);
  const link = linkJson(payment, context.hostedUrl(payment));
  return signAll(context, events(payment, change, link));
}
