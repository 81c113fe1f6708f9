import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import type { RuledOutMethod } from '../../protocol/view.js';
import { putOnDisplay } from '../rules/displays.js';
import { blankOrder } from '../rules/document.js';
import type { Draft, SessionRecord, SessionTerms } from '../rules/model.js';
import { notReplaced, replaceSession } from '../rules/replacement.js';
import { openSession, type Identity } from '../rules/sessions.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Checkout } from './checkout.js';
import { Displays } from './displays.js';
import { readSessionInput } from './inputs/session.js';
import { newIdentity } from './tokens.js';

/** A buyer may start another attempt while the provider is asked about the last. */
const MAX_ASKINGS = 20;

type Input = ReturnType<typeof readSessionInput>;
/** Puts a session on its display, if it has one, in the write that opens it. */
type Show = (draft: Draft, session: SessionRecord) => SessionRecord;

function noMethod(terms: SessionTerms, ruledOut: RuledOutMethod[] = []): PayError {
  const wants = [
    terms.methods && `one of ${terms.methods.join(', ')}`,
    terms.providers && `an account of ${terms.providers.join(', ')}`,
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
    const { orderId, terms, dropped } = input;
    const { settings, livemodeOf } = this.deps;
    await this.refuseUnpayable(terms);
    if (dropped.length > 0) {
      settings.logger.once('warn', { orderId, dropped }, 'unusable details were left out');
    }
    const identity = { ...newIdentity(), livemode: livemodeOf() };
    const { display } = terms;
    const displays = new Displays(this.deps);
    const latest = display ? await displays.latestOn(display) : undefined;
    const show: Show = (draft, session) => {
      if (display) putOnDisplay(draft, session, display, latest);
      return session;
    };
    const session = await (input.replace
      ? this.replace(input, identity, show)
      : this.insert(input, identity, show));
    if (display) await displays.settleBefore(display);
    return { orderId, session };
  }

  /** Most orders are new, so the insert is tried before any read. */
  private async insert(
    { orderId, terms, lifetimeMs }: Input,
    identity: Identity,
    show: Show,
  ): Promise<SessionRecord> {
    const { result } = await this.deps.worker.change(blankOrder(orderId), (draft) =>
      show(draft, openSession(draft, terms, identity, lifetimeMs)),
    );
    return result;
  }

  private async refuseUnpayable(terms: SessionTerms): Promise<void> {
    const { settings, gateway, candidates } = this.deps;
    const { providers, providerPreference: preferred } = terms;
    const unknown = providers?.find((id) => !gateway.provider(id));
    if (unknown || (preferred && !gateway.provider(preferred))) {
      const known = settings.providers.map(({ id }) => id).join(', ');
      const which = unknown ? `The provider ${JSON.stringify(unknown)}` : 'The preferred provider';
      throw new PayError('unknown_provider', `${which} is not set up. Name one of: ${known}.`);
    }
    if (preferred && providers && !providers.includes(preferred)) {
      const message = 'The preferred provider is not among `providers`. Add it, or leave it out.';
      throw new PayError('unknown_provider', message);
    }
    if ((await candidates.offered(terms)).length === 0) {
      throw noMethod(terms, (await candidates.picker(terms)).ruledOut);
    }
  }

  private async replace(
    { orderId, terms, lifetimeMs }: Input,
    identity: Identity,
    show: Show,
  ): Promise<SessionRecord> {
    const { worker, orders } = this.deps;
    const asked: string[] = [];
    let stored = blankOrder(orderId);
    for (let askings = 0; askings < MAX_ASKINGS; askings++) {
      const { result, ...changed } = await worker.change(
        stored,
        (draft) => {
          const replaced = replaceSession(draft, terms, identity, { lifetimeMs, asked });
          if ('session' in replaced) show(draft, replaced.session);
          return replaced;
        },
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
