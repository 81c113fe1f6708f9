import { randomUUID } from 'node:crypto';
import { DAY } from '../../common/time.js';
import { PayError } from '../../protocol/errors.js';
import { payloadOf, sessionIdOfEvent, waitingEvents, wakeEvents } from '../rules/events.js';
import type { OrderRecord } from '../rules/model.js';
import { iso } from '../rules/present.js';
import { dueTime, findTask } from '../rules/tasks.js';
import { timelineOf } from '../rules/timeline.js';
import type { Runtime } from '../runtime/runtime.js';
import type { FailedEvent, Stats, TimelineEntry } from '../types.js';
import { readDays, readId, readLimit } from './inputs/calls.js';

function failedEventsOf(order: OrderRecord): FailedEvent[] {
  const task = findTask(order, 'deliver', order.orderId);
  if (!task) return [];
  const nextTryAt = iso(task.parkedAt ?? dueTime(task));
  return waitingEvents(order)
    .filter(({ failures }, at) => failures > 0 || (at === 0 && task.parkedAt !== undefined))
    .map((record) => {
      const {
        id,
        type,
        failures,
        lastError = 'No process with onEvent has taken it yet.',
      } = record;
      return { id, type, event: payloadOf(order, record), failures, lastError, nextTryAt };
    });
}

/** What whoever runs the server does with it. */
export class Operations {
  constructor(private readonly deps: Runtime) {}

  async runJobs(options?: { maxMs?: number }): Promise<{ ran: number }> {
    const maxMs = readLimit('runJobs', 'maxMs', options?.maxMs, 50_000);
    await this.deps.streams.renewWatches();
    const began = performance.now();
    const ran = await this.deps.scheduler.runDue(maxMs);
    await this.deps.indexer.runFor((maxMs - (performance.now() - began)) / 2);
    return { ran };
  }

  async listFailedEvents(options?: { limit?: number }): Promise<FailedEvent[]> {
    const limit = readLimit('listFailedEvents', 'limit', options?.limit, 100);
    const { store, writer, worker } = this.deps;
    return (await store.withFailedEvents(limit)).flatMap((stored) => {
      try {
        return failedEventsOf(writer.read(stored));
      } catch (error) {
        worker.reportStuck(stored.orderId, error);
        return [];
      }
    });
  }

  async replayEvent(eventId: string): Promise<{ delivered: boolean }> {
    const id = readId('id', eventId);
    const found = await this.deps.orders.findSession(sessionIdOfEvent(id));
    const event = found?.order.events.find((each) => each.id === id);
    if (!found || !event) {
      throw new PayError(
        'event_not_found',
        'No event has this id. List the failed events, and take one from there.',
        404,
      );
    }
    if (!event.waiting) return { delivered: event.deliveredAt !== undefined };
    const woken = await this.deps.worker.change(found.stored, wakeEvents, { waitFor: ['deliver'] });
    const { order } = await this.deps.orders.afterTask(woken, 'deliver', found.order.orderId);
    return {
      delivered: !order.events.some((each) => each.id === id && each.waiting),
    };
  }

  async timeline(orderId: string): Promise<TimelineEntry[]> {
    const found = await this.deps.orders.load(readId('orderId', orderId));
    return found ? timelineOf(found.order) : [];
  }

  async prune(options: { olderThanDays: number }): Promise<number> {
    const { store, settings, indexer } = this.deps;
    const before = Math.floor(settings.clock() - readDays(options) * DAY);
    // Until then, nothing marks an earlier release's order as having an open case.
    await indexer.runFor(Infinity);
    return store.prune(before);
  }

  async stats(): Promise<Stats> {
    const { store, settings } = this.deps;
    // A store that is full or read-only still answers reads.
    await store.writeNote?.('probe', randomUUID(), 'replace');
    const dueJobs = await store.countDue(Math.floor(settings.clock()));
    return { openStreams: this.deps.streams.size + this.deps.feeds.size, dueJobs };
  }
}
