import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../log.js';
import { indexOnly } from '../rules/revise.js';
import type { StoredOrder } from '../../contract/store.js';
import type { Base } from './base.js';
import type { Worker } from './jobs/worker.js';
import type { OrderWriter } from './order-writer.js';

const PAGE = 50;
const RETRY_MS = 5000;
/** The last order that has been looked at, and that there is none left. */
const [REACHED, DONE] = ['indexed-up-to', 'indexed'];

/** Gives entries to the orders that earlier releases stored. Any instance goes on where the last stopped. */
export class Indexer {
  private done = false;
  private readonly stopping = new AbortController();
  private running?: Promise<void>;

  constructor(private readonly deps: Base & { writer: OrderWriter; worker: Worker }) {}

  async isDone(): Promise<boolean> {
    const { store } = this.deps;
    return (this.done ||= !store.readEntries || (await store.readNote?.(DONE)) !== undefined);
  }

  /** A new store has nothing to index, whoever runs its jobs. */
  async skipIfEmpty(): Promise<void> {
    if (!(await this.isDone()) && (await this.page('', 1)).length === 0) await this.finish();
  }

  /** Rests for as long as it works, so that payments go on. */
  start(): void {
    const { signal } = this.stopping;
    const rest = (ms: number): Promise<unknown> =>
      sleep(ms, undefined, { signal, ref: false }).catch(() => undefined);
    const work = async (): Promise<void> => {
      while (!signal.aborted && !this.done) {
        const began = performance.now();
        try {
          await this.step();
          await rest(performance.now() - began);
        } catch (error) {
          const message = 'stored orders could not be indexed, which will be retried';
          this.deps.settings.logger.once('warn', { error: describeError(error) }, message);
          await rest(RETRY_MS);
        }
      }
    };
    this.running = work();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  async runFor(maxMs: number): Promise<void> {
    const end = performance.now() + maxMs;
    while (!this.done && performance.now() < end) await this.step();
  }

  private async page(after: string, limit: number): Promise<StoredOrder[]> {
    return (await this.deps.store.list?.('all', after, limit)) ?? [];
  }

  private async step(): Promise<void> {
    const { store } = this.deps;
    if (await this.isDone()) return;
    const page = await this.page((await store.readNote?.(REACHED)) ?? '', PAGE);
    await Promise.all(page.map((stored) => this.index(stored)));
    if (page.length < PAGE) await this.finish();
    else await store.writeNote?.(REACHED, page.at(-1)!.orderId, 'replace');
  }

  private async index(stored: StoredOrder): Promise<void> {
    const { writer, worker } = this.deps;
    try {
      if (writer.read(stored).indexed) return;
    } catch (error) {
      // A damaged order must not keep all the others from being found.
      return worker.reportStuck(stored.orderId, error);
    }
    await writer.commit(stored, indexOnly);
  }

  private async finish(): Promise<void> {
    await this.deps.store.writeNote?.(DONE, 'all', 'keep');
    this.done = true;
  }
}
