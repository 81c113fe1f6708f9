import { existsSync } from 'node:fs';
import type { Store } from '../contract/store.js';
import { PayError } from '../protocol/errors.js';
import { openBooks, type Server } from '../server/inner.js';
import type { ConfigSource } from '../service/config/config.js';
import {
  DEFAULT_FILE,
  describeDatabase,
  readDatabase,
  SANDBOX_FILE,
  storeFor,
  type Database,
} from '../service/config/database.js';
import { readTimeZone } from '../service/config/shop.js';
import { Variables } from '../service/config/variables.js';
import { printError } from '../service/terminal.js';

/** To `list` is to read what only the latest schema has. */
type Use = 'read' | 'list' | 'write';

export const BOOKS_OPTIONS = { config: 'string', sandbox: 'boolean', json: 'boolean' } as const;

export const BOOKS_HELP = `  --json           Print JSON
  --config <file>  Read DATABASE_URL from this file instead of .env
  --sandbox        Use the database of serve --sandbox`;

function locate(variables: Variables, sandbox?: boolean): Database {
  const named = readDatabase(variables);
  variables.throwIfMistaken();
  if (named) return named;
  const onlySandbox = !sandbox && !existsSync(DEFAULT_FILE) && existsSync(SANDBOX_FILE);
  if (onlySandbox) printError(`Reading ${SANDBOX_FILE}, whose payments are simulated.`);
  return { kind: 'sqlite', path: sandbox || onlySandbox ? SANDBOX_FILE : DEFAULT_FILE };
}

/**
 * Opens a database that exists, as it is found. Only a server migrates, so an older schema is read
 * as it is, and refused to a command that writes.
 */
export function openAsFound(store: Store, database: Database, use: Use): Promise<void> {
  const where = describeDatabase(database);
  return store.open({
    asFound: true,
    inspect({ version, latest }) {
      if (version === 0) {
        const fix =
          'Start the service first. Run this in its folder, or set DATABASE_URL as it has it';
        throw new PayError('no_database', `No payments database was found (${where}). ${fix}.`);
      }
      if (use === 'read' || version === latest) return;
      const message =
        `${where} has schema version ${version}, and this command needs version ${latest}. ` +
        `${use === 'write' ? 'Run the command of the release that serves it, or upgrade' : 'Upgrade'} the service first.`;
      throw new PayError('schema_too_old', message);
    },
  });
}

/** Lends a command the service's records. */
export async function withBooks(
  source: ConfigSource,
  use: Use,
  work: (books: Server) => Promise<void>,
): Promise<void> {
  const variables = new Variables(source.config);
  const timeZone = readTimeZone(variables);
  const database = locate(variables, source.sandbox);
  const store = storeFor(database);
  await openAsFound(store, database, use);
  // An expiry that is due is shown, and left for the service to store.
  if (use !== 'write') store.save = async () => true;
  const books = await openBooks(store, timeZone);
  try {
    await work(books);
  } finally {
    await books.pay.close();
  }
}
