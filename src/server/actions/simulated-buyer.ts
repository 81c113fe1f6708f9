import { simulationOf, type BuyerAct, type SimulatedPayment } from '../../contract/simulation.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor, toMinor } from '../../protocol/money.js';
import { endAttempt } from '../rules/attempts.js';
import { liveAttempt, sessionIn } from '../rules/selectors.js';
import type { AttemptRecord } from '../rules/model.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Checkout } from './checkout.js';

export const notSimulated = (message: string): PayError =>
  new PayError('not_simulated', message, 409);

/** Pays or fails a session's live attempt at its simulator. */
export class SimulatedBuyer {
  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
  ) {}

  /** Another `amount` than the session's rehearses a case. */
  async settle(sessionId: string, act: BuyerAct, amount?: string): Promise<SimulatedPayment> {
    const { settings, gateway, orders } = this.deps;
    const found = await orders.session(sessionId);
    const { currency } = found.session;
    const paid = amount ? Number(fromMinor(toMinor(amount, currency), currency)) : undefined;
    let attempt = liveAttempt(found.session);
    const simulation = simulationOf(attempt && gateway.provider(attempt.provider));
    if (!attempt || !simulation) throw notSimulated('Nothing waits to be paid. Pick a method.');
    if (attempt.state === 'widget') throw notSimulated('Fill in the page first.');
    if (attempt.offer.confirmedByCashier) {
      throw notSimulated('No provider reports a static QRIS. Confirm it as the cashier would.');
    }
    if (attempt.state === 'payable' && !simulation.knows(attempt.reference)) {
      attempt = await this.startAgain(found, attempt);
    }
    const payment = await simulation
      .settle(settings.publicUrl, attempt, act, paid || undefined)
      .catch((error: Error) => {
        throw notSimulated(error.message);
      });
    // Some providers send no webhook for a failure, and the next routine check is seconds away.
    if (act === 'fail' && payment.status !== 'pending')
      await this.checkout.refresh(await orders.session(sessionId), attempt.reference);
    return payment;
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
