import type * as z from 'zod';
import type { PayEvent, Session } from '../../server/index.js';
import { RESERVED_KEYS } from '../../server/inner.js';
import { Event, Transaction } from './schemas.js';
import { toWire } from './wire.js';

/** Where `merchant_id` is kept in a session's metadata, clear of the shop's own keys. */
export const MERCHANT_ID: string = `${RESERVED_KEYS}merchant_id`;

/** What an event of the type always has in the API, though the library may leave it out. */
const EVENT_DEFAULTS: Partial<Record<PayEvent['type'], object>> = {
  'payment.unexpected': { afterReversal: false },
  'payment.unconfirmed': { chargeInDoubt: false },
  'session.refunded': { refund: null },
  'refund.failed': { refund: null, counted: null },
};

/** A session with the fields that only the API has. */
export function asTransaction<Given extends Session>(session: Given): Given {
  const { [MERCHANT_ID]: merchantId, ...metadata } = session.metadata ?? {};
  // No provider knows of a session until the buyer picks a method, and each pick has its own id.
  const providerTxId = session.id;
  return {
    ...session,
    metadata,
    providerTxId,
    merchantId: typeof merchantId === 'string' ? merchantId : null,
  };
}

export const transactionOf = (session: Session): z.output<typeof Transaction> =>
  toWire(Transaction, asTransaction(session));

export const eventOf = (event: PayEvent): z.output<typeof Event> =>
  toWire(Event, {
    ...EVENT_DEFAULTS[event.type],
    ...event,
    timestamp: event.createdAt,
    session: asTransaction(event.session),
  });
