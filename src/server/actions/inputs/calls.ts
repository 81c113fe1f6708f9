import * as z from 'zod';
import { InputError } from '../../../common/input-error.js';
import type { OptionNames } from '../../../common/unknown-options.js';
import type { AttemptInput } from '../../types.js';
import { validate } from '../../validate.js';
import { amount, identifier, optional, text, word } from './fields.js';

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

/** What that shape keeps, so that a merchant can be told of the rest. */
export const ATTEMPT_NAMES: OptionNames<AttemptInput> = {
  method: true,
  details: { phone: true, token: true, save: true },
};

export const readAttemptInput = (input: unknown): AttemptInput =>
  validate('The attempt', attemptShape, input);

export const refundShape = z.strictObject({
  // Not `optional`: an empty form field must not turn into a refund of everything.
  amount: amount.optional().describe('All that is left, by default.'),
  reason: optional(text(1500)),
  idempotencyKey: identifier,
});

export const readRefundInput = (input: unknown): z.output<typeof refundShape> =>
  validate('refund', refundShape, input);

export const qrImageShape = z.strictObject({
  method: optional(word).describe('Starts this method first, such as qris, unless it is live.'),
});

export const readQrImageOptions = (input: unknown): z.output<typeof qrImageShape> =>
  validate('qrImage', qrImageShape, input ?? {});

export function readId(name: string, input: unknown): string {
  const { success, data, error } = identifier.safeParse(input);
  if (success) return data;
  throw new InputError('The call is wrong', [{ name, problem: error.issues[0]!.message }]);
}

export const readDays = (input: unknown): number =>
  validate('prune', z.strictObject({ olderThanDays: z.number().nonnegative() }), input)
    .olderThanDays;

/** A limit that is no number would let a call resolve with its work undone. */
export function readLimit(call: string, name: string, given: unknown, fallback: number): number {
  const limit = Number(given ?? fallback);
  if (limit >= 0) return limit;
  throw new InputError(call, [{ name, problem: 'must be a number from 0' }]);
}
