import { readAmount, scaleAmount } from '../shared/amounts.js';

// Stripe's own units, which are not ISO's: IDR and ISK have two decimals here, and MGA has none.
const WHOLE = new Set('BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF'.split(' '));
const THOUSANDTHS = new Set(['BHD', 'JOD', 'KWD', 'OMR', 'TND']);
// Stripe has no IQD or LYD, and gives UGX both units, where a wrong guess would charge 100 times.
const NOT_OFFERED = new Set(['IQD', 'LYD', 'UGX']);

const decimals = (currency: string): number =>
  WHOLE.has(currency) ? 0 : THOUSANDTHS.has(currency) ? 3 : 2;

export const toUnits = (amount: string, currency: string): number =>
  scaleAmount(amount, decimals(currency));

export const fromUnits = (units: number, currency: string): string =>
  readAmount(units, currency, decimals(currency));

export function canExpress(amount: string, currency: string): boolean {
  const units = toUnits(amount, currency);
  // Amounts with three decimals must end in 0.
  const step = THOUSANDTHS.has(currency) ? 10 : 1;
  const exact = Number.isSafeInteger(units) && units % step === 0;
  return exact && units >= 0 && !NOT_OFFERED.has(currency);
}
