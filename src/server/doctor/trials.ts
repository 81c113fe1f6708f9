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

/** What a provider offers in a currency, at any amount. */
export const offersIn = (provider: Provider, currency: string): MethodOffer[] =>
  amountRanges(provider, currency).map(({ offer }) => offer);

/** An adapter that takes currencies as far apart as these leaves the currency to the account. */
const takesAnyCurrency = (provider: Provider): boolean =>
  ['USD', 'IDR', 'JPY', 'MXN'].every((currency) => offersIn(provider, currency).length > 0);

/** The provider's currencies, with the one that an account most likely has first. */
export function currenciesOf(provider: Provider): string[] {
  if (takesAnyCurrency(provider)) return ['USD'];
  const counted = CURRENCIES.map((currency) => ({
    currency,
    methods: offersIn(provider, currency).length,
  })).filter(({ methods }) => methods > 0);
  return counted.sort((a, b) => b.methods - a.methods).map(({ currency }) => currency);
}

/** An adapter that takes any currency knows the least amount of none. Stripe's is half a dollar's worth. */
function smallestAmount(provider: Provider, method: string, currency: string): string {
  const range = amountRanges(provider, currency).find(({ offer }) => offer.id === method);
  const least = takesAnyCurrency(provider) ? aboutADollar(currency) : 1;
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
