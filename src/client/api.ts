import type { ErrorBody } from '../protocol/view.js';
import {
  absoluteUrl,
  tokenInBody,
  tokenInHeader,
  type Fields,
  type RequestForm,
  type Route,
} from './requests.js';
import { readEvents } from './sse.js';
import { isIdle, isOwnView, isView, type Heard } from './views.js';

export interface Failure {
  code: string;
  message: string;
  retryAfterMs?: number;
  /** The HTTP status, if there was an answer. */
  httpStatus?: number;
}

export interface Call {
  fields?: Fields;
  signal?: AbortSignal;
  /** How long the server may stay silent. */
  timeoutMs: number;
}

/** Calling `allow` starts the wait for the server anew. */
type Allow = (ms: number) => void;
type Reader<T> = (response: Response, allow: Allow) => Promise<T>;

/** The session's routes. Each rejects with a `Failure`, which never holds the token. */
export interface Api {
  fetchView(route: Route, call: Call): Promise<Heard>;
  /** Resolves when the stream ends. A heartbeat comes with no view. */
  streamViews(call: Call, onEvent: (view: Heard | undefined, allow: Allow) => void): Promise<void>;
}

/**
 * How an older server, or something in front of any, turns down a token in the body. Nothing was
 * done, so the call may be made again. A server that read the token and does not know it says 403.
 */
const refusesForm = ({ httpStatus, code }: Failure): boolean =>
  code === 'invalid_token'
    ? httpStatus === 401
    : /^(network|method_not_allowed|origin_not_allowed)$/.test(code) &&
      [400, 401, 403, 404, 405, 415].includes(httpStatus!);

function likelyCause(httpStatus?: number): string {
  if (httpStatus === 401 || httpStatus === 403) {
    return `Something in front of the server answered ${httpStatus}. Exempt the route from sign-in and CSRF checks.`;
  }
  if (httpStatus) return `The answer was a ${httpStatus} without one. Check the endpoint.`;
  return globalThis.origin === 'null'
    ? `This page's origin is "null", as in a sandboxed frame. Give it allow-same-origin, or add "null" to the server's allowedOrigins.`
    : "Check the network, the endpoint and the server's allowedOrigins.";
}

export function createApi(endpoint: string, token: string): Api {
  let form = tokenInBody;

  const noSession = (cause: string): Failure => ({
    code: 'network',
    message: `No session came from ${endpoint}/session. ${cause}`,
  });
  const foreignView = noSession(
    'A cache answered with another one. Exempt the route from caching.',
  );

  function ownView(value: unknown): Heard {
    if (isIdle(value)) return value;
    // For the sake of older scripts, the server leaves the token's id on a view of its replacement.
    if (isOwnView(value, token)) return { ...value, id: value.replaced?.by ?? value.id };
    throw isView(value) && foreignView;
  }

  async function send<T>(
    requestForm: RequestForm,
    route: Route,
    { fields = {}, signal, timeoutMs }: Call,
    read: Reader<T>,
  ): Promise<T> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const allow: Allow = (ms) => {
      clearTimeout(timer);
      timer = setTimeout(abort, ms);
    };
    let failure = noSession(likelyCause());
    signal?.addEventListener('abort', abort);
    allow(timeoutMs);
    try {
      const [url, init] = requestForm(absoluteUrl(`${endpoint}/session`), token, route, fields);
      const response = await fetch(url, { ...init, signal: controller.signal });
      const { status: httpStatus, headers } = response;
      const retryAfterMs = Number(headers.get('Retry-After')) * 1000 || 0;
      failure = { ...noSession(likelyCause(httpStatus)), httpStatus, retryAfterMs };
      if (response.ok) {
        if (requestForm === tokenInHeader) form = tokenInHeader;
        return await read(response, allow);
      }
      const { code, message } = ((await response.json()) as ErrorBody).error;
      if (typeof code === 'string') failure = { ...failure, code, message };
    } catch (error) {
      // A time-out, a dropped line and a proxy's own page all call for the same remedy.
      if (error === foreignView) failure = foreignView;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
    abort();
    throw failure;
  }

  async function request<T>(route: Route, call: Call, read: Reader<T>): Promise<T> {
    if (!/^[!-~]+$/.test(token)) {
      throw { code: 'invalid_token', message: 'Pass the token that createSession returned.' };
    }
    const tried = form;
    return send(tried, route, call, read).catch((failure: Failure) => {
      if (tried === tokenInHeader || !refusesForm(failure) || call.signal?.aborted) throw failure;
      return send(tokenInHeader, route, call, read);
    });
  }

  return {
    fetchView: (route, call) =>
      request(route, call, async (response) => ownView(await response.json())),
    streamViews: (call, onEvent) =>
      request('/events', call, (response, allow) =>
        readEvents(response, (name, data) =>
          onEvent(name === 'session' ? ownView(JSON.parse(data)) : undefined, allow),
        ),
      ),
  };
}
