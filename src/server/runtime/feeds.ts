import { PayError } from '../../protocol/errors.js';
import { isTopic, topicOf } from '../rules/displays.js';
import type { Base } from './base.js';
import type { Attachable, Sink, StreamHub } from './streams.js';

const TICK_MS = 250;
const HEARTBEAT_TICKS = 20;
/** A feed then ends, so that its token is looked at again. The page connects anew. */
const LIFE_TICKS = 240;
const MAX_FEEDS = 1000;

interface Feed {
  /** It hears only of this display's sales. */
  display?: string;
  expiresAt: number;
  sink?: Sink;
  hasNews: boolean;
  ticks: number;
}

/** Tells the staff's pages that something has changed, and leaves them to ask what. */
export class Feeds {
  private readonly open = new Set<Feed>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly deps: Base & { streams: StreamHub }) {}

  get size(): number {
    return this.open.size;
  }

  async start(reader: Pick<Feed, 'display' | 'expiresAt'>): Promise<Attachable> {
    if (this.size >= MAX_FEEDS) {
      throw new PayError(
        'too_many_streams',
        'Too many staff pages are open. Poll instead.',
        429,
        15_000,
      );
    }
    await this.deps.streams.listen(this.onChange);
    // The first word has the page read what it may have missed.
    const feed: Feed = { ...reader, hasNews: true, ticks: 0 };
    return {
      attach: (sink) => {
        if (this.deps.streams.closed) return void sink.end();
        feed.sink = sink;
        this.open.add(feed);
        this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
        this.speak(feed);
      },
      drained: () => undefined,
      close: () => void this.open.delete(feed),
    };
  }

  close(): void {
    for (const feed of this.open) this.end(feed);
    this.tick();
  }

  /** With no name, anything may have changed. */
  private readonly onChange = (name?: string): void => {
    for (const feed of this.open) {
      feed.hasNews ||= !name || (feed.display ? name === topicOf(feed.display) : !isTopic(name));
    }
  };

  private tick(): void {
    for (const feed of this.open) {
      feed.ticks += 1;
      this.speak(feed);
    }
    if (this.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private speak(feed: Feed): void {
    const { sink, ticks, expiresAt, hasNews } = feed;
    if (ticks >= LIFE_TICKS || this.deps.settings.clock() >= expiresAt) return this.end(feed);
    if (sink!.writableNeedDrain || !(hasNews || ticks % HEARTBEAT_TICKS === 0)) return;
    feed.hasNews = false;
    sink!.write(hasNews ? 'event: changed\ndata: {}\n\n' : ':\n\n');
  }

  private end(feed: Feed): void {
    this.open.delete(feed);
    feed.sink?.end();
  }
}
