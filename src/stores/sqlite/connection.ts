import type Database from 'libsql';
import { storeClosed } from '../failure.js';
import { pendingMigrations } from '../schema-version.js';
import { fileFailure } from './errors.js';
import { AS_FOUND, LEAVE_WAL, openFile } from './file.js';
import { LockQueue } from './lock-queue.js';
import { MIGRATIONS } from './migrations.js';

// libsql aborts the process on a boolean, so the type leaves no room for one.
type Value = string | number | null;

// Each takes its lock at once. A prepared statement that met a lock would stay active, and keep
// the file locked after every later transaction, since the driver cannot reset it.
const beginRead = (schema: string): string => `BEGIN; PRAGMA ${schema}.schema_version`;
const BEGIN_WRITE = 'BEGIN EXCLUSIVE';
const LEAVE_WAL_EVERY_MS = 1000;

/** Selects a text column. libsql aborts the process on text that is not UTF-8, but not on bytes. */
export const text = (column: string, name: string = column): string =>
  `CAST(${column} AS BLOB) AS ${name}`;

/** The statements of a transaction. */
export class Statements {
  private readonly prepared = new Map<string, Database.Statement>();

  constructor(private readonly database: Database.Database) {}

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    const row = this.prepare(sql).get(values);
    return row === undefined ? undefined : decode<Row>(row);
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.prepare(sql)
      .all(values)
      .map(decode<Row>);
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.prepare(sql).run(values).changes;
  }

  private prepare(sql: string): Database.Statement {
    let statement = this.prepared.get(sql);
    if (!statement) this.prepared.set(sql, (statement = this.database.prepare(sql)));
    return statement;
  }
}

function decode<Row>(row: unknown): Row {
  const decoded: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(row as object)) {
    if (name === '_metadata') continue;
    const isBytes = typeof value === 'object' && value !== null;
    decoded[name] = isBytes ? Buffer.from(value as ArrayBuffer).toString() : value;
  }
  return decoded as Row;
}

function storedVersion(db: Statements): number {
  if (!db.get("SELECT 1 FROM pragma_table_info('pay_schema')")) return 0;
  return db.get<{ version: number }>('SELECT version FROM pay_schema')?.version ?? 0;
}

/** An open SQLite database. Every failure is a `PayError`. */
export class Connection {
  private readonly statements: Statements;
  // Apart, since a file that takes no writes can often still be read.
  private readonly readers = new LockQueue();
  private readonly writers = new LockQueue();
  private leavingWal?: NodeJS.Timeout;
  /** Of its schema. */
  version: number = 0;

  private constructor(
    private readonly path: string,
    private readonly database: Database.Database,
    private readonly schema: string,
  ) {
    this.statements = new Statements(database);
  }

  static async open(path: string, asFound?: boolean): Promise<Connection> {
    let connection: Connection | undefined;
    try {
      connection = new Connection(path, await openFile(path, asFound), asFound ? AS_FOUND : 'main');
      connection.version = await connection.read(storedVersion);
      if (!asFound && (await connection.isInWal())) connection.leaveWalOnceAlone();
      return connection;
    } catch (error) {
      connection?.close();
      throw fileFailure(path, error);
    }
  }

  read<Result>(work: (db: Statements) => Result): Promise<Result> {
    return this.explained(this.readers.run(() => this.transaction(beginRead(this.schema), work)));
  }

  /** `since` is when the caller began to wait, by `performance.now()`. */
  write<Result>(work: (db: Statements) => Result, since?: number): Promise<Result> {
    return this.explained(this.writers.run(() => this.transaction(BEGIN_WRITE, work), since));
  }

  async migrate(): Promise<void> {
    await this.write((db) => {
      // Another process may have got here first.
      for (const migration of pendingMigrations(MIGRATIONS, storedVersion(db))) {
        this.database.exec(migration);
      }
      this.database.exec(
        `CREATE TABLE IF NOT EXISTS pay_schema (version INTEGER NOT NULL);
         DELETE FROM pay_schema; INSERT INTO pay_schema VALUES (${MIGRATIONS.length})`,
      );
    });
    this.version = MIGRATIONS.length;
  }

  async isInWal(): Promise<boolean> {
    const mode = await this.read((db) => db.get<{ journal_mode: string }>('PRAGMA journal_mode'));
    return mode?.journal_mode === 'wal';
  }

  close(): void {
    clearInterval(this.leavingWal);
    if (this.schema === AS_FOUND && this.database.open) this.database.exec(`DETACH ${AS_FOUND}`);
    this.database.close();
  }

  /** Restarts that overlap never leave the file to one process at its start. */
  private leaveWalOnceAlone(): void {
    this.leavingWal = setInterval(() => {
      try {
        this.database.exec(LEAVE_WAL);
        clearInterval(this.leavingWal);
      } catch {
        // Someone else still has the file open.
      }
    }, LEAVE_WAL_EVERY_MS).unref();
  }

  private explained<Result>(work: Promise<Result>): Promise<Result> {
    return work.catch((error: unknown) => Promise.reject(fileFailure(this.path, error)));
  }

  private transaction<Result>(begin: string, work: (db: Statements) => Result): Result {
    // The driver aborts the process when a closed database is used.
    if (!this.database.open) throw storeClosed();
    try {
      this.database.exec(begin);
      const result = work(this.statements);
      this.database.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
      throw error;
    }
  }
}
