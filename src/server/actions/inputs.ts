import * as z from 'zod';
import { checkDepth } from '../../common/body.js';
import { DAY, SECOND } from '../../common/time.js';
import type { OptionNames } from '../../common/unknown-options.js';
import type { Customer, Item } from '../../contract/provider.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor, toMinor } from '../../protocol/money.js';
import type { SessionTerms } from '../rules/model.js';
import type { AttemptInput } from '../types.js';
import { validate } from '../validate.js';

const MAX_METADATA_BYTES = 16 * 1024;
const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

// A length that is too great ends the checks, so that no pattern runs on it.
const text = (max: number): z.ZodString => z.string().trim().max(max, { abort: true });
const word = text(64).toLowerCase().min(1);
const amount = z.union(
  [z.number(), z.string(), z.bigint().transform(String)],
  'must be a number or a decimal string',
);

/** Databases and forms give whole numbers as BigInts and as strings. */
function wholeNumber<Output>(shape: z.ZodType<Output>): z.ZodType<Output> {
  const isWhole = (value: unknown): boolean =>
    (typeof value === 'string' || typeof value === 'bigint') &&
    /^\d{1,15}(\.0{1,2})?$/.test(String(value).trim());
  return z.preprocess((value) => (isWhole(value) ? Number(value) : value), shape);
}

/** Counts before it parses any item. */
function list<Item>(item: z.ZodType<Item>, min: number, max: number): z.ZodType<Item[]> {
  return z.array(z.unknown()).min(min).max(max).pipe(z.array(item));
}

/** Forms and databases give `null` and `""` for what is absent. */
export function optional<Output>(shape: z.ZodType<Output>): z.ZodType<Output | undefined> {
  const absent = (value: unknown): boolean =>
    value === null || (typeof value === 'string' && !value.trim());
  return z.preprocess((value) => (absent(value) ? undefined : value), shape.optional());
}

const identifier = z
  .union([z.string(), z.int().transform(String), z.bigint().transform(String)], 'must be a string')
  .pipe(
    text(200)
      .min(1, 'must not be empty')
      .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must not hold control characters'),
  );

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

const sessionShape = z.strictObject({
  orderId: identifier,
  amount: optional(amount),
  currency: text(10)
    .toUpperCase()
    .refine((code) => CURRENCIES.has(code), 'must be an ISO 4217 code, such as IDR'),
  description: optional(text(1000)),
  items: optional(
    list(
      z.object({
        id: optional(identifier),
        name: text(255).min(1),
        price: amount,
        quantity: optional(wholeNumber(z.int().positive())).transform((count) => count ?? 1),
      }),
      0,
      200,
    ),
  ),
  customer: optional(
    z.strictObject({
      id: optional(identifier),
      name: z.unknown().optional(),
      email: z.unknown().optional(),
      phone: z.unknown().optional(),
    }),
  ),
  methods: optional(list(word, 1, 100)),
  expiresIn: optional(
    wholeNumber(
      z
        .number()
        .positive()
        .max((90 * DAY) / SECOND, 'is in seconds, and at most 90 days'),
    ),
  ),
  returnUrl: optional(
    text(2000).refine(
      (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
      'must be a full http(s) URL',
    ),
  ),
  metadata: optional(z.record(z.string(), z.unknown())),
  type: optional(word.pipe(z.enum(['pay', 'save']))),
  save: optional(word.pipe(z.enum(['disabled', 'optional', 'forced']))),
  capture: optional(word.pipe(z.enum(['automatic', 'manual']))),
  providerPreference: optional(word),
});

const invalid = (problem: string): PayError =>
  new PayError('invalid_request', `createSession: ${problem}.`);

export function positiveMinor(given: number | string, currency: string): number {
  const minor = toMinor(given, currency);
  if (minor === 0) throw new PayError('invalid_amount', 'The amount is zero. Give one above zero.');
  return minor;
}

function readItems(given: z.output<typeof sessionShape>, total: number): Item[] | undefined {
  const { currency } = given;
  let sum = 0;
  const items = given.items?.map((item) => {
    const written = String(item.price).trim();
    const sign = written.startsWith('-') ? '-' : '';
    const minor = toMinor(written.slice(sign.length), currency);
    sum += (sign ? -minor : minor) * item.quantity;
    return { ...item, price: sign + fromMinor(minor, currency) };
  });
  if (!items?.length) return undefined;
  if (sum === total) return items;
  throw invalid(
    `the items sum to ${sum < 0 ? 'less than 0' : fromMinor(sum, currency)}, not to the amount ` +
      `${fromMinor(total, currency)}. Add shipping and tax as items, and a discount with a negative price`,
  );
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
      'metadata must be plain JSON, nested at most 32 levels deep. Give a number above 2^53 as a string',
    );
  }
  if (Buffer.byteLength(json) > MAX_METADATA_BYTES) throw invalid('metadata is over 16 KB');
  return JSON.parse(json) as Record<string, unknown>;
}

