import { allSimulated } from '../../contract/simulation.js';
import type { PayingSteps, PayingStepsContext } from '../../protocol/steps.js';
import { checkPayingSteps, defaultPayingSteps } from '../../protocol/steps/index.js';
import type { AttemptView, MerchantView, SessionView } from '../../protocol/view.js';
import { describeError } from '../log.js';
import { isLive } from '../rules/attempt-states.js';
import type { AttemptRecord } from '../rules/model.js';
import { isBlocked } from '../rules/order-money.js';
import { presentReplaced, presentView, withdrawn } from '../rules/present.js';
import { currentAttempt, sessionIn } from '../rules/selectors.js';
import { sessionFor, shownToAnyone, type Viewer } from '../rules/viewers.js';
import type { Base } from './base.js';
import type { Candidates } from './candidates.js';
import type { Gateway } from './gateway.js';
import type { Snapshot } from './order-writer.js';

/** An outlet has the shop's logo and contact, unless it has its own. */
function merchantOf(outlet?: MerchantView, shop?: MerchantView): MerchantView | undefined {
  if (!outlet) return shop;
  const { name, logoUrl = shop?.logoUrl, contactUrl = shop?.contactUrl } = outlet;
  return { name, logoUrl, contactUrl };
}

/** Makes what a browser sees: the stored session, with what this server's set-up adds. */
export class Views {
  constructor(private readonly deps: Base & { gateway: Gateway; candidates: Candidates }) {}

  async of({ order }: Snapshot, viewer: Viewer): Promise<SessionView> {
    const { settings, candidates } = this.deps;
    const terms = sessionFor(order, viewer);
    const session = sessionIn(order, terms.id);
    const view = presentView(order, session, settings.clock());
    const awaitsOthersMoney = !view.checking && isBlocked(order, session);
    // A token outlives its session, and must not go on listing the customer's saved methods.
    const offers = session.status === 'open' && !awaitsOthersMoney;
    const picker = offers ? await candidates.picker(terms) : { methods: [] };
    const attempt = currentAttempt(session);
    const merchant = merchantOf(session.merchant, settings.merchant);
    const shown =
      attempt && view.attempt && this.complete(view.attempt, attempt, { ...view, merchant });
    return {
      ...view,
      ...picker,
      id: viewer.needsOwnId ? viewer.sessionId : view.id,
      save: terms.save === 'disabled' ? undefined : terms.save,
      replaced: presentReplaced(order, sessionIn(order, viewer.sessionId)),
      merchant,
      ...(allSimulated(settings) && { sandbox: true }),
      attempt: shown && viewer.isAnyone ? shownToAnyone(shown, attempt, session) : shown,
    };
  }

  private complete(
    shown: AttemptView,
    attempt: AttemptRecord,
    { amount, currency, merchant }: Pick<SessionView, 'amount' | 'currency' | 'merchant'>,
  ): AttemptView {
    const { gateway } = this.deps;
    const { action } = shown;
    // Money sent to it would reach a provider that this server no longer hears from.
    if (isLive(attempt) && action && !gateway.serves(attempt)) return withdrawn(shown);
    const { provider, offer } = attempt;
    if (action && (offer.staysPayable || !gateway.provider(provider)?.cancel))
      shown.staysPayable = true;
    if (action?.type !== 'code') return shown;
    const merchantName = merchant?.name;
    const due = shown.buyerFee?.total ?? amount;
    const context = { method: offer.id, provider, action, amount: due, currency, merchantName };
    return { ...shown, steps: this.steps(context) };
  }

  private steps(context: PayingStepsContext): PayingSteps | undefined {
    const { payingSteps, logger } = this.deps.settings;
    // The built-in steps go by the provider itself, whatever the shop calls its account there.
    const provider = this.deps.gateway.provider(context.provider)?.adapter ?? context.provider;
    const builtIn = (): PayingSteps | undefined => defaultPayingSteps({ ...context, provider });
    if (!payingSteps) return builtIn();
    try {
      const own = payingSteps(structuredClone(context), builtIn());
      return own && checkPayingSteps(own);
    } catch (error) {
      const fields = { method: context.method, error: describeError(error) };
      logger.once('warn', fields, 'payingSteps failed, so the built-in steps are shown');
      return builtIn();
    }
  }
}
