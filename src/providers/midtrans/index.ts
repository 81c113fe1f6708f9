import type { KeyObject } from 'node:crypto';
import type { Delivery, MethodOffer, Notice, Provider, Terms } from '../../contract/provider.js';
import { ProviderError, WebhookError } from '../../contract/provider-errors.js';
import {
  identify,
  isLivemode,
  invalidOption,
  optionWarnings,
  requireKey,
  wordOf,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyOptions, type VerifyWebhook } from '../shared/webhook.js';
import { goPayLinkProduct } from './bi-snap/gopay-link.js';
import { readRsaKey } from './bi-snap/keys.js';
import {
  acknowledgement,
  acknowledgementHeaders,
  biSnapPath,
  readBiSnapNotification,
} from './bi-snap/notification.js';
import { CHANNELS } from './channels.js';
import { coreProduct } from './core.js';
import { CoreApi } from './core-api.js';
import { googlePayProduct, googlePaySources } from './google-pay.js';
import { apiOf } from './hosts.js';
import { offerWithinLimits } from './limits.js';
import { readNotification } from './notification.js';
import type { MidtransOptions } from './options.js';
import type { Product } from './product.js';
import { inSnap, SNAP_OFFER, SNAP_VARIANT, snapProduct } from './snap.js';
import { SnapApi } from './snap-api.js';

export type { BiSnapOptions, GooglePayOptions, MidtransOptions } from './options.js';

function requireServerKey(options: MidtransOptions): string {
  const key = requireKey('midtrans', 'serverKey', options.serverKey);
  if (!key.includes('Mid-client-')) return key;
  throw invalidOption('midtrans', 'serverKey', 'is the client key. Use the server key beside it');
}

function readApi({ api = 'auto' }: MidtransOptions): NonNullable<MidtransOptions['api']> {
  const name = wordOf(api);
  if (name === 'auto' || name === 'core' || name === 'snap') return name;
  throw invalidOption('midtrans', 'api', "must be 'auto', 'core' or 'snap'");
}

/** The products that take a method without Snap. */
function directProducts(options: MidtransOptions, core: CoreApi): Map<string, Product> {
  const { googlePay, biSnap } = options;
  const products = new Map<string, Product>();
  for (const channel of CHANNELS) products.set(channel.offer.id, coreProduct(core, channel));
  if (biSnap) products.set('gopay_link', goPayLinkProduct(options, biSnap));
  if (googlePay) products.set('google_pay', googlePayProduct(core, options, googlePay));
  return products;
}

function readWebhook(delivery: Delivery, options: VerifyOptions, publicKey?: KeyObject): Notice[] {
  if (!biSnapPath(delivery)) return readNotification(delivery, options.secret);
  if (publicKey) return readBiSnapNotification(delivery, publicKey, options);
  throw new WebhookError('bad_signature', 'A BI-SNAP notification needs Midtrans’s public key.');
}

function notOffered(what: string): never {
  throw new ProviderError('refused', `midtrans: ${what} is not on offer with these options.`);
}

export function midtrans(options: MidtransOptions): Provider {
  const secret = requireServerKey(options);
  const api = readApi(options);
  const core = new CoreApi(apiOf('core', options), secret);
  const products = directProducts(options, core);
  const snap = snapProduct(core, new SnapApi(apiOf('snap', options), secret));
  const { biSnap } = options;
  const publicKey = biSnap && readRsaKey('biSnap.publicKey', biSnap.publicKey, 'public');

  /** Goes by the attempt and not by `api`, which may have changed since the attempt began. */
  function of({ method, variant }: { method: string; variant?: string }): typeof snap {
    if (variant === SNAP_VARIANT || method === SNAP_OFFER.id) return snap;
    return products.get(method) ?? notOffered(method);
  }
  const directOffers = (terms: Terms): MethodOffer[] =>
    [...products.values()].flatMap((product) => product.methods(terms));

  return {
    ...identify('midtrans', options),
    livemode: isLivemode('midtrans', options),
    warnings: optionWarnings('midtrans', options, {
      serverKey: true,
      clientKey: true,
      api: true,
      snap: true,
      googlePay: { merchantName: true, merchantId: true, amex: true, scriptUrl: true },
      biSnap: {
        clientId: true,
        clientSecret: true,
        partnerId: true,
        merchantId: true,
        merchantHandle: true,
        privateKey: true,
        publicKey: true,
        holdSeconds: true,
        lang: true,
      },
    }),
    pageSources: googlePaySources(options),
    limits: { checkIntervalMs: 10_000 },
    webhookPorts: [80, 443],
    methods: (terms) => [
      ...directOffers(terms).map((offer) => (api === 'snap' && inSnap(offer)) || offer),
      ...(options.snap ? offerWithinLimits(SNAP_OFFER, terms) : []),
    ],
    fallbacks: (terms) =>
      api === 'auto' ? directOffers(terms).flatMap((offer) => inSnap(offer) ?? []) : [],
    prepare: async (request, call) =>
      of(request).prepare?.(request, call) ?? notOffered(`a widget for ${request.method}`),
    create: async (request, call) => of(request).create(request, call),
    status: async (attempt, call, hint) => of(attempt).status(attempt, call, hint),
    cancel: async (attempt, call, reason) => of(attempt).cancel(attempt, call, reason),
    capture: async (attempt, call) =>
      of(attempt).capture?.(attempt, call) ?? notOffered(`capturing ${attempt.method}`),
    refund: async (attempt, refund, call) => of(attempt).refund(attempt, refund, call),
    refundStatus: async (attempt, refund, call) => of(attempt).refundStatus(attempt, refund, call),
    handleReturn: async (attempt, delivery, call) =>
      of(attempt).handleReturn?.(attempt, delivery, call),
    removeSavedMethod: async (saved, call) => of(saved).removeSavedMethod?.(saved, call),
    webhook: (delivery, now) => readWebhook(delivery, { secret, now }, publicKey || undefined),
    acknowledge: acknowledgement,
    acknowledgeHeaders: acknowledgementHeaders,
  };
}

/** `secret` is the server key. BI-SNAP's notifications also need Midtrans's `publicKey`. */
export const verifyWebhook: VerifyWebhook<VerifyOptions & { publicKey?: string }> =
  standaloneVerifier('midtrans', (delivery, options) => {
    const needsKey = options.publicKey !== undefined && biSnapPath(delivery);
    const publicKey = needsKey ? readRsaKey('publicKey', options.publicKey, 'public') : undefined;
    return readWebhook(delivery, options, publicKey);
  });
