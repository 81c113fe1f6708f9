import { MINUTE } from '../../common/time.js';
import { PayError } from '../../protocol/errors.js';

/** Counts requests by key in windows of a minute, and forgets them all when one ends. */
export class RateLimit {
  private counts = new Map<string, number>();
  private windowEnd = 0;

  constructor(
    private readonly perMinute: number,
    private readonly clock: () => number,
  ) {}

  /** Cheap enough to come before any read of the store. */
  refuseIfSpent(key: string): void {
    const now = this.clock();
    if (now >= this.windowEnd) {
      this.counts = new Map();
      this.windowEnd = now + MINUTE;
    }
    if ((this.counts.get(key) ?? 0) < this.perMinute) return;
    const message = `This session is over its limit of ${this.perMinute} requests a minute. Wait, then retry.`;
    throw new PayError('rate_limited', message, 429, this.windowEnd - now);
  }

  /** Count only keys that proved real, so that made-up ones take no memory. */
  spend(key: string): void {
    this.refuseIfSpent(key);
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }
}