export function readSessionInput(input: unknown): {
  orderId: string;
  lifetimeMs?: number;
  terms: SessionTerms;
  /** The fields that were left out. */
  dropped: string[];
} {
  const given = validate('createSession', sessionShape, input);
  const { orderId, expiresIn, type = 'pay', capture = 'automatic', ...rest } = given;
  const saving = type === 'save' || given.save === 'optional' || given.save === 'forced';
  if (saving && !given.customer?.id) throw invalid('saving a method needs customer.id');
  if (type === 'pay' && given.amount === undefined) throw invalid('amount is missing');
  if (type === 'save' && (Number(given.amount ?? 0) !== 0 || capture === 'manual')) {
    throw invalid("a session of type 'save' takes no money, so leave out amount and capture");
  }
  const total = type === 'save' ? 0 : positiveMinor(given.amount ?? 0, given.currency);
  const { customer, dropped = [] } = given.customer ? readCustomer(given.customer) : {};
  return {
    orderId,
    dropped,
    lifetimeMs: expiresIn && Math.ceil(expiresIn * SECOND),
    terms: {
      ...rest,
      customer,
      type,
      capture,
      amount: total,
      save: type === 'save' ? 'forced' : given.save,
      methods: given.methods && [...new Set(given.methods)],
      items: readItems(given, total),
      metadata: readMetadata(given.metadata),
    },
  };
}

// Not strict: a newer script may send fields that this server does not know.
const attemptShape = z.object({
  method: word,
  details: optional(
    z.object({
      phone: optional(text(64)),
      token: optional(text(16_384)),
      save: optional(z.boolean()),
    }),
  ),
});

/** What the shapes that are not strict keep, so that a merchant can be told of the rest. */
export const ITEM_NAMES: OptionNames<Item> = { id: true, name: true, price: true, quantity: true };
export const ATTEMPT_NAMES: OptionNames<AttemptInput> = {
  method: true,
  details: { phone: true, token: true, save: true },
};

export const readAttemptInput = (input: unknown): AttemptInput =>
  validate('The attempt', attemptShape, input);

const refundShape = z.strictObject({
  // Not `optional`: an empty form field must not turn into a refund of everything.
  amount: amount.optional(),
  reason: optional(text(1500)),
  idempotencyKey: identifier,
});

export const readRefundInput = (input: unknown): z.output<typeof refundShape> =>
  validate('refund', refundShape, input);

export const readId = (name: string, input: unknown): string => validate(name, identifier, input);

export const readDays = (input: unknown): number =>
  validate('prune', z.strictObject({ olderThanDays: z.number().nonnegative() }), input)
    .olderThanDays;

/** A limit that is no number would let a call resolve with its work undone. */
export function readLimit(call: string, name: string, given: unknown, fallback: number): number {
  const limit = Number(given ?? fallback);
  if (limit >= 0) return limit;
  throw new PayError('invalid_request', `${call}: ${name} must be a number from 0.`);
}
