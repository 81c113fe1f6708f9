import * as z from 'zod';
import type { AttemptRequest, Call } from '../../contract/provider.js';
import { scaleAmount } from '../shared/amounts.js';
import type { MonxaApi } from './api.js';

/** The body holds only what a session's attempts share, so the key brings back the same order. */
export async function sessionOrder(
  api: MonxaApi,
  request: AttemptRequest,
  scale: number,
  call: Call,
): Promise<string> {
  const discounted = request.items?.some(({ price }) => Number(price) < 0);
  const json = {
    amount: scaleAmount(request.amount, scale),
    currency: request.currency,
    reference_id: request.orderId,
    description: request.description,
    items: (discounted ? undefined : request.items)?.map(({ name, quantity, price }) => ({
      name,
      quantity,
      unit_price: scaleAmount(price, scale),
    })),
  };
  const { sessionId, sessionExpiresAt: endsAt } = request;
  const expires_at = endsAt === undefined ? undefined : new Date(endsAt).toISOString();
  const key = `order-${sessionId}`;
  const reply = await api.post('/orders', key, { ...json, expires_at }, call);
  // The expiry may be too far off, or a session from before an upgrade has used the key without it.
  const refused = [400, 409, 422].includes(reply.status);
  let last = refused ? await api.post('/orders', key, json, call) : reply;
  // The session has been lengthened, and needs an order that lasts as long.
  if (last.status === 409)
    last = await api.post('/orders', `${key}-${endsAt}`, { ...json, expires_at }, call);
  return api.read(last, z.object({ id: z.string() }), reply).id;
}
