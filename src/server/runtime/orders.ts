import { setTimeout as sleep } from 'node:timers/promises';
import type { StoredOrder } from '../../contract/store.js';
import { renewWatch, watchRenewalAt } from '../rules/check-times.js';
import { nextDeadline } from '../rules/expiry.js';
import { sessionKey } from '../rules/keys.js';
import type { OrderRecord, SessionRecord, TaskKind } from '../rules/model.js';
import { sessionNotFound } from '../rules/selectors.js';
import { findTask } from '../rules/tasks.js';
import type { OfferTerms } from '../rules/viewers.js';
import type { Base } from './base.js';
import type { Worker } from './jobs/worker.js';
import type { OrderWriter, Snapshot } from './order-writer.js';

export interface SessionSnapshot extends Snapshot {
  session: SessionRecord & OfferTerms;
}

/** Reads orders as they stand now, and waits for them to change. */
export class Orders {
  constructor(private readonly deps: Base & { writer: OrderWriter; worker: Worker }) {}

  async load(orderId: string): Promise<Snapshot | undefined> {
    return this.upToDate(await this.deps.store.load(orderId));
  }

  async loadByKey(key: string): Promise<Snapshot | undefined> {
    return this.upToDate(await this.deps.store.loadByKey(key));
  }

  async findSession(id: string): Promise<SessionSnapshot | undefined> {
    const snapshot = await this.loadByKey(sessionKey(id));
    const session = snapshot?.order.sessions.find((each) => each.id === id);
    return snapshot && session && { ...snapshot, session };
  }

  async session(id: string): Promise<SessionSnapshot> {
    const snapshot = await this.findSession(id);
    if (!snapshot) throw sessionNotFound();
    return snapshot;
  }

  /** Notes that a buyer has the order on screen, which keeps its checks frequent. Never rejects. */
  async noteWatched(snapshot: Snapshot): Promise<Snapshot> {
    const { settings, worker } = this.deps;
    if (settings.clock() < watchRenewalAt(snapshot.order)) return snapshot;
    return worker.change(snapshot.stored, renewWatch).catch((error: unknown) => {
      worker.reportStuck(snapshot.order.orderId, error);
      return snapshot;
    });
  }

  /** Rereads the order until it is `ready`, or for as long as a provider may take. */
  async waitUntil(from: Snapshot, ready: (order: OrderRecord) => boolean): Promise<Snapshot> {
    const deadline = performance.now() + this.deps.settings.limits.providerTimeoutMs + 1000;
    let snapshot = from;
    for (let pause = 10; !ready(snapshot.order) && performance.now() < deadline; pause *= 2) {
      await sleep(Math.min(pause, 250));
      snapshot = (await this.load(from.order.orderId)) ?? snapshot;
    }
    return snapshot;
  }

  /** Waits for a task that is running, here or on another instance. */
  async afterTask(
    from: Snapshot,
    kind: TaskKind,
    target: string,
  ): Promise<Snapshot & { error?: unknown }> {
    const leaseOf = (order: OrderRecord): string | undefined =>
      findTask(order, kind, target)?.lease?.id;
    const lease = leaseOf(from.order);
    if (!lease) return from;
    const local = this.deps.worker.runningTask(kind, target);
    if (!local) return this.waitUntil(from, (order) => leaseOf(order) !== lease);
    const error = await local;
    return { ...((await this.load(from.order.orderId)) ?? from), error };
  }

  /** An expiry that is due is stored before it is shown, so that `version` tells of it. */
  private async upToDate(stored: StoredOrder | undefined): Promise<Snapshot | undefined> {
    if (!stored) return undefined;
    const { settings, writer, worker } = this.deps;
    const order = writer.read(stored);
    if (settings.clock() < nextDeadline(order)) return { stored, order };
    return worker.change(stored, () => undefined);
  }
}
