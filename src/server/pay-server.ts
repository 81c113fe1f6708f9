import { eachCall, type Calls, type FullPayServer, type PayServer } from './calls.js';
import { unknownOptions } from '../common/unknown-options.js';
import {
  allSimulated,
  simulationOf,
  type BuyerAct,
  type SimulatedPayment,
} from '../contract/simulation.js';
import type { Store } from '../contract/store.js';
import { Bookkeeper } from './actions/bookkeeper.js';
import { Checkout } from './actions/checkout.js';
import { DisplayTokens } from './actions/display-tokens.js';
import { Displays } from './actions/displays.js';
import { EarlyStart } from './actions/early-start.js';
import { Finder } from './actions/finder.js';
import { ATTEMPT_NAMES, CONFIRM_NAMES } from './actions/inputs/calls.js';
import { ITEM_NAMES } from './actions/inputs/items.js';
import { Merchant } from './actions/merchant.js';
import { Operations } from './actions/operations.js';
import { checkStamp, markStore, readStamp, withoutLiveEvents } from './actions/ownership.js';
import { SimulatedBuyer } from './actions/simulated-buyer.js';
import { StaffDesk } from './actions/staff-desk.js';
import { StaffTokens } from './actions/staff-tokens.js';
import { reportStranded } from './actions/stranded.js';
import { checkSetup } from './doctor/index.js';
import type { SetupOptions } from './doctor/types.js';
import { Embedder } from './embed/index.js';
import type { EmbedOptions } from './embed/options.js';
import { fromRequest, toResponse, type RequestInfo } from './http/fetch-host.js';
import { nodeHandler } from './http/node-host.js';
import { Router, wrongMethod } from './http/router.js';
import { libraryRoutes, type LibraryRoutes } from './http/routes.js';
import {
  readOptions,
  settingsForBooks,
  type Door,
  type PayServerOptions,
  type Settings,
} from './options.js';
import { guardStore } from './runtime/guarded-store.js';
import { createRuntime, type Runtime } from './runtime/runtime.js';
import type { Session } from './types.js';

/** A server with what only the service and the commands use of it. */
export interface Server {
  pay: FullPayServer;
  http: LibraryRoutes;
  /** By whichever id a shop, a buyer or the dashboard of one of these providers has for it. */
  findByAnyId(id: string, providerIds: string[]): Promise<Session | undefined>;
  /** Plays the buyer of a session's live attempt, at its simulator. */
  simulate(id: string, act: BuyerAct, amount?: string): Promise<SimulatedPayment>;
}

/** Simulated payments get a file of their own, which would otherwise be marked as a test's for good. */
export const defaultFile = (settings: Settings): string =>
  allSimulated(settings) ? './pay-elements.sandbox.db' : './pay-elements.db';

async function defaultStore(settings: Settings): Promise<Store> {
  return (await import('../stores/sqlite/index.js')).sqlite(defaultFile(settings));
}

/** Takes the webhooks of simulated providers, until the function that it returns is called. */
function connectSimulations(settings: Settings, receive: PayServer['fetch']): () => void {
  const { providers, retiredProviders, publicUrl, logger } = settings;
  const simulations = [...providers, ...retiredProviders].flatMap(
    (each) => simulationOf(each) ?? [],
  );
  if (simulations.length > 0 && process.env.NODE_ENV === 'production') {
    logger.warn({}, 'a provider is simulated, so an order can be paid with no money');
  }
  const endings = simulations.map((simulation) => simulation.connect(publicUrl, receive));
  return () => endings.forEach((end) => end());
}

