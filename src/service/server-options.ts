import type { MerchantView } from '../protocol/view.js';
import type { PayServerOptions } from '../server/options.js';
import type { Config } from './config/config.js';
import type { Shop } from './config/shop.js';

const LONGEST_NAME = 100;

export function merchantOf({
  shopName,
  shopLogoUrl,
  shopContactUrl,
}: Shop): MerchantView | undefined {
  if (!shopName) return undefined;
  return {
    name: shopName.slice(0, LONGEST_NAME),
    logoUrl: shopLogoUrl,
    contactUrl: shopContactUrl,
  };
}

/** The library's options that follow from the configuration alone. */
export function serverOptions(config: Config, publicUrl: string): PayServerOptions {
  const { allowedOrigins, shopId, adoptStore } = config;
  return {
    publicUrl,
    providers: config.providers.map(({ provider }) => provider),
    retiredProviders: config.retiredProviders.map(({ provider }) => provider),
    allowedOrigins,
    shopId,
    merchant: merchantOf(config),
    adoptStore,
  };
}
