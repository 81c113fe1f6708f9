import { resolve } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { PayError } from '../../protocol/errors.js';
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
import { storeClosed } from '../failure.js';
import { countDueSql, dueQueuesSql } from '../queues.js';
import { inspectAndMigrate, NOTES_SINCE } from '../schema-version.js';
import { onEnd } from '../watcher.js';
import { announce, watchChanges } from './changes.js';
import { Connection, text } from './connection.js';
import { isBadWrite } from './errors.js';
import { MIGRATIONS } from './migrations.js';
import { saveAll } from './save.js';
import { unquote } from '../../common/unquote.js';

const ORDERS = `SELECT ${text('order_id', 'orderId')}, revision, ${text('document')} FROM pay_orders`;
const BY_ID = `${ORDERS} WHERE order_id = ?`;
const BY_KEY = `${ORDERS} WHERE order_id = (SELECT order_id FROM pay_order_keys WHERE key = ?)`;
const DUE = `
  SELECT * FROM (SELECT rowid FROM pay_orders WHERE due_at <= ? ORDER BY due_at LIMIT ?)
  UNION ALL SELECT rowid FROM pay_orders INDEXED BY pay_orders_planned
  WHERE due_at > ? AND ${PLANNED_AT} > ? LIMIT ?`;
const ENTRIES = `SELECT at, ${text('id')}, ${text('order_id', 'orderId')}, ${text('text')}`;
const PRUNE_BATCH = 1000;

class SqliteStore implements Store {
  private connection?: Connection;
  private opening?: Promise<void>;
  private readonly watches = new Set<NodeJS.Timeout>();
  private readonly writes = new Batcher(
    (batch: { write: OrderWrite; since: number }[]) => {
      const writes = batch.map(({ write }) => write);
      // Time in the queue counts, or a backlog behind a lock would wait once for every batch.
      return this.db.write((db) => saveAll(db, writes), batch.at(-1)?.since);
    },
    { concurrency: 1, isBadItem: isBadWrite },
  );
  /** Beginning and ending a transaction takes longer than finding an order. */
  private readonly loads = new Batcher(
    (batch: [sql: string, value: string][]) =>
      this.db.read((db) => batch.map(([sql, value]) => db.get<StoredOrder>(sql, value))),
    { concurrency: Infinity, isBadItem: isBadWrite },
  );

  constructor(private readonly path: string) {}

  get inMemory(): boolean {
    return this.path === ':memory:';
  }

  get location(): string {
    return this.inMemory ? this.path : resolve(this.path);
  }

  private get db(): Connection {
    if (this.connection) return this.connection;
    throw storeClosed();
  }

  async open(options: OpenOptions = {}): Promise<void> {
    const { asFound, warn } = options;
    await (this.opening ??= this.connect(options).finally(() => (this.opening = undefined)));
    if (asFound || !warn || !(await this.db.isInWal())) return;
    warn(
      `Another program keeps the SQLite file "${this.path}" in WAL mode, where a rare bug in ` +
        'SQLite can lose writes. It leaves that mode once one process alone has it open: stop ' +
        'every other for a moment, or use PostgreSQL.',
    );
  }

  private async connect(options: OpenOptions): Promise<void> {
    if (this.connection) return;
    this.connection = await Connection.open(this.path, options.asFound);
    await inspectAndMigrate(this.connection, MIGRATIONS, options).catch((error: unknown) => {
      this.connection?.close();
      this.connection = undefined;
      throw error;
    });
  }

  async load(orderId: string): Promise<StoredOrder | undefined> {
    return this.loads.add([BY_ID, orderId]);
  }

  async loadByKey(key: string): Promise<StoredOrder | undefined> {
    return this.loads.add([BY_KEY, key]);
  }

  save(write: OrderWrite): Promise<boolean> {
    return this.writes.add({ write, since: performance.now() });
  }

  async claimDue(now: number, until: number, limit: number): Promise<string[]> {
    const due = (most: number): number[] => [now, most, now, now + CLOCK_SKEW_MS, most];
    // Looking first keeps an idle server from taking the write lock.
    if (!(await this.db.read((db) => db.get(DUE, ...due(1))))) return [];
    const take = `UPDATE pay_orders SET queue = NULL, due_at = ?, claimed_at = ?
      WHERE rowid IN (${DUE}) RETURNING ${text('order_id', 'id')}`;
    const rows = await this.db.write((db) =>
      db.all<{ id: string }>(take, until, now, ...due(limit)),
    );
    return rows.map(({ id }) => id);
  }

  async dueQueues(now: number): Promise<string[]> {
    const rows = await this.db.read((db) => db.all<{ name: string }>(dueQueuesSql('?'), now));
    return rows.map(({ name }) => name);
  }

  async claimQueued(name: string, now: number, until: number, limit: number): Promise<string[]> {
    const take = `UPDATE pay_orders SET queue = NULL, due_at = ?, claimed_at = ? WHERE rowid IN (
        SELECT rowid FROM pay_orders WHERE queue = ? AND queued_at <= ? ORDER BY queued_at LIMIT ?
      ) RETURNING ${text('order_id', 'id')}`;
    const rows = await this.db.write((db) =>
      db.all<{ id: string }>(take, until, now, name, now, limit),
    );
    return rows.map(({ id }) => id);
  }

  async countDue(now: number): Promise<number> {
    return this.db.read((db) => db.get<{ due: number }>(countDueSql('?'), now, now)?.due ?? 0);
  }

