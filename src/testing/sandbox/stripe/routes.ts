import type * as z from 'zod';
import type { Route } from '../core/types.js';
import { refuse, type Gateway } from './gateway.js';
import {
  dispute,
  isPaid,
  newId,
  refund,
  refundedUnits,
  seconds,
  session,
  totalUnits,
  type Context,
  type Payment,
  type Refund,
} from './objects.js';
import { refundParams, sessionParams, unitsPerWhole } from './params.js';

const DAY_SECONDS = 86_400;

const missing = (): Response => refuse(404, 'No such object.', { code: 'resource_missing' });

function createSession(
  context: Context,
  params: z.infer<typeof sessionParams>,
  isManaged: boolean,
): Response {
  const now = seconds(context.now());
  const { expires_at = now + DAY_SECONDS, line_items: lines } = params;
  if (expires_at < now + 1800 || expires_at > now + DAY_SECONDS) {
    return refuse(400, 'The expiry must be 30 minutes to 24 hours away.', { param: 'expires_at' });
  }
  const [currency, other] = new Set(lines.map((line) => line.price_data.currency.toUpperCase()));
  if (!currency || other) return refuse(400, 'Use one currency.', { param: 'line_items' });
  const total = lines.reduce((sum, line) => sum + line.price_data.unit_amount * line.quantity, 0);
  const factor = unitsPerWhole(currency);
  if (total === 0 || (factor === 1000 && total % 10 !== 0)) {
    return refuse(400, 'Invalid amount.', { param: 'line_items' });
  }
  if (params.managed_payments?.enabled ?? isManaged) {
    return refuse(400, 'Managed Payments needs a tax code on each product.', {
      param: 'line_items',
    });
  }
  const id = newId('cs_test');
  const payment = context.add({
    id,
    reference: params.client_reference_id ?? id,
    method: 'checkout',
    amount: total / factor,
    currency,
    expiresAt: expires_at * 1000,
    returnUrl: params.success_url,
    extra: {
      intentId: newId('pi'),
      factor,
      clientReference: params.client_reference_id,
      cancelUrl: params.cancel_url,
      metadata: params.metadata,
      intentMetadata: params.payment_intent_data?.metadata ?? {},
      refunds: [],
      announced: 0,
    },
  });
  return Response.json(session(context, payment));
}

export function stripeRoutes(context: Context, gateway: Gateway): Route[] {
  const byIntent = (id: string | null): Payment | undefined =>
    context.all().find(({ extra }) => extra.intentId === id);

  const onSession = (handle: (payment: Payment, query: URLSearchParams) => Response): Route[2] =>
    gateway.guarded(({ params: [id = ''], query }) => {
      const payment = context.find(id);
      return payment?.id === id ? handle(payment, query) : missing();
    });

  const list = (items: (payment: Payment) => object[]): Route[2] =>
    gateway.guarded(({ query }) => {
      const payment = byIntent(query.get('payment_intent'));
      return Response.json({
        object: 'list',
        data: payment ? items(payment) : [],
        has_more: false,
      });
    });

  function retrieve(payment: Payment, query: URLSearchParams): Response {
    const expand = [...query]
      .filter(([name]) => name.startsWith('expand['))
      .map(([, path]) => path);
    return Response.json(session(context, payment, expand));
  }

  function expire(payment: Payment): Response {
    if (payment.status !== 'pending') return refuse(400, 'Only open sessions can be expired.');
    context.settle(payment, 'expired');
    return Response.json(session(context, payment));
  }

  function createRefund(params: z.infer<typeof refundParams>): Response {
    const payment = byIntent(params.payment_intent);
    if (!payment) return missing();
    if (!isPaid(payment)) return refuse(400, 'This PaymentIntent has no successful charge.');
    if (payment.status !== 'paid') {
      const code = payment.status === 'reversed' ? 'charge_disputed' : 'charge_already_refunded';
      return refuse(400, 'The charge cannot be refunded.', { code });
    }
    if (payment.paidVia === 'oxxo') {
      return refuse(400, 'OXXO payments have no refunds.', { code: 'charge_not_refundable' });
    }
    const left = totalUnits(payment) - refundedUnits(payment);
    const { amount = left, reason, metadata } = params;
    if (amount > left) return refuse(400, 'More than is left to refund.', { param: 'amount' });
    const status = payment.delaysRefunds ? 'pending' : 'succeeded';
    const made: Refund = { id: newId('re'), amount, status, reason, metadata };
    payment.extra.refunds.unshift(made);
    if (status === 'pending') context.notify(payment, 'refunded');
    else context.refund(payment, amount / payment.extra.factor);
    return Response.json(refund(payment, made));
  }

  const create = gateway.idempotent(sessionParams, (params) =>
    createSession(context, params, gateway.managesPayments),
  );

  return [
    ['POST', /^\/v1\/checkout\/sessions$/, create],
    ['GET', /^\/v1\/checkout\/sessions\/([^/]+)$/, onSession(retrieve)],
    ['POST', /^\/v1\/checkout\/sessions\/([^/]+)\/expire$/, onSession(expire)],
    ['POST', /^\/v1\/refunds$/, gateway.idempotent(refundParams, createRefund)],
    [
      'GET',
      /^\/v1\/refunds$/,
      list((paid) => paid.extra.refunds.map((made) => refund(paid, made))),
    ],
    [
      'GET',
      /^\/v1\/disputes$/,
      list((paid) => (paid.status === 'reversed' ? [dispute(paid)] : [])),
    ],
  ];
}
