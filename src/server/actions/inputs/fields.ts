import * as z from 'zod';
import { DAY, SECOND } from '../../../common/time.js';

// The pieces of a call's input. Each call's shape is its one description: the service takes its
// routes' fields and its OpenAPI document from it, through `jsonSchemaOf`.

/** Words a wrong type, for any zod shape. */
const expecting =
  (what: string) =>
  ({ input }: { input?: unknown }): string =>
    input === undefined ? 'is missing' : `must be ${what}`;

const eitherOf = (...types: string[]): { anyOf: object[] } => ({
  anyOf: types.map((type) => ({ type })),
});

/** A length that is too great ends the checks, so that no pattern runs on it. */
export const text = (max: number): z.ZodString =>
  z
    .string({ error: expecting('a string') })
    .trim()
    .max(max, { abort: true, error: `must have at most ${max} characters` });

export const word = text(64).toLowerCase().min(1, 'must not be empty');

export const amount = z
  .union([z.number(), z.string(), z.bigint().transform(String)], {
    error: expecting('a number or a decimal string'),
  })
  .meta(eitherOf('number', 'string'));

export const identifier = z
  .union([z.string(), z.int().transform(String), z.bigint().transform(String)], {
    error: expecting('a string'),
  })
  .meta(eitherOf('string', 'integer'))
  .pipe(
    text(200)
      .min(1, 'must not be empty')
      .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must not hold control characters'),
  );

/** Databases and forms give whole numbers as BigInts and as strings. */
export function wholeNumber<Output>(shape: z.ZodType<Output, number>): z.ZodType<Output> {
  const isWhole = (value: unknown): boolean =>
    (typeof value === 'string' || typeof value === 'bigint') &&
    /^\d{1,15}(\.0{1,2})?$/.test(String(value).trim());
  return z
    .unknown()
    .meta(eitherOf('number', 'string'))
    .transform((value) => (isWhole(value) ? Number(value) : value) as number)
    .pipe(shape);
}

/** Counts before it parses any item. */
export function list<Item>(item: z.ZodType<Item>, max: number): z.ZodType<Item[]> {
  return z.preprocess((value, context) => {
    if (Array.isArray(value) && value.length > max) {
      context.addIssue(`must have at most ${max} entries`);
    }
    return value;
  }, z.array(item).max(max));
}

/** Forms and databases give `null` and `""` for what is absent. */
export function optional<Output>(
  shape: z.ZodType<Output>,
): z.ZodOptional<z.ZodType<Output | undefined>> {
  const absent = (value: unknown): boolean =>
    value === null || (typeof value === 'string' && !value.trim());
  const orAbsent = shape.nullish() as z.ZodType<Output | undefined>;
  return z.preprocess((value) => (absent(value) ? undefined : value), orAbsent).optional();
}

export const seconds = optional(
  wholeNumber(
    z
      .number()
      .positive()
      .max((90 * DAY) / SECOND, 'is in seconds, and at most 90 days'),
  ),
);

/** A till's name. Letter case does not tell two apart. */
export const displayName = identifier.transform((name) => name.toLowerCase());

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What the shape takes, as far as JSON can hold it. */
export function jsonSchemaOf(shape: z.ZodType): JsonSchema {
  const { $schema, ...schema } = z.toJSONSchema(shape, { io: 'input', unrepresentable: 'any' });
  return schema;
}
