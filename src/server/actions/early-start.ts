import { within } from '../../common/async.js';
import type { MethodView } from '../../protocol/view.js';
import { isBlocked, mayBePaid, moneyShownTo } from '../rules/order-money.js';
import { sessionIn, wasUnserved } from '../rules/selectors.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Asker, Checkout } from './checkout.js';
import { visitOf, type Visit } from './tokens.js';

/** How long the first thing that a buyer sees waits for the provider. The start goes on after that. */
const WAIT_MS = 1000;

/**
 * Starts an attempt with no tap, for a page that has just been opened: the session's first, or one
 * after an attempt that ran out or never came about. A failure shows in the view.
 */
export class EarlyStart {
  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
  ) {}

  /** `wanted` is a method's id, or `sole` for the only one. */
  forStream(visit: Visit, wanted: unknown, asker: Asker): Promise<boolean> {
    const id = wanted === 'sole' ? undefined : wanted;
    return this.briefly(visit, () => this.start(visit, id, asker, () => true));
  }

  /** A card or a token is left to the browser, since its widget is tied to the page's origin. */
  forPage(visit: Visit, wanted?: string): Promise<boolean> {
    const suits = ({ kind, needs }: MethodView): boolean => !needs && kind !== 'card';
    return this.briefly(visit, () => this.start(visit, wanted, {}, suits));
  }

  /** Says whether the session may have changed. */
  private async briefly(visit: Visit, start: () => Promise<boolean>): Promise<boolean> {
    if (!this.isDue(visit)) return false;
    const started = this.deps.lifecycle.run(start);
    // The client asks again in the ordinary way, and gets the error then.
    return within(
      WAIT_MS,
      started.catch(() => true),
      () => true,
    );
  }

  private isDue({ order, session: { id } }: Visit): boolean {
    // A link's session is a copy, and the rules of money know a session by identity.
    const session = sessionIn(order, id);
    const { status, attempts } = session;
    const last = attempts.at(-1);
    if (status !== 'open' || (last && last.ending !== 'expired' && !wasUnserved(last)))
      return false;
    // A crawler that keeps coming back must leave the buyer some tries.
    const used = attempts.filter((attempt) => !wasUnserved(attempt)).length;
    if (used >= this.deps.settings.limits.attemptsPerSession / 2) return false;
    // Asking for money again takes the buyer's word.
    return !moneyShownTo(order, session).strayPayments?.length && !isBlocked(order, session);
  }

  private async start(
    visit: Visit,
    wanted: unknown,
    asker: Asker,
    suits: (method: MethodView) => boolean,
  ): Promise<boolean> {
    const { candidates } = this.deps;
    const { order, session, viewer } = visit;
    const { methods } = await candidates.picker(session);
    const id = wanted ?? (methods.length === 1 ? methods[0]!.id : session.attempts.at(-1)?.method);
    const method = methods.find((each) => each.id === id && suits(each));
    // Charging a saved method, or giving consent, takes a tap.
    if (!method || method.kind === 'saved' || method.needs === 'phone') return false;
    if (method.savable || method.links) return false;
    // A widget's first step takes nothing, whatever its token does later.
    const ways = method.needs ? [] : await candidates.offered(session);
    if (ways.some((each) => each.method === method.id && each.offer.debits)) return false;

    // The code that ran out may have been paid in its last second.
    const unsettled = mayBePaid(order, session);
    if (unsettled.length > 0) {
      const asked = await this.checkout.ask(visit, unsettled);
      visit = visitOf(asked, viewer);
      if (asked.unanswered.length > 0 || !this.isDue(visit)) return true;
    }
    await this.checkout.start(visit, { method: method.id }, asker, { yields: true });
    return true;
  }
}
