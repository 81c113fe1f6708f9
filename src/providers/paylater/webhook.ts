import { createHash, createHmac } from 'node:crypto';
import * as z from 'zod';
import type {
  Delivery,
  Notice,
  Outcome,
  OutcomeStatus,
  ProviderData,
} from '../../contract/provider.js';
import { WebhookError } from '../../contract/provider-errors.js';
import {
  badSignature,
  checkSignature,
  webhookJson,
  webhookShape,
  type VerifyOptions,
} from '../shared/webhook.js';

const STATUSES = new Map<string, OutcomeStatus>([
  ['pending', 'pending'],
  ['success', 'paid'],
  ['failed', 'failed'],
]);

const Text = z.union([z.string(), z.number()]).transform(String);
const Proof = z.object({ txHash: z.string().nullish(), signature: z.string().nullish() });
const Event = z.object({
  merchantId: Text,
  orderId: Text,
  status: z.string(),
  timestamp: Text,
  comments: Text.nullish(),
});

/** Only the webhook tells how a refund ended. For a paid order, `failed` is about one too. */
function refundHint(status: string, timestamp: string): ProviderData | undefined {
  if (status === 'refunded') return { refundMadeAt: timestamp };
  return /^(refund_)?failed$/.test(status) ? { refundFailedAt: timestamp } : undefined;
}

/** What a webhook's hint adds to a paid order. */
export function refundNews({ refundFailedAt, refundMadeAt }: ProviderData = {}): Partial<Outcome> {
  if (refundMadeAt) {
    return { detail: 'PayLater has made a refund. One made in its portal is not counted here.' };
  }
  if (!refundFailedAt) return {};
  // The timestamp's unit is not documented.
  const given = Number(refundFailedAt);
  const at = (given < 1e11 ? given * 1000 : given) || Date.parse(refundFailedAt);
  return {
    refundedAmount: '0',
    failedRefunds: [{ providerId: `failed-${refundFailedAt}`, at }],
    detail: 'PayLater says that something failed on this paid order: a refund, if it had one.',
  };
}

export function readWebhook(delivery: Delivery, { secret }: VerifyOptions): Notice[] {
  const raw = webhookJson(delivery);
  const { txHash, signature } = webhookShape(raw, Proof);
  if (!txHash || !signature) {
    throw new WebhookError('missing_signature', 'The webhook lacks its txHash or its signature.');
  }
  checkSignature(signature, createHmac('sha256', secret).update(txHash).digest('hex'));

  const { merchantId, orderId, status, timestamp, comments } = webhookShape(raw, Event);
  // PayLater's Node sample writes a missing comment as "null" and capitalises every letter. Its
  // PHP sample leaves the comment out, and capitalises only the letters of ASCII.
  const hashes = (comments === undefined || comments === null ? ['', 'null'] : [comments])
    .map((comment) => merchantId + orderId + status + timestamp + comment)
    .flatMap((text) => [text.toUpperCase(), text.replace(/[a-z]+/g, (run) => run.toUpperCase())])
    .map((text) => createHash('md5').update(text).digest('hex'));
  if (!hashes.includes(txHash.toLowerCase())) throw badSignature();
  return [
    {
      reference: orderId,
      status: STATUSES.get(status.toLowerCase()) ?? 'unknown',
      // The fields are hashed with nothing between them, so characters can move from one to the
      // next under the same signature: it proves neither the order nor its status.
      confirmed: false,
      hint: refundHint(status.toLowerCase(), timestamp),
      raw,
    },
  ];
}
