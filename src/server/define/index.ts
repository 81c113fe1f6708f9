import { eachCall, type FullPayServer, type PayServer } from '../calls.js';
import { processWide } from '../../protocol/copies.js';
import { PayError } from '../../protocol/errors.js';
import { jsonReply, type Reply } from '../http/exchange.js';
import { toResponse, type RequestInfo } from '../http/fetch-host.js';
import { nodeHandler } from '../http/node-host.js';
import { createLog, defaultLogger, describeError } from '../log.js';
import { readOptions, type PayServerOptions, type Settings } from '../options.js';
import { createPayServer, defaultFile } from '../pay-server.js';
import { serverClosed } from '../runtime/lifecycle.js';
import { Registry, type Definition } from './registry.js';
import type { Shop } from './shop.js';

export interface DefinedPayServer extends PayServer {
  /** Opens the store and starts the jobs now, and not at the first use. Safe to repeat. */
  start(): Promise<void>;
}

type MakeOptions = () => PayServerOptions | Promise<PayServerOptions>;

/** How requests are answered while there is no server. */
interface Refusal {
  reply: Reply;
  owns(target: string): boolean;
}

/** A build that reached the store would deliver its events, with code that is not deployed yet. */
function refuseInBuild(): void {
  if (process.env.NEXT_PHASE !== 'phase-production-build') return;
  const message =
    'The payment server was used during next build. A page or route that uses it must run for ' +
    'each request: call "await connection()" from next/server first.';
  throw new PayError('unavailable', message, 503);
}

/** One module's hold on its shop's server. */
class Handle {
  private readonly registry = processWide('definitions', () => new Registry());
  private readonly definition: Definition;
  /** Each retry makes a new logger, which would not know what the last one has already said. */
  private readonly log = createLog(
    {
      ...defaultLogger,
      error: (...line) => (this.settings?.logger ?? defaultLogger).error(...line),
    },
    () => Date.now(),
  );
  private opening?: Promise<Shop>;
  private closing?: Promise<void>;
  /** As last given, also by options that were refused. */
  private publicUrl?: unknown;

  constructor(makeOptions: MakeOptions) {
    this.definition = this.registry.define(async () => {
      const options = await makeOptions();
      this.publicUrl = options?.publicUrl;
      const settings = readOptions(options);
      return {
        settings,
        defaultFile: settings.store ? undefined : defaultFile(settings),
        open: (store) => createPayServer({ ...options, store }),
      };
    });
  }

  private get settings(): Settings | undefined {
    return this.definition.shop?.newest.settings;
  }

  /** Without `otherwise`, a start that fails rejects with its cause. */
  async use<Result>(
    work: (server: FullPayServer) => Promise<Result>,
    otherwise?: (refusal: Refusal) => Result | Promise<Result>,
  ): Promise<Result> {
    let server: FullPayServer | undefined;
    try {
      // A server that is closing still takes the calls of an `onEvent` that it waits for.
      server = (this.closing ? this.definition.shop : await this.open())?.server;
      if (!server) throw serverClosed();
    } catch (error) {
      if (!otherwise) throw error;
      return otherwise(this.refusal(error));
    }
    return work(server);
  }

  async start(): Promise<void> {
    if (this.closing || (await this.open()).closed) throw serverClosed();
  }

  close(): Promise<void> {
    return (this.closing ??= this.registry.close(this.definition, this.opening, (error) => {
      const message =
        'close found no server, since its options cannot be made. One on older options may still run';
      this.log.error({ error: describeError(error) }, message);
    }));
  }

  private open(): Promise<Shop> {
    refuseInBuild();
    return (this.opening = this.registry.open(this.definition));
  }

  /** The cause is for the log, and not for whoever sent the request. */
  private refusal(cause: unknown): Refusal {
    const url = String(this.settings?.publicUrl ?? this.publicUrl).trim();
    const isKnown = /^https?:/i.test(url) && URL.canParse(url);
    const prefix = isKnown && new URL(url).pathname.replace(/\/*$/, '/');
    this.log.once('error', { error: describeError(cause) }, 'the server could not start');
    const message = 'The payment server could not start. Its log says why.';
    return {
      reply: jsonReply({ error: { code: 'unavailable', message } }, 503),
      // With no path to go by, any webhook may be ours, and the app's catch-all would take it for good.
      owns: (target) => (prefix ? target.startsWith(prefix) : /^[^?]*\/webhooks\//.test(target)),
    };
  }
}

/**
 * Gives a server at once, and opens nothing until it is first used. However often the module is
 * evaluated, a shop has one server in the process, with the options of the latest call.
 */
export function definePayServer(makeOptions: MakeOptions): FullPayServer & DefinedPayServer {
  if (typeof makeOptions !== 'function') {
    const message = 'definePayServer takes a function, as in definePayServer(() => ({ … })).';
    throw new PayError('invalid_option', message, 500);
  }
  const handle = new Handle(makeOptions);
  const answer = (
    request: Request,
    work: (server: PayServer) => Promise<Response>,
  ): Promise<Response> => handle.use(work, ({ reply }) => toResponse(reply, request));

  return {
    start: () => handle.start(),
    ...eachCall((name, given) =>
      handle.use((server) => Reflect.apply(server[name], undefined, given)),
    ),
    fetch: (request: Request, info?: RequestInfo) =>
      answer(request, (server) => server.fetch(request, info)),
    node: (request, response, next) =>
      handle.use(
        (server) => server.node(request, response, next),
        ({ owns, reply }) =>
          nodeHandler({ owns, handle: async () => reply })(request, response, next),
      ),
    handleWebhook: (providerId, request, info) =>
      answer(request, (server) => server.handleWebhook(providerId, request, info)),
    close: () => handle.close(),
  };
}
