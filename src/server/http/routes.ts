import { RateLimit } from '../../common/rate-limit.js';
import { PayError } from '../../protocol/errors.js';
import type { Checkout } from '../actions/checkout.js';
import type { StaffDesk } from '../actions/staff-desk.js';
import type { StaffTokens } from '../actions/staff-tokens.js';
import type { Embedder } from '../embed/index.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Incoming, Reply } from './exchange.js';
import { Origins } from './origins.js';
import { brokenLink, checkoutRoute, wantsPage } from './pages/checkout-page.js';
import { displayPageRoute } from './pages/display-page.js';
import { linkRoute } from './pages/link-page.js';
import { ReturnRoutes } from './pages/return-routes.js';
import { staffPageRoute } from './pages/staff-page.js';
import { errorReply, prefixOf, publicError, type Match, type Route } from './router.js';
import { sandboxRoutes } from './sandbox-routes.js';
import { SCRIPT_ROUTES } from './script-routes.js';
import { SessionRoutes } from './session-routes.js';
import { staffRoutes } from './staff-routes.js';
import { webhookRoute } from './webhook-route.js';

/** The library's routes, for a router of its own or the service's. */
export interface LibraryRoutes {
  routes: Route[];
  /** A page for a browser, and `not_found` for a program, with `hint` on where to look. */
  notFound(hint?: string): Route['handle'];
  /** For another path by which webhooks come. It takes the parameter `provider`. */
  webhook: Route;
}

export function libraryRoutes(
  runtime: Runtime,
  parts: { checkout: Checkout; embedder: Embedder; desk: StaffDesk; tokens: StaffTokens },
): LibraryRoutes {
  const { checkout, embedder } = parts;
  const { settings, lifecycle } = runtime;
  const { requestsPerMinute: perMinute } = settings.limits;
  const message = `This session is over its limit of ${perMinute} requests a minute. Wait, then retry.`;
  const rateLimit = new RateLimit({ perMinute, message, clock: settings.steadyClock });
  const origins = new Origins(settings);

  const served =
    (handle: Route['handle']) =>
    async (incoming: Incoming, match: Match): Promise<Reply> => {
      let reply: Reply;
      try {
        lifecycle.refuseIfClosing();
        reply = await lifecycle.run(async () => handle(incoming, match));
      } catch (error) {
        // Here and not in the router, so that a page of another origin can read the error.
        reply = errorReply(publicError(error, settings.logger));
      }
      // A service worker's cache ignores `no-store`, and refuses only an answer that varies by `*`.
      if (incoming.method === 'GET') reply.headers.vary ??= 'authorization, *';
      origins.share(reply, incoming);
      return reply;
    };
  const serve = (route: Route): Route => ({ ...route, handle: served(route.handle) });

  const webhook = webhookRoute(runtime);
  const where = `The payment routes are under ${prefixOf(settings.publicUrl)}/, as publicUrl says.`;
  return {
    routes: [
      webhook,
      ...new SessionRoutes(runtime, checkout, origins, rateLimit).routes,
      ...new ReturnRoutes(runtime, checkout, rateLimit).routes,
      checkoutRoute(settings),
      linkRoute(runtime, embedder, rateLimit),
      ...staffRoutes(runtime, parts, origins),
      staffPageRoute(settings),
      displayPageRoute(settings),
      ...SCRIPT_ROUTES,
      ...sandboxRoutes(runtime, checkout),
    ].map(serve),
    notFound: (hint = where) =>
      served((incoming) => {
        if (wantsPage(incoming)) return brokenLink(settings, incoming);
        throw new PayError('not_found', `There is no such route. ${hint}`, 404);
      }),
    webhook: serve(webhook),
  };
}
