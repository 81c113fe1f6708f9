import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import type { ProviderError } from '../../../contract/provider-errors.js';
import type { StoredOrder } from '../../../contract/store.js';
import { describeError } from '../../log.js';
import { noteOthersWebhook } from '../../rules/check-times.js';
import { parkEvents, wakeEvents } from '../../rules/events.js';
import { applyDeadlines } from '../../rules/expiry.js';
import type { Draft, Task, TaskKind } from '../../rules/model.js';
import { holdBack, queueOf } from '../../rules/queues.js';
import type { Rule } from '../../rules/revise.js';
import { attemptIn } from '../../rules/selectors.js';
import { dueTime, excuse, lease, LEASE_MS, release, renewLease } from '../../rules/tasks.js';
import type { Priority } from '../allowance.js';
import type { Base } from '../base.js';
import { pauseOf, type Gateway } from '../gateway.js';
import type { Committed, OrderWriter, Snapshot } from '../order-writer.js';
import { cancel, capture } from './attempt-jobs.js';
import { check } from './check-job.js';
import { deliver } from './deliver-job.js';
import type { Handler, Job } from './job.js';
import { Lanes, type Seat } from './lanes.js';
import { refund } from './refund-job.js';

const HANDLERS: Record<TaskKind, Handler> = { check, cancel, capture, refund, deliver };
const RENEW_MS = LEASE_MS / 3;

interface Running {
  job: Job;
  startedAt: number;
  /** Resolves, to the job's error if it had one, once its result is stored. */
  done: Promise<unknown>;
}

/** A call that finishes its own work, under `jobs: 'inline'`. */
interface Scope {
  orders: Set<string>;
  inHandler?: boolean;
}

export interface ChangeOptions {
  /** Tasks that the caller will wait for: taken even in manual mode or with their lane full. */
  waitFor?: TaskKind[];
  /** The store handed the order out as due, so its next due time has to be written back. */
  isDue?: boolean;
}

export interface Changed<Result> extends Committed<Result> {
  started: number;
}

/** A task that has been leased in a write which may yet fail. */
interface Taken {
  task: Task;
  seat: Seat;
  priority?: Priority;
}

/** Changes orders and runs the tasks that fall due. A task is leased in the write that causes it. */
export class Worker {
  private readonly running = new Set<Running>();
  readonly lanes: Lanes;
  private readonly scope = new AsyncLocalStorage<Scope>();
  private renewal?: NodeJS.Timeout;

  constructor(private readonly deps: Base & { writer: OrderWriter; gateway: Gateway }) {
    this.lanes = new Lanes(deps);
  }

  async change<Result>(
    from: StoredOrder | string,
    rule: Rule<Result>,
    options: ChangeOptions = {},
  ): Promise<Changed<Result>> {
    let taken: Taken[] = [];
    const giveBack = (): void => taken.splice(0).forEach(({ seat }) => seat.leave());
    const ruleThenTake = (draft: Draft): Result => {
      giveBack();
      const result = rule(draft);
      // What they schedule is then taken in this write too.
      applyDeadlines(draft);
      taken = this.take(draft, options);
      return result;
    };
    try {
      const committed = await this.deps.writer.commit(from, ruleThenTake, options.isDue);
      this.scope.getStore()?.orders.add(committed.order.orderId);
      for (const each of taken) this.start(committed, each);
      return { ...committed, started: taken.length };
    } catch (error) {
      giveBack();
      throw error;
    }
  }

  /** The result of a task that runs in this process now, if one does. */
  runningTask(kind: TaskKind, target: string): Promise<unknown> | undefined {
    return [...this.running].findLast(
      ({ job }) => job.task.kind === kind && job.task.target === target,
    )?.done;
  }

  get busy(): boolean {
    return this.running.size > 0;
  }

  async anyFinished(): Promise<void> {
    if (this.busy) await Promise.race([...this.running].map(({ done }) => done));
  }

  /** Resolves when no job runs any more, or none of those named. */
  async idle(matters: (job: Job) => boolean = () => true): Promise<void> {
    for (;;) {
      const waits = [...this.running].filter(({ job }) => matters(job));
      if (waits.length === 0) return;
      await Promise.all(waits.map(({ done }) => done));
    }
  }

