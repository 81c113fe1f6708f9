import type { SessionView } from '../protocol/view.js';
import { createApi, isView, readView, type Failure } from './api.js';
import type { ConnectionStatus, ConnectOptions, PayConnection, PayState } from './types.js';
import { watch } from './watch.js';

/** Long enough for the server to try a second provider. */
const POST_TIMEOUT_MS = 45_000;
/** Nothing follows these. `expired` is not one, since late money still counts, nor is `paid`. */
const FINAL = ['saved', 'canceled', 'refunded'];
/** Buyers leave for their bank's app, and a phone may freeze the page or drop its line meanwhile. */
const WAKE_EVENTS = ['visibilitychange', 'pageshow', 'online', 'offline'];
/** A bound for connections that are made and never used, as in rendering on a server. */
const MAX_UNUSED = 100;

interface Shared {
  connection: PayConnection;
  listeners: Set<unknown>;
  seed(view: unknown): void;
}

const shared = new Map<string, Shared>();

/** Gives the connection to a session. Calls with one token and endpoint share one connection. */
export function connectSession(options: ConnectOptions): PayConnection {
  const token = `${options.token ?? ''}`.trim();
  const endpoint = (options.endpoint?.trim() || '/pay').replace(/\/+$/, '');
  const key = `${endpoint} ${token}`;
  let entry = shared.get(key);
  if (!entry) {
    if (shared.size > MAX_UNUSED) {
      shared.forEach(({ listeners }, other) => listeners.size || shared.delete(other));
    }
    shared.set(key, (entry = createConnection(key, { ...options, token, endpoint })));
  }
  entry.seed(options.view);
  return entry.connection;
}

function createConnection(key: string, options: ConnectOptions & { endpoint: string }): Shared {
  const api = createApi(options.endpoint, options.token);
  const listeners = new Set<(state: PayState) => void>();
  let state: PayState = { connection: 'connecting' };
  // Counted from a monotonic clock, so setting the device's clock changes nothing.
  let clockOffset = Date.now() - performance.now();
  let heardFromServer = false;
  let expectedMethod: string | undefined;
  let watching: AbortController | undefined;
  let starting: Promise<void> | undefined;

  function update(change: Partial<PayState>): void {
    state = { ...state, ...change };
    if (state.connection === 'closed') watching?.abort();
    for (const listener of [...listeners]) {
      try {
        if (listeners.has(listener)) listener(state);
      } catch (error) {
        // One listener's fault must not look like a failed request, nor starve the others.
        console.error(error);
      }
    }
  }

  function setClock({ serverTime }: SessionView): void {
    clockOffset = Date.parse(serverTime) - performance.now() || clockOffset;
  }

  function accept(view: SessionView, connection: ConnectionStatus = state.connection): void {
    const first = !heardFromServer;
    const newer = first || view.version > state.view!.version;
    heardFromServer = true;
    setClock(view);
    if (FINAL.includes(view.status) || state.connection === 'closed') connection = 'closed';
    if (newer || connection !== state.connection) {
      // A refused start stays on show until something happens, however often we poll.
      const error = newer || state.connection === 'offline' ? undefined : state.error;
      update({ view: newer ? view : state.view, connection, error });
    }
    // The buyer may be back from a hosted page, and only the provider knows how that went.
    const type = view.attempt?.action?.type;
    if (first && !starting && (type === 'redirect' || type === 'form')) void refresh();
  }

  function fail({ code, message }: Failure, connection = state.connection): void {
    update({
      error: { code, message },
      connection: code === 'invalid_token' ? 'closed' : connection,
    });
  }

  const post = (path: string, body: object): Promise<void> =>
    api(path, { body, timeoutMs: POST_TIMEOUT_MS }, readView).then((view) => accept(view));

  // If this fails for a reason that lasts, the stream or the next poll reports it.
  const refresh = (): Promise<void> => post('/refresh', {}).catch(() => {});

  function restart(): void {
    watching?.abort();
    watching = new AbortController();
    if (state.connection === 'closed') return;
    watch({
      api,
      signal: watching.signal,
      useStream: !/polling/i.test(options.transport!),
      pollAtOnce: state.connection === 'polling' || state.connection === 'offline',
      pollIntervalMs: () =>
        (options.pollIntervalMs! > 0 ? options.pollIntervalMs! : 2000) *
        (state.view?.status === 'paid' ? 5 : 1),
      streamHeaders: () =>
        expectedMethod && !heardFromServer ? { 'Pay-Start': expectedMethod } : undefined,
      onView: accept,
      onFailure: (failure) => {
        const known = state.connection === 'offline' && failure.code === state.error?.code;
        if (!known) fail(failure, 'offline');
      },
    });
  }

  function wake(event: Event): void {
    if (globalThis.document?.hidden || (event as PageTransitionEvent).persisted === false) return;
    restart();
    if (state.view?.attempt?.status === 'pending' && event.type !== 'offline') void refresh();
  }

  function followListeners(): void {
    const wanted = listeners.size > 0;
    if (wanted === !!watching) return;
    for (const type of WAKE_EVENTS) {
      globalThis[wanted ? 'addEventListener' : 'removeEventListener']?.(type, wake, true);
    }
    if (wanted) {
      if (!shared.has(key)) shared.set(key, entry);
      restart();
    } else {
      watching!.abort();
      watching = undefined;
      if (shared.get(key) === entry) shared.delete(key);
      // What is known now grows stale, and must not pass for live if someone subscribes again.
      if (state.connection !== 'closed') update({ connection: 'connecting' });
    }
  }

  const connection: PayConnection = {
    get state() {
      return state;
    },
    subscribe(listener) {
      const subscription = (next: PayState): void => listener(next);
      listeners.add(subscription);
      // Both are put off, so that a mount, an unmount and a mount make one connection.
      queueMicrotask(followListeners);
      return () => {
        listeners.delete(subscription);
        setTimeout(followListeners);
      };
    },
    async start(method, details) {
      while (starting) {
        if (state.starting === method) return starting;
        await starting;
      }
      const done = (starting = post('/attempts', { method, details })
        .catch(fail)
        .then(() => {
          starting = undefined;
          update({ starting: undefined });
        }));
      update({ starting: method, error: undefined });
      return done;
    },
    refresh,
    now: () => performance.now() + clockOffset,
    expectStart(method) {
      expectedMethod ??= method;
    },
  };

  const entry: Shared = {
    connection,
    listeners,
    seed(view) {
      if (state.view || !isView(view)) return;
      setClock(view);
      update({ view });
    },
  };
  return entry;
}
