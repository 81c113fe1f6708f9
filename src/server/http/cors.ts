import { PayError } from '../../protocol/errors.js';
import type { Reply } from './exchange.js';

/** Without these headers a browser neither sends the token from that origin nor shows the answer. */
export function corsHeaders(
  allowedOrigins: string[],
  origin: string | null,
): Record<string, string> {
  if (!origin || !(allowedOrigins.includes(origin) || allowedOrigins.includes('*'))) return {};
  return {
    'access-control-allow-origin': origin,
    'access-control-expose-headers': 'retry-after',
    vary: 'origin',
  };
}

export function preflight(allowedOrigins: string[], origin: string | null): Reply {
  if (!corsHeaders(allowedOrigins, origin).vary) {
    const message = "This page's origin may not call the payment routes. Add it to allowedOrigins.";
    throw new PayError('origin_not_allowed', message, 403);
  }
  const headers = {
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': 'authorization, content-type, pay-start',
    'access-control-max-age': '7200',
  };
  return { status: 204, headers };
}
