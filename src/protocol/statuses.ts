import type { SessionStatus } from './view.js';

/** The statuses of a session that is no longer open. */
export const CLOSED_STATUSES = [
  'authorized',
  'paid',
  'saved',
  'expired',
  'canceled',
  'refunded',
  'reversed',
] as const satisfies SessionStatus[];

export const SESSION_STATUSES = ['open', ...CLOSED_STATUSES] as const;
