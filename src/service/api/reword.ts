import { PayError } from '../../protocol/errors.js';

/** The library's messages name its functions and fields. These are the service's names for them. */
const NAMES: [RegExp, string][] = [
  [/^(createSession|refund|embed): /, 'The request is wrong: '],
  [/^checkSetup: /, ''],
  [/Pass the id that createSession gave.*/, 'Pass the id that POST /v1/checkout gave.'],
  [/\blistSavedMethods\b/, 'GET /v1/customers/{customer_id}/methods'],
  [/\blistFailedEvents\b/, 'pay-elements events list'],
  [/\borderId\b/g, 'order_id'],
  [/\bcustomerId\b/g, 'customer_id'],
  [/\bexpiresIn\b/g, 'expires_in'],
  [/\breturnUrl\b/g, 'return_url'],
  [/\bproviderPreference\b/g, 'provider_preference'],
  [/\bidempotencyKey\b/g, 'idempotency_key'],
];

const SETTINGS: [RegExp, string][] = [
  [/\badoptStore: true\b/g, 'PAY_ADOPT_STORE=true'],
  [/\badoptStore\b/g, 'PAY_ADOPT_STORE'],
  [/\bsqlite\("(.*?)"\)/g, 'DATABASE_URL=$1'],
  [/\bpoolSize\b/g, 'PAY_POOL_SIZE'],
  [/\bshopId\b/g, 'PAY_SHOP_ID'],
  [/\bpublicUrl\b/g, 'PAY_PUBLIC_URL'],
  [/\bretiredProviders\b/g, 'PAY_RETIRED_PROVIDERS'],
  [/\bapi: '(\w+)'/g, 'MIDTRANS_API=$1'],
  [/give the check a list of your methods/, 'list your methods with --methods'],
  [/ to the command, or \{ live: true \} to checkSetup/, ''],
];

const replaceAll = (text: string, names: [RegExp, string][]): string =>
  names.reduce((rest, [from, to]) => rest.replace(from, to), text);

/** Names variables where a message names the library's options. */
export const rewordSettings = (message: string): string => replaceAll(message, SETTINGS);

export function rewordError(error: unknown): unknown {
  if (!(error instanceof PayError)) return error;
  const message = replaceAll(error.message, [...NAMES, ...SETTINGS]);
  return new PayError(error.code, message, error.status, error.retryAfterMs);
}
