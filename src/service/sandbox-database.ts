import { basename } from 'node:path';
import { PayError } from '../protocol/errors.js';
import { readStamp, type Stamp } from '../server/inner.js';
import type { Config } from './config/config.js';
import { describeDatabase, SANDBOX_FILE, storeFor, type Database } from './config/database.js';

/** Marks a database as the simulators' own, on whichever port they run. */
const SANDBOX_SHOP = 'serve --sandbox';

const WAY_OUT = 'Unset DATABASE_URL, or give --sandbox a file of its own with --config.';

async function look(database: Database): Promise<Stamp & { hasBeenUsed: boolean }> {
  const store = storeFor(database);
  let version = 0;
  await store.open({ asFound: true, inspect: (schema) => void (version = schema.version) });
  try {
    // The first release noted nothing, so even an empty database of its may be a live shop's.
    const hasBeenUsed = version === 1 || (version > 1 && !!(await store.list!('all', '', 1))[0]);
    return { ...(await readStamp(store)), hasBeenUsed };
  } finally {
    await store.close();
  }
}

/**
 * Refuses, before it is opened, a database whose money is real or may be. Gives the settings with
 * which the simulators may use any other.
 */
export async function admitSimulators(config: Config): Promise<Config> {
  const { database, adoptStore, events } = config;
  const { livemode, shopId, hasBeenUsed } = await look(database);
  const refuse = (problem: string): never => {
    throw new PayError('store_mismatch', `${describeDatabase(database)} ${problem}`);
  };

  if (livemode) refuse(`holds real payments, which simulators must not touch. ${WAY_OUT}`);
  const isSandboxFile =
    database.kind === 'sqlite' && basename(database.path) === basename(SANDBOX_FILE);
  if (livemode === undefined && hasBeenUsed && !isSandboxFile && !adoptStore) {
    refuse(
      `has been in use, and does not say whether its money is real. ${WAY_OUT} ` +
        'If it holds only tests, start once with PAY_ADOPT_STORE=true.',
    );
  }
  // The library's own check then still refuses a database that goes live in between.
  const checked = { ...config, adoptStore: adoptStore && livemode === false };
  // A shop's test database has events that the shop is still waiting for.
  if (livemode === false && shopId !== SANDBOX_SHOP && !adoptStore) return checked;
  return { ...checked, shopId: SANDBOX_SHOP, events: events === 'unset' ? 'off' : events };
}
