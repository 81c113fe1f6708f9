import type * as z from 'zod';
import { readBody } from '../../common/body.js';
import { parseJson } from '../../common/json.js';
import { sameSecret } from '../../common/secrets.js';
import type { Delivery, Notice } from '../../contract/provider.js';
import { WebhookError } from '../../contract/provider-errors.js';
import { PayError } from '../../protocol/errors.js';
import { requireKey } from './options.js';

export interface VerifyOptions {
  secret: string;
  /** Epoch ms. */
  now?: number;
  /** How far a signed timestamp may lie from `now`, either way. 300 by default. */
  toleranceSeconds?: number;
}

export type VerifyWebhook<Options extends VerifyOptions = VerifyOptions> = (
  request: Request,
  options: Options,
) => Promise<Notice[]>;

/** Turns an adapter's own check into the `verifyWebhook` that works with no server. */
export function standaloneVerifier<Options extends VerifyOptions>(
  provider: string,
  verify: (delivery: Delivery, options: Options) => Notice[],
): VerifyWebhook<Options> {
  return async (request, options) => {
    const secret = requireKey(provider, 'secret', options.secret);
    const body = await readBody(request).catch(asMalformed);
    const { method, url, headers } = request;
    return verify({ method, url, headers, body }, { ...options, secret });
  };
}

function asMalformed(error: unknown): never {
  throw error instanceof PayError ? new WebhookError('malformed', error.message) : error;
}

export function requireHeader(delivery: Delivery, name: string): string {
  const value = delivery.headers.get(name)?.trim();
  if (value) return value;
  throw new WebhookError('missing_signature', `The webhook has no ${name} header.`);
}

export function badSignature(): WebhookError {
  return new WebhookError(
    'bad_signature',
    'The webhook’s signature does not match. Check the secret, and that the body is unchanged.',
  );
}

export function checkSignature(given: string, expected: string): void {
  if (!sameSecret(given, expected)) throw badSignature();
}

/** Call it after the signature, so that only a genuine delivery is ever called stale. */
export function checkFresh(sentAtMs: number, options: VerifyOptions): void {
  const { now = Date.now(), toleranceSeconds = 300 } = options;
  if (Math.abs(now - sentAtMs) <= toleranceSeconds * 1000) return;
  throw new WebhookError(
    'stale',
    `The webhook’s timestamp is more than ${toleranceSeconds} s off. Check this machine’s clock.`,
  );
}

export function webhookJson(delivery: Delivery): unknown {
  try {
    return parseJson(delivery.body);
  } catch (error) {
    return asMalformed(error);
  }
}

export function webhookShape<T>(raw: unknown, shape: z.ZodType<T>): T {
  const result = shape.safeParse(raw);
  if (result.success) return result.data;
  const field = result.error.issues[0]?.path.join('.') || 'the body';
  throw new WebhookError(
    'malformed',
    `The webhook is malformed: ${field} is missing or unreadable.`,
  );
}
