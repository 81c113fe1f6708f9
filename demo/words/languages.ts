import { ar } from './ar.js';
import { en, type Words } from './en.js';
import { id } from './id.js';
import { ptBR } from './pt-BR.js';

export interface Language {
  /** For the `lang` attribute, which the elements follow. */
  tag: string;
  name: string;
  dir: 'ltr' | 'rtl';
  words: Words;
  /** The elements' texts, where their main script does not have them. */
  script?: string;
}

/** The first is for a browser that asks for none of them. */
export const LANGUAGES: Language[] = [
  { tag: 'en', name: 'English', dir: 'ltr', words: en },
  { tag: 'id', name: 'Indonesia', dir: 'ltr', words: id },
  { tag: 'ar', name: 'العربية', dir: 'rtl', words: ar, script: '/pay-elements.ar.js' },
  { tag: 'pt-BR', name: 'Português', dir: 'ltr', words: ptBR, script: '/pay-elements.pt-BR.js' },
];

// Android's WebViews may still write Indonesian as `in`.
const withoutRegion = (tag: string): string =>
  tag.trim().toLowerCase().split(/[-_]/)[0]!.replace(/^in$/, 'id');

export const findLanguage = (tag = ''): Language | undefined =>
  LANGUAGES.find((language) => withoutRegion(language.tag) === withoutRegion(tag));
