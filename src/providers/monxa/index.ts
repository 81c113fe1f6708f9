import type { Call, Provider } from '../../contract/provider.js';
import { scaleAmount } from '../shared/amounts.js';
import { beforeAnyCharge } from '../shared/http.js';
import { anotherRecord, differs } from '../shared/look-up.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  requireKey,
  type ProviderOptions,
  wordOf,
} from '../shared/options.js';
import { cappedEnd } from '../shared/lifetime.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { monxaApi } from './api.js';
import { ACTION_FLOWS, channelForms, offersFor, type ActionFlow } from './channels.js';
import { chargeShape, requireScale, toOutcome, type AmountUnit, type Charge } from './charges.js';
import { sessionOrder } from './orders.js';
import { readWebhook, type MonxaVerifyOptions } from './webhook.js';

export interface MonxaOptions extends ProviderOptions {
  secretKey: string;
  /** The webhook token from the dashboard. */
  callbackToken: string;
  /** The API's host, without `/v1`. Monxa's documents name three. */
  baseUrl: string;
  /** A wrong choice charges a hundred times too much or too little. */
  amountUnit: AmountUnit;
  /** `order` puts all of a session's charges under one order. `charge` by default. */
  flow?: 'charge' | 'order';
  /** By default `redirection` for DANA and `payload` for the rest. `embedded` opens Monxa's page. */
  actionFlow?: ActionFlow;
  /** Added to a charge's `channel_properties`. */
  channelProperties?(charge: { method: string; returnUrl: string }): object | undefined;
}

function oneOf<Word extends string>(
  name: string,
  value: unknown,
  words: readonly Word[],
): Word | undefined {
  if (value === undefined || value === null) return undefined;
  const word = words.find((each) => each === wordOf(value));
  if (word) return word;
  throw invalidOption('monxa', name, `must be '${words.join("' or '")}'`);
}

/** @experimental Monxa's documents contradict each other, so try it with small amounts first. */
export function monxa(options: MonxaOptions): Provider {
  const api = monxaApi(options);
  const secret = requireKey('monxa', 'callbackToken', options.callbackToken);
  const scale = requireScale(options.amountUnit);
  const flow = oneOf('flow', options.flow, ['charge', 'order']);
  const actionFlow = oneOf('actionFlow', options.actionFlow, ACTION_FLOWS);

  /** The reference reads a charge under one path, and the guide under another. */
  async function findCharge(id: string, call: Call): Promise<Charge | undefined> {
    for (const path of ['/charges', '/payments']) {
      const reply = await api.get(`${path}/${encodeURIComponent(id)}`, call);
      if (reply.status !== 404) return api.read(reply, chargeShape);
    }
    return undefined;
  }

  return {
    ...identify('monxa', options),
    livemode: isLivemode('monxa', options),
    warnings: optionWarnings('monxa', options, {
      secretKey: true,
      callbackToken: true,
      amountUnit: true,
      flow: true,
      actionFlow: true,
      channelProperties: true,
    }),
    methods: offersFor,

    async create(request, call) {
      const { method, returnUrl, reference } = request;
      const order =
        flow === 'order'
          ? await sessionOrder(api, request, scale, call).catch(beforeAnyCharge)
          : undefined;
      const added = options.channelProperties?.({ method, returnUrl });
      const json = {
        amount: scaleAmount(request.amount, scale),
        currency: request.currency,
        channel_properties: method === 'dana' ? { return_url: returnUrl, ...added } : added,
        reference_id: reference,
        order_id: order,
        description: request.description,
      };
      const forms = channelForms(request, actionFlow);
      const first = await api.post('/charges', reference, { ...json, ...forms.reference }, call);
      const refused = first.status === 400 || first.status === 422;
      const last = refused
        ? await api.post('/charges', `${reference}-2`, { ...json, ...forms.guide }, call)
        : first;
      const outcome = toOutcome(api.read(last, chargeShape, first), scale);
      if (outcome.status === 'pending' && !outcome.action) {
        outcome.detail = "The charge has nothing to show the buyer. Set actionFlow: 'embedded'.";
      }
      // Only an account's life can be chosen.
      if (!request.method.startsWith('va_')) outcome.expiresAt ??= cappedEnd(request);
      return { ...outcome, aliases: order ? [order] : undefined };
    },

    async status({ providerId, reference, amount }, call, hint) {
      // Monxa cannot search by reference, so only a webhook finds a charge whose reply was lost.
      const id = providerId ?? hint?.chargeId;
      if (!id) return { status: 'unknown' };
      const charge = await findCharge(id, call);
      if (!charge) return { status: providerId ? 'not_found' : 'unknown' };
      if (charge.id !== id) return anotherRecord('id');
      if (differs(charge.reference_id, reference)) return anotherRecord('reference_id');
      const outcome = toOutcome(charge, scale);
      if (providerId) return outcome;
      if (!charge.reference_id) return anotherRecord('reference_id');
      return outcome.amount === amount ? outcome : anotherRecord('amount');
    },

    webhook: (delivery) => readWebhook(delivery, { secret, amountUnit: options.amountUnit }),
  };
}

/** Checks `x-callback-token` against `secret`. The body is unsigned, so nothing is `confirmed`. */
export const verifyWebhook: VerifyWebhook<MonxaVerifyOptions> = standaloneVerifier(
  'monxa',
  readWebhook,
);
