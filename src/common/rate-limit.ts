import { PayError } from '../protocol/errors.js';
import { MINUTE } from './time.js';

interface RateLimitOptions {
  perMinute: number;
  /** The refusal's message. */
  message: string;
  /** For keys that anyone can make up. Beyond this many, every new one is refused. */
  maxKeys?: number;
  clock?: () => number;
}

/** Gives each key a minute's worth of requests, which refills evenly. */
export class RateLimit {
  /** When each key's allowance is whole again. */
  private readonly wholeAt = new Map<string, number>();
  private sweptAt = -Infinity;

  constructor(private readonly options: RateLimitOptions) {}

  /** Takes no memory, so it can come before the read that shows whether the key is real. */
  refuseIfSpent(key: string): void {
    this.afterRequest(key);
  }

  spend(key: string): void {
    this.wholeAt.set(key, this.afterRequest(key));
  }

  private afterRequest(key: string): number {
    const { perMinute, message, maxKeys = Infinity, clock } = this.options;
    const now = clock?.() ?? performance.now();
    if (now >= this.sweptAt + MINUTE) {
      this.wholeAt.forEach((at, each) => at <= now && this.wholeAt.delete(each));
      this.sweptAt = now;
    }
    const isCrowded = this.wholeAt.size >= maxKeys && !this.wholeAt.has(key);
    const gapMs = MINUTE / perMinute;
    const wholeAt = Math.max(this.wholeAt.get(key) ?? now, now) + gapMs;
    const waitMs = isCrowded ? MINUTE : wholeAt - now - MINUTE;
    // The margin absorbs rounding in the sum of the gaps.
    if (waitMs > gapMs / 100) throw new PayError('rate_limited', message, 429, waitMs);
    return wholeAt;
  }
}
