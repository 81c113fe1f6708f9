import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type Database from 'libsql';
import { PayError } from '../../protocol/errors.js';
import { pendingMigrations } from '../schema-version.js';
import { MIGRATIONS } from './migrations.js';

// libsql aborts the process on a boolean, so the type leaves no room for one.
type Value = string | number | null;

const BUSY_TIMEOUT_MS = 5000;
const TOO_BIG = 18;
const CONSTRAINT = 19;

// The low byte of a result code is its class.
export const isBadValue = (error: unknown): boolean =>
  [TOO_BIG, CONSTRAINT].includes(Number((error as { rawCode?: number }).rawCode) & 0xff);

/** The file holds tokens and buyers' details. SQLite gives its other files the same mode. */
function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  try {
    // Never opens a file that exists: closing it would drop this process's locks on it.
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** A migrated SQLite database with its prepared statements. */
export class Connection {
  private readonly statements = new Map<string, Database.Statement>();

  private constructor(private readonly database: Database.Database) {}

  static async open(path: string): Promise<Connection> {
    const { default: Driver } = await import('libsql');
    let connection: Connection | undefined;
    try {
      if (path !== ':memory:') createPrivately(path);
      connection = new Connection(new Driver(path));
      await connection.configure();
      connection.migrate();
      return connection;
    } catch (error) {
      connection?.close();
      if (error instanceof PayError) throw error;
      throw new PayError(
        'store_unavailable',
        `The SQLite file "${path}" could not be opened (${(error as Error).message}). ` +
          'Check that it is a database in a folder that this process may write to.',
        500,
      );
    }
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.prepare(sql).get(values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.prepare(sql).all(values) as Row[];
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.prepare(sql).run(values).changes;
  }

  transaction<Result>(work: () => Result): Result {
    // IMMEDIATE waits for the write lock up front, where a later upgrade would fail at once.
    this.database.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.database.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    try {
      // The driver lets go of the file only once its statements are collected, so closing alone
      // would leave the latest commits in the log, where a copy of the file misses them.
      this.database.exec('PRAGMA wal_checkpoint(PASSIVE)');
    } catch {
      // They are safe there all the same.
    }
    this.statements.clear();
    this.database.close();
  }

  private prepare(sql: string): Database.Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement;
  }

  private async configure(): Promise<void> {
    this.database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    // The switch to WAL ignores the busy timeout when two processes start together.
    for (let waited = 0; ; waited += 25) {
      try {
        this.database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
        return;
      } catch (error) {
        if (!/locked|busy/i.test(String(error)) || waited >= BUSY_TIMEOUT_MS) throw error;
        await sleep(25);
      }
    }
  }

  private migrate(): void {
    this.transaction(() => {
      this.database.exec('CREATE TABLE IF NOT EXISTS pay_schema (version INTEGER NOT NULL)');
      const [stored] = this.all<{ version: number }>('SELECT version FROM pay_schema');
      const pending = pendingMigrations(MIGRATIONS, stored?.version ?? 0);
      if (pending.length === 0) return;
      for (const migration of pending) this.database.exec(migration);
      this.database.exec(
        `DELETE FROM pay_schema; INSERT INTO pay_schema VALUES (${MIGRATIONS.length})`,
      );
    });
  }
}
