import type { Logger } from 'pino';
import { within } from '../../common/async.js';
import { sameSecret } from '../../common/secrets.js';
import { PayError } from '../../protocol/errors.js';
import type { PayServer, Stats } from '../../server/index.js';
import { describeError, jsonReply, type Route } from '../../server/inner.js';
import { openApiDocument } from '../api/openapi.js';
import type { Metrics } from '../metrics.js';
import { packageVersion } from '../version.js';

const STORE_TIMEOUT_MS = 3000;

export function operationsRoutes(
  pay: PayServer,
  metrics: Metrics,
  log: Logger,
  { publicUrl, metricsToken }: { publicUrl: string; metricsToken?: string },
): Route[] {
  const document = openApiDocument(publicUrl);
  const health = { status: 'ok', version: packageVersion() };
  // Each asking is a durable write, and these routes need no key, so requests that overlap share one.
  let asking: Promise<Stats | undefined> | undefined;
  const stats = (): Promise<Stats | undefined> =>
    (asking ??= within(STORE_TIMEOUT_MS, pay.stats(), () => {
      throw new Error(`The database did not answer in ${STORE_TIMEOUT_MS} ms.`);
    })
      .catch((error: unknown) => void log.error({ error: describeError(error) }, 'not ready'))
      .finally(() => (asking = undefined)));
  const get = (path: string, handle: Route['handle']): Route => ({
    methods: ['GET', 'HEAD'],
    path,
    quiet: true,
    handle,
  });
  return [
    get('/health', () => jsonReply(health)),
    get('/ready', async () => {
      if (await stats()) return jsonReply(health);
      throw new PayError('unavailable', 'The database does not answer, or takes no writes.', 503);
    }),
    get('/metrics', async ({ headers }) => {
      const given = headers.get('authorization')?.replace(/^Bearer\s+/i, '') ?? '';
      if (metricsToken && !sameSecret(given, metricsToken)) {
        const message = 'Send PAY_METRICS_TOKEN as "Authorization: Bearer <token>".';
        throw new PayError('invalid_token', message, 401);
      }
      return metrics.report(await stats());
    }),
    get('/openapi.json', () => jsonReply(document)),
  ];
}
