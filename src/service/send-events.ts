import { createHmac } from 'node:crypto';
import { retryAfterMs } from '../common/time.js';
import type { Logger } from 'pino';
import type { PayEvent } from '../server/index.js';
import { eventOf } from './api/present.js';
import type { EventTarget } from './config/credentials.js';
import { packageVersion } from './version.js';
import type { Metrics } from './metrics.js';

const TIMEOUT_SECONDS = 15;

/** Standard Webhooks: each try has its own timestamp, and a signature for each secret. */
function signedHeaders(id: string, body: string, secrets: Buffer[]): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const sign = (secret: Buffer): string =>
    `v1,${createHmac('sha256', secret).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  return {
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': secrets.map(sign).join(' '),
  };
}

/** Quotes neither the URL nor the shop's answer. The server waits `retryAfterMs` at least. */
class DeliveryError extends Error {
  constructor(
    problem: string,
    readonly retryAfterMs?: number,
  ) {
    super(`PAY_EVENTS_URL ${problem}.`);
  }
}

/** Gives what went wrong, if anything. */
async function post(
  url: string,
  headers: Record<string, string>,
  body: string,
): Promise<DeliveryError | undefined> {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
    // A followed redirect would turn into a GET of a login page, whose 200 would lose the event.
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body,
      signal,
      redirect: 'manual',
    });
    await response.body?.cancel().catch(() => undefined);
    if (response.ok) return undefined;
    const why = response.status < 400 ? ', and redirects are not followed' : '';
    const shopsNow = Date.parse(response.headers.get('date') ?? '') || Date.now();
    const waitMs = retryAfterMs(response.headers.get('retry-after') ?? '', shopsNow);
    return new DeliveryError(`answered ${response.status}${why}`, waitMs);
  } catch (error) {
    const { name, cause } = error as Error & { cause?: { code?: string } };
    if (name === 'TimeoutError') return new DeliveryError(`did not answer in ${TIMEOUT_SECONDS} s`);
    return new DeliveryError(`could not be reached (${cause?.code ?? name})`);
  }
}

/** Gives the server's `onEvent`. An event that it throws on stays in the outbox. */
export function eventSender(
  target: EventTarget,
  log: Logger,
  metrics: Metrics,
): (event: PayEvent) => Promise<void> {
  const common = {
    'content-type': 'application/json',
    'user-agent': `pay-elements/${packageVersion()}`,
  };
  return async (event) => {
    const fields = { eventId: event.id, type: event.type, orderId: event.session.orderId };
    metrics.countEvent(event);
    if (target === 'off') return log.info(fields, 'event logged and not sent: no PAY_EVENTS_URL');

    const body = JSON.stringify(eventOf(event));
    const problem =
      target === 'unset'
        ? new DeliveryError('is not set')
        : await post(
            target.url,
            { ...common, ...signedHeaders(event.id, body, target.secrets) },
            body,
          );
    metrics.countDelivery(problem ? 'failed' : 'delivered');
    if (problem) throw problem;
    log.info(fields, 'event delivered');
  };
}
