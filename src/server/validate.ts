import * as z from 'zod';
import { InputError } from '../common/input-error.js';
import { findBulk, pathName, type JsonPath } from '../common/json.js';
import { zoneNamed } from '../common/zone.js';
import type { ErrorCode } from '../protocol/errors.js';

/** Above every field's own limit, and low enough that parsing what passes takes no time. */
const LIMITS = { values: 16_000, keys: 4000, textLength: 20_000, depth: 1000 };

export const timeZone = z
  .string()
  .trim()
  .refine(zoneNamed, 'must be a time zone, such as Asia/Jakarta or WITA')
  .transform((name) => zoneNamed(name)!);

/** Parses with zod, and names every mistake in one error. */
export function parse<Shape extends z.ZodType>(
  call: string,
  shape: Shape,
  value: unknown,
  code?: ErrorCode,
): z.output<Shape> {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const mistakes = result.error.issues
    .slice(0, 10)
    .map(({ path, message }) => ({ name: pathName(path as JsonPath), problem: message }));
  throw new InputError(call, mistakes, code);
}

/** As `parse`, for data that may come from anyone: its size is checked first. */
export function validate<Shape extends z.ZodType>(
  call: string,
  shape: Shape,
  value: unknown,
): z.output<Shape> {
  const bulk = findBulk(value, LIMITS);
  if (bulk) throw new InputError(call, [bulk]);
  return parse(call, shape, value);
}
