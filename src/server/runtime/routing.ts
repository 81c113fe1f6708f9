import type { MethodOffer, Provider } from '../../contract/provider.js';
import type { ProviderError } from '../../contract/provider-errors.js';
import { fromMinor } from '../../protocol/money.js';
import type { MethodView, RuledOutMethod, SessionView } from '../../protocol/view.js';
import type { SavedMethodRecord, SessionTerms } from '../rules/model.js';
import { MINUTE, SECOND } from '../rules/tasks.js';
import { amountRanges } from './amount-limits.js';
import type { Runtime } from './runtime.js';

const REST_MS = 30 * SECOND;
/** How long a method that the account lacks is kept from buyers, before one tries it again. */
const NOT_ENABLED_MS = 30 * MINUTE;

/** A provider that can take a method for a session. */
export interface Route {
  /** What the buyer picks. */
  method: string;
  provider: Provider;
  offer: MethodOffer;
  currency: string;
  saved?: SavedMethodRecord;
}

export function keyOf({ provider, method, offer, currency }: Route): string {
  return JSON.stringify([provider.id, method, offer.variant, currency]);
}

function suits(offer: MethodOffer, terms: SessionTerms): boolean {
  if (terms.capture === 'manual' && !offer.holds) return false;
  if (terms.save === 'forced' && !offer.saves) return false;
  return (
    offer.saves !== 'always' || (terms.customer?.id !== undefined && terms.save !== 'disabled')
  );
}

const isWanted = (terms: SessionTerms, ...ids: string[]): boolean =>
  terms.methods?.some((id) => ids.includes(id)) ?? true;

function viewOf({ method, offer, saved }: Route, terms: SessionTerms): MethodView {
  if (saved) return { id: method, kind: 'saved', label: saved.label, brand: saved.method };
  const { kind, label, needs } = offer;
  const saving = terms.save === 'optional' || terms.save === 'forced';
  const savable = saving && offer.saves ? true : undefined;
  return { id: method, kind, label, needs, savable, links: offer.saves === 'always' || undefined };
}

/** A card that was saved twice has two tokens, and a buyer can tell the rows apart by nothing. */
const hasNewerTwin = ({ saved }: Route, at: number, routes: Route[]): boolean =>
  !!saved &&
  routes
    .slice(at + 1)
    .some((later) => later.saved?.method === saved.method && later.saved.label === saved.label);

/** Names that are each on the list for a while. */
class TimedSet {
  private readonly until = new Map<string, number>();

  constructor(private readonly clock: () => number) {}

  add(name: string, ms: number): void {
    for (const each of this.until.keys()) if (!this.has(each)) this.until.delete(each);
    this.until.set(name, this.clock() + ms);
  }

  has(name: string): boolean {
    return (this.until.get(name) ?? -Infinity) > this.clock();
  }
}

/** Knows which providers can take a session, and which of them have failed lately. */
export class Router {
  private readonly resting: TimedSet;
  private readonly notEnabled: TimedSet;

  constructor(private readonly needs: Pick<Runtime, 'settings' | 'savedMethods'>) {
    this.resting = new TimedSet(needs.settings.steadyClock);
    this.notEnabled = new TimedSet(needs.settings.steadyClock);
  }

  /** What the picker has: each method once, saved ones first, and those that the amount rules out. */
  async picker(terms: SessionTerms): Promise<Pick<SessionView, 'methods' | 'ruledOut'>> {
    const offered = await this.offered(terms);
    const views = new Map<string, MethodView>();
    for (const route of this.usable(offered, terms).filter((...each) => !hasNewerTwin(...each))) {
      if (!views.has(route.method)) views.set(route.method, viewOf(route, terms));
    }
    const rank = ({ id }: MethodView): number => terms.methods?.indexOf(id) ?? 0;
    const methods = [...views.values()].sort((a, b) => rank(a) - rank(b));
    const ruledOut = terms.type === 'pay' ? this.ruledOut(offered, terms) : [];
    return ruledOut.length > 0 ? { methods, ruledOut } : { methods };
  }

