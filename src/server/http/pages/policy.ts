import type { PageSources } from '../../../contract/provider.js';

const INLINE = "'unsafe-inline'";

/** A relative address is on the page's own origin, and a `data:` one is admitted anyway. */
export function pictureSources(urls: (string | undefined)[]): PageSources {
  const origins = urls.flatMap((url) => {
    if (!url) return [];
    if (!URL.canParse(url)) return "'self'";
    const { origin } = new URL(url);
    return origin === 'null' ? [] : origin;
  });
  return { 'img-src': origins };
}

/** A nonce and not `'self'`, since the origin may be shared with a shop that takes uploads. */
export function contentSecurityPolicy(
  nonce: string,
  admitted: PageSources[],
  isFramable: boolean,
): string {
  const policy: Record<string, string[]> = {
    'default-src': ["'none'"],
    'script-src': [`'nonce-${nonce}'`],
    'style-src': [`'nonce-${nonce}'`],
    'connect-src': ["'self'"],
    'img-src': ['data:'],
    'base-uri': ["'none'"],
    'form-action': ["'none'"],
    ...(!isFramable && { 'frame-ancestors': ["'none'"] }),
  };
  for (const [directive, sources] of admitted.flatMap((each) => Object.entries(each))) {
    policy[directive] = [...new Set([...(policy[directive] ?? []), ...sources])];
  }
  // Browsers ignore 'unsafe-inline' beside a nonce.
  if (policy['style-src']!.includes(INLINE)) policy['style-src'] = [INLINE];
  return Object.entries(policy)
    .map(([directive, sources]) => `${directive} ${sources.join(' ')}`)
    .join('; ');
}
