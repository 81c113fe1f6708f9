import { PayError } from '../../protocol/errors.js';

// The little of `pg` that the store uses, so that its users need no `@types/pg`.

export interface Queryable {
  query(query: { text: string; values?: unknown[] }): Promise<{ rows: unknown[] }>;
}

export interface PoolClient extends Queryable {
  on(event: 'notification', listener: (message: { payload?: string }) => void): unknown;
  on(event: 'error' | 'end', listener: () => void): unknown;
  release(destroy?: boolean): void;
}

/** A `pg.Pool`. */
export interface Pool extends Queryable {
  connect(): Promise<PoolClient>;
  end(): Promise<void>;
}

export async function createPool(connectionString: string): Promise<Pool> {
  const driver = await import('pg').catch(() => {
    throw new PayError(
      'missing_driver',
      'The PostgreSQL store needs its driver: npm install pg',
      500,
    );
  });
  const pool = new driver.default.Pool({
    connectionString,
    connectionTimeoutMillis: 5000,
    query_timeout: 30_000,
    keepAlive: true,
  });
  // An idle connection that breaks is replaced at the next query. Unheard, it would end the process.
  pool.on('error', () => undefined);
  return pool;
}
