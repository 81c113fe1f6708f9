import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { PayError } from '../../protocol/errors.js';
import { describeError } from '../../server/log.js';
import { jsonResponse, send, toRequest, type Exchange, type Route } from './exchange.js';
import { requestIds } from '../log.js';
import type { Metrics } from '../metrics.js';

const STORE_FAULTS = ['store_unavailable', 'order_damaged'];

function patternOf(path: string): RegExp {
  const source = path
    .replaceAll('.', '\\.')
    .replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')
    .replace(/\/\*$/, '(?:/.*)?');
  return new RegExp(`^${source}/?$`);
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new PayError('invalid_request', 'The path has a stray %. Write it as %25.');
  }
}

function errorResponse({ code, message, status, retryAfterMs }: PayError): Response {
  const reply = jsonResponse({ error: { code, message } }, status);
  if (retryAfterMs) reply.headers.set('retry-after', String(Math.ceil(retryAfterMs / 1000)));
  return reply;
}

/** Finds each request's route, and logs and times it. */
export class Router {
  private readonly routes: (Route & { pattern: RegExp })[];
  private readonly prefix: string;

  constructor(
    routes: Route[],
    /** Answers a browser that has opened an address with no route. */
    private readonly brokenLink: Route['handle'],
    private readonly publicUrl: string,
    private readonly log: Logger,
    private readonly metrics: Metrics,
  ) {
    this.routes = routes.map((route) => ({ ...route, pattern: patternOf(route.path) }));
    this.prefix = new URL(publicUrl).pathname.replace(/\/$/, '');
  }

  /** Never rejects. A stream is still open when it resolves. */
  handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const offered = String(request.headers['x-request-id'] ?? '');
    const id = /^[\w.:=-]{1,64}$/.test(offered) ? offered : randomUUID();
    response.setHeader('x-request-id', id);
    return requestIds.run(id, () => this.answer(request, response));
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const started = performance.now();
    const { method = 'GET', url = '/' } = request;
    const { target, path, candidates } = this.locate(url);
    const asked = method === 'HEAD' ? 'GET' : method;
    const route = candidates.find(({ methods }) => methods?.includes(asked) ?? true);
    const exchange: Exchange = {
      request,
      response,
      params: {},
      query: new URLSearchParams(target.slice(path.length)),
      logged: {},
      toRequest: () => toRequest(request, this.publicUrl + target),
    };

    let reply: Response | void;
    try {
      const isPage = asked === 'GET' && request.headers.accept?.includes('text/html');
      const handle = route?.handle ?? (isPage && candidates.length === 0 && this.brokenLink);
      if (!handle) throw this.noRoute(candidates, response);
      for (const [name, value] of Object.entries(route?.pattern.exec(path)?.groups ?? {})) {
        exchange.params[name] = decode(value);
      }
      reply = await handle(exchange);
    } catch (error) {
      const failure = this.explain(error, request);
      exchange.logged.code = failure.code;
      reply = errorResponse(failure);
    }
    if (reply && !response.headersSent) await send(reply, exchange);

    // The route's pattern and never the URL, which may hold a token or a one-time code.
    const label = (route ?? candidates[0])?.path ?? 'unknown';
    const { statusCode: status } = response;
    const durationMs = performance.now() - started;
    this.metrics.countRequest(label, status, durationMs);
    const level = status >= 500 ? 'warn' : route?.quiet && status < 400 ? 'debug' : 'info';
    const fields = { method, route: label, status, durationMs: Math.round(durationMs) };
    this.log[level]({ ...fields, ...exchange.logged }, 'request');
  }

  /** A proxy may pass the public URL's path on, or strip it. */
  private locate(url: string): { target: string; path: string; candidates: Router['routes'] } {
    const look = (target: string): ReturnType<Router['locate']> => {
      const path = target.split('?', 1)[0]!;
      return { target, path, candidates: this.routes.filter(({ pattern }) => pattern.test(path)) };
    };
    const within = url.startsWith(`${this.prefix}/`) && look(url.slice(this.prefix.length));
    return within && within.candidates.length > 0 ? within : look(url);
  }

  private noRoute(candidates: Route[], response: ServerResponse): PayError {
    const methods = candidates.flatMap((route) => route.methods ?? []);
    if (methods.length === 0) {
      return new PayError('not_found', 'There is no such route. See /openapi.json.', 404);
    }
    response.setHeader('allow', methods.join(', '));
    return new PayError('method_not_allowed', `This route takes ${methods.join(' or ')}.`, 405);
  }

  private explain(error: unknown, request: IncomingMessage): PayError {
    // What went wrong with the store is for the log: some routes need no key.
    if (error instanceof PayError && error.status !== 500 && !STORE_FAULTS.includes(error.code))
      return error;
    if (request.readableAborted) return new PayError('invalid_request', 'The request was cut off.');
    this.log.error({ error: describeError(error) }, 'request failed');
    return new PayError('unavailable', 'The request could not be completed. Try again.', 503);
  }
}
