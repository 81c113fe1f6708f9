/**
 * What messages call the server's settings. These are the library's names. The service has its
 * own, since whoever runs it sets variables and flags.
 */
export const LIBRARY_NAMES = {
  publicUrl: 'publicUrl',
  shopId: 'shopId',
  allowedOrigins: 'allowedOrigins',
  retiredProviders: 'retiredProviders',
  adoptStore: 'adoptStore',
  adoptStoreOn: 'adoptStore: true',
  otherStore: 'sqlite("./other-shop.db")',
  allowLiveCheck: 'pass { live: true } to checkSetup',
  listCheckedMethods: 'give the check a list of your methods',
  providerOption: ({ option }: { provider: string; option: string }): string => option,
};

export type Names = typeof LIBRARY_NAMES;
