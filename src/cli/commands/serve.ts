import { readArguments, type Command } from '../command.js';
import { readConfig } from '../../service/config/config.js';
import { createLog } from '../../service/log.js';
import { logOutput } from '../../service/log-output.js';
import { startService } from '../../service/service.js';

/** Under the 30 s after which Kubernetes and most platforms kill a process. */
const DRAIN_MS = 25_000;
const FLUSH_MS = 2000;

export const command: Command = {
  help: `Usage: pay-elements serve [options]

Runs the merchant API, the hosted checkout and the providers' webhooks.

  --sandbox        Use local simulators, with no account and no configuration
  --config <file>  Read this file instead of .env

Settings come from the environment, then from .env. The main ones:

  PAY_PUBLIC_URL       Where buyers and providers reach the service
  PAY_API_KEYS         Your shop's keys, separated by commas (see keygen)
  PAY_EVENTS_URL       Where events are POSTed, signed with PAY_EVENTS_SECRET
  DATABASE_URL         A postgres:// URL or a SQLite file (./pay-elements.db)
  HOST, PORT           Where to listen (127.0.0.1, 8080)
  MIDTRANS_SERVER_KEY  With MIDTRANS_ENVIRONMENT, or another provider's keys

The package's docs/reference/service.md lists them all.`,

  async run(args) {
    const { options } = readArguments(args, { sandbox: 'boolean', config: 'string' });
    const config = await readConfig(options);
    const log = createLog(config);
    for (const warning of config.warnings) log.warn(warning);

    // Listening for signals first leaves no moment at which one would kill a running service.
    const signalled = new Promise<string>((resolve) => {
      for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
    });
    const service = await startService(config, log);

    log.info({ signal: await signalled }, 'draining');
    setTimeout(() => {
      log.error('work was still under way at exit; it is taken up again at the next start');
      process.exit(1);
    }, DRAIN_MS).unref();
    await service.close();
    log.info('stopped');
    await logOutput.flush(FLUSH_MS);
  },
};
