import type { StoreWatcher } from '../contract/store.js';

/** Calls `stop` when the watcher has had enough, which may be already. */
export function onEnd({ signal }: StoreWatcher, stop: () => void): void {
  if (signal?.aborted) stop();
  else signal?.addEventListener('abort', stop, { once: true });
}
