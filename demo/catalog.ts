import { PayError } from 'pay-elements/server';

export type Currency = 'IDR' | 'PHP' | 'USD' | 'IQD' | 'QAR';

export interface Line {
  id: string;
  name: string;
  price: number;
  quantity: number;
}

export interface Product {
  id: string;
  name: string;
  note: string;
  prices: Record<Currency, number>;
  /** Already in the basket, so that the checkout is one tap away. */
  suggested?: boolean;
}

export const MAX_QUANTITY = 9;

export const PRODUCTS: Product[] = [
  {
    id: 'gayo',
    name: 'Gayo beans',
    note: 'Cocoa and cedar, 250 g',
    prices: { IDR: 85_000, PHP: 420, USD: 14.5, IQD: 19_000, QAR: 125 },
    suggested: true,
  },
  {
    id: 'dripper',
    name: 'Clay dripper',
    note: 'With a glass server',
    prices: { IDR: 65_000, PHP: 340, USD: 22, IQD: 29_000, QAR: 195 },
    suggested: true,
  },
  {
    id: 'kettle',
    name: 'Pouring kettle',
    note: 'Enamelled steel, 0.9 l',
    prices: { IDR: 320_000, PHP: 1450, USD: 48, IQD: 63_000, QAR: 390 },
  },
  {
    id: 'cup',
    name: 'Morning cup',
    note: 'Stoneware, 220 ml',
    prices: { IDR: 48_000, PHP: 260, USD: 12, IQD: 16_000, QAR: 80 },
  },
  {
    id: 'grinder',
    name: 'Hand grinder',
    note: 'Teak, with a steel burr',
    prices: { IDR: 275_000, PHP: 1280, USD: 39, IQD: 51_000, QAR: 340 },
  },
  {
    id: 'toraja',
    name: 'Toraja beans',
    note: 'Dark cherry, 250 g',
    prices: { IDR: 95_000, PHP: 470, USD: 16.5, IQD: 22_000, QAR: 140 },
  },
];

export const totalOf = (lines: Line[]): number =>
  lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0);

/** The browser says only how many. Prices come from here. */
export function readBasket(form: Record<string, unknown>, currency: Currency): Line[] {
  const lines = PRODUCTS.map(({ id, name, prices }) => {
    const quantity = Number(form[id] ?? 0);
    if (!Number.isInteger(quantity) || quantity < 0 || quantity > MAX_QUANTITY) {
      throw new PayError('invalid_request', `Order from 0 to ${MAX_QUANTITY} of “${name}”.`);
    }
    return { id, name, price: prices[currency], quantity };
  }).filter(({ quantity }) => quantity > 0);
  if (lines.length > 0) return lines;
  throw new PayError('invalid_request', 'The basket is empty. Add something to it first.');
}
