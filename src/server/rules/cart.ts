import type { Item } from '../../contract/provider.js';
import { currencyDecimals, fromMinor, itemTotal } from '../../protocol/money.js';
import type { ItemView } from '../../protocol/view.js';
import type { SessionTerms } from './model.js';

// A session's items as the buyer, a provider and a repeated call each need them.

const MAX_SENT_ITEMS = 200;
const MAX_SENT_NAME_LENGTH = 255;

type Cart = Pick<SessionTerms, 'items' | 'amount' | 'currency'>;

/** The item that brings the totals, as they are shown, to the amount. None if they agree. */
function roundingOf({ items = [], amount, currency }: Cart): Item[] {
  const minorOf = (item: Item): number => Number(itemTotal(item, currency).replace('.', ''));
  const left = items.reduce((rest, item) => rest - minorOf(item), amount);
  return left === 0 ? [] : [{ name: 'Rounding', price: fromMinor(left, currency), quantity: 1 }];
}

export function itemsShown(cart: Cart): ItemView[] | undefined {
  return cart.items
    ?.map(({ name, price, quantity }): ItemView => ({ name, price, quantity }))
    .concat(roundingOf(cart).map((item) => ({ ...item, rounding: true })));
}

/** Providers count in whole units at whole prices, so any other item becomes one unit of its total. */
function asWhole(item: Item, currency: string): Item {
  const { name, price, quantity } = item;
  const decimals = price.split('.')[1]?.length ?? 0;
  if (Number.isInteger(quantity) && decimals <= currencyDecimals(currency)) return item;
  const counted = quantity === 1 ? name : `${quantity} × ${name}`;
  return { ...item, name: counted, price: itemTotal(item, currency), quantity: 1 };
}

/** What `AttemptRequest.items` promises. */
export function itemsSent(cart: Cart): Item[] | undefined {
  const items = cart.items
    ?.filter(({ quantity }) => quantity > 0)
    .map((item) => asWhole(item, cart.currency))
    .concat(roundingOf(cart));
  if (!items || items.length > MAX_SENT_ITEMS) return undefined;
  const cut = (name: string): string =>
    name.slice(0, MAX_SENT_NAME_LENGTH).replace(/[\ud800-\udbff]$/, '');
  return items.map((item) => ({ ...item, name: cut(item.name) }));
}

/** An order's sessions share one cart, and are all compared with each other. */
const meanings = new WeakMap<Item[], string>();

/** The same for the same goods at the same prices, however they are spelt, split or ordered. */
export function meaningOf(items: Item[]): string {
  if (!meanings.has(items)) {
    const counts = new Map<string, number>();
    for (const { id, name, price, quantity } of items.filter((item) => item.quantity > 0)) {
      const words = name.normalize().toLowerCase().replace(/\s+/g, ' ');
      const key = JSON.stringify([id, words, Number(price)]);
      counts.set(key, (counts.get(key) ?? 0) + quantity);
    }
    const counted = [...counts].map(([key, count]) => key + count.toFixed(6));
    meanings.set(items, counted.sort().join());
  }
  return meanings.get(items)!;
}
