import { PayError } from 'pay-elements/server';
import type { Words } from './words/en.js';

export type Currency = 'IDR' | 'PHP' | 'USD' | 'IQD' | 'QAR';

export type ProductId = keyof Words['products'];

export interface Line {
  id: ProductId;
  price: number;
  quantity: number;
}

export interface Product {
  id: ProductId;
  prices: Record<Currency, number>;
  /** Already in the basket, so that the checkout is one tap away. */
  suggested?: boolean;
}

export const MAX_QUANTITY = 9;

export const PRODUCTS: Product[] = [
  {
    id: 'gayo',
    prices: { IDR: 85_000, PHP: 420, USD: 14.5, IQD: 19_000, QAR: 125 },
    suggested: true,
  },
  {
    id: 'dripper',
    prices: { IDR: 65_000, PHP: 340, USD: 22, IQD: 29_000, QAR: 195 },
    suggested: true,
  },
  {
    id: 'kettle',
    prices: { IDR: 320_000, PHP: 1450, USD: 48, IQD: 63_000, QAR: 390 },
  },
  {
    id: 'cup',
    prices: { IDR: 48_000, PHP: 260, USD: 12, IQD: 16_000, QAR: 80 },
  },
  {
    id: 'grinder',
    prices: { IDR: 275_000, PHP: 1280, USD: 39, IQD: 51_000, QAR: 340 },
  },
  {
    id: 'toraja',
    prices: { IDR: 95_000, PHP: 470, USD: 16.5, IQD: 22_000, QAR: 140 },
  },
];

export const totalOf = (lines: Line[]): number =>
  lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0);

export function lineOf(id: ProductId, currency: Currency, quantity = 1): Line {
  return { id, price: PRODUCTS.find((product) => product.id === id)!.prices[currency], quantity };
}

/** The browser says only how many. Prices come from here. */
export function readBasket(
  form: Record<string, unknown>,
  currency: Currency,
  words: Words,
): Line[] {
  const lines = PRODUCTS.map(({ id }) => {
    const quantity = Number(form[id] ?? 0);
    if (!Number.isInteger(quantity) || quantity < 0 || quantity > MAX_QUANTITY) {
      throw new PayError(
        'invalid_request',
        words.badQuantity(words.products[id].name, MAX_QUANTITY),
      );
    }
    return lineOf(id, currency, quantity);
  }).filter(({ quantity }) => quantity > 0);
  if (lines.length > 0) return lines;
  throw new PayError('invalid_request', words.emptyBasket);
}
