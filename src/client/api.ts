import type { ErrorBody, SessionView } from '../protocol/view.js';

export interface Failure {
  code: string;
  message: string;
  retryAfterMs?: number;
}

export interface Call {
  /** Makes the call a POST. */
  body?: object;
  headers?: Record<string, string>;
  signal?: AbortSignal;
  /** How long the server may stay silent. */
  timeoutMs: number;
}

/** Reads a good response. Calling `allow` starts the wait for the server anew. */
type Reader<T> = (response: Response, allow: (ms: number) => void) => Promise<T>;

/** Calls a route under `/session`. Rejects with a `Failure`, which never holds the token. */
export type Api = <T>(path: string, call: Call, read: Reader<T>) => Promise<T>;

export const isView = (value: unknown): value is SessionView =>
  Array.isArray((value as SessionView | undefined)?.methods);

export async function readView(response: Response): Promise<SessionView> {
  const body: unknown = await response.json();
  return isView(body) ? body : Promise.reject();
}

export function createApi(endpoint: string, token: string): Api {
  return async (path, { body, headers, signal, timeoutMs }, read) => {
    if (!/^[!-~]+$/.test(token)) {
      throw { code: 'invalid_token', message: 'Pass the token that createSession returned.' };
    }
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const allow = (ms: number): void => {
      clearTimeout(timer);
      timer = setTimeout(abort, ms);
    };
    let failure: Failure = {
      code: 'network',
      message: `No session came from ${endpoint}/session. Check the network, the endpoint and the server's allowedOrigins.`,
    };
    signal?.addEventListener('abort', abort);
    allow(timeoutMs);
    try {
      const response = await fetch(`${endpoint}/session${path}`, {
        method: body ? 'POST' : 'GET',
        body: JSON.stringify(body),
        headers: {
          Authorization: `Bearer ${token}`,
          ...(body && { 'Content-Type': 'application/json' }),
          ...headers,
        },
        signal: controller.signal,
      });
      if (response.ok) return await read(response, allow);
      failure.retryAfterMs = Number(response.headers.get('Retry-After')) * 1000 || 0;
      const { error } = (await response.json()) as ErrorBody;
      if (error.code) failure = { ...failure, ...error };
    } catch {
      // A time-out, a dropped line and a proxy's own page all call for the same remedy.
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
    abort();
    throw failure;
  };
}
