import type { Logger } from 'pino';
import { nodeHandler, openServer, Router, type Server } from '../server/inner.js';
import { simulatedInFull } from '../testing/sandbox/dev/simulated.js';
import { KeyCheck } from './api/key-check.js';
import { apiRoutes } from './api/routes.js';
import type { Config } from './config/config.js';
import { adapterOf } from './config/providers.js';
import { hashKey, newApiKey } from './config/credentials.js';
import { describeDatabase } from './config/database.js';
import { Listener } from './http/listener.js';
import { operationsRoutes } from './http/operations.js';
import { answerLogged } from './http/request-log.js';
import { logOutput } from './log-output.js';
import { Metrics } from './metrics.js';
import { sandboxRoutes, sandboxWelcome } from './sandbox.js';
import { admitSimulators } from './sandbox-database.js';
import { eventSender } from './send-events.js';
import { doorOf, serverOptions } from './server-options.js';
import { packageVersion } from './version.js';

/** Puts the parts together around the library's server. */
export async function startService(
  given: Config,
  log: Logger,
): Promise<{ close(): Promise<void> }> {
  const { host, port, sandbox, providerIds } = given;
  const config = sandbox
    ? {
        ...(await admitSimulators(given)),
        providers: await Promise.all(providerIds.map((id) => simulatedInFull(adapterOf(id)!, id))),
      }
    : given;
  const listener = new Listener();
  const localUrl = await listener.listen(host, port);
  const publicUrl = config.publicUrl ?? localUrl;
  const metrics = new Metrics(providerIds);
  const server: Server = await openServer(
    {
      ...serverOptions(config, publicUrl),
      logger: log,
      onEvent: eventSender(config.events, log, metrics),
      onActivity: (activity) => metrics.countActivity(activity),
    },
    doorOf(config),
  ).catch((error: unknown) => {
    listener.abort();
    throw error;
  });
  const { pay, http } = server;

  const sandboxKey = sandbox && newApiKey();
  const apiKeyHashes = [...config.apiKeyHashes, ...(sandboxKey ? [hashKey(sandboxKey)] : [])];
  const onCheckout = (provider?: string): void => metrics.countCheckout(provider);
  const routes = [
    ...apiRoutes({ ...server, publicUrl, onCheckout }, new KeyCheck({ ...config, apiKeyHashes })),
    ...operationsRoutes(pay, metrics, log, { ...config, publicUrl }),
    ...(sandbox ? sandboxRoutes(server) : []),
    ...http.routes,
    { ...http.webhook, path: '/v1/webhook/{provider}/*' },
  ];
  const router = new Router(routes, http.notFound('See /openapi.json.'), {
    publicUrl,
    logger: log,
  });
  listener.serve(
    nodeHandler({
      owns: () => true,
      handle: (incoming) => answerLogged(router, incoming, log, metrics),
    }),
  );

  const database = describeDatabase(config.database);
  const version = packageVersion();
  log.info(
    { version, url: localUrl, host, publicUrl, sandbox, providerIds, database },
    'listening',
  );
  if (sandboxKey) logOutput.write(`${sandboxWelcome(localUrl, sandboxKey)}\n`);
  return { close: () => listener.close(pay.close) };
}
