import { createApi, type Api } from '../shared/http.js';
import { resolveBaseUrl, type ProviderOptions } from '../shared/options.js';

const SUBDOMAINS = {
  core: ['api.sandbox', 'api'],
  snap: ['app.sandbox', 'app'],
  googleAuth: ['panapi', 'panapi'],
  biSnap: ['merchants.sbx', 'merchants'],
  linking: ['merchants-app.sbx', 'merchants-app'],
} as const;

type Service = keyof typeof SUBDOMAINS;

export function hostOf(service: Service, options: ProviderOptions): string {
  const [sandbox, production] = SUBDOMAINS[service];
  return resolveBaseUrl('midtrans', options, {
    sandbox: `https://${sandbox}.midtrans.com`,
    production: `https://${production}.midtrans.com`,
  });
}

export function apiOf(service: Service, options: ProviderOptions): Api {
  return createApi('Midtrans', hostOf(service, options), options.fetch);
}
