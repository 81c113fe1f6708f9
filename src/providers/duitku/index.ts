import type { Provider } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { QRIS_MAX_AMOUNT } from '../../qris/convert.js';
import { within } from '../shared/amounts.js';
import { requireEmail } from '../shared/buyer.js';
import {
  identify,
  isLivemode,
  optionWarnings,
  requireCallLimit,
  requireChoice,
  requireKey,
  type ProviderOptions,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { duitkuApi } from './api.js';
import { channelsWith, QRIS_CHANNELS, type QrisChannel } from './channels.js';
import { createPayment } from './create.js';
import { readStatus } from './status.js';
import { readWebhook } from './webhook.js';

export interface DuitkuOptions extends ProviderOptions {
  merchantCode: string;
  apiKey: string;
  /** Which of Duitku's QRIS channels the account has. `SP` by default. */
  qrisChannel?: QrisChannel;
  /** Duitku demands an address. This one is sent for a buyer who has none. */
  defaultEmail?: string;
  /** Duitku does not publish its limit. 60 by default. */
  callsPerMinute?: number;
}

const LEAST_AMOUNT = 10_000;

/** Checks a Duitku webhook with no server. `secret` is the API key. Its notices are never `confirmed`. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('duitku', readWebhook);

/** Duitku's QRIS, virtual accounts, stores and wallets, in rupiah. */
export function duitku(options: DuitkuOptions): Provider {
  const merchantCode = requireKey('duitku', 'merchantCode', options.merchantCode);
  const secret = requireKey('duitku', 'apiKey', options.apiKey);
  const api = duitkuApi(options, merchantCode, secret);
  const defaultEmail = requireEmail('duitku', options.defaultEmail);
  const channels = channelsWith(
    requireChoice('duitku', 'qrisChannel', options.qrisChannel ?? 'SP', QRIS_CHANNELS),
  );

  return {
    ...identify('duitku', options),
    livemode: isLivemode('duitku', options),
    warnings: optionWarnings('duitku', options, {
      merchantCode: true,
      apiKey: true,
      qrisChannel: true,
      defaultEmail: true,
      callsPerMinute: true,
    }),
    webhookPorts: [80, 443],
    // Duitku blocks a merchant who polls, for about an hour.
    limits: {
      sparseChecks: true,
      checkIntervalMs: 20_000,
      callsPerMinute: requireCallLimit('duitku', options.callsPerMinute ?? 60),
    },

    methods: (terms) =>
      channels
        .filter(({ kind }) =>
          within(terms, 'IDR', LEAST_AMOUNT, kind === 'qr' ? QRIS_MAX_AMOUNT : Infinity),
        )
        .map(({ id, kind }) => ({ id, kind })),

    async create(request, call) {
      const channel = channels.find(({ id }) => id === request.method);
      if (!channel) throw new ProviderError('refused', `Duitku has no method ${request.method}.`);
      return createPayment(api, channel, request, defaultEmail, call);
    },

    status: (attempt, call) => readStatus(api, attempt, call),
    webhook: (delivery) => readWebhook(delivery, { secret }),
  };
}
