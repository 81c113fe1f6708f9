import type { Permission, ReportTotal } from '../protocol/staff.js';
import type { SessionStatus } from '../protocol/view.js';
import type { Session } from './types.js';

/**
 * An instant, or a date or a time on the shop's clocks, such as `2026-06-01` or `2026-06-01 14:00`.
 * As `to`, a date includes its whole day.
 */
export type Moment = string | number | Date;

export interface SessionFilter {
  /** An order's id, a reference, an account number, an e-mail, a phone or an amount, as pasted. */
  q?: string;
  amount?: number | string;
  status?: SessionStatus;
  /** Of the attempt that paid, or else the latest. */
  method?: string;
  provider?: string;
  display?: string;
  /** Whether it has an open case. */
  hasCases?: boolean;
}

export interface ListOptions extends SessionFilter {
  /** With `to`: sessions that were opened, or whose money moved, in that time. */
  from?: Moment;
  to?: Moment;
  /** The `next` of the page before. */
  cursor?: string;
  /** 25 by default, and at most 200. */
  limit?: number;
}

export interface SessionPage {
  /** Newest first. */
  sessions: Session[];
  next?: string;
  /** False while orders of an earlier release are still being indexed, and may be missing. */
  complete: boolean;
}

export interface ReportOptions {
  from: Moment;
  to: Moment;
  display?: string;
  /** The server's `timeZone` by default. */
  timeZone?: string;
}

export interface ReportLine extends ReportTotal {
  method: string;
  provider: string;
}

export interface Report {
  from: string;
  /** Not itself included. */
  to: string;
  timeZone: string;
  totals: ReportTotal[];
  lines: ReportLine[];
  /** As in `SessionPage`. */
  complete: boolean;
}

export interface ExportOptions extends ReportOptions, SessionFilter {
  /** `plain` (the default) is for programs, and `excel` for Excel with Indonesian settings. */
  dialect?: 'plain' | 'excel';
}

export interface StaffTokenInput {
  /** Who holds it. It is recorded with all that they do. */
  by: string;
  /** Without any, the token only reads and refreshes. */
  can?: Permission[];
  /** It then opens only the sales of this display. */
  display?: string;
  /** When the shift began, from which the page's totals count. By default, the day's start. */
  since?: ReportOptions['from'];
  /** In seconds. 12 hours by default. */
  expiresIn?: number;
}

export interface StaffToken {
  /** For `<pay-payments>`. */
  token: string;
  /** A whole page with that element. */
  url: string;
  expiresAt: string;
}
