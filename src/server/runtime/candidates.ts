import { MINUTE, SECOND } from '../../common/time.js';
import type { MethodOffer, Provider } from '../../contract/provider.js';
import type { ProviderError } from '../../contract/provider-errors.js';
import { fromMinor } from '../../protocol/money.js';
import type { MethodView, RuledOutMethod, SessionView } from '../../protocol/view.js';
import type { SavedMethodRecord, SessionTerms } from '../rules/model.js';
import type { OfferTerms } from '../rules/viewers.js';
import { amountRanges } from './amount-limits.js';
import type { Base } from './base.js';
import type { SavedMethodStore } from './saved-method-store.js';

const COOL_DOWN_MS = 30 * SECOND;
/** How long a method that the account lacks is kept from buyers, before one tries it again. */
const NOT_ENABLED_MS = 30 * MINUTE;

/** A provider that can take a method for a session. */
export interface Candidate {
  /** What the buyer picks. */
  method: string;
  provider: Provider;
  offer: MethodOffer;
  currency: string;
  saved?: SavedMethodRecord;
}

function keyOf({ provider, method, offer, currency }: Candidate): string {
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

function viewOf({ method, offer, saved }: Candidate, terms: SessionTerms): MethodView {
  if (saved) return { id: method, kind: 'saved', label: saved.label, brand: saved.method };
  const { kind, label, needs } = offer;
  const saving = terms.save === 'optional' || terms.save === 'forced';
  const savable = saving && offer.saves ? true : undefined;
  return { id: method, kind, label, needs, savable, links: offer.saves === 'always' || undefined };
}

/** A card that was saved twice has two tokens, and a buyer can tell the rows apart by nothing. */
const hasNewerTwin = ({ saved }: Candidate, at: number, found: Candidate[]): boolean =>
  !!saved &&
  found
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
export class Candidates {
  private readonly coolingDown: TimedSet;
  private readonly notEnabled: TimedSet;

  constructor(private readonly deps: Base & { savedMethods: SavedMethodStore }) {
    this.coolingDown = new TimedSet(deps.settings.steadyClock);
    this.notEnabled = new TimedSet(deps.settings.steadyClock);
  }

  /** What the picker has: each method once, saved ones first, and those that the amount rules out. */
  async picker(terms: OfferTerms): Promise<Pick<SessionView, 'methods' | 'ruledOut'>> {
    const offered = await this.offered(terms);
    const views = new Map<string, MethodView>();
    for (const candidate of this.usable(offered, terms).filter(
      (...each) => !hasNewerTwin(...each),
    )) {
      if (!views.has(candidate.method)) views.set(candidate.method, viewOf(candidate, terms));
    }
    const rank = ({ id }: MethodView): number => terms.methods?.indexOf(id) ?? 0;
    const methods = [...views.values()].sort((a, b) => rank(a) - rank(b));
    const ruledOut = terms.type === 'pay' ? this.ruledOut(offered, terms) : [];
    return ruledOut.length > 0 ? { methods, ruledOut } : { methods };
  }

  /** Every candidate that the providers offer, whatever has become of it lately. */
  async offered(terms: OfferTerms): Promise<Candidate[]> {
    const { currency, customer, providerPreference } = terms;
    const amount = fromMinor(terms.amount, currency);
    const preferred = ({ id }: Provider): number => Number(id === providerPreference);
    const found = this.providersFor(terms)
      .toSorted((a, b) => preferred(b) - preferred(a))
      .flatMap((provider) =>
        provider
          .methods({ amount, currency })
          .map((offer) => ({ method: offer.id, provider, offer, currency })),
      );

    // Only this session's own customer is ever looked up, so no one else's method can be named.
    const offersSaved = terms.type === 'pay' && !terms.withoutSaved;
    const kept = customer?.id && offersSaved ? await this.deps.savedMethods.of(customer.id) : [];
    const fromSaved = kept.flatMap((saved): Candidate[] => {
      const candidate = found.find(
        (each) => each.provider.id === saved.provider && each.method === saved.method,
      );
      if (!candidate || (terms.capture === 'manual' && !candidate.offer.holds)) return [];
      const offer = { ...candidate.offer, needs: undefined, saves: undefined, debits: true };
      return [{ ...candidate, method: saved.id, offer, saved }];
    });

    return [...fromSaved, ...found.filter(({ offer }) => suits(offer, terms))].filter(
      ({ method, offer }) => isWanted(terms, method, offer.id),
    );
  }

  private providersFor({ providers: ids }: SessionTerms): Provider[] {
    const { providers } = this.deps.settings;
    return ids?.flatMap((id) => providers.find((each) => each.id === id) ?? []) ?? providers;
  }

  /** Leaves out what the accounts lack, and adds the fallbacks for that, after all the others. */
  private usable(offered: Candidate[], terms: SessionTerms): Candidate[] {
    const enabled = (candidate: Candidate): boolean => !this.notEnabled.has(keyOf(candidate));
    const fallbacks = offered
      .filter((candidate) => !enabled(candidate) && !candidate.saved)
      .flatMap((candidate) => {
        const { currency } = candidate;
        const others = candidate.provider.fallbacks?.({
          amount: fromMinor(terms.amount, currency),
          currency,
        });
        return (others ?? [])
          .filter((offer) => offer.id === candidate.method && suits(offer, terms))
          .map((offer) => ({ ...candidate, offer }));
      });
    return [...offered, ...fallbacks].filter(enabled);
  }

  /** The ways to try, one after another. Those that failed lately come last. */
  *inTurn(offered: Candidate[], terms: SessionTerms): Generator<Candidate> {
    const tried = new Set<string>();
    const isCoolingDown = (candidate: Candidate): boolean =>
      this.coolingDown.has(candidate.provider.id) || this.coolingDown.has(keyOf(candidate));
    for (;;) {
      // Picked anew each time, since a refusal can bring a provider's fallback into play.
      const left = this.usable(offered, terms).filter((each) => !tried.has(keyOf(each)));
      const next = left.find((each) => !isCoolingDown(each)) ?? left[0];
      if (!next) return;
      tried.add(keyOf(next));
      yield next;
    }
  }

  /** After a refusal one method of a provider cools down, and after an outage all of them. */
  noteFailure(candidate: Candidate, { kind, notEnabled }: ProviderError): void {
    if (notEnabled) this.notEnabled.add(keyOf(candidate), NOT_ENABLED_MS);
    else
      this.coolingDown.add(
        kind === 'refused' ? keyOf(candidate) : candidate.provider.id,
        COOL_DOWN_MS,
      );
  }

  /** Where providers differ, the limit that is nearest to the amount. */
  private ruledOut(offered: Candidate[], terms: SessionTerms): RuledOutMethod[] {
    const { amount, currency } = terms;
    const missed = this.providersFor(terms)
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
