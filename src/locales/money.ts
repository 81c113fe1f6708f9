import { currencyDecimals } from '../protocol/money.js';

export function formatMoney(
  amount: string,
  currency: string,
  lang: string,
  currencyDisplay: 'symbol' | 'name' = 'symbol',
): string {
  // Rupiah is written as the buyer's bank app will write it, whatever the page's language.
  const locale = currency === 'IDR' && currencyDisplay === 'symbol' ? 'id' : lang;
  const decimals = /\.\d*[1-9]/.test(amount)
    ? currencyDecimals(currency) || 2
    : currencyDecimals(currency);
  try {
    return Number(amount).toLocaleString(locale, {
      style: 'currency',
      currency,
      currencyDisplay,
      numberingSystem: 'latn',
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    });
  } catch {
    // A malformed language tag or currency code must not hide what is owed.
    return `${currency} ${amount}`;
  }
}
