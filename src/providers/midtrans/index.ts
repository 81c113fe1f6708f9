import type { Provider } from '../../server/provider.js';
import { ProviderError } from '../../server/provider-errors.js';
import { createApi } from '../shared/http.js';
import { requireKey, resolveBaseUrl, type ProviderOptions } from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { CHANNELS } from './channels.js';
import { coreProduct } from './core.js';
import { CoreApi } from './core-api.js';
import { readNotification } from './notification.js';
import type { Product } from './product.js';

export interface MidtransOptions extends ProviderOptions {
  serverKey: string;
}

const HOSTS = {
  sandbox: 'https://api.sandbox.midtrans.com',
  production: 'https://api.midtrans.com',
};

export function midtrans(options: MidtransOptions): Provider {
  const serverKey = requireKey('midtrans', 'serverKey', options.serverKey);
  const api = createApi('Midtrans', resolveBaseUrl('midtrans', options, HOSTS), options.fetch);
  const core = new CoreApi(api, serverKey);
  const products = new Map<string, Product>(
    CHANNELS.map((channel) => [channel.offer.id, coreProduct(core, channel)]),
  );

  function productOf({ method }: { method: string }): Product {
    const product = products.get(method);
    if (product) return product;
    throw new ProviderError('refused', `midtrans: the method "${method}" is not turned on.`);
  }

  return {
    id: 'midtrans',
    limits: { checkIntervalMs: 10_000 },
    methods: (terms) => [...products.values()].flatMap((product) => product.methods(terms)),
    create: async (request, call) => productOf(request).create(request, call),
    status: async (attempt, call, hint) => productOf(attempt).status(attempt, call, hint),
    cancel: async (attempt, call, reason) => productOf(attempt).cancel(attempt, call, reason),
    refund: async (attempt, refund, call) => productOf(attempt).refund(attempt, refund, call),
    refundStatus: async (attempt, refund, call) =>
      productOf(attempt).refundStatus(attempt, refund, call),
    webhook: (delivery) => readNotification(delivery, serverKey),
  };
}

/** `secret` is the server key. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('midtrans', (delivery, { secret }) =>
  readNotification(delivery, secret),
);
