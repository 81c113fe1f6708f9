import { timingSafeEqual } from 'node:crypto';
import { RateLimit } from '../../common/rate-limit.js';
import { senderOf } from '../../common/sender.js';
import { PayError } from '../../protocol/errors.js';
import type { Incoming } from '../../server/inner.js';
import type { Config } from '../config/config.js';
import { hashKey } from '../config/credentials.js';

/** Admits a request to the merchant API, by its key and that key's rate limit. */
export class KeyCheck {
  private readonly failures = new RateLimit({
    perMinute: 10,
    maxKeys: 10_000,
    message: 'Too many requests with a wrong API key. Correct the key.',
  });
  /** Reads have an allowance of their own, so that a runaway poll cannot block a sale. */
  private readonly limits: Record<'reads' | 'writes', RateLimit | undefined>;

  constructor(
    private readonly config: Pick<Config, 'apiKeyHashes' | 'proxyHops' | 'apiRateLimit'>,
  ) {
    const perMinute = config.apiRateLimit;
    const limit = (kind: string): RateLimit | undefined => {
      const message = `This API key is over its limit of ${perMinute} ${kind} a minute. Wait and retry, or raise PAY_API_RATE_LIMIT.`;
      return perMinute > 0 ? new RateLimit({ perMinute, message }) : undefined;
    };
    this.limits = { reads: limit('reads'), writes: limit('writes') };
  }

  /**
   * A right key always passes, since a stranger may share the shop's address behind a proxy.
   * What defeats guessing is the keys' length.
   */
  admit({ headers, remoteAddress }: Incoming, kind: 'reads' | 'writes'): void {
    const { apiKeyHashes, proxyHops } = this.config;
    const key = headers.get('x-api-key')?.trim() ?? '';
    const given = hashKey(key);
    const matched = apiKeyHashes.map((hash) => timingSafeEqual(hash, given)).indexOf(true);
    if (key && matched >= 0) return this.limits[kind]?.spend(String(matched));

    // A request that went round the proxies counts against its socket's address.
    const sender = senderOf(remoteAddress, headers.get('x-forwarded-for'), proxyHops);
    this.failures.spend((sender || remoteAddress || '').slice(0, 45));
    const problem = key ? 'is not one of PAY_API_KEYS' : 'is missing. Send it as X-Api-Key';
    throw new PayError('invalid_api_key', `The API key ${problem}.`, 401);
  }
}
