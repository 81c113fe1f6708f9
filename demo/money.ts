export function formatPrice(amount: number | string, currency: string): string {
  const locale = currency === 'IDR' ? 'id' : 'en';
  const digits = Number.isInteger(Number(amount)) && currency !== 'USD' ? 0 : 2;
  return Number(amount).toLocaleString(locale, {
    style: 'currency',
    currency,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
}
