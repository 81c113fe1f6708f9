import { existsSync } from 'node:fs';
import { PayError } from '../protocol/errors.js';
import { openPayServer } from '../server/pay-server.js';
import type { Provider } from '../contract/provider.js';
import type { Store } from '../contract/store.js';
import type { ConfigSource } from '../service/config/config.js';
import {
  DEFAULT_FILE,
  describeDatabase,
  readDatabase,
  SANDBOX_FILE,
  storeFor,
  type Database,
} from '../service/config/database.js';
import { Variables } from '../service/config/variables.js';
import type { Books } from '../service/find-session.js';
import { peek } from '../service/peek.js';
import { printError } from '../service/terminal.js';
import { MIGRATIONS } from '../stores/sqlite/migrations.js';

type Use = 'read' | 'write';

export const BOOKS_OPTIONS = { config: 'string', sandbox: 'boolean', json: 'boolean' } as const;

export const BOOKS_HELP = `  --json           Print JSON
  --config <file>  Read DATABASE_URL from this file instead of .env
  --sandbox        Use the database of serve --sandbox`;

/** A server needs a provider. With `jobs: 'manual'`, reading never calls one. */
const NO_PROVIDER: Provider = {
  id: 'none',
  methods: () => [],
  create: () => Promise.reject(new Error('This command calls no provider.')),
  status: () => Promise.reject(new Error('This command calls no provider.')),
};

function locate({ config, sandbox }: ConfigSource): Database {
  const variables = new Variables(config);
  const named = readDatabase(variables);
  variables.throwIfMistaken();
  if (named) return named;
  const onlySandbox = !sandbox && !existsSync(DEFAULT_FILE) && existsSync(SANDBOX_FILE);
  if (onlySandbox) printError(`Reading ${SANDBOX_FILE}, whose payments are simulated.`);
  return { kind: 'sqlite', path: sandbox || onlySandbox ? SANDBOX_FILE : DEFAULT_FILE };
}

/**
 * The store of a database that exists, to be opened `asFound`. Only a server migrates, so an older
 * schema is read as it is, and refused to a command that writes.
 */
export async function findStore(database: Database, use: Use): Promise<Store> {
  const where = describeDatabase(database);
  const contents = await peek(database);
  if (!contents) {
    const fix = 'Start the service first. Run this in its folder, or set DATABASE_URL as it has it';
    throw new PayError('no_database', `No payments database was found (${where}). ${fix}.`);
  }
  const store = storeFor(database);
  if (use === 'read') {
    // An expiry that is due is shown, and left for the service to store.
    store.save = async () => true;
    store.readNote = async (name) => contents.notes?.get(name);
  } else if (contents.version !== undefined && contents.version < MIGRATIONS.length) {
    const message =
      `${where} has schema version ${contents.version}, and this command writes only to version ` +
      `${MIGRATIONS.length}. Run the command of the release that serves it, or upgrade the service first.`;
    throw new PayError('schema_too_old', message);
  }
  return store;
}

/** Lends a command the service's records. It needs no keys, runs no job and marks nothing. */
export async function withBooks(
  source: ConfigSource,
  use: Use,
  work: (books: Books) => Promise<void>,
): Promise<void> {
  const store = await findStore(locate(source), use);
  const pay = await openPayServer(
    {
      publicUrl: 'http://localhost',
      providers: [NO_PROVIDER],
      store,
      jobs: 'manual',
    },
    'none',
  );
  try {
    await work({ pay, store });
  } finally {
    await pay.close();
  }
}
