import type { OrderWrite } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import { watchRenewalAt } from '../rules/check-times.js';
import { isTopic } from '../rules/displays.js';
import { followed } from '../rules/selectors.js';
import type { Viewer } from '../rules/viewers.js';
import type { Base } from './base.js';
import type { Snapshot } from './order-writer.js';
import type { Orders } from './orders.js';
import type { Views } from './views.js';

const HEARTBEAT_MS = 15_000;
/** Bun cuts a response that is silent for 10 s, so one whose socket is hidden beats at each tick. */
const TICK_MS = 5000;
/** Some hosts never say that the reader has gone. One that is still there connects again. */
const HIDDEN_SOCKET_LIFE_MS = 60_000;
const RETRY_MS = 1000;
/** A reader that takes nothing for this long is cut off. */
const MAX_STALL_MS = 60_000;
const RESYNC_AT_ONCE = 200;

/** The response that a stream writes to. */
export interface Sink {
  /** The host stands between us and the socket, with habits of its own. */
  readonly hidesSocket?: boolean;
  /** True while the reader has not taken what was written. */
  readonly writableNeedDrain: boolean;
  write(text: string): unknown;
  end(): unknown;
  destroy(): unknown;
}

/** What a host pipes into a response. */
export interface Attachable {
  attach(sink: Sink): void;
  /** The reader has caught up. */
  drained(): void;
  /** The reader has gone. */
  close(): void;
}

/** Gives what a topic's stream is to show now, or nothing if the stream is to end. */
export type Reader = () => Promise<{ version?: number; showing?: string } | undefined>;

interface Watched {
  /** An order's id, or a topic. */
  name: string;
  streams: Stream[];
  revision: number;
  /** When the order has to be noted as watched again. Absent while there is nothing to pay. */
  renewAt?: number;
  reload: 'idle' | 'running' | 'again';
}

const sessionIdOf = (viewer: Viewer | Reader): string | undefined =>
  typeof viewer === 'function' ? undefined : viewer.sessionId;

/** One browser's stream. It queues nothing: a slow reader gets the newest view when it catches up. */
class Stream implements Attachable {
  sink?: Sink;
  version = 0;
  /** For a topic: what was last sent. */
  sent?: string;
  behind = false;
  ageMs = 0;
  stalledMs = 0;

  constructor(
    private readonly hub: StreamHub,
    readonly watched: Watched,
    readonly viewer: Viewer | Reader,
  ) {}

  attach(sink: Sink): void {
    this.sink = sink;
    if (this.hub.closed) sink.end();
    else void this.hub.reload(this.watched);
  }

  /** Says whether the reader had room for it. */
  write(view: object): boolean {
    this.behind = this.sink?.writableNeedDrain ?? false;
    if (!this.behind) this.sink?.write(`event: session\ndata: ${JSON.stringify(view)}\n\n`);
    return !this.behind;
  }

  drained(): void {
    if (this.behind) void this.hub.reload(this.watched);
  }

  close(): void {
    this.hub.remove(this);
  }
}

/** Sends views to open streams. An idle stream costs no query and no timer of its own. */
export class StreamHub {
  size = 0;
  private readonly closing = new AbortController();
  private readonly watched = new Map<string, Watched>();
  private watching?: Promise<void>;
  private heartbeat?: NodeJS.Timeout;
  private onAnyChange?: (name?: string) => void;

  constructor(private readonly deps: Base & { orders: Orders; views: Views }) {}

  get closed(): boolean {
    return this.closing.signal.aborted;
  }

  /** Follows an order for a viewer, or a topic for its reader. */
  open(name: string, viewer: Viewer | Reader): Attachable {
    const watched = this.watched.get(name) ?? {
      name,
      streams: [],
      revision: 0,
      renewAt: undefined,
      reload: 'idle',
    };
    const limit = this.deps.settings.limits.streamsPerSession;
    const beside = watched.streams.filter(
      (each) => sessionIdOf(each.viewer) === sessionIdOf(viewer),
    );
    if (beside.length >= limit) {
      const message = `This session already has ${limit} streams. Close one, or poll instead.`;
      throw new PayError('too_many_streams', message, 429, HEARTBEAT_MS);
    }
    const stream = new Stream(this, watched, viewer);
    // A copy has no spare room, where `push` would reserve some for each of many idle streams.
    watched.streams = watched.streams.concat(stream);
    this.watched.set(name, watched);
    this.size += 1;
    this.heartbeat ??= setInterval(() => this.tick(), TICK_MS).unref();
    return stream;
  }

  remove(stream: Stream): void {
    const { watched } = stream;
    if (!watched.streams.includes(stream)) return;
    watched.streams = watched.streams.filter((each) => each !== stream);
    stream.sink = undefined;
    this.size -= 1;
    if (watched.streams.length === 0) this.watched.delete(watched.name);
  }

