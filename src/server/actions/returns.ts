import { Turns } from '../../common/async.js';
import type { Delivery, Outcome } from '../../contract/provider.js';
import { WebhookError } from '../../contract/provider-errors.js';
import type { StoredOrder } from '../../contract/store.js';
import { attemptKey } from '../rules/keys.js';
import type { Located, SessionRecord } from '../rules/model.js';
import { applyOutcome } from '../rules/provider-news/outcomes.js';
import { attemptIn, findAttempt } from '../rules/selectors.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Checkout } from './checkout.js';

/** Handles a buyer who comes back from a provider. The URL itself proves nothing. */
export class Returns {
  // A reload must not spend a one-time code while its first use is still under way.
  private readonly turns = new Turns();

  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
  ) {}

  /** Only our own reference finds it, which is hard to guess. A provider's id may be a serial number. */
  async find(providerId: string, reference: string): Promise<(Snapshot & Located) | undefined> {
    const found = await this.deps.orders.loadByKey(attemptKey(providerId, reference));
    const located = found && findAttempt(found.order, (attempt) => attempt.reference === reference);
    return located && { ...found, ...located };
  }

  /** Gives the session as it stands afterwards, or nothing for an unknown reference. */
  receive(
    providerId: string,
    reference: string,
    delivery: Delivery,
  ): Promise<SessionRecord | undefined> {
    const { gateway } = this.deps;
    return this.turns.run(reference, async () => {
      const found = await this.find(providerId, reference);
      if (!found) return undefined;
      const { stored, order, ...located } = found;

      let outcome: Outcome | undefined;
      if (gateway.provider(providerId)?.handleReturn) {
        outcome = await gateway
          .about(order.orderId, located, async (provider, attempt, call) =>
            provider.handleReturn?.(attempt, delivery, call),
          )
          .catch((error: unknown) => {
            if (error instanceof WebhookError) throw error;
            // The check below finds out what the failed call did.
            return undefined;
          });
      }
      const after = outcome
        ? await this.record(stored, reference, outcome)
        : await this.checkout.refresh({ stored, order }, reference);
      return attemptIn(after.order, reference).session;
    });
  }

  private async record(
    stored: StoredOrder,
    reference: string,
    outcome: Outcome,
  ): Promise<Snapshot> {
    const recorded = await this.deps.worker.change(
      stored,
      (draft) => applyOutcome(draft, attemptIn(draft.order, reference), outcome),
      { waitFor: ['capture'] },
    );
    return this.deps.orders.afterTask(recorded, 'capture', reference);
  }
}
