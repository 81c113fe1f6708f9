/** Where most who pay in a currency live. A time names its zone, so it is true for the rest too. */
const ZONES: Record<string, string | undefined> = {
  BRL: 'America/Sao_Paulo',
  IDR: 'Asia/Jakarta',
  IQD: 'Asia/Baghdad',
  MYR: 'Asia/Kuala_Lumpur',
  PHP: 'Asia/Manila',
  QAR: 'Asia/Qatar',
  SGD: 'Asia/Singapore',
  THB: 'Asia/Bangkok',
  VND: 'Asia/Ho_Chi_Minh',
};

const FORMAT: Intl.DateTimeFormatOptions = {
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  hourCycle: 'h23',
  timeZoneName: 'short',
  numberingSystem: 'latn',
};

/** As `formatMoment`, for a server, which cannot see the device's zone and whose own is often UTC. */
export function zonedMoment(time: string | number, lang: string, currency: string): string {
  const options = { ...FORMAT, timeZone: ZONES[currency] };
  try {
    return new Date(time).toLocaleString(lang, options);
  } catch {
    // A malformed language tag must not hide a deadline.
    return new Date(time).toLocaleString('en', options);
  }
}
