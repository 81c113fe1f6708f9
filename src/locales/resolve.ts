import { en, type Strings } from './en.js';
import { id } from './id.js';
import { localeRegistry, normalizeTag } from './registry.js';

/**
 * The strings for a language tag, best first: its own, its base language's, another region's,
 * then English. Undefined when nothing is known of the language.
 */
export function findStrings(lang: string): Partial<Strings>[] | undefined {
  const { locales } = localeRegistry();
  const tag = normalizeTag(lang);
  const base = tag.split('-')[0]!;
  const builtIn = base === 'en' ? en : base === 'id' ? id : undefined;
  const otherRegion = [...locales.keys()].find((known) => known.startsWith(`${base}-`));
  const found = [locales.get(tag), locales.get(base), builtIn ?? locales.get(otherRegion!)].filter(
    (strings) => !!strings,
  );
  return found[0] && [...found, en];
}
