import { pendingMigrations } from '../schema-version.js';
import type { Pool } from './pool.js';

/** Entry n takes the schema from version n to n + 1. A released entry never changes. */
const MIGRATIONS: string[] = [
  // The document is text, since jsonb refuses the escape \u0000, which users' text may hold.
  `CREATE TABLE pay_orders (
     order_id text COLLATE "C" PRIMARY KEY,
     revision integer NOT NULL,
     due_at bigint,
     updated_at bigint NOT NULL,
     has_failed_events boolean NOT NULL,
     document text NOT NULL
   ) WITH (toast_tuple_target = 8160);
   ALTER TABLE pay_orders ALTER document SET STORAGE MAIN;
   CREATE INDEX pay_orders_due ON pay_orders (due_at) WHERE due_at IS NOT NULL;
   CREATE INDEX pay_orders_failed ON pay_orders (updated_at) WHERE has_failed_events;

   CREATE TABLE pay_order_keys (
     key text COLLATE "C" PRIMARY KEY,
     order_id text COLLATE "C" NOT NULL
   );
   CREATE INDEX pay_order_keys_order ON pay_order_keys (order_id);

   CREATE TABLE pay_saved_methods (
     id text PRIMARY KEY,
     customer_id text NOT NULL,
     token_key text NOT NULL,
     created_at bigint NOT NULL,
     document text NOT NULL
   );
   CREATE INDEX pay_saved_methods_customer ON pay_saved_methods (customer_id);
   CREATE INDEX pay_saved_methods_token ON pay_saved_methods (token_key);`,
];

/** Instances that start together take turns, and all but the first find nothing to do. */
export async function migrate(pool: Pool): Promise<void> {
  const client = await pool.connect();
  client.on('error', () => undefined);
  const run = async (text: string): Promise<unknown[]> => (await client.query({ text })).rows;
  try {
    await run('BEGIN ISOLATION LEVEL READ COMMITTED');
    await run("SELECT pg_advisory_xact_lock(hashtext('pay-elements schema'))");
    // IF NOT EXISTS would need the right to create tables even when there is nothing to create.
    const tables = await run(
      "SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'pay_schema'",
    );
    if (tables.length === 0) await run('CREATE TABLE pay_schema (version integer NOT NULL)');
    const [stored] = (await run('SELECT version FROM pay_schema')) as { version: number }[];
    const pending = pendingMigrations(MIGRATIONS, stored?.version ?? 0);
    for (const migration of pending) await run(migration);
    if (pending.length > 0) {
      await run(`DELETE FROM pay_schema; INSERT INTO pay_schema VALUES (${MIGRATIONS.length})`);
    }
    await run('COMMIT');
  } finally {
    // Ending the connection rolls back whatever was left unfinished.
    client.release(true);
  }
}
