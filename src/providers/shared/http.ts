import { retryAfterMs } from '../../common/time.js';
import type { Call } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { quote } from './quote.js';

export interface ApiRequest {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Appended to the base URL. Encode any id in it. */
  path: string;
  headers?: Record<string, string>;
  json?: unknown;
  form?: URLSearchParams;
  /** Give a 5xx back like any other reply, for a provider whose error codes come with one. */
  readsServerErrors?: boolean;
}

export interface ApiReply {
  status: number;
  /** Parsed JSON, or `undefined` when the reply was something else. */
  body: unknown;
}

/** What an adapter knows of a failure besides its status and code. */
export interface Explanation {
  /** The provider's own text, or a list of them. Buyers' details and keys are taken out. */
  words?: unknown;
  /** What the merchant should do, as a sentence. */
  fix?: string;
  /** The adapter's option that `fix` names. */
  option?: string;
  /** The account does not have the method. */
  notEnabled?: boolean;
}

/** A zod schema is one, of whichever copy of zod. */
export interface Shape<T> {
  safeParse(
    body: unknown,
  ): { success: true; data: T } | { success: false; error: { issues: { path: PropertyKey[] }[] } };
}

export interface Api {
  /** Throws for network faults, 429 and 5xx. Other statuses are the adapter's to read. */
  send(request: ApiRequest, call: Call): Promise<ApiReply>;
  /** The reply's body in the given shape. One that does not fit is an unknown outcome. */
  read<T>(reply: ApiReply, shape: Shape<T>): T;
  /** The error for a status. `code` is the provider's error code; its free text goes in `words`. */
  failure(status: number, code?: unknown, explanation?: Explanation): ProviderError;
}

interface NetworkFault {
  code?: unknown;
  syscall?: unknown;
  /** Where a host has several addresses, the fault of each. */
  errors?: NetworkFault[];
}

const BEFORE_CONNECTING =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|UNABLE_TO_VERIFY/;

/** Whether it happened before a byte of the request was sent. */
function wasNeverSent({ code, syscall, errors }: NetworkFault): boolean {
  if (errors?.length) return errors.every(wasNeverSent);
  if (syscall === 'connect' || BEFORE_CONNECTING.test(String(code))) return true;
  return !syscall && /^E(HOST|NET)UNREACH$/.test(String(code));
}

/** Where the providers put their text in the body of a 429 or a 5xx. */
function wordsIn(body: unknown): unknown[] {
  const fields = Object(body) as Record<string, unknown> & { error?: { message?: unknown } };
  const names = ['message', 'Message', 'status_message', 'responseMessage', 'error_messages'];
  return [...names.flatMap((name) => fields[name]), fields.error?.message];
}

function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Rethrows the failure of a step that comes before the real call, whose outcome is then not in doubt. */
export function beforeAnyCharge(error: unknown): never {
  const inDoubt = error instanceof ProviderError && (error.kind === 'unknown' || error.reached);
  if (!inDoubt) throw error;
  throw new ProviderError('unavailable', error.message, error.retryAfterMs, { cause: error });
}

export function basicAuth(key: string): string {
  return `Basic ${Buffer.from(`${key}:`).toString('base64')}`;
}

/** A JSON API that sorts each failure by whether the provider may have acted. */
export function createApi(name: string, baseUrl: string, customFetch?: typeof fetch): Api {
  function failure(
    status: number,
    code?: unknown,
    { words, fix, option, notEnabled }: Explanation = {},
    waitMs?: number,
  ): ProviderError {
    const label = typeof code === 'string' && /^[\w .-]{1,60}$/.test(code) ? ` (${code})` : '';
    const said = quote(words);
    const advice = fix ?? (status === 401 ? 'Check the key and its environment.' : '');
    const message =
      `${name} answered ${status}${label}${said && `: ${JSON.stringify(said)}`}. ${advice}`.trim();
    if (notEnabled) return new ProviderError('refused', message, undefined, { notEnabled, option });
    if (status === 429) return new ProviderError('rate_limited', message, waitMs);
    if (status === 503) return new ProviderError('unavailable', message, waitMs, { reached: true });
    const definite = status >= 400 && status < 500 && status !== 408;
    return new ProviderError(definite ? 'refused' : 'unknown', message);
  }

  async function send(request: ApiRequest, call: Call): Promise<ApiReply> {
    const { method, path, json, form } = request;
    const headers: Record<string, string> = { accept: 'application/json', ...request.headers };
    if (form) headers['content-type'] = 'application/x-www-form-urlencoded';
    else if (json !== undefined) headers['content-type'] = 'application/json';
    const url = baseUrl + path;
    const requestBody = form?.toString() ?? JSON.stringify(json);
    const sent = { method, url, requestHeaders: headers, requestBody };
    let response: Response;
    let text: string;
    try {
      response = await (customFetch ?? fetch)(url, {
        method,
        headers,
        body: requestBody,
        // Following a redirect would hand custom key headers to another host.
        redirect: 'manual',
        signal: call.signal,
      });
      text = await response.text();
    } catch (cause) {
      call.onExchange?.(sent);
      const fault = (cause as { cause?: NetworkFault } | undefined)?.cause ?? {};
      const label = typeof fault.code === 'string' ? ` (${fault.code})` : '';
      const [kind, what] = wasNeverSent(fault)
        ? (['unavailable', 'could not be reached'] as const)
        : (['unknown', 'gave no complete answer'] as const);
      throw new ProviderError(kind, `${name} ${what}${label}.`, undefined, { cause });
    }
    const { status } = response;
    call.onExchange?.({ ...sent, reply: { status, headers: response.headers, body: text } });
    const body = parseOrNothing(text);
    if (status === 429 || (status >= 500 && !request.readsServerErrors)) {
      // Xendit gives the seconds to wait in a header of its own.
      const reset = status === 429 ? response.headers.get('rate-limit-reset') : '';
      const waitMs = retryAfterMs(response.headers.get('retry-after') ?? reset ?? '', call.now);
      throw failure(status, undefined, { words: wordsIn(body) }, waitMs);
    }
    return { status, body };
  }

  function read<T>(reply: ApiReply, shape: Shape<T>): T {
    const result = shape.safeParse(reply.body);
    if (result.success) return result.data;
    const field = result.error.issues[0]?.path.join('.') || 'the body';
    const message = `${name} sent a reply in which ${field} is unreadable.`;
    throw new ProviderError('unknown', message, undefined, { cause: result.error });
  }

  return { send, read, failure };
}
