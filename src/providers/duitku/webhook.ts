import * as z from 'zod';
import type { Delivery, Notice, OutcomeStatus } from '../../contract/provider.js';
import { WebhookError } from '../../contract/provider-errors.js';
import { readAmount } from '../shared/amounts.js';
import { checkSignature, webhookShape, type VerifyOptions } from '../shared/webhook.js';
import { sign } from './signature.js';

/** `01` is "pending" in a status reply, and "failed" here. */
const RESULTS = new Map<string, OutcomeStatus>([
  ['00', 'paid'],
  ['01', 'failed'],
]);
const MD5_LENGTH = 32;

const Signed = z.object({
  merchantCode: z.string(),
  amount: z.string(),
  merchantOrderId: z.string(),
});

/** Never `confirmed`: the signature leaves the result out. */
export function readWebhook(delivery: Delivery, { secret }: VerifyOptions): Notice[] {
  const raw = Object.fromEntries(new URLSearchParams(delivery.body.toString().trim()));
  const signature = raw.signature?.trim().toLowerCase();
  if (!signature)
    throw new WebhookError('missing_signature', 'The webhook has no signature field.');
  const { merchantCode, amount, merchantOrderId } = webhookShape(raw, Signed);
  const scheme = signature.length === MD5_LENGTH ? 'md5' : 'hmac';
  checkSignature(signature, sign(scheme, secret, merchantCode + amount + merchantOrderId));
  return [
    {
      reference: merchantOrderId,
      status: RESULTS.get(raw.resultCode ?? '') ?? 'unknown',
      amount: readAmount(amount, 'IDR'),
      currency: 'IDR',
      confirmed: false,
      raw,
    },
  ];
}
