import { readBody } from '../../common/body.js';
import { jsonResponse, type Route } from '../http/exchange.js';
import { ENDPOINTS, readRequest, type ApiContext } from './endpoints.js';
import type { KeyCheck } from './key-check.js';
import type { ApiRateLimit } from './rate-limit.js';
import { readJson } from './read-json.js';
import { rewordError } from './reword.js';

const HTML_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
};

export function apiRoutes(context: ApiContext, keys: KeyCheck, limit: ApiRateLimit): Route[] {
  return ENDPOINTS.map((endpoint) => ({
    methods: [endpoint.method],
    path: endpoint.path,
    async handle(exchange) {
      const { request, query, logged } = exchange;
      limit.spend(keys.require(request), endpoint.method === 'GET' ? 'reads' : 'writes');
      const call = {
        params: { ...Object.fromEntries(query), ...exchange.params },
        body:
          endpoint.body &&
          readRequest(endpoint.body, readJson(await readBody(exchange.toRequest()))),
        idempotencyKey: request.headers['idempotency-key']?.toString().trim(),
      };
      const reply = await endpoint.handle(context, call).catch((error: unknown) => {
        throw rewordError(error);
      });
      const { id, order_id: orderId } = reply as { id?: string; order_id?: string };
      Object.assign(logged, { sessionId: id, orderId });
      const wantsJson = /\bapplication\/json\b/i.test(request.headers.accept ?? '');
      if (!endpoint.asHtml || wantsJson) return jsonResponse(reply);
      return new Response(endpoint.asHtml(reply), { headers: HTML_HEADERS });
    },
  }));
}