async function startRuntime(settings: Settings): Promise<Runtime> {
  const store = guardStore(settings.store ?? (await defaultStore(settings)));
  const warn = (message: string): void => settings.logger.warn({}, message);
  for (const { warnings } of [...settings.providers, ...settings.retiredProviders]) {
    if (Array.isArray(warnings)) warnings.forEach((message) => warn(message));
  }
  // The release that owns the database could not start again after a migration.
  const inspect = async (): Promise<void> => void (await checkStamp(settings, store));
  await store.open({ inspect, warn });
  try {
    const livemode = await markStore(settings, store);
    const fitted = livemode === false ? withoutLiveEvents(settings) : settings;
    const runtime = createRuntime(fitted, store, livemode);
    await reportStranded(runtime);
    await runtime.indexer.skipIfEmpty();
    if (settings.jobs === 'background') {
      runtime.scheduler.start();
      runtime.indexer.start();
    }
    return runtime;
  } catch (error) {
    await store.close().catch(() => undefined);
    throw error;
  }
}

export async function createPayServer(options: PayServerOptions): Promise<FullPayServer> {
  return (await openServer(options)).pay;
}

export async function openServer(options: PayServerOptions, door?: Partial<Door>): Promise<Server> {
  return serverOn(await startRuntime(readOptions(options, door)));
}

/** Lends the records in a store that is open. It needs no keys, runs no job and marks nothing. */
export async function openBooks(opened: Store, timeZone?: string): Promise<Server> {
  const store = guardStore(opened);
  await store.open({ asFound: true });
  return serverOn(
    createRuntime(settingsForBooks(timeZone), store, (await readStamp(store)).livemode),
  );
}

/** Warnings of what a call that takes more than it knows has left out. */
function ignoredIn(name: keyof Calls, [first, second]: unknown[]): string[] {
  if (name === 'startAttempt') return unknownOptions(name, second, ATTEMPT_NAMES);
  if (name === 'confirm') return unknownOptions(name, second, CONFIRM_NAMES);
  if (name === 'cancel' || name === 'capture') return unknownOptions(name, second, {});
  const input = name === 'createSession' ? first : name === 'chargeSavedMethod' && second;
  return unknownOptions('items', Object(input).items, ITEM_NAMES);
}

function serverOn(runtime: Runtime): Server {
  const { lifecycle, settings, store } = runtime;
  const checkout = new Checkout(runtime);
  const embedder = new Embedder(runtime, new EarlyStart(runtime, checkout));
  const merchant = new Merchant(runtime, checkout);
  const books = { merchant, finder: new Finder(runtime), bookkeeper: new Bookkeeper(runtime) };
  const [desk, tokens] = [new StaffDesk(runtime, books), new StaffTokens(runtime)];
  const http = libraryRoutes(runtime, { checkout, embedder, desk, tokens });
  const router = new Router(http.routes, http.notFound(), settings);
  const fetch = async (request: Request, info?: RequestInfo): Promise<Response> =>
    toResponse(await router.handle(fromRequest(request, info)), request);
  const disconnect = connectSimulations(settings, fetch);
  const extras = {
    embed: (id: string, given?: EmbedOptions) => embedder.html(id, given),
    checkSetup: (given?: SetupOptions) => checkSetup(settings, store, given),
  };
  const owners: Partial<Calls>[] = [
    ...Object.values(books),
    tokens,
    new Displays(runtime),
    new DisplayTokens(runtime),
    new Operations(runtime),
    extras,
  ];

  const pay: FullPayServer = {
    ...eachCall((name, given) =>
      lifecycle.run(async () => {
        const owner = owners.find((each) => name in each) as Calls;
        const result: unknown = await Reflect.apply(owner[name], owner, given);
        for (const line of ignoredIn(name, given)) settings.logger.once('warn', {}, line);
        return result;
      }),
    ),
    fetch,
    node: nodeHandler(router),
    async handleWebhook(provider, request, info) {
      const match = { params: { provider }, url: request.url };
      const reply =
        request.method === 'POST'
          ? await http.webhook.handle(fromRequest(request, info), match)
          : wrongMethod([http.webhook]);
      return toResponse(reply, request);
    },
    close() {
      disconnect();
      return lifecycle.close();
    },
  };
  const buyer = new SimulatedBuyer(runtime, checkout);
  return {
    pay,
    http,
    findByAnyId: (id, providerIds) => lifecycle.run(() => merchant.findByAnyId(id, providerIds)),
    simulate: (...given) => lifecycle.run(() => buyer.settle(...given)),
  };
}
