/**
 * An order whose due time was set this far in the future was planned by a clock that has since
 * jumped back. `claimDue` hands it out, or it would wait for the clock to get there again.
 */
export const CLOCK_SKEW_MS: number = 60_000;

/** When an order's due time was set. Both schemas index this very expression. */
export const PLANNED_AT: string = 'coalesce(claimed_at, updated_at)';
