import type {
  Entry,
  EntryRange,
  OpenOptions,
  OrderWrite,
  Store,
  StoredMethod,
  StoredOrder,
  StoreWatcher,
} from '../../contract/store.js';
import { Batcher } from '../batch.js';
import { CLOCK_SKEW_MS, PLANNED_AT } from '../clock.js';
import { entryRangeSql, entryRangeValues, sweepEntries } from '../entries.js';
import { LOCK_WAIT_MS, storeClosed } from '../failure.js';
import { countDueSql, dueQueuesSql } from '../queues.js';
import { inspectAndMigrate, NOTES_SINCE } from '../schema-version.js';
import { onEnd } from '../watcher.js';
import { Database, lockTimeout } from './database.js';
import { isBadRow } from './errors.js';
import { CHANNEL, Listener } from './listener.js';
import { MIGRATIONS } from './migrations.js';
import { readSource, type Pool, type PostgresOptions } from './pool.js';
import { Writer } from './writer.js';

const ORDER_COLUMNS = 'order_id AS "orderId", revision, document';
const PRUNE_BATCH = 1000;

const mark = (serial: number): string => `$${serial}`;

type Loader = Batcher<string, StoredOrder | undefined>;

class PostgresStore implements Store {
  private connected?: Database;
  private opening?: Promise<void>;
  private readonly listeners = new Set<Listener>();
  private readonly writes = new Writer(() => this.database);
  private readonly byId = this.loader(
    `SELECT order_id AS key, ${ORDER_COLUMNS} FROM pay_orders WHERE order_id = ANY($1)`,
  );
  private readonly byKey = this.loader(
    `SELECT key, ${ORDER_COLUMNS} FROM pay_order_keys JOIN pay_orders USING (order_id)
     WHERE key = ANY($1)`,
  );

  constructor(
    private readonly source: string | Pool,
    private readonly poolSize?: number,
  ) {}

  get location(): string | undefined {
    if (typeof this.source !== 'string' || !URL.canParse(this.source)) return undefined;
    const { host, pathname } = new URL(this.source);
    return host + pathname;
  }

  private get database(): Database {
    if (this.connected) return this.connected;
    throw storeClosed();
  }

  open(options: OpenOptions = {}): Promise<void> {
    return (this.opening ??= this.connect(options).finally(() => (this.opening = undefined)));
  }

  private async connect(options: OpenOptions): Promise<void> {
    if (this.connected) return;
    const database = (this.connected = await Database.open(this.source, this.poolSize));
    await inspectAndMigrate(database, MIGRATIONS, options).catch(async (error: unknown) => {
      this.connected = undefined;
      await database.close();
      throw error;
    });
  }

  load(orderId: string): Promise<StoredOrder | undefined> {
    return this.byId.add(orderId);
  }

  loadByKey(key: string): Promise<StoredOrder | undefined> {
    return this.byKey.add(key);
  }

  save(write: OrderWrite): Promise<boolean> {
    return this.writes.save(write);
  }

  async claimDue(now: number, until: number, limit: number): Promise<string[]> {
    const rows = await this.query<{ order_id: string }>(
      `WITH due AS (
         SELECT order_id FROM pay_orders WHERE due_at <= $1
         ORDER BY due_at LIMIT $3 FOR UPDATE SKIP LOCKED
       ), stranded AS (
         SELECT order_id FROM pay_orders WHERE due_at > $1 AND ${PLANNED_AT} > $4
         ORDER BY ${PLANNED_AT} LIMIT $3 FOR UPDATE SKIP LOCKED
       ) UPDATE pay_orders SET queue = NULL, due_at = $2, claimed_at = $1
       WHERE order_id = ANY (ARRAY(TABLE due UNION ALL TABLE stranded LIMIT $3)) RETURNING order_id`,
      [now, until, limit, now + CLOCK_SKEW_MS],
    );
    return rows.map((row) => row.order_id);
  }

  async dueQueues(now: number): Promise<string[]> {
    return (await this.query<{ name: string }>(dueQueuesSql('$1'), [now])).map(({ name }) => name);
  }

  async claimQueued(name: string, now: number, until: number, limit: number): Promise<string[]> {
    const rows = await this.query<{ order_id: string }>(
      `UPDATE pay_orders SET queue = NULL, due_at = $3, claimed_at = $2 WHERE order_id = ANY (ARRAY(
         SELECT order_id FROM pay_orders WHERE queue = $1 AND queued_at <= $2
         ORDER BY queued_at LIMIT $4 FOR UPDATE SKIP LOCKED
       )) RETURNING order_id`,
      [name, now, until, limit],
    );
    return rows.map((row) => row.order_id);
  }

  async countDue(now: number): Promise<number> {
    return (await this.query<{ due: number }>(countDueSql('$1'), [now]))[0]?.due ?? 0;
  }

  withFailedEvents(limit: number): Promise<StoredOrder[]> {
    return this.query(
      `SELECT ${ORDER_COLUMNS} FROM pay_orders WHERE has_failed_events ORDER BY updated_at LIMIT $1`,
      [limit],
    );
  }

