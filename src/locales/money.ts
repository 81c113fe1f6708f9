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

/**
 * An amount as a person types it, such as `Rp 25.000,00`, as a decimal string. A separator before
 * three digits groups thousands, unless the currency has three decimals. Nothing if it is no amount.
 */
export function readTypedAmount(typed: string, currency: string): string | undefined {
  const decimals = currencyDecimals(currency);
  const text = typed.replace(/^\s*(rp\.?|[a-z]{3}|r?\$)|,-\s*$|\s/gi, '');
  const shape = new RegExp(
    `^(\\d+|[1-9]\\d{0,2}([.,])\\d{3}(?:\\2\\d{3})*)(?:([.,])(\\d{1,${Math.max(decimals, 2)}}))?$`,
  );
  const [, whole, grouping, mark, fraction = ''] = shape.exec(text) ?? [];
  if (!whole || (mark && mark === grouping) || Number(fraction.slice(decimals))) return undefined;
  const amount = Number(`${whole.replace(/\D/g, '')}.${fraction}`);
  return amount > 0 && amount < 1e12 ? amount.toFixed(decimals) : undefined;
}
