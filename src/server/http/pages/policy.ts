/** What a provider's widget needs the page to admit, by directive. */
export type Sources = Partial<
  Record<`${'script' | 'style' | 'connect' | 'frame' | 'img' | 'font'}-src`, string[]>
>;

export const INLINE = "'unsafe-inline'";

/** A nonce and not `'self'`, since the origin may be shared with a shop that takes uploads. */
export function contentSecurityPolicy(
  nonce: string,
  admitted: Sources[],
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
