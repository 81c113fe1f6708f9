import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import type { Route, SimulatorRequest } from '../core/types.js';
import { WAY_NAMES } from './account.js';
import { addOrder, isOrderIdTaken } from './charge.js';
import { DAY_MS, hasKey, MERCHANT_ID, SERVER_KEY, type Context } from './model.js';
import { pageUrl } from './snap-page.js';
import { orderShape, validate } from './validation.js';

const spanShape = z.object({
  duration: z.int().positive(),
  unit: z.string().regex(/^(minute|hour|day)s?$/),
});

const lengthMs = ({ duration, unit }: z.infer<typeof spanShape>): number =>
  duration * (unit.startsWith('m') ? 60_000 : unit.startsWith('h') ? 3_600_000 : DAY_MS);

const walletShape = z.object({ callback_url: z.url() }).optional();

const pageShape = orderShape.extend({
  // A method that the account lacks is no error: the page just does not offer it.
  enabled_payments: z.array(z.string()).optional(),
  gopay: walletShape,
  shopeepay: walletShape,
  dana: walletShape,
  callbacks: z.object({ finish: z.url().max(255), error: z.url().max(255).optional() }).optional(),
  expiry: spanShape
    .extend({
      start_time: z
        .string()
        .regex(/^[\d-]{10} [\d:]{8} [+-]\d{4}$/)
        .optional(),
    })
    .optional(),
  page_expiry: spanShape
    .refine((span) => lengthMs(span) >= 300_000 && lengthMs(span) <= 7 * DAY_MS)
    .optional(),
});

export const refuse = (status: number, ...error_messages: string[]): Response =>
  Response.json({ error_messages }, { status });

function createPage(context: Context, request: SimulatorRequest): Response {
  const order = validate(request, pageShape);
  if (Array.isArray(order)) return refuse(400, ...order);
  const { order_id: orderId } = order.transaction_details;
  const earlier = context.find(orderId);
  if (earlier?.extra.product === 'snap' && !earlier.extra.picked) {
    context.settle(earlier, 'canceled');
  } else if (isOrderIdTaken(context, orderId)) {
    return refuse(400, 'transaction_details.order_id sudah digunakan');
  }
  const { expiry, callbacks } = order;
  const start = expiry?.start_time ? Date.parse(expiry.start_time) : context.now();
  const expiresAt = start + (expiry ? lengthMs(expiry) : DAY_MS);
  if (expiresAt <= context.now()) return refuse(400, 'expiry must be in the future');
  const page = { id: randomUUID(), method: 'snap', expiresAt, returnUrl: callbacks?.finish };
  const payment = addOrder(context, request, order, page);
  payment.extra.product = 'snap';
  payment.extra.enabledPayments = order.enabled_payments;
  const body = { token: payment.id, redirect_url: pageUrl(context, payment) };
  return Response.json(body, { status: 201 });
}

function cancelPage(context: Context, token: string): Response {
  const payment = context.find(token);
  if (payment?.id !== token || payment.extra.product !== 'snap' || payment.status === 'expired') {
    return refuse(404, 'token not found');
  }
  if (payment.status === 'canceled') return refuse(400, 'token already canceled');
  const { picked } = payment.extra;
  if (picked && !picked.denied) return refuse(400, 'Transaction is on progress');
  context.settle(payment, 'canceled');
  return Response.json({ canceled_at: new Date(context.now()).toISOString() });
}

function preferences({ account }: Context): Response {
  const active = WAY_NAMES.filter((name) => !account.waysOff.has(name));
  const payment_channels = active.map((name) => ({ name, enabled: true }));
  return Response.json({ merchant_id: MERCHANT_ID, allow_retry: true, payment_channels });
}

export function snapRoutes(context: Context): Route[] {
  const guarded =
    (handle: Route[2]): Route[2] =>
    (request) =>
      hasKey(request.headers, SERVER_KEY)
        ? handle(request)
        : refuse(401, 'Access denied due to unauthorized transaction');
  return [
    ['GET', /^\/snap\/v3\/merchant-preferences$/, guarded(() => preferences(context))],
    ['POST', /^\/snap\/v1\/transactions$/, guarded((request) => createPage(context, request))],
    [
      'POST',
      /^\/snap\/v1\/transactions\/([^/]+)\/cancel$/,
      guarded(({ params: [token = ''] }) => cancelPage(context, token)),
    ],
  ];
}
