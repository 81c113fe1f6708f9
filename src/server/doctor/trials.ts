import type { MethodOffer, Provider, Terms } from '../../contract/provider.js';
import { currencyDecimals, fromMinor, toMinor } from '../../protocol/money.js';
import { amountRanges } from '../runtime/amount-limits.js';
import { aboutADollar } from './dollar.js';

/** One method of a provider, with what to ask of it. */
export interface Trial {
  offer: MethodOffer;
  terms: Terms;
}

const CURRENCIES = Intl.supportedValuesOf('currency');
/** An adapter that takes more than these leaves the currency to the account. */
const MANY_CURRENCIES = 20;

/** What a provider offers in a currency, at any amount. */
export const offersIn = (provider: Provider, currency: string): MethodOffer[] =>
  amountRanges(provider, currency).map(({ offer }) => offer);

/** Those with the most methods come first. */
function takenBy(provider: Provider): string[] {
  const counted = CURRENCIES.map((currency) => ({
    currency,
    methods: offersIn(provider, currency).length,
  })).filter(({ methods }) => methods > 0);
  return counted.sort((a, b) => b.methods - a.methods).map(({ currency }) => currency);
}

/** The provider's currencies, with the one that an account most likely has first. */
export function currenciesOf(provider: Provider): string[] {
  const taken = takenBy(provider);
  return taken.length > MANY_CURRENCIES && taken.includes('USD') ? ['USD'] : taken;
}

/** An adapter that takes any currency knows the least amount of none. Stripe's is half a dollar's worth. */
function smallestAmount(provider: Provider, method: string, currency: string): string {
  const range = amountRanges(provider, currency).find(({ offer }) => offer.id === method);
  const least = takenBy(provider).length > MANY_CURRENCIES ? aboutADollar(currency) : 1;
  return fromMinor(Math.max(range?.min ?? 0, least * 10 ** currencyDecimals(currency)), currency);
}

/** Nothing if the method does not take the amount. */
export function trialOf(
  provider: Provider,
  method: string,
  currency: string,
  given?: number | string,
): Trial | undefined {
  const amount =
    given === undefined
      ? smallestAmount(provider, method, currency)
      : fromMinor(toMinor(given, currency), currency);
  const terms = { amount, currency };
  const offer = provider.methods(terms).find(({ id }) => id === method);
  return offer && { offer, terms };
}

/** Why a check must leave this method alone, if it must. */
export function reasonToSkip({ debits, needs, saves }: MethodOffer): string | undefined {
  if (saves === 'always') return "it links a buyer's account.";
  if (needs) return `it needs a buyer's ${needs === 'phone' ? 'phone number' : 'card or wallet'}.`;
  return debits ? 'opening it would charge someone.' : undefined;
}
