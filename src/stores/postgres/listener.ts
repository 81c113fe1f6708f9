import { randomBytes } from 'node:crypto';
import type { StoreWatcher } from '../../contract/store.js';
import type { Database } from './database.js';
import { isAtConnectionLimit } from './errors.js';
import { holding, timedQuery, type PoolClient } from './pool.js';

export const CHANNEL = 'pay_elements';
const RECONNECT_MS = 500;
const PING_MS = 10_000;
const ECHO_MS = 500;
const POLL_MS = 1000;

const DEAF =
  'PostgreSQL notifications do not arrive, as happens behind a pooler in transaction mode. ' +
  'Streams now poll every second for what other instances change. To spare those queries, ' +
  'connect directly or in session mode.';

/**
 * Holds one connection on LISTEN, and has the watcher catch up whenever it was lost. Where LISTEN
 * succeeds and yet hears nothing, it has the watcher poll.
 */
export class Listener {
  private readonly echoChannel = `${CHANNEL}_${randomBytes(8).toString('hex')}`;
  private client?: PoolClient;
  private timer?: NodeJS.Timeout;
  private echoed = false;
  private stopped = false;

  constructor(
    private readonly database: Database,
    private readonly watcher: StoreWatcher,
  ) {}

  /** Never rejects: after a failure it keeps trying in the background. */
  async start(): Promise<boolean> {
    let client: PoolClient;
    try {
      client = await this.spareClient();
    } catch (error) {
      // Until there is room to listen, each try is a poll.
      if (isAtConnectionLimit(error)) this.watcher.resync();
      this.reconnectLater();
      return false;
    }
    this.client = client;
    client.on('error', () => this.drop(client));
    client.on('end', () => this.drop(client));
    client.on('notification', ({ channel, payload = '' }) => {
      if (channel === this.echoChannel) this.echoed = true;
      if (channel !== CHANNEL) return;
      const space = payload.indexOf(' ');
      this.watcher.changed(payload.slice(space + 1), Number(payload.slice(0, space)));
    });
    if (this.stopped) this.drop(client);
    else if (await this.listen(client)) this.after(0, () => this.ping(client));
    return this.client === client;
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    if (this.client) this.drop(this.client);
  }

  /** Never the only connection that the pool can get, which sales need more. */
  private async spareClient(): Promise<PoolClient> {
    const { pool } = this.database;
    const client = await pool.connect();
    try {
      await holding(client, () => timedQuery(pool, 'SELECT'));
      return client;
    } catch (error) {
      client.release(!isAtConnectionLimit(error));
      throw error;
    }
  }

  /** Repeating LISTEN is harmless, and finds a connection that died without a word. */
  private async listen(client: PoolClient): Promise<boolean> {
    this.after(PING_MS, () => this.drop(client));
    try {
      await client.query({ text: `LISTEN ${CHANNEL}; LISTEN ${this.echoChannel}` });
    } catch {
      this.drop(client);
    }
    return this.client === client;
  }

  /** From another connection, since even a pooler hands a client its own notification. */
  private async ping(client: PoolClient): Promise<void> {
    this.echoed = false;
    const sent = await this.database.query("SELECT pg_notify($1, '')", [this.echoChannel]).then(
      () => true,
      () => false,
    );
    if (this.client !== client) return;
    this.after(ECHO_MS, async () => {
      // An echo that is only slow still comes before the answer to this.
      if (!(await this.listen(client))) return;
      if (this.echoed || !sent) return this.after(PING_MS, () => this.ping(client));
      this.drop(client);
      this.poll();
      this.watcher.warn?.(DEAF);
    });
  }

  private poll(): void {
    this.after(POLL_MS, () => this.poll());
    this.watcher.resync();
  }

  private drop(client: PoolClient): void {
    if (this.client !== client) return;
    this.client = undefined;
    client.release(true);
    this.reconnectLater();
  }

  private reconnectLater(): void {
    this.after(RECONNECT_MS, async () => {
      if (await this.start()) this.watcher.resync();
    });
  }

  private after(ms: number, work: () => unknown): void {
    clearTimeout(this.timer);
    if (!this.stopped) this.timer = setTimeout(work, ms).unref();
  }
}
