import { isIP } from 'node:net';
import { readApiKeys, readEventTarget, type EventTarget } from './credentials.js';
import { DEFAULT_FILE, readDatabase, SANDBOX_FILE, type Database } from './database.js';
import { PROVIDER_IDS } from '../../catalogue/index.js';
import type { Provider } from '../../contract/provider.js';
import { OWN_ADAPTERS, readOwnAdapters } from './own-adapters.js';
import { chooseProviders, liveVariable, prefixOf, readProviders } from './providers.js';
import { readShop, type Shop } from './shop.js';
import { Variables } from './variables.js';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
const DEFAULT_API_RATE_LIMIT = 3000;

export interface Config extends Shop {
  sandbox: boolean;
  host: string;
  port: number;
  /** With no trailing slash. Only the sandbox may leave it out. */
  publicUrl?: string;
  allowedOrigins: string[];
  proxyHops: number;
  apiKeyHashes: Buffer[];
  /** Reads a minute for each key, and as many writes. 0 is no limit. */
  apiRateLimit: number;
  metricsToken?: string;
  events: EventTarget;
  database: Database;
  /** Nobody named the file, so a second shop may come to it unawares. */
  isDefaultFile: boolean;
  /** Marks the database anew with this service's mode and shop. */
  adoptStore: boolean;
  providerIds: string[];
  /** Empty in the sandbox, which makes its own. */
  providers: Provider[];
  /** They start nothing new, but are still watched and can refund. */
  retiredProviders: Provider[];
  logLevel: (typeof LOG_LEVELS)[number];
  secrets: string[];
  warnings: string[];
}

/** The options by which a command finds its configuration. */
export interface ConfigSource {
  config?: string;
  sandbox?: boolean;
}

function readHost(variables: Variables): string | undefined {
  const host = variables.text('HOST')?.replace(/^\[(.*)\]$/, '$1');
  if (host === undefined || isIP(host) || /^[\w.-]+$/.test(host)) return host;
  return variables.refuse('HOST', 'must be an address with no scheme or port, such as 0.0.0.0');
}

function readPublicUrl(variables: Variables, live: boolean, required: boolean): string | undefined {
  const name = 'PAY_PUBLIC_URL';
  if (required && !variables.has(name)) {
    const meaning = 'the address where buyers reach the service, such as https://pay.shop.example';
    return variables.refuse(name, `is missing. Set it to ${meaning}`);
  }
  const url = variables.url(name);
  if (url && /[?#@]/.test(url)) return variables.refuse(name, 'must have no ?, # or @');
  if (live && url?.startsWith('http:')) {
    variables.warnings.push(`${name} is not https, so tokens and webhooks travel in the clear.`);
  }
  return url?.replace(/\/+$/, '');
}

function readOrigins(variables: Variables): string[] {
  const origins = variables.list('PAY_ALLOWED_ORIGINS') ?? [];
  const isOrigin = (text: string): boolean =>
    /^[a-z][\w+.-]*:\/\/[^/?#*@]+\/?$/i.test(text) && URL.canParse(text);
  if (origins.some((origin) => origin !== '*' && origin !== 'null' && !isOrigin(origin))) {
    const form = 'origins with no path or wildcard, such as https://shop.example';
    variables.refuse('PAY_ALLOWED_ORIGINS', `must list ${form}`);
  }
  return origins;
}

function warnOfRisks(variables: Variables, config: Config, live: boolean): void {
  if (config.events === 'unset' && !config.sandbox) {
    config.warnings.push(
      'PAY_EVENTS_URL is not set, so your shop is not told of payments. Events wait as failed ' +
        'until it is. If your shop only polls, set it to off.',
    );
  }
  for (const id of live && !config.sandbox ? config.providerIds : []) {
    if (variables.text(`${prefixOf(id)}ENVIRONMENT`)?.toLowerCase() !== 'sandbox') continue;
    config.warnings.push(
      `${id} is in its sandbox beside a live provider, so a test payment can pay a real order. ` +
        'Leave it out of PAY_PROVIDERS.',
    );
  }
  const host = ['DB_HOST', 'PGHOST'].find((name) => variables.has(name));
  if (host && !variables.has('DATABASE_URL')) {
    config.warnings.push(`${host} is not read, so orders go to SQLite. Set DATABASE_URL instead.`);
  }
}

/** Throws one error that names every mistake. */
export async function readConfig(
  { config: path, sandbox = false }: ConfigSource,
  { servesApi = true } = {},
): Promise<Config> {
  const variables = new Variables(path);
  const own = await readOwnAdapters(variables);
  const { providerIds, retiredIds } = chooseProviders(
    variables,
    sandbox,
    own.map(({ id }) => id),
  );
  const inUse = [...providerIds, ...retiredIds];
  const isOwnLive = own.some(
    ({ id, livemode }) => livemode !== false && (sandbox || inUse.includes(id)),
  );
  const liveBy =
    liveVariable(variables, sandbox ? [...PROVIDER_IDS, ...inUse] : inUse) ??
    (isOwnLive ? OWN_ADAPTERS : undefined);
  if (sandbox && liveBy) {
    // The real shop would be told, under the real secret, of payments that nobody made.
    const fix = 'Run --sandbox in another folder, or give it a file of its own with --config';
    variables.refuse(liveBy, `shows that this configuration takes real money. ${fix}`);
  }
  const live = liveBy !== undefined;
  const proxyHops = variables.whole('PAY_PROXY_HOPS', 10) ?? 0;
  const config: Config = {
    sandbox,
    port: variables.whole('PORT', 65_535) ?? 8080,
    host: readHost(variables) ?? '127.0.0.1',
    publicUrl: readPublicUrl(variables, live, !sandbox),
    apiKeyHashes: readApiKeys(variables, live, servesApi && !sandbox),
    apiRateLimit: variables.whole('PAY_API_RATE_LIMIT') ?? DEFAULT_API_RATE_LIMIT,
    database: readDatabase(variables) ?? {
      kind: 'sqlite',
      path: sandbox ? SANDBOX_FILE : DEFAULT_FILE,
    },
    isDefaultFile: !sandbox && !variables.has('DATABASE_URL'),
    adoptStore: variables.flag('PAY_ADOPT_STORE') ?? false,
    events: readEventTarget(variables, live),
    ...readShop(variables),
    allowedOrigins: readOrigins(variables),
    proxyHops,
    metricsToken: variables.secret('PAY_METRICS_TOKEN'),
    logLevel: variables.choice('PAY_LOG_LEVEL', LOG_LEVELS) ?? 'info',
    providerIds,
    providers: sandbox ? [] : readProviders(variables, providerIds, proxyHops, own),
    retiredProviders: readProviders(variables, retiredIds, proxyHops, own),
    secrets: variables.secrets,
    warnings: variables.warnings,
  };

  warnOfRisks(variables, config, live);
  if (live && config.database.kind === 'sqlite' && config.database.path === ':memory:') {
    variables.refuse('DATABASE_URL', 'is :memory:, which would lose real payments. Name a file');
  }
  // The shop's own copy of its key may share the file.
  if (variables.has('PAY_API_KEYS')) variables.secret('PAY_API_KEY');
  const read = variables.has('PAY_PROVIDERS') ? inUse : PROVIDER_IDS;
  variables.reportUnknown(['PAY_', 'DATABASE_', ...read.map(prefixOf)]);
  variables.throwIfMistaken();
  return config;
}
