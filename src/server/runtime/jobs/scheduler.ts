import { within } from '../../../common/async.js';
import { HOUR } from '../../../common/time.js';
import { describeError } from '../../log.js';
import { mostPressingFirst, nameOf, queueNamed } from '../../rules/queues.js';
import { LEASE_MS } from '../../rules/tasks.js';
import type { Base } from '../base.js';
import type { Gateway } from '../gateway.js';
import type { Worker } from './worker.js';

const POLL_MS = 250;
const BATCH = 64;
/** The part of `maxMs` in which jobs are started. The rest is for them to finish. */
const STARTING_SHARE = 0.8;

interface Round {
  taken: number;
  started: number;
  /** There is more to take at once. */
  isBehind: boolean;
}

/** Finds the orders whose time has come, the most pressing first, and hands them to the worker. */
export class Scheduler {
  private timer?: NodeJS.Timeout;
  private polling?: Promise<void>;
  private stopped = false;
  private failing = false;

  constructor(private readonly deps: Base & { worker: Worker; gateway: Gateway }) {}

  start(delayMs: number = 0): void {
    if (this.stopped) return;
    this.timer = setTimeout(() => (this.polling = this.poll()), delayMs).unref();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.polling;
  }

  /** Runs what is due and has room, and what that makes due. Jobs that outlast `maxMs` go on alone. */
  async runDue(maxMs: number): Promise<number> {
    const { worker, gateway } = this.deps;
    const began = performance.now();
    const timeLeft = (share: number): number => began + maxMs * share - performance.now();
    let ran = 0;
    gateway.beginPass();
    while (timeLeft(STARTING_SHARE) > 0) {
      const wasBusy = worker.busy;
      const { taken, started } = await this.round();
      ran += started;
      if (taken > 0) continue;
      if (!wasBusy && !worker.busy) break;
      // A finished task may have made another due, and a slow one must not hold that up.
      await within(Math.min(POLL_MS, timeLeft(STARTING_SHARE)), worker.anyFinished(), () => {});
    }
    await within(Math.min(timeLeft(1), HOUR), worker.idle(), () => {});
    return ran;
  }

  private async poll(): Promise<void> {
    let isBehind = false;
    this.deps.gateway.beginPass();
    try {
      ({ isBehind } = await this.round());
      this.failing = false;
    } catch (error) {
      // Once for each outage, not four times a second.
      if (!this.failing)
        this.deps.settings.logger.error({ error: describeError(error) }, 'jobs cannot be read');
      this.failing = true;
    }
    this.start(isBehind ? 0 : POLL_MS);
  }

  /** Takes one batch of what goes by the clock, then from each queue what its lane has room for. */
  private async round(): Promise<Round> {
    const { settings, store, worker } = this.deps;
    const now = Math.floor(settings.clock());
    const round: Round = { taken: 0, started: 0, isBehind: false };
    await this.work(await store.claimDue(now, now + LEASE_MS, BATCH), round);
    const queues = ((await store.dueQueues?.(now)) ?? []).map(queueNamed).sort(mostPressingFirst);
    /** The providers that have more pressing work left than a batch could take. */
    const behind = new Set<string>();
    for (const queue of queues) {
      const { provider, kind } = queue;
      const room = Math.min(worker.lanes.room(queue), BATCH);
      if (room === 0 || behind.has(provider ?? kind)) continue;
      const orderIds = await store.claimQueued!(nameOf(queue), now, now + LEASE_MS, room);
      await this.work(orderIds, round);
      // Some may have only moved to another queue, and left their room unused.
      round.isBehind ||= orderIds.length === room && worker.lanes.room(queue) > 0;
      if (orderIds.length === BATCH) behind.add(provider ?? kind);
    }
    return round;
  }

  private async work(orderIds: string[], round: Round): Promise<void> {
    const { worker } = this.deps;
    round.taken += orderIds.length;
    round.isBehind ||= orderIds.length === BATCH;
    const changes = orderIds.map(async (orderId) => {
      try {
        const { started } = await worker.change(orderId, () => undefined, { isDue: true });
        round.started += started;
      } catch (error) {
        // The store hands it out again later, and until then it is in no other order's way.
        worker.reportStuck(orderId, error);
      }
    });
    await Promise.all(changes);
  }
}
