import { recogniseCopies } from './copies.js';
import type { RuledOutMethod } from './view.js';

/** Editors complete the known values, and a newer version may send others. */
export type Open<Known extends string> = Known | (string & {});

export type KnownErrorCode =
  // Input and set-up
  | 'invalid_request'
  | 'invalid_amount'
  | 'invalid_option'
  | 'invalid_json'
  | 'json_too_deep'
  | 'body_too_large'
  | 'body_already_read'
  | 'unknown_provider'
  // Sessions and attempts
  | 'session_not_found'
  | 'session_closed'
  | 'order_conflict'
  | 'too_many_sessions'
  | 'too_many_attempts'
  | 'no_method'
  | 'unknown_method'
  | 'method_unavailable'
  | 'details_required'
  | 'outcome_unknown'
  | 'not_cancelable'
  | 'not_capturable'
  | 'not_confirmable'
  | 'no_qr'
  | 'saved_method_not_found'
  | 'event_not_found'
  | 'not_simulated'
  // Cases and the books
  | 'case_not_found'
  | 'case_closed'
  | 'not_allowed'
  | 'index_incomplete'
  | 'store_unsupported'
  // Refunds
  | 'not_refundable'
  | 'refund_unsupported'
  | 'refund_too_large'
  | 'refund_refused'
  | 'too_many_refunds'
  | 'idempotency_conflict'
  // Routes and the connection
  | 'invalid_token'
  | 'token_expired'
  | 'origin_not_allowed'
  | 'not_found'
  | 'method_not_allowed'
  | 'rate_limited'
  | 'too_many_streams'
  | 'unavailable'
  | 'network'
  // Providers and their webhooks
  | 'provider_refused'
  | 'provider_unavailable'
  | 'provider_rate_limited'
  | 'provider_unknown'
  | 'missing_signature'
  | 'bad_signature'
  | 'stale'
  | 'malformed'
  // Stores
  | 'store_unavailable'
  | 'store_mismatch'
  | 'order_damaged'
  | 'schema_too_new'
  | 'missing_driver';

export type ErrorCode = Open<KnownErrorCode>;

/** An error with a stable `code` to branch on and a message that names the cause and the fix. */
export class PayError extends Error {
  override name: string = 'PayError';
  declare cause?: unknown;
  /** With `no_method`: the methods that only the amount rules out, each with its limit. */
  declare ruledOut?: RuledOutMethod[];
  /** The input field that it is about, such as `orderId` or `items.0.price`. */
  declare field?: string;
  /** The option that it is about, such as `serverKey`. */
  declare option?: string;

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The HTTP status that fits this error. */
    readonly status: number = 400,
    /** How long to wait before the same call may succeed. */
    readonly retryAfterMs?: number,
    options?: { cause?: unknown; field?: string; option?: string },
  ) {
    super(message, options?.cause === undefined ? undefined : { cause: options.cause });
    if (options?.field) this.field = options.field;
    if (options?.option) this.option = options.option;
  }
}
recogniseCopies(PayError, 'PayError');
