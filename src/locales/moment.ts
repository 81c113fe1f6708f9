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

let last: { key: string; formatter: Intl.DateTimeFormat } | undefined;

function newFormatter(lang: string, timeZone?: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat(lang, { ...FORMAT, timeZone });
  } catch {
    // A malformed language tag must not hide a deadline.
    return new Intl.DateTimeFormat('en', { ...FORMAT, timeZone });
  }
}

/** A date and time that names its zone, by default the device's. Empty if the time cannot be read. */
export function formatMoment(time: string | number, lang: string, timeZone?: string): string {
  const date = new Date(time);
  if (isNaN(date.getTime())) return '';
  // Making a formatter takes longer than drawing the whole receipt.
  const key = `${lang} ${timeZone}`;
  if (last?.key !== key) last = { key, formatter: newFormatter(lang, timeZone) };
  return last.formatter.format(date);
}
