import { randomUUID } from 'node:crypto';
import type { Request, Response } from 'express';
import { PayError } from 'pay-elements/server';
import { orders, type Order } from '../shop.js';
import { languageOf } from './language.js';

/** Stands in for a login. Orders and saved methods belong to this id. */
export function visitorId(request: Request, response: Response): string {
  const known = /(?:^|; )demo_visitor=([\da-f-]{36})(?:;|$)/.exec(request.get('cookie') ?? '');
  if (known) return known[1]!;
  const id = randomUUID();
  response.cookie('demo_visitor', id, { httpOnly: true, sameSite: 'lax' });
  return id;
}

export const noSuchOrder = (request: Request): PayError =>
  new PayError('not_found', languageOf(request).words.noSuchOrder, 404);

export function ownOrder(request: Request, response: Response): Order {
  const order = orders.get(String(request.params.orderId));
  if (order?.customerId === visitorId(request, response)) return order;
  throw noSuchOrder(request);
}
