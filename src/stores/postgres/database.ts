import type { EventEmitter } from 'node:events';
import { databaseFailure } from './errors.js';
import { migrate, readVersion } from './migrate.js';
import { MIGRATIONS } from './migrations.js';
import { createPool, timedQuery, withClient, type Pool } from './pool.js';

/** For a FROM list: limits the waits for rows in that one statement, also behind a pooler. */
export const lockTimeout = (ms: number): string => `set_config('lock_timeout', '${ms}', true)`;

/** An open PostgreSQL database. Every failure is a `PayError`. */
export class Database {
  /** Of its schema. */
  version: number = 0;
  private readonly underWay = new Set<Promise<unknown>>();
  private readonly ignore = (): void => undefined;

  private constructor(
    readonly pool: Pool & Partial<Pick<EventEmitter, 'on' | 'off'>>,
    private readonly ownsPool: boolean,
  ) {
    // A pool that was handed in may have no listener, and a restart would then end the process.
    pool.on?.('error', this.ignore);
  }

  static async open(source: string | Pool, poolSize?: number): Promise<Database> {
    const isUrl = typeof source === 'string';
    const database = new Database(isUrl ? await createPool(source, poolSize) : source, isUrl);
    try {
      database.version = await readVersion(database.pool);
      return database;
    } catch (error) {
      await database.close();
      throw databaseFailure(error);
    }
  }

  async migrate(): Promise<void> {
    await migrate(this.pool).catch((error: unknown) => Promise.reject(databaseFailure(error)));
    this.version = MIGRATIONS.length;
  }

  async query<Row>(text: string, values: unknown[]): Promise<Row[]> {
    const result = withClient(this.pool, (client) => timedQuery<Row>(client, text, values));
    this.underWay.add(result);
    try {
      return await result;
    } catch (error) {
      throw databaseFailure(error);
    } finally {
      this.underWay.delete(result);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.underWay);
    this.pool.off?.('error', this.ignore);
    // A pool that was handed in is its owner's to end.
    if (this.ownsPool) await this.pool.end();
  }
}
