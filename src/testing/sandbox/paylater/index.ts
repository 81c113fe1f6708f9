import { createHash, createHmac, randomUUID } from 'node:crypto';
import * as z from 'zod';
import type {
  Route,
  SandboxPayment,
  SandboxWebhook,
  SimulatorFactory,
  SimulatorRequest,
} from '../core/types.js';

export interface Options {
  clientId: string;
  clientSecret: string;
  outletId: number;
  webhookSecret: string;
  environment: 'sandbox';
  baseUrl: string;
}

export interface Extra {
  opened: boolean;
  failUrl: string;
  /** The amounts of the refunds that stand, oldest first. */
  refunds: number[];
}

const KEYS = {
  clientId: 'sandbox-paylater-client',
  clientSecret: 'sandbox-paylater-secret',
  outletId: 1001,
  webhookSecret: 'sandbox-paylater-webhook-secret',
};
const MERCHANT_ID = '101';
const MINUTE = 60_000;
const TOO_EARLY = 'Transaction happened less than 10 minutes ago. Please try again later.';
const TOO_LATE = 'Order cannot be refunded as it happened more than 29 days ago.';

const Checkout = z.object({
  order_id: z.string('Order ID is required').min(1, 'Order ID is required'),
  outlet_id: z.literal(KEYS.outletId),
  currency: z.literal('QAR'),
  amount: z.number().refine((n) => n >= 300 && n <= 25_000, 'Amount must be between 300 and 25000'),
  success_redirect_url: z.url(),
  fail_redirect_url: z.url(),
  expiry_duration: z.int().min(1).max(1440),
});

const refuse = (error: string, message?: string, status: number = 400): Response =>
  Response.json({ error, message }, { status });

export const paylaterSimulator: SimulatorFactory<Options, Extra> = (context) => {
  const tokenExpiries = new Map<string, number>();
  let orders = 0;

  function issueToken({ body }: SimulatorRequest): Response {
    const form = new URLSearchParams(body);
    if (form.get('grant_type') !== 'client_credentials') return refuse('unsupported_grant_type');
    if (
      form.get('client_id') !== KEYS.clientId ||
      form.get('client_secret') !== KEYS.clientSecret
    ) {
      const error_description = 'Invalid client or Invalid client credentials';
      return Response.json({ error: 'invalid_client', error_description }, { status: 401 });
    }
    const token = randomUUID();
    tokenExpiries.set(`Bearer ${token}`, context.now() + 5 * MINUTE);
    return Response.json({ access_token: token, expires_in: 300 });
  }

  function checkout({ json }: SimulatorRequest): Response {
    const { data: order, error } = Checkout.safeParse(json);
    if (!order) return refuse(error.issues[0]?.message ?? 'Bad Request');
    if (context.find(order.order_id)) return refuse('Order ID must be unique');
    const payment = context.add({
      reference: order.order_id,
      id: `PL${context.now()}${String(++orders).padStart(3, '0')}`,
      method: 'web-checkout',
      amount: order.amount,
      currency: 'QAR',
      expiresAt: context.now() + order.expiry_duration * MINUTE,
      returnUrl: order.success_redirect_url,
      extra: { opened: false, failUrl: order.fail_redirect_url, refunds: [] },
    });
    return Response.json({ paymentLinkUrl: context.hostedUrl(payment) });
  }

  function status({ query }: SimulatorRequest): Response {
    const orderId = query.get('order_id');
    if (!orderId) return refuse('Order ID is required');
    const payment = context.find(orderId);
    const order = { payLaterOrderId: payment?.id, merchantReference: orderId };
    if (payment?.paidAt !== undefined) {
      return Response.json({ status: 2, message: 'success', ...order });
    }
    if (payment?.status === 'failed')
      return Response.json({ status: 3, message: 'failed', ...order });
    if (payment?.extra.opened) return Response.json({ status: 1, message: 'pending', ...order });
    return Response.json({ status: 0, message: 'Order not initiated' });
  }

  function refund({ json }: SimulatorRequest): Response {
    if (typeof json.order_id !== 'string') return refuse('Order ID is required');
    const payment = context.find(json.order_id);
    if (payment?.status !== 'paid') return refuse('Refund Error', 'Invalid Transaction Reference.');
    const age = context.now() - (payment.paidAt ?? 0);
    if (age < 10 * MINUTE) return refuse('Refund Error', TOO_EARLY);
    if (age > 29 * 1440 * MINUTE) return refuse('Refund Error', TOO_LATE);
    const left = Number((payment.amount - payment.refundedAmount).toFixed(2));
    const amount = json.amount === undefined ? left : Number(json.amount);
    const partOfTotal = typeof json.amount === 'string' && amount > 0 && amount < payment.amount;
    if (json.amount !== undefined && (!partOfTotal || amount > left)) {
      return refuse('Refund Error', 'The amount must be a string below the total');
    }
    payment.extra.refunds.push(amount);
    context.refund(payment, amount);
    return Response.json({ message: `Refund request accepted for reference Id: ${json.order_id}` });
  }

  function webhook({ reference, id }: SandboxPayment<Extra>, status?: string): SandboxWebhook[] {
    const url = context.webhookUrl();
    if (!url || !status) return [];
    const signed = {
      merchantId: MERCHANT_ID,
      orderId: reference,
      status,
      timestamp: context.now(),
    };
    const text = Object.values(signed).join('').toUpperCase();
    const txHash = createHash('md5').update(text).digest('hex');
    const signature = createHmac('sha256', KEYS.webhookSecret).update(txHash).digest('hex');
    const body = JSON.stringify({ ...signed, paylaterRef: id, txHash, signature });
    return [{ url, headers: { 'content-type': 'application/json' }, body }];
  }

  const route = (verb: string, path: string, handle: Route[2]): Route => [
    verb,
    new RegExp(`^/api/paylater/merchant-portal/v2/web-checkout${path}$`),
    (request) =>
      context.now() < (tokenExpiries.get(request.headers.get('authorization') ?? '') ?? 0)
        ? handle(request)
        : refuse('Invalid API Key', undefined, 401),
  ];

  return {
    options: { ...KEYS, environment: 'sandbox', baseUrl: context.baseUrl },
    routes: [
      ['POST', /^\/auth\/realms\/api\/protocol\/openid-connect\/token$/, issueToken],
      route('POST', '', checkout),
      route('GET', '/status', status),
      route('POST', '/refund', refund),
    ],

    webhooks(payment, change) {
      if (change === 'viewed') payment.extra.opened = true;
      const words: Record<string, string> = {
        viewed: 'pending',
        paid: 'success',
        failed: 'failed',
      };
      return webhook(payment, words[change]);
    },

    // The status call goes on saying "success", so the webhook is the only word of this.
    endRefund(payment, result) {
      if (result === 'succeeded') return webhook(payment, 'refunded');
      const amount = payment.extra.refunds.pop();
      if (!amount) throw new Error('The payment has no refund that could fail.');
      context.refund(payment, -amount);
      return webhook(payment, 'refund_failed');
    },
    refundsFailLate: true,

    refusal: (words, { path }) =>
      path.endsWith('/refund') ? refuse('Refund Error', words) : refuse(words),

    afterHostedPage: ({ status, extra }) =>
      status === 'failed' ? Response.redirect(extra.failUrl, 303) : undefined,
  };
};
