import { normalizeTag } from '../tags.js';
import { en, type StaffWords } from './en.js';
import { id } from './id.js';

/** English, for any language but Indonesian. */
export function staffWords(tag: string): { lang: 'en' | 'id'; words: StaffWords } {
  return /^id\b/.test(normalizeTag(tag)) ? { lang: 'id', words: id } : { lang: 'en', words: en };
}
