import { existsSync } from 'node:fs';
import { PayError } from '../protocol/errors.js';
import { describeError } from '../server/log.js';
import { databaseFailure } from '../stores/postgres/errors.js';
import { createPool, timedQuery, withClient } from '../stores/postgres/pool.js';
import { describeDatabase, type Database } from './config/database.js';

/** What a database holds. */
export interface Contents {
  /** Of its schema. Absent where this role may not see it. */
  version?: number;
  hasOrders: boolean;
  /** Absent from one that no version with notes has opened. */
  notes?: Map<string, string>;
}

type Query = (sql: string) => Promise<unknown[]>;

async function read(
  query: Query,
  tableQuery: (name: string) => string,
): Promise<Contents | undefined> {
  const gives = async (sql: string): Promise<boolean> => (await query(sql)).length > 0;
  if (!(await gives(tableQuery('pay_orders')))) return undefined;
  const hasOrders = await gives('SELECT 1 FROM pay_orders LIMIT 1');
  const [schema] = (await query('SELECT version FROM pay_schema')) as { version: number }[];
  const found = { version: schema?.version, hasOrders };
  if (!(await gives(tableQuery('pay_notes')))) return found;
  const rows = (await query('SELECT name, text FROM pay_notes')) as {
    name: string;
    text: string;
  }[];
  return { ...found, notes: new Map(rows.map(({ name, text }) => [name, text])) };
}

async function peekAtPostgres(url: string): Promise<Contents | undefined> {
  const pool = await createPool(url);
  return read(
    (text) => withClient(pool, (client) => timedQuery(client, text)),
    (name) => `SELECT 1 WHERE to_regclass('${name}') IS NOT NULL`,
  ).finally(() => pool.end());
}

async function peekAtSqlite(path: string): Promise<Contents | undefined> {
  if (!existsSync(path)) return undefined;
  const { default: Driver } = await import('libsql');
  // The driver keeps a file open until its statements are collected, but lets go of a detached one.
  const reader = new Driver(':memory:');
  try {
    reader.exec('PRAGMA busy_timeout = 5000');
    reader.prepare('ATTACH ? AS books').run([path]);
    const contents = await read(
      async (sql) => reader.prepare(sql).all([]),
      (name) => `SELECT 1 FROM books.sqlite_master WHERE name = '${name}'`,
    );
    reader.exec('DETACH books');
    return contents;
  } finally {
    reader.close();
  }
}

/**
 * Looks into a database without opening it as a store, which would create or migrate its tables.
 * Gives nothing if it has none of ours.
 */
export async function peek(database: Database): Promise<Contents | undefined> {
  try {
    return await (database.kind === 'postgres'
      ? peekAtPostgres(database.url)
      : peekAtSqlite(database.path));
  } catch (error) {
    if (error instanceof PayError) throw error;
    if (database.kind === 'postgres') throw databaseFailure(error);
    const message = `Could not read ${describeDatabase(database)}: ${describeError(error)}.`;
    throw new PayError('store_unavailable', message, 503, undefined, { cause: error });
  }
}
