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

export const sqlState = (error: unknown): string => String((error as { code?: unknown }).code);

/** Refuses what could never work, before anything waits on it. */
export function readSource(given: string | Pool): string | Pool {
  const invalid = (problem: string): PayError =>
    new PayError('invalid_option', `postgres: ${problem}.`, 500);
  const source = typeof given === 'string' ? given.trim() : given;
  const usable =
    typeof source === 'string'
      ? /^(postgres(ql)?:|socket:|\/)/i.test(source)
      : // A `pg.Client` has the same methods, but only a client has parameters of its own.
        typeof source?.connect === 'function' && !('connectionParameters' in source);
  if (!usable) {
    throw invalid('give a URL such as postgres://user:password@host/database, or a pg.Pool');
  }
  if (Number((source as { options?: { max?: number } }).options?.max) < 2) {
    throw invalid('one connection only listens for changes, so give the pool a max of at least 2');
  }
  return source;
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
