import { currencyDecimals } from '../protocol/money.js';

export function formatMoney(
  amount: string,
  currency: string,
  lang: string,
  currencyDisplay: 'symbol' | 'name' = 'symbol',
): string {
  // Rupiah is written as the buyer's bank app will write it, whatever the page's language.
  const isRupiah = currency === 'IDR' && currencyDisplay === 'symbol';
  // The first use of `Intl` in a page would hold up the first QR on a slow phone.
  if (isRupiah && /^[1-9]\d*$/.test(amount))
    return `Rp\xa0${amount.replace(/\B(?=(...)+$)/g, '.')}`;
  // A static QRIS may carry a fraction of a rupiah, which must not be rounded away.
  const decimals = currencyDecimals(currency) || (Number(amount) % 1 ? 2 : 0);
  try {
    const written = Number(amount).toLocaleString(isRupiah ? 'id' : lang, {
      style: 'currency',
      currency,
      currencyDisplay,
      numberingSystem: 'latn',
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    });
    // In a right-to-left line, "US$" is drawn as "$US" unless a left-to-right mark follows it.
    return written.replace(/^\u200f.*[A-Z]\p{Sc}/u, '$&\u200e');
  } catch {
    // A malformed language tag or currency code must not hide what is owed.
    return `${currency} ${amount}`;
  }
}

/** Never grouped, so that its one separator can only mark decimals. */
export function formatQuantity(quantity: number, lang: string): string {
  const format = { useGrouping: false, maximumFractionDigits: 6, numberingSystem: 'latn' };
  try {
    return quantity.toLocaleString(lang, format);
  } catch {
    return `${quantity}`;
  }
}
