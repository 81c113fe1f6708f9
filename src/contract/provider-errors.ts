import { recogniseCopies } from '../protocol/copies.js';
import { PayError } from '../protocol/errors.js';

/**
 * - `refused`: the provider said no and did nothing.
 * - `unavailable`: it is down or out of reach, and certainly did nothing.
 * - `rate_limited`: it did nothing and asks for a pause.
 * - `unknown`: it may or may not have acted.
 */
export type ProviderErrorKind = 'refused' | 'unavailable' | 'rate_limited' | 'unknown';

export interface ProviderErrorOptions {
  cause?: unknown;
  /** The adapter's option that the message's fix names. */
  option?: string;
  /**
   * With `refused`: the account does not have this method. The server keeps it from buyers for a
   * while, tries the provider's fallback, and logs the message once, so it should name the fix.
   */
  notEnabled?: boolean;
  /**
   * With `unavailable`: the request arrived, and a gateway answered for the provider, perhaps after
   * passing it on. If the call could move money, the server takes its outcome as unknown.
   */
  reached?: boolean;
}

/** A failed call to a provider. The message is logged, so it holds no key and no buyer's detail. */
export class ProviderError extends PayError {
  override name: string = 'ProviderError';
  readonly notEnabled?: boolean;
  readonly reached?: boolean;

  constructor(
    readonly kind: ProviderErrorKind,
    message: string,
    retryAfterMs?: number,
    options: ProviderErrorOptions = {},
  ) {
    super(`provider_${kind}`, message, kind === 'refused' ? 502 : 503, retryAfterMs, options);
    this.notEnabled = options.notEnabled;
    this.reached = options.reached;
  }
}
recogniseCopies(ProviderError, 'ProviderError');

export type WebhookErrorCode = 'missing_signature' | 'bad_signature' | 'stale' | 'malformed';

/** A webhook that must not be believed. */
export class WebhookError extends PayError {
  override name: string = 'WebhookError';
  declare readonly code: WebhookErrorCode;

  constructor(code: WebhookErrorCode, message: string) {
    super(code, message, code === 'malformed' ? 400 : 401);
  }
}
recogniseCopies(WebhookError, 'WebhookError');
