import type { ConnectionStatus, PayState } from '../../client/types.js';
import { isSettled } from '../../client/views.js';
import { PayError } from '../../protocol/errors.js';
import type { AttemptDetails } from '../../protocol/view.js';
import { MockServer } from './mock-server.js';
import { readChoices } from './options.js';
import type { MockOptions, MockSession } from './types.js';

const OFFLINE = { code: 'network', message: 'The mock session is offline.' };
const REVOKED = { code: 'invalid_token', message: 'The token of the mock session was revoked.' };
const MAX_TIMER_MS = 2 ** 31 - 1;

const sleep = (ms: number): Promise<void> =>
  new Promise((resolve) => {
    // No timer for no latency, so that a test with fake timers need not run any.
    if (!(ms > 0)) resolve();
    else if (ms <= MAX_TIMER_MS) setTimeout(resolve, ms);
  });

/** A session with no server behind it, for stories and tests. Pass it as `connection`. */
export function mockSession(given: MockOptions = {}): MockSession {
  const options = readChoices(given);
  const server = new MockServer(options);
  const listeners = new Set<(state: PayState) => void>();
  let line: ConnectionStatus = options.connection ?? 'live';
  let state: PayState = { connection: 'connecting' };
  let refusal: string | undefined;
  let starting: Promise<void> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** Tells the listeners what the line lets through, if any of it is news. */
  function publish(change: Partial<PayState> = {}): void {
    server.expireOverdue();
    const view = line === 'live' ? server.view : state.view;
    const connection = line === 'live' && isSettled(view!) ? 'closed' : line;
    const stale = view !== state.view || state.error === OFFLINE;
    const fault = line === 'offline' ? OFFLINE : line === 'closed' ? REVOKED : undefined;
    const next: PayState = {
      view,
      connection,
      starting: state.starting,
      error: stale ? undefined : state.error,
      ...change,
      ...(fault && { error: fault }),
    };
    followDeadline();
    const keys = Object.keys(next) as (keyof PayState)[];
    if (keys.every((key) => next[key] === state[key])) return;
    state = next;
    for (const listener of [...listeners]) listener(state);
  }

  function followDeadline(): void {
    clearTimeout(timer);
    const wait = server.deadline - server.now();
    if (listeners.size && wait <= MAX_TIMER_MS) timer = setTimeout(() => publish(), wait);
  }

  function answer(method: string, details?: AttemptDetails): PayState['error'] {
    if (line !== 'live') return OFFLINE;
    const code = refusal;
    refusal = undefined;
    if (code) return { code, message: `The mock session refused this start: ${code}.` };
    const offered = server.view.methods.find(({ id }) => id === method);
    if (offered?.needs === 'phone' && !details?.phone) {
      return { code: 'details_required', message: 'This method needs `details.phone`.' };
    }
    try {
      server.expireOverdue();
      server.start(method, details);
    } catch (error) {
      if (!(error instanceof PayError)) throw error;
      return { code: error.code, message: error.message };
    }
  }

  const control =
    <Args extends unknown[]>(act: (...args: Args) => unknown) =>
    (...args: Args): MockSession => {
      act(...args);
      publish();
      return session;
    };
  const setLine = (next: ConnectionStatus) => (): void => {
    if (line !== 'closed') line = next;
  };

  const session: MockSession = {
    get state() {
      return state;
    },
    subscribe(listener) {
      const subscription = (next: PayState): void => listener(next);
      listeners.add(subscription);
      followDeadline();
      return () => {
        listeners.delete(subscription);
        followDeadline();
      };
    },
    async start(method, details) {
      while (starting) {
        if (state.starting === method) return starting;
        await starting;
      }
      const done = (starting = sleep(options.latencyMs ?? 0).then(() => {
        starting = undefined;
        publish({ error: answer(method, details), starting: undefined });
      }));
      publish({ starting: method, error: undefined });
      return done;
    },
    refresh: async () => publish(),
    now: () => server.now(),

    pay: control(() => server.pay()),
    claimPayment: control(() => server.claimPayment()),
    fail: control((reason = 'declined') => server.endAttempt('failed', reason)),
    expireAttempt: control(() => server.endAttempt('expired')),
    expire: control(() => server.move(['open', 'authorized'], 'expired')),
    cancel: control(() => server.move(['open', 'authorized'], 'canceled')),
    capture: control(() => server.move(['authorized'], 'paid')),
    refund: control((amount) => server.refund(amount)),
    reverse: control(() => server.move(['paid'], 'reversed')),
    refuseNextStart: control((code = 'method_unavailable') => (refusal = code)),
    revoke: control(setLine('closed')),
    goOffline: control(setLine('offline')),
    goOnline: control(setLine('live')),
    advance: control((seconds) => {
      if (!(seconds >= 0 && seconds < 1e9)) {
        throw new PayError('invalid_option', 'advance takes seconds, from zero up.');
      }
      server.clockOffset += seconds * 1000;
      server.update({});
    }),
    update: control((change) => server.update(change)),
  };
  publish();
  return session;
}
