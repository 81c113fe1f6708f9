import { setTimeout as sleep } from 'node:timers/promises';
import type { FailedEvent, PayServer } from '../server/index.js';
import { sessionIdOfEvent } from '../server/inner.js';

const POLL_MS = 300;

export interface Replay {
  id: string;
  result: 'delivered' | 'failed' | 'queued' | 'dropped';
  error?: string;
}

/** Makes the events due, and watches what the running service does with them. */
export async function replay(
  pay: PayServer,
  ids: string[],
  limit: number,
  waitMs: number,
): Promise<Replay[]> {
  const before = await pay.listFailedEvents({ limit });
  const failedAgain = ({ id, failures }: FailedEvent): boolean =>
    failures > (before.find((each) => each.id === id)?.failures ?? 0);

  /** Read from the timeline, since asking `replayEvent` again would cause another try. */
  async function resultOf(id: string, failed: FailedEvent[]): Promise<Replay> {
    const { orderId } = (await pay.getSession(sessionIdOfEvent(id)))!;
    const { status } = (await pay.timeline(orderId)).find((entry) => entry.id === id) ?? {};
    if (status === 'delivered' || status === 'dropped') return { id, result: status };
    // An order has one outbox, so an earlier event that fails holds this one back.
    const head = failed.find(({ event }) => event.session.orderId === orderId);
    if (!head) return { id, result: 'queued' };
    const error = head.id === id ? head.lastError : `Behind ${head.id}: ${head.lastError}`;
    return { id, result: 'failed', error };
  }

  for (const id of ids) await pay.replayEvent(id);
  const replays = ids.map((id): Replay => ({ id, result: 'queued' }));
  for (const end = performance.now() + waitMs; ; await sleep(POLL_MS)) {
    const failed = (await pay.listFailedEvents({ limit })).filter(failedAgain);
    for (const [at, { id, result }] of replays.entries()) {
      if (result === 'queued') replays[at] = await resultOf(id, failed);
    }
    if (replays.every(({ result }) => result !== 'queued') || performance.now() >= end) {
      return replays;
    }
  }
}
