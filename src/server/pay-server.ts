import { allSimulated, simulationOf } from '../contract/simulation.js';
import type { Store } from '../contract/store.js';
import { unknownOptions } from '../common/unknown-options.js';
import type { SessionView } from '../protocol/view.js';
import { Checkout } from './actions/checkout.js';
import { EarlyStart } from './actions/early-start.js';
import { ATTEMPT_NAMES, ITEM_NAMES } from './actions/inputs.js';
import { Merchant } from './actions/merchant.js';
import { Operations } from './actions/operations.js';
import { checkStamp, markStore, readStamp, withoutLiveEvents } from './actions/ownership.js';
import { checkSetup } from './doctor/index.js';
import type { SetupOptions, SetupReport } from './doctor/types.js';
import { reportStranded } from './actions/stranded.js';
import { Embedder } from './embed/index.js';
import type { EmbedOptions } from './embed/options.js';
import { fromRequest, toResponse, type RequestInfo } from './http/fetch-host.js';
import { nodeHandler, type NodeHandler } from './http/node-host.js';
import { Routes } from './http/routes.js';
import { readOptions, type PayServerOptions, type Settings } from './options.js';
import { guardStore } from './runtime/guarded-store.js';
import { createRuntime, type Runtime } from './runtime/runtime.js';
import type {
  AttemptInput,
  FailedEvent,
  LooseRefundInput,
  LooseSessionInput,
  Refund,
  SavedMethod,
  Session,
  Stats,
  TimelineEntry,
} from './types.js';

/** Every member may be passed around on its own: none needs `this`. */
export interface PayServer {
  /** Calls no provider. The same order on the same terms gives the same session and token. */
  createSession(input: LooseSessionInput): Promise<Session & { token: string }>;
  getSession(id: string): Promise<Session | undefined>;
  /** The order's paid session, or else its latest. */
  findSession(orderId: string): Promise<Session | undefined>;
  /** The whole checkout as HTML, its screen already drawn. With one method, or `method`, it starts the attempt. */
  embed(id: string, options?: EmbedOptions): Promise<string>;
  /** What the browser would get, to inline in the page. */
  getView(id: string): Promise<SessionView>;
  /** Picks a method on the buyer's behalf. */
  startAttempt(id: string, input: AttemptInput): Promise<SessionView>;
  /** Closes an unpaid session, and voids its hold if it has one. */
  cancel(id: string): Promise<Session>;
  capture(id: string): Promise<Session>;
  /** The cashier saw a static QRIS being paid. */
  confirm(id: string): Promise<Session>;
  /** `refund.status` is `pending` until the provider confirms it. */
  refund(id: string, input: LooseRefundInput): Promise<Session & { refund: Refund }>;

  listSavedMethods(customerId: string): Promise<SavedMethod[]>;
  /** Says whether the customer had it. */
  removeSavedMethod(customerId: string, id: string): Promise<boolean>;
  /** Opens a session for `input.customer.id` and charges that customer's method. */
  chargeSavedMethod(id: string, input: LooseSessionInput): Promise<Session & { token: string }>;

  fetch(request: Request, info?: RequestInfo): Promise<Response>;
  /** For hosts that pass a second argument of their own, as Next.js does. */
  fetch(request: Request): Promise<Response>;
  /** For `node:http` and Express. */
  node: NodeHandler;
  /** Takes a webhook at a path of your own. `request.url` must be the one that the provider called. */
  handleWebhook(providerId: string, request: Request, info?: RequestInfo): Promise<Response>;

  /** Runs the work that is due, for hosts with a cron and no long-lived process. */
  runJobs(options?: { maxMs?: number }): Promise<{ ran: number }>;
  /** Events that `onEvent` has failed on, or that wait for a process that has one. */
  listFailedEvents(options?: { limit?: number }): Promise<FailedEvent[]>;
  /** Tries a failed event now, without waiting for its backoff. */
  replayEvent(id: string): Promise<{ delivered: boolean }>;
  /** An order's sessions, attempts, webhooks, payments and events, oldest first. */
  timeline(orderId: string): Promise<TimelineEntry[]>;
  /** Deletes finished orders, and counts them. */
  prune(options: { olderThanDays: number }): Promise<number>;
  /** Writes to the store, so it also serves as a readiness check. */
  stats(): Promise<Stats>;
  /** Tries the store, `publicUrl`, the clock and each provider's methods. It charges nobody. */
  checkSetup(options?: SetupOptions): Promise<SetupReport>;
  /** Ends the streams, finishes the work under way, and closes the store. */
  close(): Promise<void>;
}

/**
 * What the store is to this server. `default`: no one chose it, so another shop may have it too.
 * `none`: it is only being looked at, and is not migrated, marked or checked.
 */
