import { hidePatterns } from '../../common/redact.js';

const MAX_LENGTH = 240;

/** A provider's own words (a text, or a list of them) made fit for a log. Empty if it has none. */
export function quote(words: unknown): string {
  const texts = [words].flat().filter((each) => typeof each === 'string');
  // Providers echo what they were sent. The server also hides the session's own name and numbers.
  return hidePatterns(texts.join('; ').slice(0, 4 * MAX_LENGTH))
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, MAX_LENGTH);
}
