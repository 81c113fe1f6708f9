import type { PayServerOptions, Store } from '../server/index.js';
import type { Door, Names } from '../server/inner.js';
import type { Config } from './config/config.js';
import { storeFor } from './config/database.js';
import { variableOf } from './config/providers.js';

const NAMES: Names = {
  publicUrl: 'PAY_PUBLIC_URL',
  shopId: 'PAY_SHOP_ID',
  allowedOrigins: 'PAY_ALLOWED_ORIGINS',
  retiredProviders: 'PAY_RETIRED_PROVIDERS',
  adoptStore: 'PAY_ADOPT_STORE',
  adoptStoreOn: 'PAY_ADOPT_STORE=true',
  otherStore: 'DATABASE_URL=./other-shop.db',
  allowLiveCheck: 'pass --live',
  listCheckedMethods: 'list your methods with --methods',
  providerOption: ({ provider, option }) => variableOf(provider, option) ?? option,
};

export const doorOf = ({ isDefaultFile, logosUrl }: Config): Door => ({
  names: NAMES,
  isDefaultStore: isDefaultFile,
  logosUrl,
});

/** The library's options that follow from the configuration alone. */
export function serverOptions(
  config: Config,
  publicUrl: string,
): PayServerOptions & { store: Store } {
  const { providers, retiredProviders, allowedOrigins, shopId, merchant, adoptStore } = config;
  const shop = {
    publicUrl,
    allowedOrigins,
    shopId,
    merchant,
    adoptStore,
    timeZone: config.timeZone,
  };
  return { ...shop, providers, retiredProviders, store: storeFor(config.database) };
}
