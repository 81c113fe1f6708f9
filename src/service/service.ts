import type { Logger } from 'pino';
import { openPayServer, type PayServer } from '../server/pay-server.js';
import { KeyCheck } from './api/key-check.js';
import { ApiRateLimit } from './api/rate-limit.js';
import { rewordError, rewordSettings } from './api/reword.js';
import { apiRoutes } from './api/routes.js';
import type { Config } from './config/config.js';
import { hashKey, newApiKey } from './config/credentials.js';
import { describeDatabase, storeFor } from './config/database.js';
import { checkoutUrl, HostedPages } from './hosted/routes.js';
import { logOutput } from './log-output.js';
import { Listener } from './http/listener.js';
import { Metrics } from './metrics.js';
import { Router } from './http/router.js';
import { libraryRoutes, operationsRoutes } from './http/routes.js';
import { sandboxRoutes, sandboxWelcome, startSimulation, type Simulation } from './sandbox.js';
import { admitSimulators } from './sandbox-database.js';
import { eventSender } from './send-events.js';
import { serverOptions } from './server-options.js';

/** Puts the parts together around the library's server. */
export async function startService(
  given: Config,
  log: Logger,
): Promise<{ close(): Promise<void> }> {
  const config = given.sandbox ? await admitSimulators(given) : given;
  const listener = new Listener();
  const localUrl = await listener.listen(config.host, config.port);
  const publicUrl = config.publicUrl ?? localUrl;
  let simulation: Simulation | undefined;
  let running: PayServer | undefined;
  const release = async (): Promise<void> => {
    await running?.close();
    await simulation?.sandbox.close();
  };

  try {
    if (config.sandbox) {
      const deliver = (request: Request): Promise<Response> => running!.fetch(request);
      simulation = await startSimulation(config.providerIds, publicUrl, deliver);
    }
    const { providers } = simulation ?? config;
    const metrics = new Metrics(config.providerIds);
    const store = storeFor(config.database);
    const pay = (running = await openPayServer(
      {
        ...serverOptions({ ...config, providers }, publicUrl),
        store,
        logger: {
          info: (fields, message) => log.info(fields, rewordSettings(message)),
          warn: (fields, message) => log.warn(fields, rewordSettings(message)),
          error: (fields, message) => log.error(fields, rewordSettings(message)),
        },
        onEvent: eventSender(config.events, log, metrics),
        onActivity: (activity) => metrics.countActivity(activity),
      },
      config.isDefaultFile ? 'default' : 'given',
    ));

    const sandboxKey = simulation && newApiKey();
    const keyHashes = [...config.apiKeyHashes, ...(sandboxKey ? [hashKey(sandboxKey)] : [])];
    const books = { pay, store };
    const pages = new HostedPages({ ...config, publicUrl, providers });
    const routes = [
      ...libraryRoutes(pay),
      ...apiRoutes(
        {
          ...books,
          checkoutUrl: (token) => checkoutUrl(publicUrl, token),
          onCheckout: (provider) => metrics.countCheckout(provider),
        },
        new KeyCheck(keyHashes, config.proxyHops),
        new ApiRateLimit(config.apiRateLimit),
      ),
      ...pages.routes,
      ...operationsRoutes(pay, metrics, log, { ...config, publicUrl }),
      ...(simulation ? sandboxRoutes(books, simulation.sandbox) : []),
    ];
    const router = new Router(routes, pages.brokenLink, publicUrl, log, metrics);
    listener.serve((request, response) => router.handle(request, response));

    const { host, sandbox, providerIds } = config;
    const database = describeDatabase(config.database);
    log.info({ url: localUrl, host, publicUrl, sandbox, providerIds, database }, 'listening');
    if (sandboxKey) logOutput.write(`${sandboxWelcome(localUrl, sandboxKey)}\n`);
    return { close: () => listener.close(release) };
  } catch (error) {
    listener.abort();
    await release();
    throw rewordError(error);
  }
}
