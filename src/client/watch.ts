import type { Api, Failure } from './api.js';
import type { Heard } from './views.js';

/** In ms. By `silence` two heartbeats have gone missing: the server sends one every 15 s, and a display one every 5. */
const BUYERS_PATIENCE = { request: 10_000, silence: 35_000, pollGap: 10_000, streamGap: 60_000 };
const DISPLAYS_PATIENCE = { request: 5000, silence: 12_000, pollGap: 3000, streamGap: 8000 };

export interface Watcher {
  api: Api;
  signal: AbortSignal;
  isDisplay: boolean;
  useStream: boolean;
  /** Polls begin after this long, unless the stream has spoken by then. */
  firstPollMs: number;
  pauseMs(): number;
  /** The method that the stream's request should start. */
  methodToStart(): string | undefined;
  onView(view: Heard, via: 'live' | 'polling'): void;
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
  const patience = watcher.isDisplay ? DISPLAYS_PATIENCE : BUYERS_PATIENCE;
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
      const pause = await api.fetchView('', { signal, timeoutMs: patience.request }).then(
        (view) => {
          failures = 0;
          if (!signal.aborted) watcher.onView(view, streaming ? 'live' : 'polling');
          return watcher.pauseMs();
        },
        (failure: Failure) => {
          if (!signal.aborted && !streaming) watcher.onFailure(failure);
          return backoff(watcher.pauseMs(), failures++, patience.pollGap, failure);
        },
      );
      await sleep(pause);
    }
    polling = false;
  }

  async function stream(): Promise<void> {
    for (let failures = 0; !signal.aborted; failures++) {
      const fields = { start: watcher.methodToStart() };
      const failure = await api
        .streamViews({ fields, signal, timeoutMs: patience.request }, (view, allow) => {
          // Only a second event proves the stream: some proxies cut it after the first.
          if (streaming) failures = 0;
          if (view && !signal.aborted) {
            streaming = true;
            watcher.onView(view, 'live');
          }
          if (streaming) allow(patience.silence);
        })
        .catch((failure: Failure) => failure);
      streaming = false;
      void poll();
      await sleep(backoff(2000, failures, patience.streamGap, failure || undefined));
    }
  }

  if (watcher.useStream) void stream();
  if (watcher.firstPollMs) void sleep(watcher.firstPollMs).then(poll);
  else void poll();
}
