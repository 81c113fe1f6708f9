import type { Logger } from 'pino';
import { PayError } from '../../protocol/errors.js';
import { describeError } from '../../server/log.js';
import { within } from '../../common/async.js';
import type { PayServer } from '../../server/pay-server.js';
import { sameSecret } from '../../common/secrets.js';
import type { Stats } from '../../server/types.js';
import { openApiDocument } from '../api/openapi.js';
import { jsonResponse, type Route } from './exchange.js';
import type { Metrics } from '../metrics.js';

const STORE_TIMEOUT_MS = 3000;

/** The library's routes for browsers and providers. */
export function libraryRoutes(pay: PayServer): Route[] {
  const handle: Route['handle'] = ({ request, response }) => pay.node(request, response);
  return [
    { path: '/session', quiet: true, handle },
    ...['events', 'attempts', 'refresh'].map((name) => ({ path: `/session/${name}`, handle })),
    ...['/pay-elements.js', '/pay-elements.{name}.js'].map((path) => ({
      methods: ['GET'],
      path,
      quiet: true,
      handle,
    })),
    { path: '/return/{provider}/{reference}', handle },
    { path: '/result/{provider}/{reference}', handle },
    { path: '/result/{provider}/{reference}/session/*', quiet: true, handle },
    { path: '/webhooks/{provider}/*', handle },
    {
      methods: ['POST'],
      path: '/v1/webhook/{provider}/*',
      handle: ({ params, request: { socket }, toRequest }) =>
        pay.handleWebhook(params.provider!, toRequest(), { remoteAddress: socket.remoteAddress }),
    },
  ];
}

export function operationsRoutes(
  pay: PayServer,
  metrics: Metrics,
  log: Logger,
  { publicUrl, metricsToken }: { publicUrl: string; metricsToken?: string },
): Route[] {
  const document = openApiDocument(publicUrl);
  // Each asking is a durable write, and these routes need no key, so requests that overlap share one.
  let asking: Promise<Stats | undefined> | undefined;
  const stats = (): Promise<Stats | undefined> =>
    (asking ??= within(STORE_TIMEOUT_MS, pay.stats(), () => {
      throw new Error(`The database did not answer in ${STORE_TIMEOUT_MS} ms.`);
    })
      .catch((error: unknown) => void log.error({ error: describeError(error) }, 'not ready'))
      .finally(() => (asking = undefined)));
  const get = (path: string, handle: Route['handle']): Route => ({
    methods: ['GET'],
    path,
    quiet: true,
    handle,
  });
  return [
    get('/health', () => jsonResponse({ status: 'ok' })),
    get('/ready', async () => {
      if (await stats()) return jsonResponse({ status: 'ok' });
      throw new PayError('unavailable', 'The database does not answer, or takes no writes.', 503);
    }),
    get('/metrics', async ({ request }) => {
      const given = request.headers.authorization?.replace(/^Bearer\s+/i, '') ?? '';
      if (metricsToken && !sameSecret(given, metricsToken)) {
        const message = 'Send PAY_METRICS_TOKEN as "Authorization: Bearer <token>".';
        throw new PayError('invalid_token', message, 401);
      }
      return metrics.report(await stats());
    }),
    get('/openapi.json', () => jsonResponse(document)),
  ];
}
