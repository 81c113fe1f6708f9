import { createHmac } from 'node:crypto';
import type { Delivery, Notice } from '../../contract/provider.js';
import {
  checkSignature,
  requireHeader,
  webhookJson,
  webhookShape,
  type VerifyOptions,
} from '../shared/webhook.js';
import { Figure, Payment, paymentOutcome } from './transaction.js';

const Event = Payment.extend({ total_amount: Figure, is_closed_payment: Figure.nullish() });

export function readWebhook(delivery: Delivery, { secret }: VerifyOptions): Notice[] {
  const signature = requireHeader(delivery, 'x-callback-signature').toLowerCase();
  checkSignature(signature, createHmac('sha256', secret).update(delivery.body).digest('hex'));
  const raw = webhookJson(delivery);
  if ((delivery.headers.get('x-callback-event') ?? 'payment_status') !== 'payment_status')
    return [];
  const event = webhookShape(raw, Event);
  const outcome = paymentOutcome(event, event.total_amount);
  return [
    {
      ...outcome,
      reference: event.merchant_ref ?? '',
      // A code that can be paid again and again is never ours.
      confirmed: outcome.status !== 'unknown' && event.is_closed_payment !== 0,
      // Tripay takes the same reference for any number of payments.
      looseReference: true,
      raw,
    },
  ];
}
