import type { SessionView } from '../protocol/view.js';
import { createApi, type Failure } from './api.js';
import { isDisplayToken, nextOnDisplay, reporter } from './display.js';
import { follow, type Following } from './follow.js';
import { check, takeReply } from './intake.js';
import { isFromOurServer } from './read-view.js';
import type { Fields, Route } from './requests.js';
import type { ConnectionStatus, ConnectOptions, PayConnection, PayState } from './types.js';
import { isOwnView, isSettled, isView, type Heard } from './views.js';

/** Long enough for the server to try a second provider. */
const POST_TIMEOUT_MS = 45_000;
/** A display asks again by itself, and a repeat joins the start that is under way. */
const DISPLAY_POST_TIMEOUT_MS = 15_000;
const RELIST_TIMEOUT_MS = 2000;
/** Refusals that say that the view may be out of date, as its methods can be at the same version. */
const OUTDATED = ['unknown_method', 'method_unavailable', 'session_closed'];
/** A bound for connections that are made and never used, as in rendering on a server. */
const MAX_UNUSED = 100;

interface Shared {
  connection: PayConnection;
  listeners: Set<unknown>;
  seed(view: unknown): void;
}

const shared = new Map<string, Shared>();
const endpoints = new WeakMap<PayConnection, string>();

/** Where a connection's server is. Undefined for a mock. */
export const endpointOf = (connection: PayConnection): string | undefined =>
  endpoints.get(connection);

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
  const isDisplay = isDisplayToken(options.token);
  let state: PayState = { connection: 'connecting', ...(isDisplay && { showing: '' }) };
  // Counted from a monotonic clock, so setting the device's clock changes nothing.
  let clockOffset = Date.now() - performance.now();
  let heardFromServer = false;
  let expectedMethod: string | undefined;
  let following: Following | undefined;
  let starting: Promise<void> | undefined;

  function update(change: Partial<PayState>): void {
    state = { ...state, ...change };
    following?.review();
    if (isDisplay) report(following && state);
    for (const listener of [...listeners]) {
      try {
        if (listeners.has(listener)) listener(state);
      } catch (error) {
        // One listener's fault must not look like a failed request, nor starve the others.
        console.error(error);
      }
    }
  }

  function setClock({ serverTime }: Heard): void {
    clockOffset = Date.parse(serverTime) - performance.now() || clockOffset;
  }

  function acceptOnDisplay(heard: Heard, connection: ConnectionStatus): void {
    const next = nextOnDisplay(state, heard);
    const isNews = next.view !== state.view || next.showing !== state.showing;
    if (state.connection === 'closed' || !(isNews || connection !== state.connection)) return;
    setClock(heard);
    // The next sale does not wait for a start that the last one left hanging.
    if (next.showing !== state.showing) starting = undefined;
    const error = isNews || state.connection === 'offline' ? undefined : state.error;
    update({ ...next, connection, error, starting: starting && state.starting });
  }

  function accept(heard: Heard, connection: ConnectionStatus = state.connection): void {
    if (isDisplay) return acceptOnDisplay(heard, connection);
    const first = !heardFromServer;
    const { view, flaw } = takeReply(heard as SessionView, first ? undefined : state.view);
    if (flaw !== state.flaw) update({ flaw });
    if (!view) return;
    const newer = first || view.version > state.view!.version;
    heardFromServer = true;
    setClock(view);
    // An ended session gives its stream back.
    if (connection === 'live' && view.status !== 'open') connection = 'polling';
    if (isSettled(view) || state.connection === 'closed') connection = 'closed';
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

  const post = (route: Route, fields?: Fields): Promise<void> =>
    api
      .fetchView(route, {
        fields,
        timeoutMs: isDisplay ? DISPLAY_POST_TIMEOUT_MS : POST_TIMEOUT_MS,
      })
      .then((view) => accept(view));

  const report = reporter((seen) => void post('/shown', { seen }).catch(() => {}));

  // If this fails for a reason that lasts, the stream or the next poll reports it.
  const refresh = (): Promise<void> => post('/refresh').catch(() => {});

  async function refuseStart(
    failure: Failure,
    method: string,
    before?: SessionView,
  ): Promise<void> {
    const { attempt } = state.view ?? {};
    const isNew = attempt?.method === method && attempt.id !== before?.attempt?.id;
    // Only the reply was lost, and the stream has brought what it would have.
    if (failure.code === 'network' && isNew) return;
    if (OUTDATED.includes(failure.code)) {
      const view = await api.fetchView('', { timeoutMs: RELIST_TIMEOUT_MS }).catch(() => {});
      if (view && (isDisplay || !isFromOurServer(view as SessionView))) accept(view);
      else if (isView(view) && view.version >= (state.view?.version ?? 0)) update({ view });
    }
    // If the session has been replaced meanwhile, the screen says that, and nothing has failed.
    if (!before || state.view?.id === before.id) fail(failure);
  }

  const startFollowing = (): Following =>
    follow({
      api,
      isDisplay,
      mayStream: !/polling/i.test(options.transport!),
      intervalMs: options.pollIntervalMs! > 0 ? options.pollIntervalMs! : 2000,
      current: () => state,
      methodToStart: () => (heardFromServer || isDisplay ? undefined : expectedMethod),
      onView: accept,
      onFailure(failure) {
        const known = state.connection === 'offline' && failure.code === state.error?.code;
        if (!known) fail(failure, 'offline');
      },
      onReturn() {
        if (state.view?.attempt?.status === 'pending') void refresh();
      },
    });

  function followListeners(): void {
    const wanted = listeners.size > 0;
    if (wanted === !!following) return;
    if (wanted) {
      if (!shared.has(key)) shared.set(key, entry);
      following = startFollowing();
    } else {
      following!.stop();
      following = undefined;
      report();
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
      // An attempt that came with the page is painted before the request is made.
      if (state.view?.attempt) setTimeout(followListeners);
      else queueMicrotask(followListeners);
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
      const before = state.view;
      const seen = isDisplay || before?.replaced ? before?.id : undefined;
      const done: Promise<void> = (starting = post('/attempts', { method, details, seen })
        .catch((failure: Failure) => refuseStart(failure, method, before))
        .then(() => {
          if (starting !== done) return;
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
      // The buyer waits for this request, so it leaves before the placeholder is drawn.
      if (listeners.size > 0 && !state.view?.attempt) followListeners();
    },
  };

  endpoints.set(connection, options.endpoint);
  const entry: Shared = {
    connection,
    listeners,
    seed(given) {
      if (isDisplay || state.view || !isOwnView(given, options.token)) return;
      const { view, flaw } = check(given);
      if (!view) return void (flaw === state.flaw || update({ flaw }));
      setClock(view);
      update({ view });
    },
  };
  return entry;
}