  async withFailedEvents(limit: number): Promise<StoredOrder[]> {
    const sql = `${ORDERS} WHERE has_failed_events = 1 ORDER BY updated_at LIMIT ?`;
    return this.db.read((db) => db.all(sql, limit));
  }

  async prune(before: number): Promise<number> {
    const old =
      'FROM pay_orders WHERE rowid > ? AND rowid <= ? AND due_at IS NULL AND updated_at < ?';
    const ends =
      'SELECT (SELECT min(rowid) FROM pay_orders) AS first, (SELECT max(rowid) FROM pay_orders) AS last';
    const { first = 0, last = 0 } =
      (await this.db.read((db) => db.get<{ first: number; last: number }>(ends))) ?? {};
    let pruned = 0;
    // In steps, since the driver blocks the event loop while it works.
    for (let from = first - 1; from < last; from += PRUNE_BATCH) {
      const range = [from, from + PRUNE_BATCH, before];
      pruned += await this.db.write((db) => {
        db.run(`DELETE FROM pay_order_keys WHERE order_id IN (SELECT order_id ${old})`, ...range);
        return db.run(`DELETE ${old}`, ...range);
      });
      await yieldToEventLoop();
    }
    await sweepEntries(
      {
        mark: () => '?',
        keyColumns: `${text('list')}, at AS time, ${text('id')}`,
        read: (sql, values) => this.db.read((db) => db.all(sql, ...values)),
        write: (sql, values) =>
          this.db.write((db) => db.run(sql, ...values)).then(yieldToEventLoop),
      },
      before,
    );
    return pruned;
  }

  async listMethods(customerId: string): Promise<StoredMethod[]> {
    const sql = `SELECT ${text('id')}, customer_id AS customerId, ${text('token_key', 'tokenKey')},
        created_at AS createdAt, ${text('document')}
      FROM pay_saved_methods WHERE customer_id = ? ORDER BY created_at, id`;
    return this.db.read((db) => db.all(sql, customerId));
  }

  async removeMethod(which: { id: string } | { tokenKey: string }): Promise<void> {
    const [column, value] = 'id' in which ? ['id', which.id] : ['token_key', which.tokenKey];
    await this.db.write((db) => db.run(`DELETE FROM pay_saved_methods WHERE ${column} = ?`, value));
  }

  async watch(watcher: StoreWatcher): Promise<void> {
    const poller = await watchChanges(this.db, watcher);
    this.watches.add(poller);
    onEnd(watcher, () => {
      clearInterval(poller);
      this.watches.delete(poller);
    });
  }

  async announce(topic: string): Promise<void> {
    await this.db.write((db) => announce(db, topic, 0));
  }

  async readNote(name: string): Promise<string | undefined> {
    if (this.db.version < NOTES_SINCE) return undefined;
    const sql = `SELECT ${text('text')} FROM pay_notes WHERE name = ?`;
    return this.db.read((db) => db.get<{ text: string }>(sql, name)?.text);
  }

  async writeNote(name: string, note: string, ifThere: 'keep' | 'replace'): Promise<string> {
    const sql = `INSERT INTO pay_notes VALUES (?, ?) ON CONFLICT (name)
      DO UPDATE SET text = ${ifThere === 'keep' ? 'text' : 'excluded.text'} RETURNING ${text('text')}`;
    const [stored] = await this.db.write((db) => db.all<{ text: string }>(sql, name, note));
    return stored?.text ?? note;
  }

  async list(which: 'unfinished' | 'all', after: string, limit: number): Promise<StoredOrder[]> {
    const only = which === 'all' ? '' : 'AND due_at IS NOT NULL';
    const sql = `${ORDERS} WHERE order_id > ? ${only} ORDER BY order_id LIMIT ?`;
    return this.db.read((db) => db.all(sql, after, limit));
  }

  async readEntries(range: EntryRange): Promise<(Entry & { orderId: string })[]> {
    const sql = `${ENTRIES} ${entryRangeSql(range, () => '?')}`;
    const rows = await this.db.read((db) =>
      db.all<Entry & { orderId: string }>(sql, ...entryRangeValues(range)),
    );
    return rows.map((row) => ({ ...row, list: range.list, text: row.text ?? undefined }));
  }

  async close(): Promise<void> {
    await this.opening?.catch(() => undefined);
    // Loads get their turn, but one that waits for a lock is refused.
    await Promise.all([this.writes.drain(), yieldToEventLoop()]);
    this.watches.forEach(clearInterval);
    this.watches.clear();
    this.connection?.close();
    this.connection = undefined;
  }
}

/** A store in one SQLite file, which several processes on one machine may share. */
export function sqlite(path: string = './pay-elements.db'): Store {
  if (typeof path !== 'string' || unquote(path) === '') {
    // SQLite would take an empty path for a temporary database, and lose every payment at exit.
    throw new PayError('invalid_option', 'sqlite: the path is empty. Give a file name.', 500);
  }
  if (/^(file:|[a-z][\w+.-]+:\/\/)/i.test(unquote(path))) {
    // The driver would take some URLs for remote databases, and others for odd folder names.
    const message = 'sqlite: the path is a URL. Give a file name, such as ./pay-elements.db.';
    throw new PayError('invalid_option', message, 500);
  }
  return new SqliteStore(unquote(path));
}
