import { checkUnstarted } from '../../server/inner.js';
import { doorOf, serverOptions } from '../../service/server-options.js';
import { readConfig } from '../../service/config/config.js';
import { print, printError, printJson } from '../../service/terminal.js';
import { readArguments, UsageError, wholeNumber, type Command } from '../command.js';
import { openAsFound } from '../open-books.js';
import { Recording } from '../doctor/recording.js';
import { showPayment, tableOf } from '../doctor/show.js';

const OPTIONS = {
  live: 'boolean',
  pay: 'string',
  wait: 'string',
  record: 'string',
  provider: 'string',
  methods: 'string',
  currency: 'string',
  amount: 'string',
  json: 'boolean',
  config: 'string',
} as const;

/** The first signal lets the check cancel what it has opened. A second one ends the process. */
function untilInterrupted(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  return stop.signal;
}

export const command: Command = {
  help: `Usage: pay-elements doctor [options]

Tries the set-up with your own keys. For each provider and method it opens the smallest payment,
reads its status and cancels it. It also checks the database, the public URL and the clock, so
start the service first. It charges nobody, leaves no order or event, and exits with 1 on a failure.

  --live             Allow production keys
  --pay <method>     Show one payment to make, such as qris, and follow it and its webhook
  --wait <s>         How long --pay waits (600)
  --record <file>    Save the exchanges for a bug report, less keys and personal details
  --provider <id>    Only this provider
  --methods <ids>    Only these methods, separated by commas
  --currency <code>  Instead of each provider's main currency
  --amount <amount>  Instead of the smallest
  --json             Print JSON
  --config <file>    Read this file instead of .env`,

  async run(args) {
    const { options } = readArguments(args, OPTIONS);
    const { live, pay, wait, record, provider, methods, currency, amount, json } = options;
    if (wait && !pay) throw new UsageError('--wait needs --pay.');
    if (methods && pay) throw new UsageError('--pay tries one method, so leave out --methods.');
    const waitSeconds = wait ? Math.max(1, wholeNumber('wait', wait)) : undefined;
    const config = await readConfig({ config: options.config }, { servesApi: false });
    for (const warning of config.warnings) printError(`Note: ${warning}`);
    const recording = record ? new Recording(record, config.secrets) : undefined;
    const terminal = json ? process.stderr : process.stdout;

    const server = serverOptions(config, config.publicUrl!);
    const opening = openAsFound(server.store, config.database, 'write');
    const report = await checkUnstarted(server, doorOf(config), opening, {
      live,
      provider,
      methods: methods?.split(/[\s,]+/).filter(Boolean),
      currency,
      amount,
      pay: pay
        ? { method: pay, waitSeconds, show: (payment) => showPayment(payment, terminal) }
        : undefined,
      onExchange: recording && ((exchange) => recording.exchanges.push(exchange)),
      signal: untilInterrupted(),
    }).finally(() => server.store.close());

    if (json) printJson(report);
    else print(tableOf(report.checks, process.stdout.columns));
    if (!report.ok) process.exitCode = 1;
    recording?.save(report.checks);
    if (record) printError(`Recorded in ${record}. Read it before you send it to anyone.`);
  },
};
