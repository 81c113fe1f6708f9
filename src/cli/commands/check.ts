import { readArguments, type Command } from '../command.js';
import { readConfig } from '../../service/config/config.js';
import { describeDatabase } from '../../service/config/database.js';
import { columns, print, printError } from '../../service/terminal.js';

export const command: Command = {
  help: `Usage: pay-elements check [--config <file>]

Checks the environment and .env as serve does, and shows what they say, less the secrets.
It opens no database and calls no provider.

  --config <file>  Read this file instead of .env`,

  async run(args) {
    const config = await readConfig(readArguments(args, { config: 'string' }).options);
    const { events } = config;
    const providers = [...config.providers, ...config.retiredProviders].map(
      ({ id, livemode, webhook }) => [
        config.retiredProviders.some((each) => each.id === id) ? `${id} (retired)` : id,
        webhook
          ? `${livemode === false ? 'sandbox' : 'production'}, webhooks to ${config.publicUrl}/webhooks/${id}`
          : 'confirmed by the cashier',
      ],
    );
    print(
      columns([
        ['Listens on', `${config.host}, port ${config.port}`],
        ['Public URL', config.publicUrl ?? ''],
        ['Shop name', config.merchant?.name ?? 'unset'],
        ...(config.shopId ? [['Shop id', config.shopId]] : []),
        ['API keys', String(config.apiKeyHashes.length)],
        ['Database', describeDatabase(config.database)],
        ['Events', typeof events === 'string' ? events : events.url.replace(/\?.*/, '?…')],
        ...providers,
      ]),
    );
    for (const warning of config.warnings) printError(`Note: ${warning}`);
  },
};
