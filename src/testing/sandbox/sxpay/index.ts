import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import type { Route, SimulatorFactory, SimulatorRequest } from '../core/types.js';
import { linkStatus, linkSummary, payments, type Extra, type SxPayment } from './link.js';
import { sxpayWebhooks } from './webhooks.js';

export interface Options {
  apiKey: string;
  webhookSecret: string;
  currency: string;
  environment: 'sandbox';
  baseUrl: string;
}

const API_KEY = 'sandbox-sxpay-key';
const CALLS_PER_MINUTE = 60;

const NewLink = z.object({
  title: z.string().min(1),
  amount: z.number().gt(25),
  expiresAt: z.iso.datetime({ offset: true }).transform(Date.parse).optional(),
  externalReference: z.string().optional(),
  webhookUrl: z.url().optional(),
  webhookSecret: z.string().default(randomUUID),
  callbackUrl: z.url().optional(),
});

const refuse = (status: number, error: string): Response =>
  Response.json({ success: false, error }, { status });

export const sxpaySimulator: SimulatorFactory<Options, Extra> = (context) => {
  let window = { endsAt: 0, calls: 0 };

  const summary = (link: SxPayment): object => linkSummary(link, context.hostedUrl(link));

  function create({ json }: SimulatorRequest): Response {
    const { data: asked, error } = NewLink.safeParse(json);
    if (!asked) return refuse(400, z.prettifyError(error));
    const { title, amount, expiresAt, externalReference, webhookUrl, webhookSecret } = asked;
    if ((expiresAt ?? Infinity) <= context.now()) return refuse(400, 'expiresAt is in the past');
    if (externalReference && context.find(externalReference)) {
      return refuse(409, 'externalReference already exists');
    }
    const id = randomUUID();
    const link = context.add({
      reference: externalReference ?? id,
      id,
      method: 'payment_link',
      amount,
      currency: 'USD',
      expiresAt,
      webhookUrl,
      returnUrl: asked.callbackUrl,
      extra: { title, webhookSecret, started: false },
    });
    context.notify(link, 'pending');
    const paymentLink = { ...summary(link), webhookUrl, webhookSecret };
    return Response.json({ success: true, paymentLink }, { status: 201 });
  }

  function show({ params: [id = ''] }: SimulatorRequest): Response {
    const link = context.find(id);
    if (link?.id !== id) return refuse(404, 'Payment link not found');
    const rows = payments(link);
    const byStatus = Object.fromEntries(rows.map(({ status }) => [status, 1]));
    const paymentsSummary = { total: rows.length, byStatus };
    const paymentLink = { ...summary(link), paymentsSummary, payments: rows };
    return Response.json({ success: true, paymentLink });
  }

  function list({ query }: SimulatorRequest): Response {
    const size = Number(query.get('pageSize') ?? 20);
    const start = (Number(query.get('page') ?? 1) - 1) * size;
    const links = context
      .all()
      .filter((link) => [null, link.reference].includes(query.get('externalReference')))
      .filter((link) => [null, linkStatus(link)].includes(query.get('status')))
      .reverse()
      .slice(start, start + size);
    return Response.json({ success: true, paymentLinks: links.map(summary) });
  }

  function guard(request: SimulatorRequest, handle: typeof list): Response {
    const { headers } = request;
    const key = headers.get('x-api-key') ?? headers.get('authorization')?.replace('Bearer ', '');
    if (key !== API_KEY) return refuse(401, 'Invalid API key');
    const now = context.now();
    if (now >= window.endsAt) window = { endsAt: now + 60_000, calls: 0 };
    const left = CALLS_PER_MINUTE - ++window.calls;
    const response = left < 0 ? refuse(429, 'Too many requests') : handle(request);
    response.headers.set('x-ratelimit-limit', String(CALLS_PER_MINUTE));
    response.headers.set('x-ratelimit-remaining', String(Math.max(left, 0)));
    response.headers.set('x-ratelimit-reset', String(Math.ceil(window.endsAt / 1000)));
    if (left < 0) response.headers.set('retry-after', `${Math.ceil((window.endsAt - now) / 1000)}`);
    return response;
  }

  // Both the current base path and the earlier one.
  const route = (verb: string, path: string, handle: typeof list): Route => [
    verb,
    new RegExp(`^/api/(?:v1|external)/payment-links${path}$`),
    (request) => guard(request, handle),
  ];

  return {
    options: {
      apiKey: API_KEY,
      webhookSecret: 'sandbox-sxpay-webhook-secret',
      currency: 'USD',
      environment: 'sandbox',
      baseUrl: `${context.baseUrl}/api/v1`,
    },
    routes: [route('POST', '', create), route('GET', '', list), route('GET', '/([^/]+)', show)],
    webhooks: (link, change) => sxpayWebhooks(context, link, change),
    refusal: (words) => refuse(400, words),
  };
};
