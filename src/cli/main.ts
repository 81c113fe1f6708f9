#!/usr/bin/env node
import { PayError } from '../protocol/errors.js';
import { QrisError } from '../qris/index.js';
import { UsageError, type Command } from './command.js';
import { nearest } from '../service/config/nearest.js';
import { columns, printError, print } from '../service/terminal.js';
import { packageVersion } from '../service/version.js';

// Each is loaded when it is named, so that `qris` waits for no database driver.
const COMMANDS = new Map<string, [summary: string, load: () => Promise<{ command: Command }>]>([
  ['serve', ['Run the payment service', () => import('./commands/serve.js')]],
  ['check', ['Check the configuration', () => import('./commands/check.js')]],
  ['doctor', ['Try the set-up with your own keys', () => import('./commands/doctor.js')]],
  ['keygen', ['Make an API key and an events secret', () => import('./commands/keygen.js')]],
  ['order', ["Show an order's status and timeline", () => import('./commands/order.js')]],
  ['payments', ['List, search and export payments', () => import('./commands/payments.js')]],
  ['events', ['List and replay failed events', () => import('./commands/events.js')]],
  ['qris', ['Inspect, convert and draw a QRIS', () => import('./commands/qris.js')]],
  ['openapi', ["Print the API's OpenAPI document", () => import('./commands/openapi.js')]],
]);

const HELP = `Usage: pay-elements <command> [options]

${columns([...COMMANDS].map(([name, [summary]]) => [`  ${name}`, summary]))}

  -h, --help     Show this help, or a command's
  -v, --version  Show the version

Try it with no account: pay-elements serve --sandbox`;

async function run([first = '--help', ...args]: string[]): Promise<void> {
  const name = first.toLowerCase();
  if (name === 'help' && args[0]) return run([args[0], '--help']);
  if (['help', '--help', '-h'].includes(name)) return print(HELP);
  if (['version', '--version', '-v'].includes(name)) return print(packageVersion());

  const [, load] = COMMANDS.get(name) ?? [];
  if (!load) {
    const meant = nearest(name, COMMANDS.keys());
    const hint = meant ? `Did you mean "${meant}"?` : 'See pay-elements --help.';
    throw new UsageError(`There is no command ${JSON.stringify(first)}. ${hint}`);
  }
  const { command } = await load();
  if (args.includes('--help') || args.includes('-h')) return print(command.help);
  try {
    await command.run(args);
  } catch (error) {
    if (error instanceof UsageError) error.message += ` See pay-elements ${name} --help.`;
    throw error;
  }
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
// There is nowhere to tell of this failure, and it must not end a service.
process.stderr.on('error', () => undefined);

try {
  await run(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof PayError || error instanceof QrisError)) throw error;
  printError(`pay-elements: ${error.message}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
