import type { MethodView } from '../../protocol/view.js';
import { isBlocked, moneyShownTo } from '../rules/order-money.js';
import { within } from '../../common/async.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Asker, Checkout } from './checkout.js';

/** How long the first thing that a buyer sees waits for the provider. The start goes on after that. */
const WAIT_MS = 1000;

type Picks = (method: MethodView, offered: MethodView[]) => boolean;

/** Starts a session's first attempt with no tap. It never replaces one, and a failure shows in the view. */
export class EarlyStart {
  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
  ) {}

  /** `wanted` is a method's id, or `sole` for the only one. */
  forStream(found: SessionSnapshot, wanted: unknown, asker: Asker): Promise<boolean> {
    const picks: Picks = ({ id }, offered) =>
      id === wanted || (wanted === 'sole' && offered.length === 1);
    return this.startBriefly(found, picks, asker);
  }

  /** A card or a token is left to the browser, since its widget is tied to the page's origin. */
  forPage(found: SessionSnapshot, wanted?: string): Promise<boolean> {
    const picks: Picks = ({ id, kind, needs }, offered) =>
      !needs && kind !== 'card' && (id === wanted || (!wanted && offered.length === 1));
    return this.startBriefly(found, picks, {});
  }

  /** Says whether the session may have changed. */
  private async startBriefly(found: SessionSnapshot, picks: Picks, asker: Asker): Promise<boolean> {
    const { order, session } = found;
    if (session.status !== 'open' || session.attempts.length > 0) return false;
    // Asking for money again takes the buyer's word.
    if (moneyShownTo(order, session).strayPayments?.length) return false;
    if (isBlocked(order, session)) return false;
    const started = this.deps.lifecycle.run(() => this.start(found, picks, asker));
    // The client asks again in the ordinary way, and gets the error then.
    return within(
      WAIT_MS,
      started.catch(() => true),
      () => true,
    );
  }

  private async start(found: SessionSnapshot, picks: Picks, asker: Asker): Promise<boolean> {
    const { candidates } = this.deps;
    const { methods: offered } = await candidates.picker(found.session);
    const method = offered.find((each) => picks(each, offered));
    // Charging a saved method, or giving consent, takes a tap.
    if (!method || method.kind === 'saved' || method.needs === 'phone') return false;
    if (method.savable || method.links) return false;
    // A widget's first step takes nothing, whatever its token does later.
    const ways = method.needs ? [] : await candidates.offered(found.session);
    if (ways.some((each) => each.method === method.id && each.offer.debits)) return false;
    await this.checkout.start(found, { method: method.id }, asker, { yields: true });
    return true;
  }
}
