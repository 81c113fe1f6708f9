import type { SessionView } from '../protocol/view.js';
import { isView, readView, type Api, type Failure } from './api.js';
import { readEvents } from './sse.js';

/** A stream that has said nothing by now is probably held in a proxy's buffer. */
const STREAM_GRACE_MS = 2500;
const REQUEST_TIMEOUT_MS = 10_000;
/** The server sends a heartbeat every 15 s, so two have gone missing. */
const STREAM_SILENCE_MS = 35_000;
const MAX_POLL_BACKOFF_MS = 10_000;
const MAX_STREAM_BACKOFF_MS = 60_000;

export interface Watcher {
  api: Api;
  signal: AbortSignal;
  useStream: boolean;
  /** Skips the stream's head start, when it is already known not to work. */
  pollAtOnce: boolean;
  pollIntervalMs(): number;
  streamHeaders(): Record<string, string> | undefined;
  onView(view: SessionView, via: 'live' | 'polling'): void;
  onFailure(failure: Failure): void;
}

/** Doubles with each failure, and is spread so that clients do not all come back together. */
function backoff(baseMs: number, failures: number, maxMs: number, failure?: Failure): number {
  const spread = Math.min(baseMs * 2 ** failures, maxMs) * (0.5 + Math.random() / 2);
  return Math.max(spread, failure?.retryAfterMs ?? 0);
}

/** Follows a session until the signal aborts: by stream, and by polling whenever that is down. */
export function watch(watcher: Watcher): void {
  const { api, signal } = watcher;
  let streaming = false;
  let polling = false;

  const sleep = (ms: number): Promise<void> =>
    new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, signal.aborted ? 0 : ms);
      signal.addEventListener('abort', wake);
    });

  async function poll(): Promise<void> {
    if (polling) return;
    polling = true;
    for (let failures = 0; !streaming && !signal.aborted;) {
      const pause = await api('', { signal, timeoutMs: REQUEST_TIMEOUT_MS }, readView).then(
        (view) => {
          failures = 0;
          if (!signal.aborted) watcher.onView(view, streaming ? 'live' : 'polling');
          return watcher.pollIntervalMs();
        },
        (failure: Failure) => {
          if (!signal.aborted && !streaming) watcher.onFailure(failure);
          return backoff(watcher.pollIntervalMs(), failures++, MAX_POLL_BACKOFF_MS, failure);
        },
      );
      await sleep(pause);
    }
    polling = false;
  }

  async function stream(): Promise<void> {
    for (let failures = 0; !signal.aborted; failures++) {
      const call = { signal, headers: watcher.streamHeaders(), timeoutMs: REQUEST_TIMEOUT_MS };
      const failure = await api('/events', call, (response, allow) =>
        readEvents(response, (name, data) => {
          // Only a second event proves the stream: some proxies cut it after the first.
          if (streaming) failures = 0;
          const view: unknown = name === 'session' && JSON.parse(data);
          if (isView(view) && !signal.aborted) {
            streaming = true;
            watcher.onView(view, 'live');
          }
          if (streaming) allow(STREAM_SILENCE_MS);
        }),
      ).catch((failure: Failure) => failure);
      streaming = false;
      void poll();
      await sleep(backoff(2000, failures, MAX_STREAM_BACKOFF_MS, failure || undefined));
    }
  }

  if (watcher.useStream) void stream();
  if (watcher.useStream && !watcher.pollAtOnce) void sleep(STREAM_GRACE_MS).then(poll);
  else void poll();
}
