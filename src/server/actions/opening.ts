import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import type { RuledOutMethod } from '../../protocol/view.js';
import { blankOrder } from '../rules/document.js';
import type { SessionRecord, SessionTerms } from '../rules/model.js';
import { notReplaced, replaceSession } from '../rules/replacement.js';
import { openSession, type Identity } from '../rules/sessions.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Checkout } from './checkout.js';
import { readSessionInput } from './inputs/session.js';
import { newIdentity } from './tokens.js';

/** A buyer may start another attempt while the provider is asked about the last. */
const MAX_ASKINGS = 20;

type Input = ReturnType<typeof readSessionInput>;

function noMethod(terms: SessionTerms, ruledOut: RuledOutMethod[] = []): PayError {
  const wants = [
    terms.methods && `one of ${terms.methods.join(', ')}`,
    terms.capture === 'manual' && 'a hold',
    terms.save === 'forced' && 'saving',
  ].filter(Boolean);
  const money = `${fromMinor(terms.amount, terms.currency)} ${terms.currency}`;
  const limits = ruledOut.map(({ id, min, max }) =>
    min ? `${id} takes at least ${min}` : `${id} takes at most ${max}`,
  );
  const message =
    `No provider has a method for ${money}${wants.length > 0 ? ` with ${wants.join(' and ')}` : ''}. ` +
    `Check the currency and the providers' limits${limits.length > 0 ? `: ${limits.join(', ')}` : ''}.`;
  return Object.assign(new PayError('no_method', message, 422), { ruledOut });
}

/** Gives an order its session: a new one, the one that it has, or one in that one's place. */
export class Opening {
  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
  ) {}

  async open(given: unknown): Promise<{ orderId: string; session: SessionRecord }> {
    const input = readSessionInput(given);
    const { orderId, terms, lifetimeMs, dropped } = input;
    const { settings, worker, livemodeOf } = this.deps;
    await this.refuseUnpayable(terms);
    if (dropped.length > 0) {
      settings.logger.once('warn', { orderId, dropped }, 'unusable details were left out');
    }
    const identity = { ...newIdentity(), livemode: livemodeOf() };
    if (input.replace) return { orderId, session: await this.replace(input, identity) };
    // Most orders are new, so the insert is tried before any read.
    const { result: session } = await worker.change(blankOrder(orderId), (draft) =>
      openSession(draft, terms, identity, lifetimeMs),
    );
    return { orderId, session };
  }

  private async refuseUnpayable(terms: SessionTerms): Promise<void> {
    const { settings, gateway, candidates } = this.deps;
    if (terms.providerPreference && !gateway.provider(terms.providerPreference)) {
      const known = settings.providers.map(({ id }) => id).join(', ');
      const message = `The preferred provider is not set up. Name one of: ${known}.`;
      throw new PayError('unknown_provider', message);
    }
    if ((await candidates.offered(terms)).length === 0) {
      throw noMethod(terms, (await candidates.picker(terms)).ruledOut);
    }
  }

  private async replace(
    { orderId, terms, lifetimeMs }: Input,
    identity: Identity,
  ): Promise<SessionRecord> {
    const { worker, orders } = this.deps;
    const asked: string[] = [];
    let stored = blankOrder(orderId);
    for (let askings = 0; askings < MAX_ASKINGS; askings++) {
      const { result, ...changed } = await worker.change(
        stored,
        (draft) => replaceSession(draft, terms, identity, { lifetimeMs, asked }),
        { waitFor: ['cancel'] },
      );
      if ('session' in result) {
        if (result.stopped) await orders.afterTask(changed, 'cancel', result.stopped);
        return result.session;
      }
      const after = await this.checkout.ask(changed, result.ask);
      if (after.unanswered.length > 0) break;
      asked.push(...result.ask);
      stored = after.stored;
    }
    throw notReplaced('The provider has not said whether the open session is paid');
  }
}