export type StoreClaim = 'default' | 'given' | 'none';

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

async function startRuntime(options: PayServerOptions, claim: StoreClaim): Promise<Runtime> {
  const settings = readOptions(options);
  const store = guardStore(settings.store ?? (await defaultStore(settings)));
  const warn = (message: string): void => settings.logger.warn({}, message);
  for (const { warnings } of [...settings.providers, ...settings.retiredProviders]) {
    if (Array.isArray(warnings)) warnings.forEach((message) => warn(message));
  }
  // The release that owns the database could not start again after a migration.
  const inspect = async (): Promise<void> =>
    void (await checkStamp(settings, store, claim === 'default'));
  await store.open(claim === 'none' ? { asFound: true } : { inspect, warn });
  try {
    if (claim === 'none') return createRuntime(settings, store, (await readStamp(store)).livemode);
    const livemode = await markStore(settings, store, claim === 'default');
    const fitted = livemode === false ? withoutLiveEvents(settings) : settings;
    const runtime = createRuntime(fitted, store, livemode);
    await reportStranded(runtime);
    if (settings.jobs === 'background') runtime.scheduler.start();
    return runtime;
  } catch (error) {
    await store.close().catch(() => undefined);
    throw error;
  }
}

export function createPayServer(options: PayServerOptions): Promise<PayServer> {
  return openPayServer(options, options?.store ? 'given' : 'default');
}

export async function openPayServer(
  options: PayServerOptions,
  claim: StoreClaim,
): Promise<PayServer> {
  const runtime = await startRuntime(options, claim);
  const { lifecycle, settings, store } = runtime;
  const checkout = new Checkout(runtime);
  const routes = new Routes(runtime, checkout);
  const merchant = new Merchant(runtime, checkout);
  const embedder = new Embedder(runtime, merchant, new EarlyStart(runtime, checkout));
  const operations = new Operations(runtime);
  const fetch = async (request: Request, info?: RequestInfo): Promise<Response> =>
    toResponse(await routes.handle(fromRequest(request, info)), request);
  const disconnect = connectSimulations(settings, fetch);
  /** Runs a call that takes more than it knows, and warns of that once its input has passed. */
  const lenient = <Result>(
    what: string,
    given: unknown,
    known: object,
    call: () => Promise<Result>,
  ): Promise<Result> =>
    lifecycle.run(async () => {
      const result = await call();
      for (const line of unknownOptions(what, given, known)) settings.logger.once('warn', {}, line);
      return result;
    });

  return {
    createSession: (input) =>
      lenient('items', input?.items, ITEM_NAMES, () => merchant.createSession(input)),
    getSession: (id) => lifecycle.run(() => merchant.getSession(id)),
    findSession: (orderId) => lifecycle.run(() => merchant.findSession(orderId)),
    embed: (id, given) => lifecycle.run(() => embedder.html(id, given)),
    getView: (id) => lifecycle.run(() => merchant.getView(id)),
    startAttempt: (id, input) =>
      lenient('startAttempt', input, ATTEMPT_NAMES, () => merchant.startAttempt(id, input)),
    cancel: (id, extra?: unknown) => lenient('cancel', extra, {}, () => merchant.cancel(id)),
    capture: (id, extra?: unknown) => lenient('capture', extra, {}, () => merchant.capture(id)),
    confirm: (id, extra?: unknown) => lenient('confirm', extra, {}, () => merchant.confirm(id)),
    refund: (id, input) => lifecycle.run(() => merchant.refund(id, input)),
    listSavedMethods: (customerId) => lifecycle.run(() => merchant.listSavedMethods(customerId)),
    removeSavedMethod: (customerId, id) =>
      lifecycle.run(() => merchant.removeSavedMethod(customerId, id)),
    chargeSavedMethod: (id, input) =>
      lenient('items', input?.items, ITEM_NAMES, () => merchant.chargeSavedMethod(id, input)),

    fetch,
    node: nodeHandler(routes),
    handleWebhook: async (providerId, request, info) =>
      toResponse(
        await routes.handleWebhook(providerId, request.url, fromRequest(request, info)),
        request,
      ),

    runJobs: (limits) => lifecycle.run(() => operations.runJobs(limits)),
    listFailedEvents: (limits) => lifecycle.run(() => operations.listFailedEvents(limits)),
    replayEvent: (id) => lifecycle.run(() => operations.replayEvent(id)),
    timeline: (orderId) => lifecycle.run(() => operations.timeline(orderId)),
    prune: (age) => lifecycle.run(() => operations.prune(age)),
    stats: () => lifecycle.run(() => operations.stats()),
    checkSetup: (given) => lifecycle.run(() => checkSetup(settings, store, given)),
    close() {
      disconnect();
      return lifecycle.close();
    },
  };
}
