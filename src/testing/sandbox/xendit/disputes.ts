import { randomUUID } from 'node:crypto';
import type { Route } from '../core/types.js';
import { iso, latestPayment, notFound, refuse, type Account, type Row } from './account.js';
import type { XenditEvent } from './events.js';

export type DisputeStatus = 'ACTION_REQUIRED' | 'UNDER_REVIEW' | 'WON' | 'LOST';

/** Opens the payment's dispute, or moves it on. `amount` is how much of the payment it is about. */
export function moveDispute(
  account: Account,
  row: Row,
  status: DisputeStatus,
  amount: number = row.paidAmount ?? row.amount,
): XenditEvent[] {
  const payment = latestPayment(account, row);
  const now = iso(account.context.now());
  const isOver = status === 'WON' || status === 'LOST';
  const dispute = (row.extra.dispute = {
    id: `mi-dspt-${randomUUID()}`,
    created_at: now,
    ...row.extra.dispute,
    payment_id: payment?.id,
    reference_id: payment?.reference,
    channel_code: row.method,
    currency: row.currency,
    amount: { initial: amount.toFixed(2), terminal: isOver ? amount.toFixed(2) : null },
    status,
    updated_at: now,
  });
  return [[`dispute.${status.toLowerCase()}`, dispute]];
}

export const disputeRoute = ({ context, inactive }: Account): Route => [
  'GET',
  /^\/v1\/disputes\/([^/]+)$/,
  ({ params: [id] }) => {
    if (inactive.has('DISPUTES'))
      refuse(403, 'REQUEST_FORBIDDEN_ERROR', 'The key may not do this.');
    const row = context.all().find(({ extra }) => extra.dispute?.id === id);
    return Response.json(row?.extra.dispute ?? notFound());
  },
];
