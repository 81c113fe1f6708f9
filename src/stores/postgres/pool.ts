import type { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { PayError } from '../../protocol/errors.js';
import { LOCK_WAIT_MS } from '../failure.js';
import { isAtConnectionLimit } from './errors.js';
import { unquote } from '../../common/unquote.js';

/** Longer than any wait for a lock, so that the server's own error comes first where it can. */
const QUERY_TIMEOUT_MS = 15_000;
const LONGEST_PAUSE_MS = 100;

// The little of `pg` that the store uses, so that its users need no `@types/pg`.

export interface Queryable {
  query(query: {
    text: string;
    values?: unknown[];
    query_timeout?: number;
  }): Promise<{ rows: unknown[] }>;
}

export interface PoolClient extends Queryable {
  on(
    event: 'notification',
    listener: (message: { channel?: string; payload?: string }) => void,
  ): unknown;
  on(event: 'error' | 'end', listener: () => void): unknown;
  release(destroy?: boolean): void;
}

/** A `pg.Pool`. */
export interface Pool extends Queryable {
  connect(): Promise<PoolClient>;
  end(): Promise<void>;
}

export interface PostgresOptions {
  /** The most connections to open to a URL: 10 by default, and at least 2. */
  poolSize?: number;
}

/** Refuses what could never work, before anything waits on it. */
export function readSource(
  given: string | Pool,
  { poolSize, ...others }: PostgresOptions,
): string | Pool {
  const invalid = (problem: string): PayError =>
    new PayError('invalid_option', `postgres: ${problem}.`, 500);
  const source = typeof given === 'string' ? unquote(given) : given;
  const usable =
    typeof source === 'string'
      ? /^(postgres(ql)?:|socket:|\/)/i.test(source)
      : // A `pg.Client` has the same methods, but only a client has parameters of its own.
        typeof source?.connect === 'function' && !('connectionParameters' in source);
  if (!usable) {
    throw invalid('give a URL such as postgres://user:password@host/database, or a pg.Pool');
  }
  const [unknown] = Object.keys(others);
  if (unknown) throw invalid(`there is no option ${JSON.stringify(unknown)}, only poolSize`);
  if (poolSize !== undefined && typeof source !== 'string') {
    throw invalid('poolSize is for a URL. Give your own pool a max instead');
  }
  if (poolSize !== undefined && !(Number.isInteger(poolSize) && poolSize >= 2)) {
    throw invalid('one connection only listens for changes, so poolSize is a whole number from 2');
  }
  if (Number((source as { options?: { max?: number } }).options?.max) < 2) {
    throw invalid('one connection only listens for changes, so give the pool a max of at least 2');
  }
  return source;
}

/** Keeps its own time, since `pg` before 8.13 ignores a query's. After a failure, end the client. */
export function timedQuery<Row>(
  client: Queryable,
  text: string,
  values?: unknown[],
  ms: number = QUERY_TIMEOUT_MS,
): Promise<Row[]> {
  let timer: NodeJS.Timeout;
  return new Promise<Row[]>((resolve, reject) => {
    timer = setTimeout(() => reject(new Error('Query read timeout')), ms);
    client
      .query({ text, values, query_timeout: ms })
      .then(({ rows }) => resolve(rows as Row[]), reject);
  }).finally(() => clearTimeout(timer));
}

/** When the server has no room for another connection, waits for one of the pool's own, or for room. */
async function connect(pool: Pool): Promise<PoolClient> {
  const since = performance.now();
  for (let pause = 4; ; pause *= 2) {
    try {
      return await pool.connect();
    } catch (error) {
      if (!isAtConnectionLimit(error) || performance.now() - since >= LOCK_WAIT_MS) throw error;
      await sleep(Math.min(pause, LONGEST_PAUSE_MS) * (0.5 + Math.random()));
    }
  }
}

/** Runs `work` while the client is out of its pool, where an unheard error would end the process. */
export async function holding<Result>(
  client: PoolClient,
  work: () => Promise<Result>,
): Promise<Result> {
  const ignore = (): void => undefined;
  client.on('error', ignore);
  try {
    return await work();
  } finally {
    (client as Partial<Pick<EventEmitter, 'off'>>).off?.('error', ignore);
  }
}

/** Lends a connection. A failure ends it, which rolls back whatever was left unfinished. */
export async function withClient<Result>(
  pool: Pool,
  work: (client: Queryable) => Promise<Result>,
): Promise<Result> {
  const client = await connect(pool);
  let failed = true;
  try {
    const result = await holding(client, () => work(client));
    failed = false;
    return result;
  } finally {
    client.release(failed);
  }
}

/**
 * A pooler refuses this setting at sign-in, and would pass it on to other clients if it were set
 * later. It also makes up the process id that it gives a client, which tells the two apart.
 */
function limitLockWaits(
  client: PoolClient & { processID?: number },
  done: (error?: Error) => void,
): void {
  const text = `SELECT set_config('lock_timeout', '${LOCK_WAIT_MS}', false)
    WHERE pg_backend_pid() = $1 AND current_setting('lock_timeout') = '0'`;
  client.on('error', () => undefined);
  timedQuery(client, text, [client.processID]).then(() => done(), done);
}

export async function createPool(connectionString: string, max: number = 10): Promise<Pool> {
  const driver = await import('pg').catch((cause: Error) => {
    const reason = cause.message.split('\n')[0];
    const message = `The PostgreSQL store needs its driver: npm install pg (${reason}).`;
    throw new PayError('missing_driver', message, 500, undefined, { cause });
  });
  const pool = new driver.default.Pool({
    connectionString,
    connectionTimeoutMillis: 5000,
    max,
    keepAlive: true,
    verify: limitLockWaits,
  });
  // An idle connection that breaks is replaced at the next query. Unheard, it would end the process.
  pool.on('error', () => undefined);
  return pool;
}
