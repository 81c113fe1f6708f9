import type { EntryRange } from '../contract/store.js';

/** What follows the columns in a query for a range. `mark` writes the placeholder of a value. */
export function entryRangeSql(
  { descending }: EntryRange,
  mark: (serial: number) => string,
): string {
  const [past, before, order] = descending ? ['<', '>=', 'DESC'] : ['>', '<', 'ASC'];
  return `FROM pay_entries
    WHERE list = ${mark(1)} AND (at, id) ${past} (${mark(2)}, ${mark(3)}) AND at ${before} ${mark(4)}
    ORDER BY at ${order}, id ${order} LIMIT ${mark(5)}`;
}

export function entryRangeValues({ list, after, until, limit }: EntryRange): (string | number)[] {
  return [list, after.at, after.id, until, limit];
}

const SWEEP_BATCH = 5000;
/** No entry of an order is later than this after its last change, whatever a provider's clock says. */
const AHEAD_MS = 2 * 86_400_000;

type Key = [list: string, at: number, id: string];

interface Sweeper {
  mark(serial: number): string;
  /** What selects `list`, `at` and `id`. */
  keyColumns: string;
  read(
    sql: string,
    values: (string | number)[],
  ): Promise<{ list: string; time: number; id: string }[]>;
  write(sql: string, values: (string | number)[]): Promise<unknown>;
}

/**
 * Deletes the entries of orders that `prune` has deleted. It walks through them all, in steps, since
 * an index by order would slow every sale down for the sake of this rare call.
 */
export async function sweepEntries(
  { mark, keyColumns, read, write }: Sweeper,
  before: number,
): Promise<void> {
  const key = (first: number): string => `(${mark(first)}, ${mark(first + 1)}, ${mark(first + 2)})`;
  const rest = `FROM pay_entries WHERE (list, at, id) > ${key(1)}`;
  const orphans = `AND at < ${mark(4)}
    AND NOT EXISTS (SELECT 1 FROM pay_orders WHERE order_id = pay_entries.order_id)`;
  for (let after: Key | undefined = ['', 0, '']; after;) {
    const [end] = await read(
      `SELECT ${keyColumns} ${rest} ORDER BY pay_entries.list, at, pay_entries.id LIMIT 1 OFFSET ${SWEEP_BATCH}`,
      after,
    );
    const last: Key | undefined = end && [end.list, end.time, end.id];
    const upTo = last ? `AND (list, at, id) <= ${key(5)}` : '';
    await write(`DELETE ${rest} ${orphans} ${upTo}`, [
      ...after,
      before + AHEAD_MS,
      ...(last ?? []),
    ]);
    after = last;
  }
}
