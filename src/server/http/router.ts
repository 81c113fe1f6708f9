import { PayError } from '../../protocol/errors.js';
import { describeError, type Logger } from '../log.js';
import { jsonReply, type Incoming, type Reply } from './exchange.js';

/** Where a request has led. */
export interface Match {
  /** As they stand in the path, still percent-encoded. */
  params: Record<string, string>;
  /** As the sender called it, whatever a proxy has stripped. Some providers sign it. */
  url: string;
}

export interface Route {
  /** A route with `GET` takes `HEAD` only if it lists that too. */
  methods: string[];
  /** `{name}` takes one segment, and a final `/*` any that follow. It also labels logs and metrics. */
  path: string;
  /** Asked for all day by machines, so only a failure is worth a line in the log. */
  quiet?: boolean;
  handle(incoming: Incoming, match: Match): Reply | Promise<Reply>;
}

const STORE_FAULTS = ['store_unavailable', 'order_damaged'];

/** Logs what is for the operator alone, and gives the error that the sender may be told. */
export function publicError(thrown: unknown, logger: Logger): PayError {
  const told =
    thrown instanceof PayError && !STORE_FAULTS.includes(thrown.code) ? thrown : undefined;
  if (!told || told.status === 500)
    logger.error({ error: describeError(thrown) }, 'request failed');
  // 503 is the status that providers retry most, and the cause is nearly always the store.
  return told ?? new PayError('unavailable', 'The request could not be completed. Try again.', 503);
}

export function errorReply({ code, message, status, retryAfterMs }: PayError): Reply {
  const reply = jsonReply({ error: { code, message } }, status);
  if (retryAfterMs) reply.headers['retry-after'] = String(Math.ceil(retryAfterMs / 1000));
  if (status === 401 && code === 'invalid_token') reply.headers['www-authenticate'] = 'Bearer';
  return { ...reply, logged: { code } };
}

export function wrongMethod(routes: Route[]): Reply {
  const methods = routes.flatMap((route) => route.methods).filter((each) => each !== 'OPTIONS');
  const message = `This route takes ${methods.join(' or ')}.`;
  const reply = errorReply(new PayError('method_not_allowed', message, 405));
  reply.headers.allow = methods.join(', ');
  return reply;
}

function patternOf(path: string): RegExp {
  const source = path
    .replaceAll('.', '\\.')
    .replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')
    .replace(/\/\*$/, '(?:/.*)?');
  return new RegExp(`^${source}/?$`);
}

/** The path under which a server's routes are, with no slash at its end. */
export const prefixOf = (publicUrl: string): string =>
  new URL(publicUrl).pathname.replace(/\/$/, '');

/** Finds each request's route, and turns whatever that throws into a reply. */
export class Router {
  private readonly routes: (Route & { pattern: RegExp })[];
  private readonly prefix: string;

  constructor(
    routes: Route[],
    /** Answers a request for a path that no route has. */
    private readonly otherwise: Route['handle'],
    private readonly site: { publicUrl: string; logger: Logger },
  ) {
    this.routes = routes.map((route) => ({ ...route, pattern: patternOf(route.path) }));
    this.prefix = prefixOf(site.publicUrl);
  }

  /** Whether the path lies under that of `publicUrl`. */
  owns(target: string): boolean {
    return target.startsWith(`${this.prefix}/`);
  }

  /** Never rejects. `route` is the one that has the path, if any has. */
  async handle(incoming: Incoming): Promise<Reply & { route?: Route }> {
    // Express and some proxies strip the prefix before the request gets here.
    const within =
      this.owns(incoming.target) && this.look(incoming.target.slice(this.prefix.length));
    const { target, path, routes } =
      within && within.routes[0] ? within : this.look(incoming.target);
    const route = routes.find(({ methods }) => methods.includes(incoming.method));
    if (routes[0] && !route) return { ...wrongMethod(routes), route: routes[0] };
    const params = route?.pattern.exec(path)?.groups ?? {};
    const match = { params, url: this.site.publicUrl + target };
    try {
      return { ...(await (route?.handle ?? this.otherwise)(incoming, match)), route };
    } catch (error) {
      return { ...errorReply(publicError(error, this.site.logger)), route };
    }
  }

  private look(target: string): { target: string; path: string; routes: Router['routes'] } {
    const path = target.split('?', 1)[0]!;
    return { target, path, routes: this.routes.filter(({ pattern }) => pattern.test(path)) };
  }
}
