import type { Entry, EntryChanges } from '../../contract/store.js';
import { fromMinor } from '../../protocol/money.js';
import { isOpen } from './cases.js';
import type { OrderRecord, SessionRecord } from './model.js';
import { movementsOf, type Movement, type MovementKind } from './movements.js';
import { termsOf } from './search-terms.js';
import { currentAttempt } from './selectors.js';

// The lists in which a store keeps an order's sessions and money, each in order of time. They
// follow from the document alone, so a change here takes a new format, which has them made anew.

export const ALL_SESSIONS = 'sessions';
export const OPEN_CASES = 'cases';
export const MOVEMENTS = 'money';
/** The list of all sessions has enough paid ones to serve, which spares each payment a write. */
export const UNKEPT_LIST = 'status:paid';

/** The lists that have the session, which are also all that it can be found by. */
export function listsOf(orderId: string, session: SessionRecord): string[] {
  const { status, display, cases, amount, currency } = session;
  const attempt = currentAttempt(session);
  const lists = termsOf(orderId, session, fromMinor(amount, currency));
  lists.push(ALL_SESSIONS, `status:${status}`);
  if (attempt) lists.push(`method:${attempt.offer.id}`, `provider:${attempt.provider}`);
  if (display) lists.push(`display:${display}`);
  if (cases?.some(isOpen)) lists.push(OPEN_CASES);
  return lists;
}

/** What a report needs of a movement, so that it reads no order. */
export interface MovementSummary extends Pick<Movement, 'amount' | 'fee'> {
  kind: MovementKind;
  currency: string;
  method: string;
  provider: string;
  livemode: boolean;
  display: string | null;
  sessionId: string;
  sessionCreatedAt: number;
}

function writeSummary({ kind, amount, fee, of }: Movement): string {
  const { session, attempt, payment } = of;
  const livemode = attempt.livemode ?? session.livemode ?? true;
  const how = [payment.currency, attempt.offer.id, attempt.provider, livemode, session.display];
  return JSON.stringify([kind, amount, fee, ...how, session.id, Math.floor(session.createdAt)]);
}

export function readSummary({ text }: Entry): MovementSummary {
  const [
    kind,
    amount,
    fee,
    currency,
    method,
    provider,
    livemode,
    display,
    sessionId,
    sessionCreatedAt,
  ] = JSON.parse(text!);
  return {
    kind,
    amount,
    fee,
    currency,
    method,
    provider,
    livemode,
    display,
    sessionId,
    sessionCreatedAt,
  };
}

/** JSON keeps control characters and lone surrogates from reaching a database. */
export const storedName = (list: string): string =>
  /^[ -~]*$/.test(list) ? list : JSON.stringify(list);

/** What the store has of each session, by its id: its place in its lists, and its movements' entries. */
export type Listings = Map<string, { at: number; lists: string[]; movements: Entry[] }>;

export function listingsOf({ orderId, sessions }: OrderRecord): Listings {
  const entryOf = (movement: Movement): Entry => {
    const { id, at } = movement;
    return { list: MOVEMENTS, at: Math.floor(at), id, text: writeSummary(movement) };
  };
  return new Map(
    sessions.map((session) => [
      session.id,
      {
        at: Math.floor(session.createdAt),
        lists: listsOf(orderId, session),
        movements: movementsOf(session).map(entryOf),
      },
    ]),
  );
}

/** The entries that `some` has and `others` lacks. */
function missing(
  some: Listings,
  others: Listings,
  isSame: (a: Entry, b: Entry) => boolean,
): Entry[] {
  const entries: Entry[] = [];
  for (const [id, { at, lists, movements }] of some) {
    const other = others.get(id);
    for (const list of lists) {
      if (list === UNKEPT_LIST || other?.lists.includes(list)) continue;
      entries.push({ list: storedName(list), at, id });
    }
    entries.push(...movements.filter((a) => !other?.movements.some((b) => isSame(a, b))));
  }
  return entries;
}

export function changesFrom(before: Listings, after: Listings): EntryChanges | undefined {
  const hasSameKeys = (a: Entry, b: Entry): boolean => a.id === b.id && a.at === b.at;
  const put = missing(after, before, (a, b) => hasSameKeys(a, b) && a.text === b.text);
  const remove = missing(before, after, hasSameKeys);
  return put.length + remove.length > 0 ? { put, remove } : undefined;
}
