import { createHmac, randomBytes, randomUUID } from 'node:crypto';
import type { Route, SimulatorFactory, SimulatorRequest } from '../core/types.js';
import { answer, linkJson, NewLink, refuse, type Extra } from './link.js';
import { WaylRefunds } from './refunds.js';

export interface Options {
  apiKey: string;
  webhookSecret: string;
  environment: 'sandbox';
  baseUrl: string;
}

const API_KEY = 'sandbox-wayl-token';

export const waylSimulator: SimulatorFactory<Options, Extra> = (context) => {
  const refunds = new WaylRefunds(context);

  function create({ json }: SimulatorRequest): Response {
    const { data: asked, error } = NewLink.safeParse(json);
    if (!asked) return refuse(422, 'Validation failed.', error.issues);
    if (context.find(asked.referenceId)) return refuse(400, 'The referenceId is in use.');
    const id = randomUUID();
    const code = randomBytes(4).toString('hex').toUpperCase();
    const back = asked.redirectionUrl ? new URL(asked.redirectionUrl) : undefined;
    back?.searchParams.set('referenceId', asked.referenceId);
    back?.searchParams.set('orderid', id);
    const link = context.add({
      reference: asked.referenceId,
      id,
      method: 'link',
      amount: asked.total,
      currency: 'IQD',
      expiresAt: context.now() + asked.linkExpiresIn * 60_000,
      webhookUrl: asked.webhookUrl,
      returnUrl: back?.href,
      extra: { ...asked, code },
    });
    return answer({ ...linkJson(link, context.hostedUrl(link)), code, type: 'standard' }, 201);
  }

  function showOrInvalidate({ method, path, params: [key = ''] }: SimulatorRequest): Response {
    const link = context.find(key);
    if (link?.reference !== key) return refuse(404, 'Link not found.');
    if (method === 'POST') {
      if (link.status === 'pending' || link.status === 'expired') context.settle(link, 'canceled');
      else if (!path.endsWith('-if-pending')) return refuse(400, 'The link has already ended.');
    }
    return answer(linkJson(link, context.hostedUrl(link)), method === 'POST' ? 201 : 200);
  }

  const routes: Route[] = [
    ['POST', /^\/api\/v1\/links$/, create],
    ['GET', /^\/api\/v1\/links\/([^/]+)$/, showOrInvalidate],
    ['POST', /^\/api\/v1\/links\/([^/]+)\/invalidate(?:-if-pending)?$/, showOrInvalidate],
    ...refunds.routes,
  ];

  return {
    options: {
      apiKey: API_KEY,
      webhookSecret: 'sandbox-wayl-webhook-secret',
      environment: 'sandbox',
      baseUrl: context.baseUrl,
    },

    routes: routes.map(([verb, path, handle]) => [
      verb,
      path,
      (request) => {
        const key = request.headers.get('x-wayl-authentication');
        if (key !== API_KEY) return refuse(401, 'Invalid authentication key.');
        refunds.review();
        return handle(request);
      },
    ]),

    refusal: (message) => refuse(422, 'Validation failed.', [{ message }]),

    endRefund(link, result) {
      refunds.decide(link, result === 'succeeded');
      return [];
    },

    // The event of a completed payment is the only one that Wayl shows.
    webhooks(link, change) {
      if (change === 'refunded') refunds.catchUp(link);
      const { webhookUrl: url, webhookSecret = '', code, lineItem } = link.extra;
      if (change !== 'paid' || !url) return [];
      const body = JSON.stringify({
        verb: 'POST',
        event: 'order.created',
        referenceId: link.reference,
        paymentMethod: 'Card',
        paymentStatus: 'Paid',
        paymentProcessor: 'sandbox',
        total: link.paidAmount,
        commission: 0,
        code,
        customer: { id: 'sandbox-buyer', name: 'Test Buyer', country: 'IQ' },
        items: lineItem,
        id: link.id,
      });
      const signature = createHmac('sha256', webhookSecret).update(body).digest('hex');
      const headers = { 'content-type': 'text/plain', 'x-wayl-signature-256': signature };
      return [{ url, headers, body }];
    },
  };
};
