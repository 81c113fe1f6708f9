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

export type Entries = Map<string, Entry>;

export function entriesOf({ orderId, sessions }: OrderRecord): Entries {
  const entries: Entries = new Map();
  const add = (list: string, time: number, id: string, text?: string): void => {
    const at = Math.floor(time);
    entries.set(`${id} ${at} ${list}`, { list: storedName(list), at, id, text });
  };
  for (const session of sessions) {
    for (const list of listsOf(orderId, session)) add(list, session.createdAt, session.id);
    for (const each of movementsOf(session)) add(MOVEMENTS, each.at, each.id, writeSummary(each));
  }
  return entries;
}

export function changesFrom(before: Entries, after: Entries): EntryChanges | undefined {
  const put: Entry[] = [];
  const remove: Entry[] = [];
  for (const [key, entry] of after) {
    const known = before.get(key);
    if (!known || known.text !== entry.text) put.push(entry);
  }
  for (const [key, entry] of before) if (!after.has(key)) remove.push(entry);
  return put.length + remove.length > 0 ? { put, remove } : undefined;
}
