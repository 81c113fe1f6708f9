import type { Readable } from 'node:stream';
import type { SessionView } from '../protocol/view.js';
import type {
  ExportOptions,
  ListOptions,
  Report,
  ReportOptions,
  SessionPage,
  StaffToken,
  StaffTokenInput,
} from './book-types.js';
import type { SetupOptions, SetupReport } from './doctor/types.js';
import type { EmbedOptions } from './embed/options.js';
import type { RequestInfo } from './http/fetch-host.js';
import type { NodeHandler } from './http/node-host.js';
import type {
  AttemptInput,
  ConfirmInput,
  CreatedSession,
  DismissInput,
  DisplayToken,
  DisplayTokenOptions,
  QrImageOptions,
  FailedEvent,
  LooseRefundInput,
  LooseSessionInput,
  Refund,
  SavedMethod,
  Session,
  StaffRefundInput,
  Stats,
  TimelineEntry,
} from './types.js';

/** Every member may be passed around on its own: none needs `this`. */
export interface PayServer {
  /** Calls no provider. The same order on the same terms gives the same session and token. */
  createSession(input: LooseSessionInput): Promise<Session & { token: string }>;
  getSession(id: string): Promise<Session | undefined>;
  /** The order's paid session, or else its latest. */
  findSession(orderId: string): Promise<Session | undefined>;
  /** The whole checkout as HTML, its screen already drawn. With one method, or `method`, it starts the attempt. */
  embed(id: string, options?: EmbedOptions): Promise<string>;
  /** What the browser would get, to inline in the page. */
  getView(id: string): Promise<SessionView>;
  /** Picks a method on the buyer's behalf. */
  startAttempt(id: string, input: AttemptInput): Promise<SessionView>;
  /** Closes an unpaid session, and voids its hold if it has one. */
  cancel(id: string): Promise<Session>;
  capture(id: string): Promise<Session>;
  /** The cashier saw a static QRIS being paid. */
  confirm(id: string): Promise<Session>;
  /** `refund.status` is `pending` until the provider confirms it. */
  refund(id: string, input: LooseRefundInput): Promise<Session & { refund: Refund }>;

  listSavedMethods(customerId: string): Promise<SavedMethod[]>;
  /** Says whether the customer had it. */
  removeSavedMethod(customerId: string, id: string): Promise<boolean>;
  /** Opens a session for `input.customer.id` and charges that customer's method. */
  chargeSavedMethod(id: string, input: LooseSessionInput): Promise<Session & { token: string }>;

  fetch(request: Request, info?: RequestInfo): Promise<Response>;
  /** For hosts that pass a second argument of their own, as Next.js does. */
  fetch(request: Request): Promise<Response>;
  /** For `node:http` and Express. */
  node: NodeHandler;
  /** Takes a webhook at a path of your own. `request.url` must be the one that the provider called. */
  handleWebhook(providerId: string, request: Request, info?: RequestInfo): Promise<Response>;

  /** Runs the work that is due, for hosts with a cron and no long-lived process. */
  runJobs(options?: { maxMs?: number }): Promise<{ ran: number }>;
  /** Events that `onEvent` has failed on, or that wait for a process that has one. */
  listFailedEvents(options?: { limit?: number }): Promise<FailedEvent[]>;
  /** Tries a failed event now, without waiting for its backoff. */
  replayEvent(id: string): Promise<{ delivered: boolean }>;
  /** An order's sessions, attempts, webhooks, payments and events, oldest first. */
  timeline(orderId: string): Promise<TimelineEntry[]>;
  /** Deletes finished orders, and counts them. */
  prune(options: { olderThanDays: number }): Promise<number>;
  /** Writes to the store, so it also serves as a readiness check. */
  stats(): Promise<Stats>;
  /** Tries the store, `publicUrl`, the clock and each provider's methods. It charges nobody. */
  checkSetup(options?: SetupOptions): Promise<SetupReport>;
  /** Ends the streams, finishes the work under way, and closes the store. */
  close(): Promise<void>;
}

/**
 * What `createPayServer` gives. A program may build a `PayServer` of its own, as for a test, so that
 * type gains nothing. This one does, and is not for building.
 */
export interface FullPayServer extends PayServer {
  /** The same order on the same terms gives the same session. Only `replace` calls a provider. */
  createSession(input: LooseSessionInput): Promise<CreatedSession>;
  chargeSavedMethod(id: string, input: LooseSessionInput): Promise<CreatedSession>;
  /** The session's live QR as a PNG, for a bot or an e-mail. */
  qrImage(id: string, options?: QrImageOptions): Promise<Buffer>;

  /** Asks the provider now. */
  refresh(id: string): Promise<Session>;
  /** With `caseId` it sends that case's money back, and with `outside` it records a transfer. */
  refund(
    id: string,
    input: LooseRefundInput | StaffRefundInput,
  ): Promise<Session & { refund: Refund }>;
  /** A person vouches for a case's money, or for a static QRIS's, and it pays the order. */
  confirm(id: string, input: ConfirmInput | undefined): Promise<Session>;
  confirm(id: string): Promise<Session>;
  /** Closes a case, and moves no money. */
  dismiss(id: string, input: DismissInput): Promise<Session>;
  listSessions(options?: ListOptions): Promise<SessionPage>;
  /** The money that moved in a period, by currency, method and provider. */
  report(options: ReportOptions): Promise<Report>;
  /** A row for each payment, refund and reversal, oldest first. */
  exportCsv(options: ExportOptions): Promise<Readable>;
  /** For `<pay-payments>`. Make it only for someone whom you have signed in. */
  staffToken(input: StaffTokenInput): Promise<StaffToken>;
  /** Ends every staff token made so far. */
  revokeStaffTokens(): Promise<void>;

  /** Pairs a display. A name gives the same token until it is rotated. */
  displayToken(name: string, options?: DisplayTokenOptions): Promise<DisplayToken>;
  /** Sends a display back to idle. A sale that was on it is settled, as when the next one comes. */
  clearDisplay(name: string): Promise<void>;
}

/** The members that a shop's code calls, as against those that take requests or end the server. */
export type Calls = Omit<FullPayServer, 'fetch' | 'node' | 'handleWebhook' | 'close'>;

// prettier-ignore
const CALL_NAMES = [
  'createSession', 'getSession', 'findSession', 'embed', 'getView', 'startAttempt', 'cancel',
  'capture', 'confirm', 'refund', 'listSavedMethods', 'removeSavedMethod', 'chargeSavedMethod',
  'runJobs', 'listFailedEvents', 'replayEvent', 'timeline', 'prune', 'stats', 'checkSetup',
  'qrImage', 'refresh', 'dismiss', 'listSessions', 'report', 'exportCsv', 'staffToken',
  'revokeStaffTokens', 'displayToken', 'clearDisplay',
] as const;

/** Makes every call by one function. */
export function eachCall(run: (name: keyof Calls, given: unknown[]) => Promise<unknown>): Calls {
  const calls = CALL_NAMES.map((name) => [name, (...given: unknown[]) => run(name, given)]);
  return Object.fromEntries(calls) as Pick<Calls, (typeof CALL_NAMES)[number]>;
}
