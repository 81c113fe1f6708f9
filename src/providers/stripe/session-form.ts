import * as z from 'zod';
import type { AttemptRequest, Item } from '../../contract/provider.js';
import { cut } from '../shared/cut.js';
import { canExpress, toUnits } from './money.js';
import { REFERENCE_KEY } from './objects.js';

type Order = Omit<AttemptRequest, 'details'>;

// Stripe allows 30 minutes to 24 hours by its own clock. The margins cover delay and drift.
const SHORTEST_LIFE_MS = 35 * 60_000;
const LONGEST_LIFE_MS = 24 * 3_600_000 - 5 * 60_000;
const MAX_LINES = 100;

/** Stripe takes no negative price, so an order with a discount becomes one line. */
function lines({ items = [], currency, amount, description, orderId }: Order): Item[] {
  const fits = (item: Item): boolean => canExpress(item.price, currency) && item.name.trim() !== '';
  return items.length > 0 && items.length <= MAX_LINES && items.every(fits)
    ? items
    : [{ name: description?.trim() || orderId, price: amount, quantity: 1 }];
}

/** Depends on the stored attempt alone, because a replay must repeat it exactly. */
export function sessionForm(order: Order): URLSearchParams {
  const { reference, currency, createdAt } = order;
  const life = Math.min(Math.max(order.expiresAt - createdAt, SHORTEST_LIFE_MS), LONGEST_LIFE_MS);
  const form = new URLSearchParams({
    mode: 'payment',
    client_reference_id: reference,
    success_url: order.returnUrl,
    cancel_url: order.returnUrl,
    expires_at: String(Math.ceil((createdAt + life) / 1000)),
    // An account can have these on by default. They change the seller, the total or the currency.
    'managed_payments[enabled]': 'false',
    'adaptive_pricing[enabled]': 'false',
    'metadata[order_id]': cut(order.orderId, 500),
    'payment_intent_data[metadata][order_id]': cut(order.orderId, 500),
    [`payment_intent_data[metadata][${REFERENCE_KEY}]`]: reference,
  });
  const email = order.customer?.email?.trim() ?? '';
  // Stripe refuses the whole session for a mistyped address, and asks for one that is left out.
  if (z.email().safeParse(email).success) form.set('customer_email', email);
  lines(order).forEach((item, index) => {
    const line = `line_items[${index}]`;
    form.set(`${line}[quantity]`, String(item.quantity));
    form.set(`${line}[price_data][currency]`, currency.toLowerCase());
    form.set(`${line}[price_data][unit_amount]`, String(toUnits(item.price, currency)));
    form.set(`${line}[price_data][product_data][name]`, cut(item.name, 250));
  });
  return form;
}
