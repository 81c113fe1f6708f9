// Takes secrets and buyers' details out of text that is bound for a log, an error or a recording.

export const HIDDEN: string = '[hidden]';

const EMAIL = /[^\s"'<>(]+@[^\s"'<>),]+/g;
/** Of a phone, a card or an account. */
const NUMBER = /\+?\d(?:[ -]?\d){8,}/g;
const NUMBER_ALONE = new RegExp(`(?<![\\w-])${NUMBER.source}(?![\\w:-])`, 'g');
const KEY = /\b(?:[sr]k_|whsec_|xnd_|(?:SB-)?Mid-)[\w*-]+/g;
const TOKEN = /[\w+/=-]{48,}/g;

/** Hiding a shorter secret wherever it turns up would garble ordinary words and numbers. */
export const isWorthHiding = (secret: string): boolean => secret.length >= 8;

/** Hides what looks private, in words that someone else wrote. `keepsIds` spares digits in an id or a time. */
export function hidePatterns(text: string, { keepsIds = false } = {}): string {
  const patterns = [EMAIL, keepsIds ? NUMBER_ALONE : NUMBER, KEY, TOKEN];
  return patterns.reduce((rest, pattern) => rest.replace(pattern, HIDDEN), text);
}

/** Hides what is known to be private. The longest goes first, since one may contain another. */
export function hideValues(text: string, values: Iterable<string | undefined>): string {
  return [...values]
    .filter((value): value is string => !!value && text.includes(value))
    .sort((a, b) => b.length - a.length)
    .reduce((rest, value) => rest.replaceAll(value, HIDDEN), text);
}
