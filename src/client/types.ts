import type { AttemptDetails, SessionView } from '../protocol/view.js';

/** How news reaches the page. `closed` is final: the session is over or the token is bad. */
export type ConnectionStatus = 'connecting' | 'live' | 'polling' | 'offline' | 'closed';

/** A snapshot: each change makes a new object. */
export interface PayState {
  readonly view?: SessionView;
  readonly connection: ConnectionStatus;
  /** Only for a display's token: it changes with each sale. While the display is idle there is no `view`. */
  readonly showing?: string;
  /** The method whose attempt is being asked for. */
  readonly starting?: string;
  /** What was wrong with the last view that a backend or a page of your own gave. */
  readonly flaw?: string;
  /** Why the last call failed. The next one that succeeds clears it. */
  readonly error?: { readonly code: string; readonly message: string };
}

/** A session as the elements see it, whether a server or a mock stands behind it. */
export interface PayConnection {
  readonly state: PayState;
  /** Connects for the first listener and stops after the last. Returns the way to unsubscribe. */
  subscribe(listener: (state: PayState) => void): () => void;
  /** Starts an attempt. Never rejects: a failure shows in `state.error`. */
  start(method: string, details?: AttemptDetails): Promise<void>;
  /** Has the server ask the provider. Never rejects. */
  refresh(): Promise<void>;
  /** The server's clock, in epoch milliseconds. */
  now(): number;
  /**
   * Says, before connecting, that `start` will follow for this method, or for the `sole` one on
   * offer. The server may then answer the first request with the attempt already made.
   */
  expectStart?(method: string): void;
}

export interface ConnectOptions {
  /** The token from `createSession`, or from `displayToken`. */
  token: string;
  /** Where the server's routes are. The default is `/pay`. */
  endpoint?: string;
  /** A view from `pay.getView`, to show until the server answers. Another session's is ignored. */
  view?: SessionView;
  /** `polling` never opens a stream. The default, `auto`, polls only while the stream is down. */
  transport?: 'auto' | 'polling';
  /** The pause between polls. The default is 2000. */
  pollIntervalMs?: number;
}
