import type { AttemptRequest, PageSources } from '../../contract/provider.js';
import type { Action } from '../../protocol/actions.js';
import { isLivemode, type ProviderOptions } from '../shared/options.js';
import { widgetSources } from '../shared/page-sources.js';
import { channelOf, COUNTRIES } from './channels.js';
import type { Client } from './client.js';
import { customerId } from './customers.js';
import { explainActivation } from './errors.js';
import { sessionShape, type Session } from './objects.js';
import { returnUrlOf } from './request-body.js';

export const SESSIONS = '/sessions';

/** Xendit wants ten minutes, counted when the call arrives and by its own clock. */
const SHORTEST_LIFE_MS = 11 * 60_000;

/** Whether the attempt is a session at Xendit. Otherwise it is a payment request. */
export function usesSession(attempt: Pick<AttemptRequest, 'method' | 'type' | 'saved'>): boolean {
  const { method, type, saved } = attempt;
  return !saved && (type === 'save' || method === 'xendit_link' || method === 'card');
}

function presentation(request: AttemptRequest): object {
  const { method, origin, callbackUrl } = request;
  const returnUrl = returnUrlOf(request);
  if (method !== 'card') {
    return { mode: 'PAYMENT_LINK', success_return_url: returnUrl, cancel_return_url: returnUrl };
  }
  // A same-origin GET names no origin, and neither does an attempt that the merchant starts.
  const origins = [origin ?? '', callbackUrl, request.returnUrl]
    .filter((url) => /^https?:\/\//i.test(url))
    .map((url) => new URL(url).origin);
  return {
    mode: 'COMPONENTS',
    components_configuration: { origins: [...new Set(origins)], return_url: returnUrl },
  };
}

export async function createSession(client: Client, request: AttemptRequest): Promise<Session> {
  const channel = channelOf(request);
  const paying = request.type === 'pay';
  const json = {
    reference_id: request.reference,
    session_type: request.type.toUpperCase(),
    country: COUNTRIES[request.currency],
    currency: request.currency,
    amount: Number(request.amount),
    ...presentation(request),
    ...(paying && {
      capture_method: request.capture.toUpperCase(),
      // The buyer has already answered in the picker, so Xendit must not ask again.
      allow_save_payment_method: request.save ? 'FORCED' : 'DISABLED',
    }),
    allowed_payment_channels: channel && [channel.code],
    customer_id: request.save || !paying ? await customerId(client, request.customer) : undefined,
    description: request.description?.slice(0, 1000) || undefined,
    expires_at: new Date(Math.max(request.expiresAt, client.now + SHORTEST_LIFE_MS)).toISOString(),
  };
  const reply = await client.send({ method: 'POST', path: SESSIONS, json });
  const known = explainActivation(reply, channel?.code ?? 'a channel', paying && !request.save);
  return client.read(reply, sessionShape, known);
}

export function sessionAction(session: Session, scriptUrl?: string): Action | undefined {
  const { components_sdk_key: componentsSdkKey, payment_link_url: url } = session;
  if (componentsSdkKey) {
    return { type: 'sdk', sdk: 'xendit_components', config: { componentsSdkKey, scriptUrl } };
  }
  return url ? { type: 'redirect', url } : undefined;
}

export function componentsSources(options: ProviderOptions, scriptUrl?: string): PageSources {
  const assets = 'https://assets.xendit.co';
  const gateway = `checkout-ui-gateway${isLivemode('xendit', options) ? '' : '-prod-dev'}`;
  return widgetSources(scriptUrl ?? assets, options, {
    'connect-src': [`https://${gateway}.xendit.co`],
    // Each card's bank hosts its own 3-D Secure page.
    'frame-src': ['https:'],
    'img-src': [assets],
  });
}
