import { LOCK_WAIT_MS } from '../failure.js';
import { pendingMigrations } from '../schema-version.js';
import { databaseFailure, sqlState } from './errors.js';
import { MIGRATIONS } from './migrations.js';
import { timedQuery, withClient, type Pool } from './pool.js';

/** A new index reads every order, and other instances wait for the one that builds it. */
const MIGRATION_TIMEOUT_MS = 600_000;

const NEEDS_OWNER =
  `This version needs schema version ${MIGRATIONS.length}, which this role may not make. Start ` +
  'once as the role that owns the pay_* tables, or that may create them, then go back to this one.';
const NEEDS_POLICY =
  'The pay_* tables admit only a role that signs in by itself, and this one was set after ' +
  'signing in. On each of them: CREATE POLICY shop ON <table> TO <role> USING (true).';

type Run = <Row>(text: string) => Promise<Row[]>;

async function storedVersion(run: Run): Promise<number> {
  const tables = await run(
    "SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'pay_schema'",
  );
  if (tables.length === 0) return 0;
  const [stored] = await run<{ version: number }>('SELECT version FROM pay_schema');
  if (stored) return stored.version;
  const hidden = await run("SELECT WHERE row_security_active('pay_schema')");
  if (hidden.length === 0) return 0;
  throw databaseFailure(new Error('row-level security hides its rows'), NEEDS_POLICY);
}

async function upgrade(run: Run, pending: string[]): Promise<void> {
  try {
    await run('CREATE TABLE IF NOT EXISTS pay_schema (version integer NOT NULL)');
    for (const migration of pending) await run(migration);
    await run(`DELETE FROM pay_schema; INSERT INTO pay_schema VALUES (${MIGRATIONS.length})`);
  } catch (error) {
    throw sqlState(error) === '42501' ? databaseFailure(error, NEEDS_OWNER) : error;
  }
}

export const readVersion = (pool: Pool): Promise<number> =>
  withClient(pool, (client) => storedVersion((text) => timedQuery(client, text)));

/** Instances that start together take turns, and all but the first find nothing to do. */
export function migrate(pool: Pool): Promise<void> {
  return withClient(pool, async (client) => {
    const run: Run = (text) => timedQuery(client, text, undefined, MIGRATION_TIMEOUT_MS);
    await timedQuery(client, 'BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = 0');
    await run("SELECT pg_advisory_xact_lock(hashtext('pay-elements schema'))");
    // While a change to a table waits for its lock, every query on that table waits behind it.
    await run(`SET LOCAL lock_timeout = ${LOCK_WAIT_MS}`);
    const pending = pendingMigrations(MIGRATIONS, await storedVersion(run));
    if (pending.length > 0) await upgrade(run, pending);
    await run('COMMIT');
  });
}
