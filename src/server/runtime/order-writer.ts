import { setTimeout as sleep } from 'node:timers/promises';
import { PayError } from '../../protocol/errors.js';
import { Turns } from '../../common/async.js';
import type { OrderRecord } from '../rules/model.js';
import { blankOrder, parseOrder, type LivemodeOf } from '../rules/document.js';
import { revise, type Revision, type Rule } from '../rules/revise.js';
import type { Store, StoredOrder } from '../../contract/store.js';

const MAX_TRIES = 40;

/** An order as it stood at one revision. */
export interface Snapshot {
  stored: StoredOrder;
  order: OrderRecord;
}

export interface Committed<Result> extends Snapshot {
  result: Result;
}

/** Applies rules to stored orders. A rule that loses a race with another process runs again. */
export class OrderWriter {
  private readonly turns = new Turns();

  constructor(
    private readonly store: Store,
    private readonly clock: () => number,
    private readonly livemodeOf: LivemodeOf,
    private readonly onCommit: (revision: Revision<unknown>) => void,
  ) {}

  read(stored: StoredOrder): OrderRecord {
    return parseOrder(stored, this.livemodeOf);
  }

  /** Given a copy that was loaded earlier instead of an id, it tries that first and spares a read. */
  commit<Result>(
    from: StoredOrder | string,
    rule: Rule<Result>,
    writeAnyway: boolean = false,
  ): Promise<Committed<Result>> {
    const orderId = typeof from === 'string' ? from : from.orderId;
    return this.turns.run(orderId, async () => {
      const early = typeof from === 'string' ? undefined : await this.tryCopy(from, rule);
      if (early) return early;
      for (let tries = 0; tries < MAX_TRIES; tries++) {
        const stored = (await this.store.load(orderId)) ?? blankOrder(orderId);
        const revision = this.revise(stored, rule);
        const needsWrite = revision.changed || (writeAnyway && stored.revision > 0);
        if (!needsWrite) return { stored, order: revision.order, result: revision.result };
        const committed = await this.save(revision);
        if (committed) return committed;
        await sleep(Math.random() * 4 * tries);
      }
      throw new PayError('unavailable', 'The order is too busy to be changed. Try again.', 503);
    });
  }

  private revise<Result>(stored: StoredOrder, rule: Rule<Result>): Revision<Result> {
    const context = { livemodeOf: this.livemodeOf, indexes: !!this.store.readEntries };
    return revise(stored, this.clock(), rule, context);
  }

  /** Only a write proves that the copy was current, so a refusal or a no-op is not believed. */
  private async tryCopy<Result>(
    copy: StoredOrder,
    rule: Rule<Result>,
  ): Promise<Committed<Result> | undefined> {
    let revision: Revision<Result>;
    try {
      revision = this.revise(copy, rule);
    } catch {
      return undefined;
    }
    return revision.changed ? this.save(revision) : undefined;
  }

  private async save<Result>(revision: Revision<Result>): Promise<Committed<Result> | undefined> {
    // A shop's wrapper around our store may pass the place on, and not the calls that serve it.
    if (!this.store.claimQueued) delete revision.write.queue;
    if (!(await this.store.save(revision.write))) return undefined;
    this.onCommit(revision);
    return { stored: revision.write, order: revision.order, result: revision.result };
  }
}
