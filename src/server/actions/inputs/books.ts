import * as z from 'zod';
import { InputError } from '../../../common/input-error.js';
import { DAY } from '../../../common/time.js';
import type { Zone } from '../../../common/zone.js';
import type { Position } from '../../../contract/store.js';
import { GROUPED_BY_DOTS } from '../../../protocol/money.js';
import { withoutNoise } from '../../../protocol/noise.js';
import { SESSION_STATUSES } from '../../../protocol/statuses.js';
import { timeZone } from '../../validate.js';
import { amount, displayName, optional, text, wholeNumber, word } from './fields.js';

const MAX_LIMIT = 200;
const WRITTEN_MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:[T ]+(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+\- ]\d\d:?\d\d)?)?$/i;
/** Every time that a store holds lies between these. */
const [EARLIEST, LATEST] = [0, 8e15];

export const moment = z
  .union([z.date().transform(Number), z.number(), text(40)], {
    error: ({ input }) => (input === undefined ? 'is missing' : 'must be a date or a time'),
  })
  .meta({ anyOf: [{ type: 'string' }] });
const from = "A date such as 2026-06-01 or a time, on the shop's clocks unless it has an offset.";
const to = 'The same. A date includes its whole day.';

const filters = {
  q: optional(text(500)).describe(
    "An order's id, a reference, an account number, an e-mail, a phone or an amount.",
  ),
  amount: optional(
    amount
      .transform(withoutNoise)
      .refine((each) => !GROUPED_BY_DOTS.test(each), 'is ambiguous. Write it without grouping')
      .refine((each) => /^\d{1,15}(\.\d+)?$/.test(each), 'must be a plain number, such as 150000'),
  ).describe('What was asked for, or what came.'),
  status: optional(word.pipe(z.enum(SESSION_STATUSES))),
  method: optional(word),
  provider: optional(word),
  display: optional(displayName),
  hasCases: optional(z.boolean('must be true or false')).describe('Whether it has an open case.'),
};

export const cursorOf = ({ at, id }: Position): string => `${at}_${id}`;

const cursor = text(80)
  .regex(/^\d{1,16}_[\w-]+$/, 'must be the next of an earlier page')
  .transform((each): Position => ({ at: parseInt(each), id: each.slice(each.indexOf('_') + 1) }));

export const listShape = z.strictObject({
  ...filters,
  from: optional(moment).describe(from),
  to: optional(moment).describe(to),
  cursor: optional(cursor).describe('The next of the page before.'),
  limit: optional(wholeNumber(z.int().min(1).max(MAX_LIMIT))).describe('25 by default.'),
});

export const reportShape = z.strictObject({
  from: moment.describe(from),
  to: moment.describe(to),
  display: filters.display,
  timeZone: optional(timeZone).describe("The shop's, by default."),
});

export const exportShape = reportShape.extend({
  ...filters,
  dialect: optional(word.pipe(z.enum(['plain', 'excel']))).describe(
    'plain (the default), or excel for Excel with Indonesian settings.',
  ),
});

/** In epoch ms. `to` is not included. */
export interface Period {
  from: number;
  to: number;
}

function instantOf(given: string | number, zone: Zone, isEnd: boolean): number {
  if (typeof given === 'number') return Math.ceil(given);
  const [, date, time, offset] = WRITTEN_MOMENT.exec(given) ?? [];
  const shown = Date.parse(`${date}T${time ?? '00:00'}Z`);
  // `Date` would take 31 June for 1 July.
  if (Number.isNaN(shown) || !new Date(shown).toISOString().startsWith(date!)) return NaN;
  // In a query, a plus sign that was not encoded arrives as a space.
  if (offset) return Date.parse(`${date}T${time}${offset.toUpperCase().replace(' ', '+')}`);
  return zone.instantOf(isEnd && !time ? shown + DAY : shown);
}

/** A date that is a period's `to` includes its whole day. */
export function readMoment(call: string, name: string, given: string | number, zone: Zone): number {
  const instant = instantOf(given, zone, name === 'to');
  if (Math.abs(instant) <= LATEST) return instant;
  const problem = 'must be a date with its year first, as in 2026-06-01 or 2026-06-01 14:00';
  throw new InputError(call, [{ name, problem }]);
}

export function readPeriod(
  call: string,
  given: { from?: string | number; to?: string | number },
  zone: Zone,
): Period {
  const from = readMoment(call, 'from', given.from ?? EARLIEST, zone);
  const to = readMoment(call, 'to', given.to ?? LATEST, zone);
  if (from <= to) return { from, to };
  throw new InputError(call, [{ name: 'to', problem: 'is before from' }]);
}