  async prune(before: number): Promise<number> {
    let pruned = 0;
    // In steps, so that no statement holds many locks or runs for long.
    for (let after: string | null = ''; after !== null;) {
      const [batch]: { last: string | null; count: number }[] = await this.query(
        `WITH page AS (
           SELECT order_id FROM pay_orders WHERE order_id > $1 ORDER BY order_id LIMIT ${PRUNE_BATCH}
         ), finished AS (
           SELECT order_id FROM pay_orders
           WHERE order_id IN (TABLE page) AND due_at IS NULL AND updated_at < $2
           FOR UPDATE SKIP LOCKED
         ), gone AS (
           DELETE FROM pay_orders WHERE order_id IN (TABLE finished) RETURNING order_id
         ), keys AS (
           DELETE FROM pay_order_keys WHERE order_id IN (TABLE gone)
         ) SELECT (SELECT max(order_id) FROM page) AS last, (SELECT count(*)::int FROM gone) AS count`,
        [after, before],
      );
      pruned += batch?.count ?? 0;
      after = batch?.last ?? null;
    }
    const run = <Row>(sql: string, values: unknown[]): Promise<Row[]> => this.query(sql, values);
    await sweepEntries(
      { mark, keyColumns: 'list, at::float8 AS time, id', read: run, write: run },
      before,
    );
    return pruned;
  }

  listMethods(customerId: string): Promise<StoredMethod[]> {
    return this.query(
      `SELECT id, customer_id AS "customerId", token_key AS "tokenKey",
         created_at::float8 AS "createdAt", document
       FROM pay_saved_methods WHERE customer_id = $1 ORDER BY created_at, id`,
      [customerId],
    );
  }

  async removeMethod(which: { id: string } | { tokenKey: string }): Promise<void> {
    const [column, value] = 'id' in which ? ['id', which.id] : ['token_key', which.tokenKey];
    await this.query(
      `DELETE FROM pay_saved_methods USING ${lockTimeout(LOCK_WAIT_MS)} WHERE ${column} = $1`,
      [value],
    );
  }

  async watch(watcher: StoreWatcher): Promise<void> {
    const listener = new Listener(this.database, watcher);
    this.listeners.add(listener);
    onEnd(watcher, () => {
      listener.stop();
      this.listeners.delete(listener);
    });
    await listener.start();
  }

  async announce(topic: string): Promise<void> {
    await this.query('SELECT pg_notify($1, $2)', [CHANNEL, `0 ${topic}`]);
  }

  async readNote(name: string): Promise<string | undefined> {
    if (this.database.version < NOTES_SINCE) return undefined;
    const sql = 'SELECT text FROM pay_notes WHERE name = $1';
    return (await this.query<{ text: string }>(sql, [name]))[0]?.text;
  }

  async writeNote(name: string, text: string, ifThere: 'keep' | 'replace'): Promise<string> {
    const [note] = await this.query<{ text: string }>(
      `INSERT INTO pay_notes SELECT $1, $2 FROM ${lockTimeout(LOCK_WAIT_MS)} ON CONFLICT (name)
       DO UPDATE SET text = ${ifThere === 'keep' ? 'pay_notes' : 'excluded'}.text RETURNING text`,
      [name, text],
    );
    return note?.text ?? text;
  }

  list(which: 'unfinished' | 'all', after: string, limit: number): Promise<StoredOrder[]> {
    const only = which === 'all' ? '' : 'AND due_at IS NOT NULL';
    return this.query(
      `SELECT ${ORDER_COLUMNS} FROM pay_orders WHERE order_id > $1 ${only} ORDER BY order_id LIMIT $2`,
      [after, limit],
    );
  }

  async readEntries(range: EntryRange): Promise<(Entry & { orderId: string })[]> {
    const rows = await this.query<Entry & { time: number; orderId: string }>(
      `SELECT at::float8 AS time, id, order_id AS "orderId", text
       ${entryRangeSql(range, mark)}`,
      entryRangeValues(range),
    );
    const { list } = range;
    return rows.map(({ time, text, ...row }) => ({
      ...row,
      list,
      at: time,
      text: text ?? undefined,
    }));
  }

  async close(): Promise<void> {
    await this.opening?.catch(() => undefined);
    for (const listener of this.listeners) listener.stop();
    this.listeners.clear();
    await Promise.all([this.writes, this.byId, this.byKey].map((calls) => calls.drain()));
    const database = this.connected;
    this.connected = undefined;
    await database?.close();
  }

  private async query<Row>(text: string, values: unknown[]): Promise<Row[]> {
    return this.database.query(text, values);
  }

  private loader(sql: string): Loader {
    return new Batcher(
      async (keys: string[]) => {
        const rows = await this.query<StoredOrder & { key: string }>(sql, [keys]);
        const found = new Map(rows.map(({ key, ...order }) => [key, order]));
        return keys.map((key) => found.get(key));
      },
      { concurrency: 2, isBadItem: isBadRow },
    );
  }
}

/** A store for any number of machines. Takes a connection URL or a `pg.Pool`. */
export function postgres(urlOrPool: string | Pool, options: PostgresOptions = {}): Store {
  return new PostgresStore(readSource(urlOrPool, options), options.poolSize);
}
