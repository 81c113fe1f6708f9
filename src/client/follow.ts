import type { PayState } from './types.js';
import { isHidden, watchPage } from './visibility.js';
import { watch, type Watcher } from './watch.js';

/** A stream that has said nothing by now is probably held in a proxy's buffer. */
const STREAM_GRACE_MS = 2500;
/** Over HTTP/1.1, six streams take every connection that a browser opens to the shop. */
const HIDDEN_STREAM_MS = 10_000;
/** How many times as long the pause between polls gets when nobody waits for news. */
const MAX_SLOWDOWN = 5;

type Mode = 'stream' | 'poll' | 'off';

export interface Followed extends Omit<
  Watcher,
  'signal' | 'useStream' | 'firstPollMs' | 'pauseMs'
> {
  mayStream: boolean;
  intervalMs: number;
  current(): PayState;
  /** The buyer is back, perhaps from paying. */
  onReturn(): void;
}

export interface Following {
  /** Call after each change of state, which may call for another way to follow. */
  review(): void;
  stop(): void;
}

/** Follows a session as closely as it deserves: a stream is only for a buyer who is waiting. */
export function follow(followed: Followed): Following {
  const { current, intervalMs } = followed;
  let watching: AbortController | undefined;
  let mode: Mode;
  let hiddenTimer: ReturnType<typeof setTimeout> | undefined;
  let longHidden = false;
  let slowdown = 0;

  // A display waits for its next sale, whatever has become of the last.
  const hasEnded = (): boolean =>
    !followed.isDisplay && (current().view?.status ?? 'open') !== 'open';

  function bestMode(): Mode {
    const { connection } = current();
    if (connection === 'closed') return 'off';
    // Late money or a refund may follow an ending. An inlined view is checked even when hidden.
    if (hasEnded()) return isHidden() && connection !== 'connecting' ? 'off' : 'poll';
    return followed.mayStream && !longHidden ? 'stream' : 'poll';
  }

  function pauseMs(): number {
    slowdown = longHidden ? MAX_SLOWDOWN : hasEnded() ? Math.min(slowdown + 1, MAX_SLOWDOWN) : 0;
    return intervalMs * (slowdown || 1);
  }

  function restart(firstPollMs = 0): void {
    watching?.abort();
    watching = new AbortController();
    mode = bestMode();
    slowdown = 0;
    if (mode === 'off') return;
    const useStream = mode === 'stream';
    const { connection } = current();
    // The stream gets a head start, unless it is already known not to work.
    if (useStream && (connection === 'connecting' || connection === 'live')) {
      firstPollMs = STREAM_GRACE_MS;
    }
    watch({ ...followed, signal: watching.signal, useStream, firstPollMs, pauseMs });
  }

  function review(firstPollMs = intervalMs): void {
    if (mode !== bestMode()) restart(firstPollMs);
  }

  function noteVisibility(): void {
    if (isHidden()) {
      hiddenTimer ??= setTimeout(() => {
        longHidden = true;
        review(0);
      }, HIDDEN_STREAM_MS);
    } else {
      clearTimeout(hiddenTimer);
      hiddenTimer = undefined;
      longHidden = false;
    }
  }

  const unwatchPage = watchPage((event) => {
    const { type, persisted } = event as PageTransitionEvent;
    if (persisted === false) return;
    // No timer runs in the back-forward cache, and a stream there would keep its connection.
    if (type === 'pagehide') return watching?.abort();
    noteVisibility();
    if (isHidden() && type !== 'pageshow') return review();
    restart();
    if (type !== 'offline') followed.onReturn();
  });
  noteVisibility();
  restart();

  return {
    review,
    stop() {
      unwatchPage();
      clearTimeout(hiddenTimer);
      watching?.abort();
    },
  };
}
