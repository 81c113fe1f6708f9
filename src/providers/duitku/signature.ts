import { createHash, createHmac } from 'node:crypto';

/** Duitku is moving its accounts from a plain hash to an HMAC, and both are in use. */
export type Scheme = 'hmac' | 'md5' | 'sha256';

export const sign = (scheme: Scheme, key: string, text: string): string =>
  (scheme === 'hmac'
    ? createHmac('sha256', key).update(text)
    : createHash(scheme).update(text + key)
  ).digest('hex');
