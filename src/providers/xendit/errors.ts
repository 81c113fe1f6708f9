import * as z from 'zod';
import type { Outcome } from '../../contract/provider.js';
import type { Decline } from '../../protocol/view.js';
import type { ApiReply, Explanation } from '../shared/http.js';
import { quote } from '../shared/quote.js';
import { codeShape } from './objects.js';

// Xendit's error codes and failure codes: whose trouble each is, and what to do about it.

const BUYERS_CODES: Partial<Record<Decline, string[]>> = {
  insufficient_funds: ['INSUFFICIENT_BALANCE'],
  limit_exceeded: [
    'PAYMENT_AMOUNT_LIMITS_EXCEEDED',
    'PAYMENT_ATTEMPT_COUNTS_EXCEEDED',
    'MAX_AMOUNT_LIMIT_ERROR',
  ],
  account_blocked: [
    'ACCOUNT_ACCESS_BLOCKED',
    'ACCOUNT_NOT_ACTIVATED',
    'INACTIVE_OR_UNAUTHORIZED_CARD',
  ],
  invalid_card: ['CARD_EXPIRED', 'EXPIRED_CARD', 'INVALID_CARD', 'INVALID_CVV'],
  authentication_failed: [
    'AUTHENTICATION_FAILED',
    'EXPIRED_OTP',
    'INVALID_OTP',
    'OTP_ATTEMPT_COUNTS_EXCEEDED',
  ],
  not_approved: [
    'USER_DECLINED_PAYMENT',
    'USER_DID_NOT_AUTHORIZE',
    'USER_DEVICE_UNREACHABLE',
    'PAYMENT_REQUEST_EXPIRED',
  ],
  link_failed: ['ACCOUNT_ALREADY_LINKED', 'MAX_ACCOUNT_LINKING'],
  // Whoever holds a stolen card is not told that this is known.
  declined: [
    'INVALID_TOKEN',
    'INACTIVE_PAYMENT_TOKEN',
    'CARD_DECLINED',
    'DECLINED_BY_ISSUER',
    'DECLINED_BY_PROCESSOR',
    'STOLEN_CARD',
    'SUSPECTED_FRAUDULENT',
  ],
};

const WRONG_DETAILS = /^INVALID_(ACCOUNT|PAYMENT)_DETAILS$/;
const OUTAGES = /^((CHANNEL|ISSUER)_UNAVAILABLE|(SERVER|PROCESSOR|(PARTNER_)?TIMEOUT)_ERROR)$/;
const NOT_ACTIVATED = /^(INVALID_MERCHANT_SETTINGS|CHANNEL_NOT_ACTIVATED|INVALID_PAYMENT_CHANNEL)$/;

const ASK_SUPPORT = 'Ask Xendit’s support to check the account’s settings for this channel.';
const BY_TRANSFER = 'Send the money back by transfer.';

/** For what the merchant can put right. In a payment, `INSUFFICIENT_BALANCE` is the buyer's. */
const FIXES = new Map([
  ['INVALID_MERCHANT_SETTINGS', ASK_SUPPORT],
  ['INVALID_MERCHANT_CREDENTIALS', ASK_SUPPORT],
  ['REQUEST_FORBIDDEN_ERROR', 'Give the key write permission for money-in products.'],
  ['INVALID_VALUE_ERROR', 'Check the amount and the currency against the channel’s limits.'],
  ['INVALID_URL', 'Use HTTPS for the public URL, the return URL and the checkout page.'],
  ['INVALID_EXPIRY_DATE', 'Set a shorter expiresIn, and check this machine’s clock.'],
  ['PAYMENT_REQUEST_RATE_LIMITED', 'Ask Xendit’s support to raise the channel’s limit.'],
  ['CAPTURE_AMOUNT_EXCEEDED', 'Compare the order with the hold in Xendit’s dashboard.'],
  ['INSUFFICIENT_BALANCE', 'Top up the Xendit balance, and refund again.'],
  ['REFUND_AMOUNT_EXCEEDED', 'See the payment’s refunds in Xendit’s dashboard.'],
  ['REFUND_NOT_SUPPORTED', BY_TRANSFER],
  ['PARTIAL_REFUND_COUNTS_EXCEEDED', BY_TRANSFER],
  ['PARTIAL_REFUND_NOT_SUPPORTED', 'Refund the whole payment, or send the part back by transfer.'],
]);

const errorShape = z.object({
  error_code: codeShape.catch(''),
  message: z.unknown().optional(),
  // A validation error names the fields here.
  errors: z
    .array(z.object({ path: z.unknown().optional(), message: z.unknown().optional() }))
    .catch([]),
});

export function errorCode(reply: ApiReply): string {
  return errorShape.safeParse(reply.body).data?.error_code ?? '';
}

export function explain(reply: ApiReply): Explanation {
  const { message, errors = [] } = errorShape.safeParse(reply.body).data ?? {};
  const words = [message, ...errors.flatMap((each) => [each.path, each.message].flat())];
  return { words, fix: FIXES.get(errorCode(reply)) };
}

/**
 * For a refusal to start a payment. `plain` is one that neither saves nor charges a saved method:
 * those need activations of their own, so their refusal must not take the method from everyone.
 */
export function explainActivation(reply: ApiReply, channel: string, plain: boolean): Explanation {
  if (!NOT_ACTIVATED.test(errorCode(reply))) return {};
  const what = plain ? channel : `saved methods for ${channel}`;
  const fix = `Activate ${what} in Xendit’s dashboard, in this key’s mode, or leave it out of methods.`;
  return plain ? { fix, notEnabled: true } : { fix };
}

/** What the buyer is told, if the code is about their own card, wallet or number. */
export function buyersTrouble(code: string, channel?: string | null): Decline | undefined {
  if (WRONG_DETAILS.test(code)) {
    if (channel === 'OVO') return 'invalid_phone';
    return channel === 'CARDS' ? 'invalid_card' : 'declined';
  }
  const declines = Object.keys(BUYERS_CODES) as Decline[];
  return declines.find((decline) => BUYERS_CODES[decline]?.includes(code));
}

/** Reads a failed payment's `failure_code`. */
export function readFailure(
  code: string,
  channel?: string | null,
): Pick<Outcome, 'failure' | 'detail'> {
  const buyers = buyersTrouble(code, channel);
  const fix = buyers ? undefined : FIXES.get(code);
  return {
    failure: buyers ?? (fix || OUTAGES.test(code) ? 'unavailable' : 'declined'),
    detail: `Xendit’s failure code is ${quote(code) || 'missing'}. ${fix ?? ''}`.trim(),
  };
}
