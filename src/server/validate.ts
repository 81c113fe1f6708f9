import type * as z from 'zod';
import { PayError } from '../protocol/errors.js';

/** Parses with zod, and names every mistake in one error. */
export function validate<Shape extends z.ZodType>(
  what: string,
  shape: Shape,
  value: unknown,
  code: string = 'invalid_request',
): z.output<Shape> {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const mistakes = result.error.issues
    .slice(0, 10)
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message));
  throw new PayError(code, `${what}: ${mistakes.join('; ').slice(0, 1000)}.`);
}
