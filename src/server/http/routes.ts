import type { Delivery } from '../../contract/provider.js';
import { PayError } from '../../protocol/errors.js';
import type { Checkout } from '../actions/checkout.js';
import { receiveWebhook } from '../actions/webhooks.js';
import { describeError } from '../log.js';
import type { Runtime } from '../runtime/runtime.js';
import { jsonReply, type Incoming, type Reply } from './exchange.js';
import { Origins } from './origins.js';
import { ReturnRoutes, type ReturnDeps } from './pages/return-routes.js';
import { RateLimit } from './rate-limit.js';
import { sandboxRoute, type SandboxDeps, type SandboxRoute } from './sandbox-route.js';
import { SCRIPT_ROUTE, scriptReply } from './script-route.js';
import { SESSION_ROUTES, SessionRoutes, type SessionDeps } from './session-routes.js';

/** Its own needs, and those of the parts that it hands requests to. */
type Deps = Pick<Runtime, 'settings' | 'lifecycle'> &
  SessionDeps &
  SandboxDeps &
  ReturnDeps &
  Parameters<typeof receiveWebhook>[0];

const STORE_FAULTS = ['store_unavailable', 'order_damaged'];
const WEBHOOK_ROUTE = /^\/webhooks\/([^/]+)(?:\/.*)?$/;
const RETURN_ROUTE = /^\/return\/([^/]+)\/([^/]+)$/;
const RESULT_ROUTE = /^\/result\/([^/]+)\/([^/]+)(\/session(?:\/.*)?)?$/;

function allow(incoming: Incoming, ...methods: string[]): Reply | undefined {
  if (methods.includes(incoming.method)) return undefined;
  const message = `This route takes ${methods.join(' or ')}.`;
  const reply = jsonReply({ error: { code: 'method_not_allowed', message } }, 405);
  reply.headers.allow = methods.join(', ');
  return reply;
}

/** The HTTP routes, apart from any host. */
export class Routes {
  private readonly prefix: string;
  private readonly returns: ReturnRoutes;
  private readonly origins: Origins;
  private readonly sessions: SessionRoutes;
  private readonly sandbox: SandboxRoute;

  constructor(
    private readonly deps: Deps,
    checkout: Checkout,
  ) {
    const { publicUrl, allowedOrigins, limits, steadyClock } = deps.settings;
    this.prefix = new URL(publicUrl).pathname.replace(/\/$/, '');
    const rateLimit = new RateLimit(limits.requestsPerMinute, steadyClock);
    this.returns = new ReturnRoutes(deps, checkout, rateLimit, this.prefix);
    this.origins = new Origins(allowedOrigins, publicUrl);
    this.sessions = new SessionRoutes(deps, checkout, this.origins, rateLimit);
    this.sandbox = sandboxRoute(deps, checkout);
  }

  /** Whether the path lies under that of `publicUrl`. */
  owns(target: string): boolean {
    return target.startsWith(`${this.prefix}/`);
  }

  /** Never rejects. */
  handle(incoming: Incoming): Promise<Reply> {
    return this.answer(incoming, () => this.route(incoming));
  }

  /** A webhook that came in by a path of the host's own. `url` is the one that the provider called. */
  handleWebhook(providerId: string, url: string, incoming: Incoming): Promise<Reply> {
    return this.answer(incoming, () => this.webhook(providerId, url, incoming));
  }

  private async answer(incoming: Incoming, work: () => Promise<Reply>): Promise<Reply> {
    let reply: Reply;
    try {
      this.deps.lifecycle.refuseIfClosing();
      reply = await this.deps.lifecycle.run(work);
    } catch (error) {
      reply = this.errorReply(error);
    }
    // A service worker's cache ignores `no-store`, and refuses only an answer that varies by `*`.
    if (incoming.method === 'GET') reply.headers.vary ??= 'authorization, *';
    this.origins.share(reply, incoming);
    return reply;
  }

  private async route(incoming: Incoming): Promise<Reply> {
    // Express and some proxies strip the prefix before the request gets here.
    const local = this.owns(incoming.target)
      ? incoming.target.slice(this.prefix.length)
      : incoming.target;
    const path = local.replace(/\/?(\?.*)?$/, '');
    const publicUrl = this.deps.settings.publicUrl + local;

    const methods = SESSION_ROUTES.get(path);
    if (methods && incoming.method === 'OPTIONS') return this.origins.preflight(incoming);
    if (methods) return allow(incoming, ...methods) ?? this.sessions.handle(path, incoming);

    const [, script] = SCRIPT_ROUTE.exec(path) ?? [];
    if (script) return allow(incoming, 'GET', 'HEAD') ?? scriptReply(script, incoming);

    const simulate = this.sandbox(path);
    if (simulate) return allow(incoming, 'POST') ?? simulate();

    const [, sender] = WEBHOOK_ROUTE.exec(path) ?? [];
    if (sender) return this.webhook(sender, publicUrl, incoming);

    const [, provider, reference, isPoll] =
      RETURN_ROUTE.exec(path) ?? RESULT_ROUTE.exec(path) ?? [];
    if (provider && reference) {
      const attempt = { provider, reference };
      const refusal = allow(incoming, 'GET', 'POST');
      if (refusal) return refusal;
      if (isPoll) return this.returns.poll(attempt, incoming);
      if (RESULT_ROUTE.test(path)) return this.returns.page(attempt, incoming);
      return this.returns.comeBack(attempt, incoming, await this.delivery(publicUrl, incoming));
    }
    const message = `There is no such route. The payment routes are under ${this.prefix}/, as publicUrl says.`;
    throw new PayError('not_found', message, 404);
  }

  private async webhook(providerId: string, url: string, incoming: Incoming): Promise<Reply> {
    const refusal = allow(incoming, 'POST');
    if (refusal) return refusal;
    const { body, headers } = await receiveWebhook(
      this.deps,
      providerId,
      await this.delivery(url, incoming),
    );
    const reply = jsonReply(body);
    Object.assign(reply.headers, headers);
    return reply;
  }

  private async delivery(url: string, incoming: Incoming): Promise<Delivery> {
    const { method, headers, remoteAddress } = incoming;
    const body = method === 'GET' ? Buffer.alloc(0) : await incoming.rawBody();
    return { method, url, headers, remoteAddress, body };
  }

  private errorReply(thrown: unknown): Reply {
    // What went wrong with the store is for the log, and not for whoever sent the request.
    const told =
      thrown instanceof PayError && !STORE_FAULTS.includes(thrown.code) ? thrown : undefined;
    if (!told || told.status === 500) {
      this.deps.settings.logger.error({ error: describeError(thrown) }, 'request failed');
    }
    // 503 is the status that providers retry most, and the cause is nearly always the store.
    const { code, message, status, retryAfterMs } =
      told ?? new PayError('unavailable', 'The request could not be completed. Try again.', 503);
    const reply = jsonReply({ error: { code, message } }, status);
    if (retryAfterMs !== undefined)
      reply.headers['retry-after'] = String(Math.ceil(retryAfterMs / 1000));
    if (status === 401) reply.headers['www-authenticate'] = 'Bearer';
    return reply;
  }
}
