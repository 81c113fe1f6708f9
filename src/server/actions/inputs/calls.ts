import * as z from 'zod';
import { InputError } from '../../../common/input-error.js';
import type { OptionNames } from '../../../common/unknown-options.js';
import type { AttemptInput, ConfirmInput } from '../../types.js';
import { validate } from '../../validate.js';
import { amount, displayName, identifier, list, optional, seconds, text, word } from './fields.js';
import { moment } from './books.js';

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

const caseId = identifier.transform((id) => id.toLowerCase());
const by = optional(identifier).describe('Who does it.');
const note = optional(text(1500)).describe('Why.');

export const refundShape = z.strictObject({
  // Not `optional`: an empty form field must not turn into a refund of everything.
  amount: amount.optional().describe('All that is left, by default.'),
  reason: optional(text(1500)),
  idempotencyKey: optional(identifier),
  // Nor these: it must not turn into a refund of the order, or one through the provider.
  caseId: caseId.optional().describe("Sends this case's money back, and not the order's."),
  outside: z
    .strictObject({ reference: identifier })
    .optional()
    .describe('Records a transfer that you made yourself, and calls no provider.'),
  by,
});

export function readRefundInput(input: unknown): z.output<typeof refundShape> {
  const given = validate('refund', refundShape, input);
  if (given.idempotencyKey || given.caseId || given.outside) return given;
  throw new InputError('refund', [{ name: 'idempotencyKey', problem: 'is missing' }]);
}

export const confirmShape = z.strictObject({
  caseId: optional(caseId).describe('Leave it out only for a static QRIS.'),
  by,
  note,
});

/** Not strict, since a release took anything here, such as the index that `map` passes. */
export const readConfirmInput = (input: unknown): z.output<typeof confirmShape> =>
  validate('confirm', confirmShape.strip(), Object(input) === input ? input : {});

export const CONFIRM_NAMES: OptionNames<ConfirmInput> = { caseId: true, by: true, note: true };

export const dismissShape = z.strictObject({ caseId, by, note });

export const readDismissInput = (input: unknown): z.output<typeof dismissShape> =>
  validate('dismiss', dismissShape, input);

export const staffTokenShape = z.strictObject({
  by: identifier.describe('Who holds it. It is recorded with all that they do.'),
  can: optional(list(word.pipe(z.enum(['refund', 'confirm', 'export'])), 10)).describe(
    'Any of refund, confirm and export. Without them it only reads and refreshes.',
  ),
  // Not `optional`: an empty name must not open the whole shop.
  display: displayName.optional().describe("It then opens only this display's sales."),
  since: optional(moment).describe(
    "When the shift began, from which the totals count. By default, the day's start.",
  ),
  expiresIn: seconds.describe('In seconds. 12 hours by default.'),
});

export const readStaffTokenInput = (input: unknown): z.output<typeof staffTokenShape> =>
  validate('staffToken', staffTokenShape, input);

export const displayTokenShape = z.strictObject({
  rotate: optional(z.boolean('must be true or false')).describe(
    'true gives a new token, and cuts off every device that has the old one.',
  ),
});

export const readDisplayTokenOptions = (input: unknown): z.output<typeof displayTokenShape> =>
  validate('displayToken', displayTokenShape, input ?? {});

export const readDisplayName = (input: unknown): string => displayName.parse(readId('name', input));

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
