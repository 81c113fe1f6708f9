import type { Entry, EntryChanges } from '../../contract/store.js';
import { fromMinor } from '../../protocol/money.js';
import { isOpen } from './cases.js';
import { countedPayment } from './books.js';
import { staysOn, wasPaidOffScreen } from './displays.js';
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

/** A display's lists: its sales by when they were put on it, and its share of the movements. */
export const listsOfDisplay = (
  display: string,
): Record<'showings' | 'unsettled' | 'paidOffScreen' | 'movements', string> => ({
  showings: `showings:${display}`,
  unsettled: `unsettled:${display}`,
  paidOffScreen: `off-screen:${display}`,
  movements: `${MOVEMENTS}:${display}`,
});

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
  sessionId: string;
  sessionCreatedAt: number;
}

function writeSummary({ kind, amount, fee, of }: Movement): string {
  const { session, attempt, payment } = of;
  const livemode = attempt.livemode ?? session.livemode ?? true;
  const how = [payment.currency, attempt.offer.id, attempt.provider, livemode];
  return JSON.stringify([kind, amount, fee, ...how, session.id, Math.floor(session.createdAt)]);
}

export function readSummary({ text }: Entry): MovementSummary {
  const [kind, amount, fee, currency, method, provider, livemode, sessionId, sessionCreatedAt] =
    JSON.parse(text!);
  return {
    kind,
    amount,
    fee,
    currency,
    method,
    provider,
    livemode,
    sessionId,
    sessionCreatedAt,
  };
}

/** JSON keeps control characters and lone surrogates from reaching a database. */
export const storedName = (list: string): string =>
  /^[ -~]*$/.test(list) ? list : JSON.stringify(list);

function displayEntries(session: SessionRecord, movements: Entry[]): Entry[] {
  const { id, display, showings = [], status, paidAt } = session;
  if (!display) return [];
  const entry = (list: string, at: number): Entry => ({ list: storedName(list), at, id });
  const lists = listsOfDisplay(display);
  const entries = movements.map((each) => ({ ...each, list: storedName(lists.movements) }));
  for (const { display: name, at } of showings) {
    entries.push(entry(listsOfDisplay(name).showings, at));
    const isPayable = status === 'open' || status === 'expired';
    if (isPayable && staysOn(session, name)) entries.push(entry(lists.unsettled, at));
  }
  // Money that a person has confirmed is no news to them.
  if (wasPaidOffScreen(session) && !countedPayment(session)?.payment.confirmed) {
    entries.push(entry(lists.paidOffScreen, Math.floor(paidAt!)));
  }
  return entries;
}

/** What the store has of each session, by its id: its place in its lists, and entries with times of their own. */
export type Listings = Map<string, { at: number; lists: string[]; others: Entry[] }>;

export function listingsOf({ orderId, sessions }: OrderRecord): Listings {
  const entryOf = (movement: Movement): Entry => {
    const { id, at } = movement;
    return { list: MOVEMENTS, at: Math.floor(at), id, text: writeSummary(movement) };
  };
  return new Map(
    sessions.map((session) => {
      const movements = movementsOf(session).map(entryOf);
      const others = [...movements, ...displayEntries(session, movements)];
      const at = Math.floor(session.createdAt);
      return [session.id, { at, lists: listsOf(orderId, session), others }];
    }),
  );
}

/** The entries that `some` has and `rest` lacks. */
function missing(some: Listings, rest: Listings, isSame: (a: Entry, b: Entry) => boolean): Entry[] {
  const entries: Entry[] = [];
  for (const [id, { at, lists, others }] of some) {
    const other = rest.get(id);
    for (const list of lists) {
      if (list === UNKEPT_LIST || other?.lists.includes(list)) continue;
      entries.push({ list: storedName(list), at, id });
    }
    entries.push(...others.filter((a) => !other?.others.some((b) => isSame(a, b))));
  }
  return entries;
}

export function changesFrom(before: Listings, after: Listings): EntryChanges | undefined {
  const hasSameKeys = (a: Entry, b: Entry): boolean =>
    a.list === b.list && a.id === b.id && a.at === b.at;
  const put = missing(after, before, (a, b) => hasSameKeys(a, b) && a.text === b.text);
  const remove = missing(before, after, hasSameKeys);
  return put.length + remove.length > 0 ? { put, remove } : undefined;
}