  /** Settles as the call does, once no task of an order that it changed is running. */
  async finishing<Result>(call: () => Promise<Result>): Promise<Result> {
    const outer = this.scope.getStore();
    const scope: Scope = { ...outer, orders: new Set() };
    // A call from inside `onEvent` would wait for itself, so it leaves events to the call around it.
    const awaited = ({ order, task }: Job): boolean =>
      scope.orders.has(order.orderId) && !(scope.inHandler && task.kind === 'deliver');
    try {
      return await this.scope.run(scope, call);
    } finally {
      await this.idle(awaited);
      for (const orderId of scope.orders) outer?.orders.add(orderId);
    }
  }

  reportStuck(orderId: string, error: unknown): void {
    const fields = { orderId, error: describeError(error) };
    this.deps.settings.logger.once(
      'error',
      fields,
      'order cannot be worked on and will be retried',
    );
  }

  /** Leases the due tasks that there is room for, and leaves the others to wait. */
  private take(draft: Draft, { waitFor, isDue }: ChangeOptions): Taken[] {
    const { settings, gateway, store } = this.deps;
    const { order, now } = draft;
    const taken: Taken[] = [];
    const held: Task[] = [];
    for (const task of order.tasks) {
      if (task.kind === 'check' && dueTime(task) <= now) {
        const { attempt } = attemptIn(order, task.target);
        noteOthersWebhook(draft, attempt, gateway.heardAt(attempt.provider));
      }
      if (settings.onEvent && task.parkedAt !== undefined) wakeEvents(draft);
      if (dueTime(task) > now) continue;
      if (task.kind === 'deliver' && !settings.onEvent) {
        parkEvents(draft, task);
        held.push(task);
        continue;
      }
      const isAwaited = waitFor?.includes(task.kind);
      if (!isAwaited && !isDue && settings.jobs === 'manual') continue;
      const queue = queueOf(order, task, now);
      if (!isAwaited && this.lanes.room(queue) === 0) {
        held.push(task);
        continue;
      }
      lease(draft, task, randomUUID());
      const priority = isAwaited || !queue.provider ? undefined : (queue.kind as Priority);
      taken.push({ task, priority, seat: this.lanes.seat(queue) });
    }
    holdBack(draft, held, !!store.claimQueued);
    return taken;
  }

  private start({ stored, order }: Snapshot, { task, seat, priority }: Taken): void {
    const { settings, gateway, store } = this.deps;
    const job: Job = {
      stored,
      order,
      task,
      settings,
      store,
      gateway: {
        provider: (id) => gateway.provider(id),
        about: (orderId, located, work, options) => {
          seat.call();
          return gateway.about(orderId, located, work, { ...options, priority }).catch((error) => {
            job.pauseMs = pauseOf(error as ProviderError);
            throw error;
          });
        },
      },
      commit: async (rule) => (await this.deps.writer.commit(order.orderId, rule)).result,
    };
    const running: Running = {
      job,
      startedAt: performance.now(),
      done: this.run(job, seat).then(() => {
        this.running.delete(running);
        return job.error;
      }),
    };
    this.running.add(running);
    this.renewal ??= setInterval(() => this.renewLeases(), RENEW_MS).unref();
  }

  private handle(job: Job): ReturnType<Handler> {
    const { kind } = job.task;
    if (kind !== 'deliver' || this.deps.settings.jobs !== 'inline') return HANDLERS[kind](job);
    const orders = this.scope.getStore()?.orders ?? new Set();
    return this.scope.run({ orders, inHandler: true }, () => deliver(job));
  }

  private async run(job: Job, seat: Seat): Promise<void> {
    const { task } = job;
    try {
      const record = await this.handle(job).finally(seat.leave);
      await this.change(job.stored, (draft) => {
        const next = record(draft);
        release(draft, task, job.pauseMs ? excuse(draft, task, next, job.pauseMs) : next);
      });
    } catch (error) {
      // The lease runs out, and then this or another instance tries again.
      job.error = error;
      const { orderId } = job.order;
      const fields = { orderId, task: task.kind, target: task.target, error: describeError(error) };
      this.deps.settings.logger.error(fields, 'job could not be finished and will be retried');
    }
  }

  private renewLeases(): void {
    if (this.running.size === 0) {
      clearInterval(this.renewal);
      this.renewal = undefined;
    }
    for (const { job, startedAt } of this.running) {
      if (performance.now() - startedAt < RENEW_MS / 2) continue;
      job.commit((draft) => renewLease(draft, job.task)).catch(() => undefined);
    }
  }
}
