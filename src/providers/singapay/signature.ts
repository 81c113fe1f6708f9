import { createHash, createHmac } from 'node:crypto';
import type { Delivery } from '../../contract/provider.js';
import { sameSecret } from '../../common/secrets.js';
import {
  badSignature,
  checkFresh,
  requireHeader,
  webhookJson,
  type VerifyOptions,
} from '../shared/webhook.js';
import { javascriptForm, phpForm } from './canonical-json.js';

/** The webhook's parsed body, once its signature and its age are checked. */
export function verifiedBody(delivery: Delivery, options: VerifyOptions): unknown {
  const signature = requireHeader(delivery, 'x-signature');
  const sentAt = requireHeader(delivery, 'x-timestamp');
  const token = requireHeader(delivery, 'authorization').replace(/^Bearer /i, '');
  const { pathname, search } = new URL(delivery.url);
  const body = webhookJson(delivery);

  const signs = (canonical: string): boolean => {
    const hash = createHash('sha256').update(canonical).digest('hex');
    const signed = ['POST', pathname + search, token, hash, sentAt].join(':');
    return sameSecret(signature, createHmac('sha512', options.secret).update(signed).digest('hex'));
  };
  if (!signs(javascriptForm(body)) && !signs(phpForm(delivery.body.toString()))) {
    throw badSignature();
  }
  checkFresh(Number(sentAt) * 1000, options);
  return body;
}
