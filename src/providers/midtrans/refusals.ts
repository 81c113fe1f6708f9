import { ProviderError } from '../../contract/provider-errors.js';
import type { Api } from '../shared/http.js';

/** What was asked of the Core API. The same code can mean something else for each. */
export type Purpose = 'charge' | 'refund' | 'other';

const NO_NUMBER_LEFT = 505;
const WRONG_DATA_TYPE = 408;

// It names no method, so that an account without the Core API is warned once.
const ACTIVATE_CORE =
  'A production account needs the Core API activated, besides each method: ask at ' +
  'https://midtrans.com/contact-us. To use only Snap, set api to snap.';
export const CHECK_REQUEST = 'Check the session’s amount, items, customer and URLs against this.';

const CAUSES: Record<number, [label: string, fix: string]> = {
  400: ['invalid request', CHECK_REQUEST],
  402: ['not enabled for this account', 'Ask Midtrans to enable it.'],
  403: ['format not acceptable', 'Check that no proxy changes the request’s headers.'],
  405: ['HTTP method not allowed', 'Check the option baseUrl.'],
  408: ['wrong data type', CHECK_REQUEST],
  410: ['account blocked', 'Ask Midtrans’s support why.'],
  412: ['not possible for this method or status', 'Look the payment up in the dashboard.'],
  413: ['syntax error', 'Check that no proxy changes the request’s body.'],
};

const REFUND_CAUSES: typeof CAUSES = {
  400: ['invalid request', 'Check the refund’s amount and reason against this.'],
  402: ['not enabled for this account', 'Ask Midtrans to enable refunds.'],
  414: ['refund amount too high or balance too low', 'Check the amount and your Midtrans balance.'],
  418: [
    'no refunds at this time',
    'ShopeePay refunds from 06:00 to 23:50 WIB. After a method’s refund window, use a transfer.',
  ],
};

/** Midtrans's own explanation, wherever in a reply of the Core API or of Snap it is. */
export function wordsOf(body: unknown): unknown[] {
  const reply = Object(body) as Record<string, unknown>;
  return [reply.status_message, reply.validation_messages, reply.error_messages].flat();
}

export function coreFailure(
  api: Api,
  code: number,
  body: unknown,
  purpose: Purpose,
): ProviderError {
  if (code === NO_NUMBER_LEFT) {
    return new ProviderError('unavailable', 'Midtrans has no virtual account number left.');
  }
  const words = wordsOf(body);
  // An account whose QRIS or GoPay is not set up has no "point of purchase".
  const lacksMethod = code === 402 || (code === 404 && /pop id/i.test(words.join()));
  if (purpose === 'charge' && lacksMethod) {
    const explanation = { words, fix: ACTIVATE_CORE, option: 'api', notEnabled: true };
    return api.failure(code, 'method not enabled for this account', explanation);
  }
  const [label, fix] = (purpose === 'refund' && REFUND_CAUSES[code]) || (CAUSES[code] ?? []);
  const failure = api.failure(code, label, { words, fix });
  // In a body this is a refusal, not HTTP's time-out.
  return code === WRONG_DATA_TYPE ? new ProviderError('refused', failure.message) : failure;
}
