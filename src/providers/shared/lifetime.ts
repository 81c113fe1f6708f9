import { MINUTE } from '../../common/time.js';
import type { AttemptRequest } from '../../contract/provider.js';

/** As long as a code or a link is promised for, where its provider does not say how long it lives. */
const UNKNOWN_LIFE_MS = 15 * MINUTE;

/** When a QR or a wallet's link runs out whose life cannot be chosen: as asked, if that is sooner. */
export const cappedEnd = (
  { createdAt, expiresAt }: Pick<AttemptRequest, 'createdAt' | 'expiresAt'>,
  longestMs: number = UNKNOWN_LIFE_MS,
): number => Math.min(expiresAt, createdAt + longestMs);

/** The whole minutes to ask for, within what the provider takes. */
export const minutesFor = (
  { expiresAt }: Pick<AttemptRequest, 'expiresAt'>,
  now: number,
  [least, most]: readonly [number, number],
): number => Math.min(Math.max(Math.ceil((expiresAt - now) / MINUTE), least), most);
