import * as z from 'zod';
import { InputError } from '../../../common/input-error.js';
import type { OptionNames } from '../../../common/unknown-options.js';
import type { Item } from '../../../contract/provider.js';
import { currencyDecimals, fromMinor, GROUPED_BY_DOTS } from '../../../protocol/money.js';
import { amount, identifier, list, optional, text } from './fields.js';

// Items are for show, so they are read leniently. Only their sum is held against the amount.

const MAX_ITEMS = 1000;
const MAX_NAME_LENGTH = 1000;
const KEPT_DECIMALS = 6;
/** A quantity with this many decimals may itself be rounded, as a third is to 0.333. */
const ROUNDED_QUANTITY = /\.(\d{3,})$/;

const isDecimal = (given: number | string): boolean =>
  Math.abs(Number(given)) < 1e15 &&
  (typeof given === 'number' || /^-?\d{1,40}(\.\d{1,40})?$/.test(given.trim()));

const decimal = amount.refine(isDecimal, {
  error: 'must be a number of at most 15 digits, with no grouping and a dot before any decimals',
  abort: true,
});

export const itemsShape = list(
  z.object({
    id: optional(identifier),
    name: text(MAX_NAME_LENGTH).min(1, 'must not be empty'),
    price: decimal,
    quantity: optional(
      decimal.refine(
        (given) => Number(given) >= 0,
        'must not be negative. Give a return or a discount a negative price',
      ),
    ),
  }),
  MAX_ITEMS,
);

type Given = z.output<typeof itemsShape>;

/** What an item keeps, so that a merchant can be told of the rest. */
export const ITEM_NAMES: OptionNames<Item> = { id: true, name: true, price: true, quantity: true };

const kept = (given: number | string): number => Number(Number(given).toFixed(KEPT_DECIMALS)) || 0;

function priceOf(given: number | string, currency: string): string {
  const price = kept(given);
  const usual = price.toFixed(currencyDecimals(currency));
  return Number(usual) === price ? usual : String(price);
}

/** In minor units, how far rounding can have moved an item's total: by one for each unit. */
function leewayOf({ price, quantity }: Item, scale: number): number {
  if (Number(price) === 0) return 0;
  const decimals = ROUNDED_QUANTITY.exec(String(quantity))?.[1]?.length ?? Infinity;
  return Math.ceil(quantity) + (Math.abs(Number(price)) * scale) / 10 ** decimals / 2;
}

/** A column with three decimals gives `"1.500"` too, so only a wrong sum casts doubt on it. */
function refuseAmbiguous(given: Given): void {
  for (const [at, item] of given.entries()) {
    for (const field of ['price', 'quantity'] as const) {
      const written = item[field];
      if (typeof written !== 'string' || !GROUPED_BY_DOTS.test(written.trim())) continue;
      const problem =
        `"${written.trim()}" is ambiguous. With its dot before decimals, the items do not sum to ` +
        'the amount. Write thousands without grouping';
      throw new InputError('createSession', [{ name: `items.${at}.${field}`, problem }]);
    }
  }
}

/** `total` is the session's amount, in minor units. */
export function readItems(given: Given = [], total: number, currency: string): Item[] | undefined {
  if (given.length === 0) return undefined;
  const items = given.map(({ quantity = 1, ...item }) => ({
    ...item,
    price: priceOf(item.price, currency),
    quantity: kept(quantity),
  }));
  const scale = 10 ** currencyDecimals(currency);
  const sumOf = (part: (item: Item) => number): number =>
    items.reduce((sum, item) => sum + part(item), 0);
  const sum = sumOf(({ price, quantity }) => Number(price) * quantity * scale);
  if (Math.round(Math.abs(sum - total)) <= sumOf((item) => leewayOf(item, scale))) return items;

  if (scale < 1000) refuseAmbiguous(given);
  const problem =
    `they sum to ${fromMinor(Math.round(sum), currency)}, not to the amount ${fromMinor(total, currency)}, ` +
    'which is more than rounding explains. Add shipping and tax as items, and a discount with a negative price';
  throw new InputError('createSession', [{ name: 'items', problem }]);
}
