import type { AttemptRequest } from '../../contract/provider.js';
import { shortReturnUrl } from '../shared/return-url.js';
import { channelOf, COUNTRIES, type Channel } from './channels.js';
import { FALLBACK_NAME, plainName } from './customers.js';
import { indonesianMobile } from './phone.js';

type Fields = Record<string, unknown>;

export interface RequestBody extends Fields {
  channel_code?: string;
  channel_properties: Fields;
}

/** BCA's least. */
const SHORTEST_NAME = 3;
const YEAR_MS = 365 * 86_400_000;

/** The server's own return route redirects to a `returnUrl` that Xendit would refuse. */
export function returnUrlOf(request: AttemptRequest): string {
  const { returnUrl, callbackUrl } = request;
  const secure = (url: string): boolean => /^https:/i.test(url);
  return secure(returnUrl) || !secure(callbackUrl) ? shortReturnUrl(request) : callbackUrl;
}

function cardOnFile({ offSession, createdAt }: AttemptRequest): Fields {
  if (!offSession) return { card_on_file_type: 'CUSTOMER_UNSCHEDULED' };
  return {
    card_on_file_type: 'MERCHANT_UNSCHEDULED',
    // The card schemes want both, and a frequency of 1 stands for no schedule.
    recurring_configuration: {
      recurring_expiry: new Date(createdAt + YEAR_MS).toISOString().slice(0, 10),
      recurring_frequency: 1,
    },
    skip_three_ds: true,
  };
}

function channelProperties(request: AttemptRequest, channel?: Channel): Fields {
  const url = returnUrlOf(request);
  const urls = { success_return_url: url, failure_return_url: url };
  const expiry = { expires_at: new Date(request.expiresAt).toISOString() };
  const code = request.saved?.data?.channel ?? channel?.code;
  if (code === 'CARDS') return { ...urls, ...cardOnFile(request) };
  if (code === 'PAYMAYA' || code === 'GOPAY') return { ...urls, cancel_return_url: url };
  if (channel?.code === 'OVO') {
    return { account_mobile_number: indonesianMobile(request.details.phone) };
  }
  switch (channel?.offer.kind) {
    case 'qr':
      // Its life cannot be set, so the server cancels it.
      return {};
    case 'va':
      return { ...expiry, display_name: plainName(request.customer, SHORTEST_NAME) };
    case 'retail':
      return { ...expiry, payer_name: plainName(request.customer) };
    default:
      return urls;
  }
}

export function requestBody(request: AttemptRequest, customerId?: string): RequestBody {
  const channel = request.saved ? undefined : channelOf(request);
  const once = customerId ? 'PAY_AND_SAVE' : 'PAY';
  return {
    reference_id: request.reference,
    type: channel?.offer.kind === 'retail' ? 'REUSABLE_PAYMENT_CODE' : once,
    country: COUNTRIES[request.currency],
    currency: request.currency,
    request_amount: Number(request.amount),
    capture_method: request.capture.toUpperCase(),
    channel_code: channel?.code,
    channel_properties: channelProperties(request, channel),
    payment_token_id: request.saved?.token,
    customer_id: customerId,
    description: request.description?.slice(0, 1000) || undefined,
  };
}

export function isValidationError(code: string): boolean {
  return code === 'API_VALIDATION_ERROR' || code === 'INVALID_VALUE_ERROR';
}

/**
 * What to send once more after a refusal, where Xendit's documents give two forms or accounts
 * differ. Only after refusals that leave no doubt that nothing was made.
 */
export function otherForm(
  request: AttemptRequest,
  body: RequestBody,
  refusal: string,
): RequestBody | undefined {
  const sent = body.channel_properties;
  const changed = (fields: Fields): RequestBody => ({
    ...body,
    channel_properties: { ...sent, ...fields },
  });
  if (refusal === 'SKIP_3DS_FORBIDDEN') return changed({ skip_three_ds: undefined });
  if (!isValidationError(refusal)) return undefined;
  // The schema of a charge by token requires the channel, and all its examples leave it out.
  if (request.saved) return { ...body, channel_code: request.saved.data?.channel };
  if (sent.cancel_return_url) return changed({ cancel_return_url: undefined });
  if (sent.payer_name) return changed({ payer_name: undefined, customer_name: sent.payer_name });
  // Banks refuse names with certain words in them, such as their own.
  const named = sent.display_name && sent.display_name !== FALLBACK_NAME;
  return named ? changed({ display_name: FALLBACK_NAME }) : undefined;
}
