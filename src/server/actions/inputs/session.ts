import * as z from 'zod';
import { InputError } from '../../../common/input-error.js';
import { checkDepth } from '../../../common/json.js';
import { SECOND } from '../../../common/time.js';
import type { Customer } from '../../../contract/provider.js';
import { PayError } from '../../../protocol/errors.js';
import { toMinor } from '../../../protocol/money.js';
import { merchantShape } from '../../merchant-shape.js';
import type { SessionTerms } from '../../rules/model.js';
import { validate } from '../../validate.js';
import { amount, displayName, identifier, list, optional, seconds, text, word } from './fields.js';
import { itemsShape, readItems } from './items.js';

const MAX_METADATA_BYTES = 16 * 1024;
const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

/** No payment needs these, so one that is unusable is left out instead of refused. */
const DETAILS = {
  name: optional(text(255)),
  email: optional(text(255).regex(/^[^\s@]+@[^\s@]+$/)),
  // One number, as text: one that came as a number has lost its leading 0.
  phone: optional(
    text(32).refine((phone) => /^\d{5,15}$/.test(phone.replace(/[\s\p{Pd}\p{Cf}().+]/gu, ''))),
  ),
};

function readCustomer(given: Record<string, unknown> & { id?: string }): {
  customer: Customer;
  dropped: string[];
} {
  const customer: Customer = { id: given.id };
  const dropped: string[] = [];
  for (const name of ['name', 'email', 'phone'] as const) {
    const { success, data } = DETAILS[name].safeParse(given[name]);
    if (success) customer[name] = data;
    else dropped.push(`customer.${name}`);
  }
  return { customer, dropped };
}

const detail = z
  .unknown()
  .optional()
  .meta({ type: ['string', 'number', 'null'], description: 'Dropped if it is unusable.' });

const msOf = (given?: number): number | undefined => given && Math.ceil(given * SECOND);

export const sessionShape = z.strictObject({
  orderId: identifier.describe('Your id for the order. Repeating it on the same terms is safe.'),
  amount: optional(amount).describe(
    'In major units: 150000 is Rp150.000. Required unless type is save.',
  ),
  currency: text(10)
    .toUpperCase()
    .refine((code) => CURRENCIES.has(code), 'must be an ISO 4217 code, such as IDR')
    .describe('ISO 4217, such as IDR.'),
  description: optional(text(1000)).describe('Shown to the buyer.'),
  items: optional(itemsShape).describe(
    'For show. They sum to the amount, apart from rounding. A discount has a negative price.',
  ),
  customer: optional(
    z.strictObject({ id: optional(identifier), name: detail, email: detail, phone: detail }),
  ),
  methods: optional(list(word, 100).refine((ids) => ids.length > 0, 'must not be empty')).describe(
    'Offer only these, such as ["qris", "va_bca"].',
  ),
  expiresIn: seconds.describe('In seconds. A day by default. A repeat can only lengthen it.'),
  attemptExpiresIn: seconds.describe(
    "Seconds that a QR or a wallet's link lives, within the provider's range. 900 by default.",
  ),
  replace: optional(z.boolean('must be true or false')).describe(
    "true lets other terms replace the order's open session.",
  ),
  returnUrl: optional(
    text(2000).refine(
      (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
      'must be a full http(s) URL',
    ),
  ).describe('Your page, where the buyer goes afterwards.'),
  metadata: optional(z.record(z.string(), z.unknown())).describe(
    'Up to 16 KB. Never reaches the buyer or a provider.',
  ),
  type: optional(word.pipe(z.enum(['pay', 'save']))).describe(
    'pay (the default), or save to keep a method and take no money.',
  ),
  save: optional(word.pipe(z.enum(['disabled', 'optional', 'forced']))).describe(
    'disabled (the default), optional or forced. Needs customer.id.',
  ),
  capture: optional(word.pipe(z.enum(['automatic', 'manual']))).describe(
    'automatic (the default), or manual to hold the money.',
  ),
  providerPreference: optional(word).describe('The provider to try first, such as midtrans.'),
  // Not `optional`: a list that came empty must not open every outlet's account.
  providers: list(word, 100)
    .refine((ids) => ids.length > 0, 'must not be empty')
    .nullish()
    .describe('The ids of the only providers that may take it, in order of preference.'),
  merchant: optional(merchantShape).describe("This outlet's name, logo and contact."),
  display: optional(displayName).describe('Puts the sale on the display of this name.'),
});

const invalid = (name: string, problem: string): InputError =>
  new InputError('createSession', [{ name, problem }]);

export function positiveMinor(given: number | string, currency: string): number {
  const minor = toMinor(given, currency);
  if (minor === 0) throw new PayError('invalid_amount', 'The amount is zero. Give one above zero.');
  return minor;
}

function readMetadata(metadata: Record<string, unknown> | undefined): SessionTerms['metadata'] {
  if (!metadata) return undefined;
  let json: string;
  try {
    checkDepth(metadata);
    json = JSON.stringify(metadata, (_, value: unknown) =>
      typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value,
    );
  } catch {
    throw invalid(
      'metadata',
      'must be plain JSON, nested at most 32 levels deep. Give a number above 2^53 as a string',
    );
  }
  if (Buffer.byteLength(json) > MAX_METADATA_BYTES) throw invalid('metadata', 'is over 16 KB');
  return JSON.parse(json) as Record<string, unknown>;
}

export function readSessionInput(input: unknown): {
  orderId: string;
  lifetimeMs?: number;
  replace?: boolean;
  terms: SessionTerms;
  /** The fields that were left out. */
  dropped: string[];
} {
  const given = validate('createSession', sessionShape, input);
  const { orderId, expiresIn, attemptExpiresIn, replace, ...rest } = given;
  const { type = 'pay', capture = 'automatic' } = given;
  const saving = type === 'save' || given.save === 'optional' || given.save === 'forced';
  if (saving && !given.customer?.id)
    throw invalid('customer.id', 'is missing, and saving a method needs it');
  if (type === 'pay' && given.amount === undefined) throw invalid('amount', 'is missing');
  if (type === 'save' && (Number(given.amount ?? 0) !== 0 || capture === 'manual')) {
    throw invalid(
      'type',
      "a session of type 'save' takes no money, so leave out amount and capture",
    );
  }
  const total = type === 'save' ? 0 : positiveMinor(given.amount ?? 0, given.currency);
  const { customer, dropped = [] } = given.customer ? readCustomer(given.customer) : {};
  return {
    orderId,
    dropped,
    replace,
    lifetimeMs: msOf(expiresIn),
    terms: {
      ...rest,
      customer,
      type,
      capture,
      amount: total,
      attemptLifeMs: msOf(attemptExpiresIn),
      save: type === 'save' ? 'forced' : given.save,
      methods: given.methods && [...new Set(given.methods)],
      providers: given.providers ? [...new Set(given.providers)] : undefined,
      items: readItems(given.items, total, given.currency),
      metadata: readMetadata(given.metadata),
    },
  };
}
