import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { PayError } from '../../protocol/errors.js';
import { senderOf } from '../../common/sender.js';
import { hashKey } from '../config/credentials.js';

const FAILURES_PER_MINUTE = 10;
const MAX_ADDRESSES = 10_000;

/** A request that went round the proxies counts against its socket's address. */
function addressToCount({ headers, socket }: IncomingMessage, proxyHops: number): string {
  const sender = senderOf(socket.remoteAddress, headers['x-forwarded-for']?.toString(), proxyHops);
  return (sender || socket.remoteAddress || '').slice(0, 45);
}

/**
 * A right key always passes, since a stranger may share the shop's address behind a proxy.
 * What defeats guessing is the keys' length.
 */
export class KeyCheck {
  private failures = new Map<string, number>();
  private windowEnd = 0;

  constructor(
    private readonly hashes: Buffer[],
    private readonly proxyHops: number,
  ) {}

  /** Gives the number of the key that was sent. */
  require(request: IncomingMessage): number {
    const key = String(request.headers['x-api-key'] ?? '').trim();
    const given = hashKey(key);
    const matched = this.hashes.map((hash) => timingSafeEqual(hash, given)).indexOf(true);
    if (key && matched >= 0) return matched;

    if (this.countFailure(addressToCount(request, this.proxyHops)) > FAILURES_PER_MINUTE) {
      const message = 'Too many requests with a wrong API key. Correct the key.';
      throw new PayError('rate_limited', message, 429, this.windowEnd - performance.now());
    }
    const problem = key ? 'is not one of PAY_API_KEYS' : 'is missing. Send it as X-Api-Key';
    throw new PayError('invalid_api_key', `The API key ${problem}.`, 401);
  }

  private countFailure(sender: string): number {
    if (performance.now() >= this.windowEnd) {
      this.failures = new Map();
      this.windowEnd = performance.now() + 60_000;
    }
    if (this.failures.size >= MAX_ADDRESSES && !this.failures.has(sender)) return Infinity;
    const count = (this.failures.get(sender) ?? 0) + 1;
    this.failures.set(sender, count);
    return count;
  }
}
