import type { AttemptDetails } from '../protocol/view.js';

/** The routes under `/session`. */
export type Route = '' | '/events' | '/attempts' | '/refresh' | '/shown';

export interface Fields {
  method?: string;
  details?: AttemptDetails;
  /** The id of the session on screen, where that is not the token's own. */
  seen?: string;
  /** The method to start before a stream's first view. */
  start?: string;
}

/** Gives the arguments of `fetch` for a call. */
export type RequestForm = (
  url: string,
  token: string,
  route: Route,
  fields: Fields,
) => [string, RequestInit];

/** `fetch` refuses an address with a password, which a relative one takes from the page's. */
export function absoluteUrl(address: string): string {
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  if (!base) return address;
  const url = new URL(address, base);
  url.username = url.password = '';
  return url.href;
}

/**
 * No cache keeps a POST, and `Authorization` stays the site's own. Plain text spares another origin
 * the preflight. On the page's own origin there is none, and JSON suits firewalls and CSRF checks.
 */
export const tokenInBody: RequestForm = (url, token, route, fields) => {
  const { origin } = globalThis;
  const type = origin && !url.startsWith(`${origin}/`) ? 'text/plain' : 'application/json';
  const body = JSON.stringify({ token, ...fields });
  return [url + route, { method: 'POST', headers: { 'Content-Type': type }, body }];
};

/** The form that older servers take. */
export const tokenInHeader: RequestForm = (url, token, route, { start, ...fields }) => {
  const headers: Record<string, string> = { Authorization: `Bearer ${token}` };
  if (route && route !== '/events') {
    headers['Content-Type'] = 'application/json';
    return [url + route, { method: 'POST', headers, body: JSON.stringify(fields) }];
  }
  if (start) headers['Pay-Start'] = start;
  // A service worker's cache ignores `no-store`, but has never seen this address.
  return [`${url}${route}?${Math.random().toString(36).slice(2)}`, { headers }];
};
