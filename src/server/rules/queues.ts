import { DAY, HOUR, MINUTE, SECOND } from '../../common/time.js';
import type { QueuePlace } from '../../contract/store.js';
import { isCreating, isLive } from './attempt-states.js';
import { refundIn } from './books.js';
import { watchedUntil } from './check-times.js';
import { nextEvent } from './events.js';
import { nextDeadline } from './expiry.js';
import type { AttemptRecord, Draft, OrderRecord, Task } from './model.js';
import { attemptIn } from './selectors.js';
import { clamp, dueTime } from './tasks.js';

/** The kinds of work that wait apart from each other, the most pressing first. */
export const KINDS = [
  'confirming',
  'watched',
  'recent',
  'events',
  'unwatched',
  'failed_events',
] as const;

export interface Queue {
  kind: (typeof KINDS)[number];
  /** Absent from the queues of events. */
  provider?: string;
}

export const nameOf = ({ kind, provider }: Queue): string =>
  provider ? `${kind}:${provider}` : kind;

export function queueNamed(name: string): Queue {
  const [kind, ...provider] = name.split(':');
  return { kind: kind as Queue['kind'], provider: provider.join(':') || undefined };
}

export const mostPressingFirst = (a: Queue, b: Queue): number =>
  KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind);

/** The cue that an expiry adds does not count: no one has reported anything. */
function hasNewsToConfirm(attempt: AttemptRecord): boolean {
  const hasEnded = !isLive(attempt) && attempt.payments.length === 0;
  return isCreating(attempt) || attempt.cues.some(({ claim, hint }) => claim || hint || !hasEnded);
}

/**
 * Goes by the order's newest code, since its buyer may have paid any of the codes. `watched` is known
 * to be on a screen. `recent` is only new, and ranks lower, since a rush of new codes may be abandoned.
 */
function attentionAt({ sessions }: OrderRecord, time: number): Queue['kind'] {
  const session = sessions.at(-1);
  const attempt = session?.status === 'open' ? session.attempts.at(-1) : undefined;
  if (!attempt || time >= watchedUntil(attempt)) return 'unwatched';
  return attempt.watchedUntil === undefined ? 'recent' : 'watched';
}

export function queueOf(order: OrderRecord, task: Task, now: number): Queue {
  if (task.kind === 'deliver') {
    // Events that keep failing, perhaps by hanging, leave room for fresh ones.
    return { kind: nextEvent(order)?.failures ? 'failed_events' : 'events' };
  }
  const { attempt } = (task.kind === 'refund' ? refundIn : attemptIn)(order, task.target);
  const { provider } = attempt;
  if (task.kind === 'capture' || (task.kind === 'check' && hasNewsToConfirm(attempt))) {
    return { kind: 'confirming', provider };
  }
  return { kind: attentionAt(order, Math.max(dueTime(task), now)), provider };
}

/** An order stands in one queue, for its first task. All else that it has to do goes by the clock. */
export function placeOf(order: OrderRecord, now: number): QueuePlace | undefined {
  const [first] = order.tasks.filter(({ lease }) => !lease).sort((a, b) => dueTime(a) - dueTime(b));
  if (!first) return undefined;
  const at = dueTime(first);
  const others = order.tasks.filter((task) => task !== first).map(dueTime);
  const queue = queueOf(order, first, now);
  // A queued order is looked at now and then, since its task may by then belong in another queue.
  // The unwatched are already last, and get a time only because `prune` deletes orders with none.
  const patienceMs = queue.kind === 'unwatched' ? DAY : clamp(now - at, 5 * MINUTE, HOUR);
  const lookAgainAt = Math.max(at, now) + patienceMs;
  return {
    name: nameOf(queue),
    at: Math.ceil(at),
    otherDueAt: Math.ceil(Math.min(nextDeadline(order), lookAgainAt, ...others)),
  };
}

/**
 * Makes due tasks wait when there is no room to run them. An order can stand in only one queue, so
 * its most pressing task keeps its place there, and the others get a later time.
 */
export function holdBack({ order, now }: Draft, tasks: Task[], hasQueues: boolean): void {
  // Events may wait for days, and must not keep the order's checks out of their queue.
  const rank = (task: Task): number =>
    task.kind === 'deliver' ? KINDS.length : KINDS.indexOf(queueOf(order, task, now).kind);
  const waited = now - Math.min(...tasks.map((task) => task.parkedAt ?? dueTime(task)));
  for (const [index, task] of [...tasks].sort((a, b) => rank(a) - rank(b)).entries()) {
    const isSlow = ['unwatched', 'failed_events'].includes(queueOf(order, task, now).kind);
    const putOffUntil = now + clamp(waited / 2, isSlow ? MINUTE : SECOND, 5 * MINUTE);
    task.dueAt = hasQueues && index === 0 ? dueTime(task) : putOffUntil;
    delete task.lease;
  }
}
