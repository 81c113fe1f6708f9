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
