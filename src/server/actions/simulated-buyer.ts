import { simulationOf, type BuyerAct } from '../../contract/simulation.js';
import { PayError } from '../../protocol/errors.js';
import { endAttempt } from '../rules/attempts.js';
import { liveAttempt, sessionIn } from '../rules/selectors.js';
import type { AttemptRecord } from '../rules/model.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Checkout } from './checkout.js';

export type BuyerDeps = Pick<Runtime, 'settings' | 'gateway' | 'orders' | 'worker'>;

const notSimulated = (message: string): PayError => new PayError('not_simulated', message, 409);

/** Pays or fails a session's live attempt at its simulator. */
export class SimulatedBuyer {
  constructor(
    private readonly deps: BuyerDeps,
    private readonly checkout: Checkout,
  ) {}

  async settle(sessionId: string, act: BuyerAct): Promise<void> {
    const { settings, gateway, orders } = this.deps;
    const found = await orders.session(sessionId);
    let attempt = liveAttempt(found.session);
    const simulation = simulationOf(attempt && gateway.provider(attempt.provider));
    if (!attempt || !simulation) throw notSimulated('Nothing waits to be paid. Pick a method.');
    if (attempt.state === 'widget') throw notSimulated('Finish the step on the page first.');
    if (attempt.state === 'payable' && !simulation.knows(attempt.reference)) {
      attempt = await this.startAgain(found, attempt);
    }
    await simulation.settle(settings.publicUrl, attempt.reference, act).catch((error: Error) => {
      throw notSimulated(error.message);
    });
    // Some providers send no webhook for a failure, and the next routine check is seconds away.
    if (act === 'fail')
      await this.checkout.refresh(await orders.session(sessionId), attempt.reference);
  }

  /** The store outlives a restart, which is how some frameworks reload. The simulators do not. */
  private async startAgain(from: SessionSnapshot, old: AttemptRecord): Promise<AttemptRecord> {
    const { id } = from.session;
    const ended = await this.deps.worker.change(from.stored, (draft) => {
      const live = liveAttempt(sessionIn(draft.order, id));
      if (live?.reference === old.reference) endAttempt(draft, live, 'expired', 'close');
    });
    const { order } = await this.checkout.start(
      { ...ended, session: sessionIn(ended.order, id) },
      { method: old.method },
      { origin: old.origin },
    );
    return sessionIn(order, id).attempts.at(-1)!;
  }
}
