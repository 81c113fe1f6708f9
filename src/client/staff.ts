import type { ErrorBody } from '../protocol/view.js';
import { absoluteUrl, tokenInBody } from './requests.js';
import { readEvents } from './sse.js';

/** Long enough for a provider that takes its time over a refund. */
const CALL_TIMEOUT_MS = 40_000;
const READ_TIMEOUT_MS = 10_000;
/** The server speaks every 5 s. */
const SILENCE_MS = 15_000;
const RETRY_MS = 3000;

export type StaffFailure = ErrorBody['error'];

/** No answer came from the server itself, so nothing is known of the call. */
const NO_ANSWER: StaffFailure = { code: 'network', message: '' };

/** The staff's routes. Each rejects with a `StaffFailure`. */
export class StaffApi {
  constructor(
    private readonly endpoint: string,
    private readonly token: string,
  ) {}

  read<Reply>(route: 'overview' | 'payments' | 'payment', fields: object = {}): Promise<Reply> {
    return this.send(route, fields, READ_TIMEOUT_MS, (response) => response.json());
  }

  act<Reply>(route: 'refresh' | 'refund' | 'confirm' | 'dismiss', fields: object): Promise<Reply> {
    return this.send(route, fields, CALL_TIMEOUT_MS, (response) => response.json());
  }

  export(fields: object): Promise<Blob> {
    return this.send('export', fields, CALL_TIMEOUT_MS, (response, allow) => {
      allow(60 * CALL_TIMEOUT_MS);
      return response.blob();
    });
  }

  /** Calls `onNews` whenever something may have changed: as a stream says, and while there is none, at each try. */
  async follow(onNews: () => void, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const began = Date.now();
      const listen = (response: Response, allow: (ms: number) => void): Promise<void> =>
        readEvents(response, (name) => {
          allow(SILENCE_MS);
          if (name) onNews();
        });
      await this.send('events', {}, READ_TIMEOUT_MS, listen, signal).catch(() => undefined);
      if (!signal.aborted) onNews();
      await new Promise((resolve) => setTimeout(resolve, began + RETRY_MS - Date.now()));
    }
  }

  private async send<Reply>(
    route: string,
    fields: object,
    timeoutMs: number,
    read: (response: Response, allow: (ms: number) => void) => Promise<Reply>,
    signal?: AbortSignal,
  ): Promise<Reply> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let timer = setTimeout(abort, timeoutMs);
    const allow = (ms: number): void => {
      clearTimeout(timer);
      timer = setTimeout(abort, ms);
    };
    let failure = NO_ANSWER;
    signal?.addEventListener('abort', abort);
    try {
      const address = absoluteUrl(`${this.endpoint}/staff/${route}`);
      const [url, init] = tokenInBody(address, this.token, '', fields);
      const response = await fetch(url, { ...init, signal: controller.signal });
      if (response.ok) return await read(response, allow);
      const { error } = (await response.json()) as ErrorBody;
      // A store that failed in the middle of a write may have kept it.
      if (typeof error.code === 'string' && error.code !== 'unavailable') failure = error;
    } catch {
      // A time-out, a dropped line and a proxy's own page all call for the same remedy.
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
    throw failure;
  }
}
