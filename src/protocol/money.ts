import { PayError } from './errors.js';
import { withoutNoise } from './noise.js';
import type { ItemView } from './view.js';

// ISO 4217, except IDR and IQD, whose fractions no provider moves. A table and not `Intl`,
// because stored amounts must not change meaning with the runtime's ICU version.
const WHOLE = 'BIF CLP DJF GNF IDR IQD ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF';
const THOUSANDTHS = 'BHD JOD KWD LYD OMR TND';

export function currencyDecimals(currency: string): number {
  return WHOLE.includes(currency) ? 0 : THOUSANDTHS.includes(currency) ? 3 : 2;
}

/** Text such as `150.000`, whose dots may group thousands. */
export const GROUPED_BY_DOTS: RegExp = /^-?[1-9]\d{0,2}(\.\d{3})+$/;

/** Reads an amount in major units as an exact count of the currency's smallest unit. */
export function toMinor(amount: number | string, currency: string): number {
  const text = withoutNoise(amount);
  const decimals = currencyDecimals(currency);
  const refuse = (reason: string): never => {
    const shown = JSON.stringify(text.slice(0, 40));
    throw new PayError('invalid_amount', `The amount ${shown} ${reason}.`);
  };

  if (text.length > 64) refuse('is too long. Give one of at most 15 digits');
  if ((decimals < 3 && GROUPED_BY_DOTS.test(text)) || /^\d[\d.]*,[\d.,]*$/.test(text)) {
    refuse(
      'is ambiguous: its separator could group thousands or mark decimals. ' +
        'Write it without grouping, as in "150000" or "10000.01"',
    );
  }
  if (/^-\d/.test(text)) refuse('is negative. Give an amount above zero');

  const [, whole, written = ''] =
    /^(\d+)(?:\.(\d+))?$/.exec(text) ??
    refuse('is not a plain decimal number. Write digits and at most one dot, as in "150000"');
  const fraction = written.replace(/0+$/, '');
  if (fraction.length > decimals) {
    refuse(
      decimals === 0
        ? `has a fraction, and ${currency} has none. Round it to a whole number`
        : `has more than the ${decimals} decimals of ${currency}. Round it first`,
    );
  }
  const minor = Number(whole + fraction.padEnd(decimals, '0'));
  return minor < 1e15 ? minor : refuse('is too large. Give one of at most 15 digits');
}

/** A provider's amount in minor units, if the currency can have such an amount. */
export function minorOrNothing(amount: string, currency: string): number | undefined {
  try {
    return toMinor(amount, currency);
  } catch {
    return undefined;
  }
}

/** Writes a count of the smallest unit as a decimal string in major units. */
export function fromMinor(minor: number, currency: string): string {
  const decimals = currencyDecimals(currency);
  if (minor < 0) return `-${fromMinor(-minor, currency)}`;
  const digits = String(minor).padStart(decimals + 1, '0');
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** What an item comes to, in the currency's own decimals. It is for show, and charges nobody. */
export const itemTotal = ({ price, quantity }: ItemView, currency: string): string =>
  (Number(price) * quantity).toFixed(currencyDecimals(currency));
