import { HOUR, SECOND } from '../../common/time.js';
import type { Draft, OrderRecord, Task, TaskKind } from './model.js';

/** A running task renews its lease, so this is how long a crashed one waits. */
export const LEASE_MS: number = 15 * SECOND;

/** With the backoff, about a week of tries. */
export const MAX_TRIES: number = 180;

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(value, most));

export function findTask(order: OrderRecord, kind: TaskKind, target: string): Task | undefined {
  return order.tasks.find((task) => task.kind === kind && task.target === target);
}

/** Makes sure that the task runs by then. One that is running now runs once more. */
export function schedule(
  draft: Draft,
  kind: TaskKind,
  target: string,
  at: number = draft.now,
): Task {
  const task = findTask(draft.order, kind, target) ?? { kind, target, dueAt: at, tries: 0 };
  task.dueAt = Math.min(task.dueAt ?? at, at);
  if (!draft.order.tasks.includes(task)) draft.order.tasks.push(task);
  return task;
}

/** Drops the task, unless it is running. */
export function unschedule({ order }: Draft, kind: TaskKind, target: string): void {
  const task = findTask(order, kind, target);
  if (task && !task.lease) order.tasks.splice(order.tasks.indexOf(task), 1);
}

export function dueTime(task: Task): number {
  return task.lease?.until ?? task.dueAt ?? Infinity;
}

export function lease({ now }: Draft, task: Task, id: string): void {
  task.lease = { id, until: now + LEASE_MS };
  task.tries += 1;
  delete task.dueAt;
  delete task.urgent;
}

function stillHeld(order: OrderRecord, taken: Task): Task | undefined {
  const task = findTask(order, taken.kind, taken.target);
  return task?.lease?.id === taken.lease?.id ? task : undefined;
}

/** Gives the lease's new end, or nothing if the task has passed to someone else. */
export function renewLease({ order, now }: Draft, taken: Task): number | undefined {
  const lease = stillHeld(order, taken)?.lease;
  return lease && (lease.until = now + LEASE_MS);
}

/** What becomes of a task after a run. */
export interface Next {
  /** When to run it again. Absent when it is done. */
  at?: number;
  /** The run failed, so the backoff keeps growing. */
  failed?: boolean;
}

export function release({ order }: Draft, taken: Task, next: Next): void {
  const task = stillHeld(order, taken);
  if (!task) return;
  delete task.lease;
  if (!next.failed) task.tries = 0;
  task.dueAt = Math.min(task.dueAt ?? Infinity, next.at ?? Infinity);
  if (task.dueAt === Infinity) order.tasks.splice(order.tasks.indexOf(task), 1);
}

/** A run that the provider's allowance cut short is no failure, so it adds nothing to the backoff. */
export function excuse({ order, now }: Draft, taken: Task, next: Next, waitMs: number): Next {
  const task = stillHeld(order, taken);
  if (!task || !next.failed) return next;
  // Never back to 0: a try that counts as the first reports to a caller, who has gone by then.
  task.tries = Math.max(1, task.tries - 1);
  return { failed: true, at: Math.min(next.at ?? Infinity, now + waitMs) };
}

/** Doubles with each try, or waits as long as the provider asked, but never over an hour. */
export function retryLater(now: number, task: Task, firstMs: number, askedMs: number = 0): Next {
  const backoff = firstMs * 2 ** (task.tries - 1);
  return { at: now + Math.min(Math.max(backoff, askedMs), HOUR), failed: true };
}
