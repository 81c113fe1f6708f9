import type { OrderRecord } from './model.js';
import { seriesOf } from './references.js';
import { namesOf } from './selectors.js';

// What a store finds an order by, besides its id.

/** JSON keeps control characters and lone surrogates from reaching a database. */
export const keyFrom = (parts: string[]): string => JSON.stringify(parts);

export const sessionKey = (id: string): string => keyFrom(['session', id]);
export const seriesKey = (series: string): string => keyFrom(['series', series]);
export const attemptKey = (provider: string, name: string): string =>
  keyFrom(['attempt', provider, name]);

/** The order's keys, before they are written out, which few changes need. */
export function keyPartsOf({ orderId, sessions }: OrderRecord): string[][] {
  const keys: string[][] = [];
  for (const { id, attempts } of sessions) {
    keys.push(['session', id], ['series', seriesOf(orderId, id)]);
    for (const attempt of attempts) {
      for (const name of namesOf(attempt)) keys.push(['attempt', attempt.provider, name]);
    }
  }
  return keys;
}