  /** Shares the one watch on the store. With no name, changes may have been missed. */
  listen(onAnyChange: (name?: string) => void): Promise<void> {
    this.onAnyChange = onAnyChange;
    return (this.watching ??= this.watch());
  }

  /** A change that this process made. */
  publish(snapshot: Snapshot, { announce, topics = [] }: OrderWrite): void {
    for (const topic of topics)
      if (this.watched.has(topic)) void this.reload(this.watched.get(topic)!);
    if (!announce) return;
    const watched = this.watched.get(snapshot.order.orderId);
    if (watched) this.send(watched, snapshot).catch(() => this.reload(watched));
  }

  async reload(watched: Watched): Promise<void> {
    if (watched.reload !== 'idle') {
      watched.reload = 'again';
      return;
    }
    try {
      do {
        watched.reload = 'running';
        // Listening comes first, so that no change falls between this read and the next notice.
        await (this.watching ??= this.watch());
        await (isTopic(watched.name) ? this.readTopic(watched) : this.readOrder(watched));
      } while (watched.reload !== 'running');
    } catch {
      setTimeout(() => watched.streams.length > 0 && this.reload(watched), RETRY_MS).unref();
    }
    watched.reload = 'idle';
  }

  /** Keeps the checks frequent for orders whose buyers are still looking. */
  renewWatches(): Promise<void> {
    const now = this.deps.settings.clock();
    return this.reloadAll(
      [...this.watched.values()].filter(({ renewAt = Infinity }) => renewAt <= now),
    );
  }

  close(): void {
    this.closing.abort();
    clearInterval(this.heartbeat);
    for (const stream of [...this.watched.values()].flatMap(({ streams }) => streams)) {
      const { sink } = stream;
      this.remove(stream);
      sink?.end();
    }
  }

  private async watch(): Promise<void> {
    try {
      await this.deps.store.watch({
        changed: (name, revision) => {
          this.onAnyChange?.(name);
          const watched = this.watched.get(name);
          // A lower revision than the last is news too, after a restore.
          if (watched && (isTopic(name) || revision !== watched.revision))
            void this.reload(watched);
        },
        resync: () => {
          this.onAnyChange?.();
          void this.reloadAll([...this.watched.values()]);
        },
        warn: (message) => this.deps.settings.logger.once('warn', {}, message),
        signal: this.closing.signal,
      });
    } catch (error) {
      this.watching = undefined;
      throw error;
    }
  }

  private async reloadAll(all: Watched[]): Promise<void> {
    while (all.length > 0)
      await Promise.all(all.splice(0, RESYNC_AT_ONCE).map((each) => this.reload(each)));
  }

  private async readOrder(watched: Watched): Promise<void> {
    const snapshot = await this.deps.orders.load(watched.name);
    if (snapshot) await this.send(watched, await this.deps.orders.noteWatched(snapshot));
  }

  private async readTopic({ streams }: Watched): Promise<void> {
    for (const stream of streams.filter(({ sink }) => sink)) {
      const view = await (stream.viewer as Reader)();
      const { sink } = stream;
      const sent = `${view?.showing} ${view?.version}`;
      if (!view) {
        this.remove(stream);
        sink?.end();
      } else if (sent !== stream.sent && stream.write(view)) stream.sent = sent;
    }
  }

  private async send(watched: Watched, snapshot: Snapshot): Promise<void> {
    watched.revision = snapshot.stored.revision;
    const renewAt = watchRenewalAt(snapshot.order);
    watched.renewAt = renewAt === Infinity ? undefined : renewAt;
    const { order } = snapshot;
    for (const stream of watched.streams) {
      const viewer = stream.viewer as Viewer;
      const session = order.sessions.find(({ id }) => id === viewer.sessionId);
      const version = session ? followed(order, session).version : 0;
      if (!stream.sink || stream.version >= version) continue;
      const view = await this.deps.views.of(snapshot, viewer);
      // A newer view may have overtaken this one meanwhile.
      if (stream.version < version && stream.write(view)) stream.version = version;
    }
  }

  private tick(): void {
    void this.renewWatches();
    for (const { name, streams } of this.watched.values()) {
      for (const stream of streams) {
        const { sink } = stream;
        if (!sink) continue;
        stream.ageMs += TICK_MS;
        stream.stalledMs = sink.writableNeedDrain ? stream.stalledMs + TICK_MS : 0;
        const tooOld = sink.hidesSocket && stream.ageMs >= HIDDEN_SOCKET_LIFE_MS;
        // No one stands ready to reload a display, so it must soon notice a silent line.
        const beats = sink.hidesSocket || isTopic(name) || stream.ageMs % HEARTBEAT_MS === 0;
        if (tooOld || stream.stalledMs >= MAX_STALL_MS) {
          this.remove(stream);
          sink.destroy();
        } else if (!stream.stalledMs && beats) {
          sink.write(':\n\n');
        }
      }
    }
  }
}
