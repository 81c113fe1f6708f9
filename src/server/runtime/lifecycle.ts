import { PayError } from '../../protocol/errors.js';
import type { Base } from './base.js';
import type { Feeds } from './feeds.js';
import type { Indexer } from './indexer.js';
import type { Scheduler } from './jobs/scheduler.js';
import type { Worker } from './jobs/worker.js';
import type { StreamHub } from './streams.js';

interface Deps extends Base {
  worker: Worker;
  scheduler: Scheduler;
  indexer: Indexer;
  streams: StreamHub;
  feeds: Feeds;
}

export const serverClosed = (): PayError =>
  new PayError('unavailable', 'The payment server has been closed.', 503);

/** Sees each call through, and closes the server once none is left. */
export class Lifecycle {
  private readonly underWay = new Set<Promise<unknown>>();
  private closing?: Promise<void>;
  private drained = false;

  constructor(private readonly deps: Deps) {}

  get isBusy(): boolean {
    return this.underWay.size > 0 || this.deps.worker.busy;
  }

  /** Every call and request goes through here, so that `close` and `jobs: 'inline'` cover them all. */
  run<Result>(call: () => Promise<Result>): Promise<Result> {
    // Until then a call is taken, since it may come from an `onEvent` that is being waited for.
    if (this.drained) return Promise.reject(serverClosed());
    const { settings, worker } = this.deps;
    const work = settings.jobs === 'inline' ? worker.finishing(call) : call();
    const forget = (): boolean => this.underWay.delete(settled);
    const settled: Promise<unknown> = work.then(forget, forget);
    this.underWay.add(settled);
    return work;
  }

  refuseIfClosing(): void {
    if (this.closing)
      throw new PayError('unavailable', 'The server is shutting down. Try again.', 503, 1000);
  }

  close(): Promise<void> {
    return (this.closing ??= this.drain());
  }

  private async drain(): Promise<void> {
    const { streams, feeds, scheduler, indexer, worker, store } = this.deps;
    streams.close();
    feeds.close();
    await Promise.all([scheduler.stop(), indexer.stop()]);
    do {
      await Promise.all(this.underWay);
      await worker.idle();
    } while (this.underWay.size > 0);
    this.drained = true;
    await store.close();
  }
}
