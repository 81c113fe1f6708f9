import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Entry, EntryRange, Position, Store } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import { storedName } from '../rules/entries.js';

export type Listed = Entry & { orderId: string };

export const newestFirst = (a: Position, b: Position): number =>
  b.at - a.at || Number(b.id > a.id) - Number(b.id < a.id);

export function requireLists(store: Store): void {
  if (store.readEntries) return;
  const message =
    'This store has no readEntries, so sessions cannot be listed, reported or exported. Add it, or use a built-in store.';
  throw new PayError('store_unsupported', message, 501, undefined, { option: 'store' });
}

/** Reads lists as one, a page at a time. Several can only be read descending. */
export async function* pagesOf(
  store: Store,
  lists: string[],
  range: Omit<EntryRange, 'list'>,
): AsyncGenerator<Listed[]> {
  for (let { after } = range; ;) {
    const read = await Promise.all(
      lists.map((list) => store.readEntries!({ ...range, after, list: storedName(list) })),
    );
    const unique = new Map(read.flat().map((entry) => [entry.id, entry]));
    const page = read[1] ? [...unique.values()].sort(newestFirst).slice(0, range.limit) : read[0]!;
    yield page;
    if (page.length < range.limit) return;
    after = page.at(-1)!;
    // SQLite answers without ever leaving the thread.
    await yieldToEventLoop();
  }
}