  /** Every route that the providers offer, whatever has become of it lately. */
  async offered(terms: SessionTerms): Promise<Route[]> {
    const { currency, customer, providerPreference } = terms;
    const amount = fromMinor(terms.amount, currency);
    const preferred = ({ id }: Provider): number => Number(id === providerPreference);
    const routes = [...this.needs.settings.providers]
      .sort((a, b) => preferred(b) - preferred(a))
      .flatMap((provider) =>
        provider
          .methods({ amount, currency })
          .map((offer) => ({ method: offer.id, provider, offer, currency })),
      );

    // Only this session's own customer is ever looked up, so no one else's method can be named.
    const kept =
      customer?.id && terms.type === 'pay' ? await this.needs.savedMethods.of(customer.id) : [];
    const savedRoutes = kept.flatMap((saved): Route[] => {
      const route = routes.find(
        (each) => each.provider.id === saved.provider && each.method === saved.method,
      );
      if (!route || (terms.capture === 'manual' && !route.offer.holds)) return [];
      const offer = { ...route.offer, needs: undefined, saves: undefined, debits: true };
      return [{ ...route, method: saved.id, offer, saved }];
    });

    return [...savedRoutes, ...routes.filter(({ offer }) => suits(offer, terms))].filter(
      ({ method, offer }) => isWanted(terms, method, offer.id),
    );
  }

  /** Leaves out what the accounts lack, and adds the fallbacks for that, after all the others. */
  usable(offered: Route[], terms: SessionTerms): Route[] {
    const enabled = (route: Route): boolean => !this.notEnabled.has(keyOf(route));
    const fallbacks = offered
      .filter((route) => !enabled(route) && !route.saved)
      .flatMap((route) => {
        const { currency } = route;
        const others = route.provider.fallbacks?.({
          amount: fromMinor(terms.amount, currency),
          currency,
        });
        return (others ?? [])
          .filter((offer) => offer.id === route.method && suits(offer, terms))
          .map((offer) => ({ ...route, offer }));
      });
    return [...offered, ...fallbacks].filter(enabled);
  }

  /** The first route that has not failed lately, or as the last resort one that has. */
  best(routes: Route[]): Route | undefined {
    const rests = (route: Route): boolean =>
      this.resting.has(route.provider.id) || this.resting.has(keyOf(route));
    return routes.find((route) => !rests(route)) ?? routes[0];
  }

  /** A refusal rests one method of a provider, and an outage all of them. */
  noteFailure(route: Route, { kind, notEnabled }: ProviderError): void {
    if (notEnabled) this.notEnabled.add(keyOf(route), NOT_ENABLED_MS);
    else this.resting.add(kind === 'refused' ? keyOf(route) : route.provider.id, REST_MS);
  }

  /** Where providers differ, the limit that is nearest to the amount. */
  private ruledOut(offered: Route[], terms: SessionTerms): RuledOutMethod[] {
    const { amount, currency } = terms;
    const missed = this.needs.settings.providers
      .flatMap((provider) => amountRanges(provider, currency))
      .filter(({ offer }) => suits(offer, terms) && isWanted(terms, offer.id))
      .filter(({ offer }) => !offered.some(({ method }) => method === offer.id))
      .filter(({ min, max }) => amount < min || amount > max)
      .map(({ offer, min, max }) => ({ offer, limit: amount < min ? min : max }));
    const nearest = new Map<string, (typeof missed)[number]>();
    for (const each of missed) {
      const other = nearest.get(each.offer.id)?.limit ?? Infinity;
      if (Math.abs(each.limit - amount) < Math.abs(other - amount))
        nearest.set(each.offer.id, each);
    }
    return [...nearest.values()].map(({ offer: { id, kind, label }, limit }) => ({
      id,
      kind,
      label,
      [limit > amount ? 'min' : 'max']: fromMinor(limit, currency),
    }));
  }
}
