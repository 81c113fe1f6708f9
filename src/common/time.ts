export const SECOND: number = 1000;
export const MINUTE: number = 60 * SECOND;
export const HOUR: number = 60 * MINUTE;
export const DAY: number = 24 * HOUR;

/** The wait that a `Retry-After` asks for: in seconds, or as a date by the clock that shows `now`. */
export function retryAfterMs(header: string, now: number): number | undefined {
  const wait = /^\d+(\.\d+)?$/.test(header) ? Number(header) * SECOND : Date.parse(header) - now;
  return wait >= 0 ? Math.ceil(wait) : undefined;
}
