import { HOUR, MINUTE, SECOND } from '../../common/time.js';

/** Whom a call to a provider is for. `caller` is a buyer or the shop, who waits for its answer. */
export type Priority = 'caller' | 'confirming' | Paced;
export type Paced = 'watched' | 'recent' | 'unwatched';

/** How much of a minute's allowance may be gone before a call is refused. */
const CEILINGS: Partial<Record<Priority, number>> = { caller: 1, confirming: 0.95 };
const CHECKS_CEILING = 0.9;
/** Checks use the allowance evenly, at this share of it, since a burst would leave a long silence. */
const PACE = 0.8;
/** How far checks may run ahead of that pace, and how much may be gone before no more start. */
const SHARES: Record<Paced, { lead: number; upTo: number }> = {
  watched: { lead: 0.1, upTo: CHECKS_CEILING },
  recent: { lead: 0.04, upTo: 0.7 },
  unwatched: { lead: 0, upTo: 2 / 3 },
};
/** However busy the others are, the unwatched get one paced call in this many. */
const UNWATCHED_EVERY = 10;
const MAX_DEBT_MS = 15 * SECOND;

/** One provider's limit on calls, shared out by priority. Without a limit, it only keeps pauses. */
export class Allowance {
  private recentCalls: number[] = [];
  private pausedUntil = 0;
  /** When the calls so far would be over at the even pace. The unwatched have a slower one too. */
  private pacedUntil = -Infinity;
  private unwatchedUntil = -Infinity;
  private lastPassAt = -Infinity;

  constructor(
    private readonly perMinute: number | undefined,
    private readonly clock: () => number,
  ) {}

  private get gapMs(): number {
    return MINUTE / (this.perMinute! * PACE);
  }

  private callsFor(share: number): number {
    return Math.max(1, Math.floor(this.perMinute! * share));
  }

  private callsInMinute(now: number): number[] {
    while (this.recentCalls[0]! <= now - MINUTE) this.recentCalls.shift();
    return this.recentCalls;
  }

  /** A pass may use the calls that have accrued since the last one, and none from before that. */
  beginPass(): void {
    const now = this.clock();
    const since = Math.max(this.lastPassAt, now - MINUTE);
    this.pacedUntil = Math.max(this.pacedUntil, since);
    this.unwatchedUntil = Math.max(this.unwatchedUntil, since);
    this.lastPassAt = now;
  }

  /** How many checks may start now. */
  room(priority: Paced): number {
    const now = this.clock();
    if (now < this.pausedUntil) return 0;
    if (!this.perMinute) return Infinity;
    const { lead, upTo } = SHARES[priority];
    const used = this.callsInMinute(now).length;
    const turns = (since: number, gapMs: number): number => Math.floor((now - since) / gapMs) + 1;
    const paced = turns(this.pacedUntil - (lead / PACE) * MINUTE, this.gapMs);
    const usual = Math.min(paced, this.callsFor(upTo) - used);
    if (priority !== 'unwatched') return usual;
    const least = turns(this.unwatchedUntil, this.gapMs * UNWATCHED_EVERY);
    return Math.max(usual, Math.min(least, this.callsFor(CHECKS_CEILING) - used));
  }

  /** Counts a call and gives 0, or gives how long it has to wait. */
  spend(priority: Priority): number {
    const now = this.clock();
    if (now < this.pausedUntil) return this.pausedUntil - now;
    if (!this.perMinute) return 0;
    const blocking = this.callsInMinute(now).at(
      -this.callsFor(CEILINGS[priority] ?? CHECKS_CEILING),
    );
    if (blocking !== undefined) return blocking + MINUTE - now;
    this.recentCalls.push(now);
    const after = (until: number): number => Math.max(until, now - MINUTE);
    // Callers are not paced, and a rush of them must not put the checks off for ever.
    this.pacedUntil = Math.min(after(this.pacedUntil) + this.gapMs, now + MAX_DEBT_MS);
    if (priority === 'unwatched') {
      const leastGapMs = this.gapMs * UNWATCHED_EVERY;
      this.unwatchedUntil = Math.min(after(this.unwatchedUntil), now) + leastGapMs;
    }
    return 0;
  }

  pause(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, this.clock() + Math.min(ms, HOUR));
  }
}
