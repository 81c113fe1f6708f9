import type { MethodOffer, Outcome, Provider, ProviderAttempt } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import {
  identify,
  isLivemode,
  invalidOption,
  optionWarnings,
  requireCallLimit,
  requireKey,
  requireUrl,
  resolveBaseUrl,
  type ProviderOptions,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { CARD, offers } from './channels.js';
import { connect, pathTo, type Client } from './client.js';
import { paymentShape } from './objects.js';
import {
  findPayment,
  fromPayment,
  fromPaymentRequest,
  fromSession,
  PAYMENTS,
  processing,
} from './outcomes.js';
import { createPaymentRequest, PAYMENT_REQUESTS } from './payment-requests.js';
import { checkRefund, sendRefund } from './refunds.js';
import { safeAcceptance, type SafeAcceptanceOptions } from './safe-acceptance.js';
import { componentsSources, createSession, SESSIONS, usesSession } from './sessions.js';
import { readAttempt, withToken } from './status.js';
import { PAYMENT_TOKENS } from './tokens.js';
import { readWebhook } from './webhook.js';

export type { SafeAcceptanceOptions };

export interface XenditOptions extends ProviderOptions {
  /** A secret API key that may write money-in products. */
  secretKey: string;
  /** The webhook verification token from the dashboard. */
  callbackToken: string;
  /** Offers `card` through Xendit's embedded fields. `scriptUrl` replaces Xendit's script. */
  components?: boolean | { scriptUrl?: string };
  /** @experimental Offers `card` as a signed form. */
  safeAcceptance?: SafeAcceptanceOptions;
  /** For an account whose rate limit Xendit has raised. */
  callsPerMinute?: number;
}

const HOST = 'https://api.xendit.co';

/** The host is the same in both environments: the key alone decides whether money moves. */
function requireSecretKey(options: XenditOptions): string {
  const key = requireKey('xendit', 'secretKey', options.secretKey);
  const live = isLivemode('xendit', options);
  if (key.startsWith('xnd_public_')) {
    throw invalidOption('xendit', 'secretKey', 'is a public key. Give a secret one');
  }
  if (key.startsWith(live ? 'xnd_development_' : 'xnd_production_')) {
    const [kind, environment] = live ? ['test', 'production'] : ['live', 'sandbox'];
    const problem = `is a ${kind} key, but the environment is '${environment}'. Change one of them`;
    throw invalidOption('xendit', 'secretKey', problem);
  }
  return key;
}

function rateLimit(options: XenditOptions): number | undefined {
  const { callsPerMinute, baseUrl } = options;
  if (callsPerMinute === undefined) {
    if (isLivemode('xendit', options)) return 600;
    // A simulator has no limit.
    return baseUrl ? undefined : 60;
  }
  return requireCallLimit('xendit', callsPerMinute);
}

function cardOffer({ components, safeAcceptance }: XenditOptions): MethodOffer | undefined {
  if (components && safeAcceptance) {
    const problem = 'and "components" both offer the method card. Keep one of them';
    throw invalidOption('xendit', 'safeAcceptance', problem);
  }
  if (safeAcceptance) return { id: 'card', kind: 'card' };
  return components ? CARD : undefined;
}

/** The id of the payment that holds the buyer's money. */
async function heldPayment(client: Client, attempt: ProviderAttempt): Promise<string> {
  const id = attempt.data.paymentId ?? (await readAttempt(client, attempt)).data?.paymentId;
  if (id) return id;
  throw new ProviderError('unavailable', 'Xendit has not yet named the payment that it holds.');
}

async function capture(client: Client, attempt: ProviderAttempt): Promise<Outcome> {
  const id = await heldPayment(client, attempt);
  const json = { capture_amount: Number(attempt.amount) };
  const reply = await client.send({
    method: 'POST',
    path: `${pathTo(PAYMENTS, id)}/capture`,
    json,
  });
  // A repeated capture is refused, and so is one of a hold that has lapsed.
  const current = reply.status === 400 ? await findPayment(client, id) : undefined;
  const moved = current && current.status !== 'AUTHORIZED';
  const { tokenId, ...outcome } = fromPayment(moved ? current : client.read(reply, paymentShape));
  return outcome;
}

export function xendit(options: XenditOptions): Provider {
  const secretKey = requireSecretKey(options);
  const secret = requireKey('xendit', 'callbackToken', options.callbackToken);
  const baseUrl = resolveBaseUrl('xendit', options, { sandbox: HOST, production: HOST });
  const clientFor = connect(secretKey, baseUrl, options.fetch);
  const card = cardOffer(options);
  const ownScript = typeof options.components === 'object' ? options.components?.scriptUrl : '';
  const scriptUrl = ownScript ? requireUrl('xendit', 'components.scriptUrl', ownScript) : undefined;
  const form = options.safeAcceptance && safeAcceptance(options.safeAcceptance, secretKey);

  return {
    ...identify('xendit', options),
    livemode: isLivemode('xendit', options),
    pageSources: options.components ? componentsSources(options, scriptUrl) : undefined,
    warnings: optionWarnings('xendit', options, {
      secretKey: true,
      callbackToken: true,
      callsPerMinute: true,
      components: { scriptUrl: true },
      safeAcceptance: {
        endpoint: true,
        sign: true,
        orderFields: true,
        resultFields: true,
        paidStatus: true,
      },
    }),
    limits: { callsPerMinute: rateLimit(options) },
    methods: (terms) => offers(terms, card),

    async create(request, call) {
      if (form && request.method === 'card' && !request.saved) return form.create(request);
      const client = clientFor(call);
      if (usesSession(request)) {
        const session = await createSession(client, request);
        return withToken(client, request, await fromSession(client, request, session, scriptUrl));
      }
      const created = await createPaymentRequest(client, request);
      if (!('payment_request_id' in created)) return created;
      try {
        return await withToken(client, request, await fromPaymentRequest(client, request, created));
      } catch (error) {
        if (!(error instanceof ProviderError)) throw error;
        // Money may have moved, so a failure to read the details must not pass for a refusal.
        return { ...processing(created.payment_request_id), detail: error.message };
      }
    },

    status: (attempt, call, hint) => readAttempt(clientFor(call), attempt, hint, scriptUrl),

    async cancel(attempt, call) {
      const client = clientFor(call);
      if (attempt.authorized || (attempt.capture === 'manual' && attempt.data.paymentId)) {
        await client.cancel(pathTo(PAYMENTS, await heldPayment(client, attempt)));
        return;
      }
      const id = attempt.providerId ?? (await readAttempt(client, attempt)).providerId;
      if (id) await client.cancel(pathTo(usesSession(attempt) ? SESSIONS : PAYMENT_REQUESTS, id));
    },

    capture: (attempt, call) => capture(clientFor(call), attempt),
    refund: (attempt, refund, call) => sendRefund(clientFor(call), attempt, refund),
    refundStatus: (attempt, refund, call) => checkRefund(clientFor(call), attempt, refund),

    webhook(delivery) {
      // The server's references have no underscore, so whatever follows one is Xendit's suffix.
      return readWebhook(delivery, { secret }).map((notice) => ({
        ...notice,
        reference: notice.reference.replace(/_.*/s, ''),
      }));
    },

    async handleReturn(attempt, delivery) {
      const posted = attempt.method === 'card' && !attempt.saved && !attempt.providerId;
      return posted ? form?.readResult(attempt, delivery) : undefined;
    },

    removeSavedMethod: ({ token }, call) => clientFor(call).cancel(pathTo(PAYMENT_TOKENS, token)),
  };
}

/** Checks `x-callback-token` against `secret`. The body is unsigned, so nothing is `confirmed`. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('xendit', readWebhook);
