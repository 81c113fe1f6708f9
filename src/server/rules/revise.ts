import { DAY, SECOND } from '../../common/time.js';
import type { OrderWrite, StoredOrder } from '../../contract/store.js';
import { hasOpenCases, reviewCases } from './cases.js';
import { followClock } from './clock-jump.js';
import { displayFingerprint, topicsOf } from './displays.js';
import { differ, parseOrder, writeOrder, type LivemodeOf } from './document.js';
import { changesFrom, listingsOf, type Listings } from './entries.js';
import { hasFailedEvents } from './events.js';
import { applyDeadlines, nextDeadline } from './expiry.js';
import { keyFrom, keyPartsOf } from './keys.js';
import type { Draft, OrderRecord, Warning } from './model.js';
import { viewFingerprint } from './present.js';
import { placeOf } from './queues.js';
import { tokenKey } from './saved-methods.js';
import { dueTime } from './tasks.js';

/** An order with an open case always has a due time, since `prune` deletes those with none. */
const OPEN_CASE_DUE_MS = 365 * DAY;

/** What a change needs to know of the server that makes it. */
export interface Context {
  livemodeOf: LivemodeOf;
  /** The store keeps entries. */
  indexes: boolean;
}

export type Rule<Result> = (draft: Draft) => Result;

export interface Revision<Result> {
  order: OrderRecord;
  result: Result;
  write: OrderWrite;
  changed: boolean;
  warnings: Warning[];
}

/** Format 1 kept no such time, so its latest event stands in. */
function lastChangeOf({ at, events, sessions }: OrderRecord): number {
  const times = [...events.map((each) => each.deliveredAt ?? each.at), sessions.at(-1)!.createdAt];
  return at || Math.max(...times);
}

/** A rule that changes nothing, and leaves a finished order as old as it was for `prune`. */
export function indexOnly(draft: Draft): void {
  const { order } = draft;
  if (order.sessions[0] && order.tasks.length === 0) draft.changedAt = lastChangeOf(order);
}

/** What follows from an order, by which a change finds what it has altered. */
interface Derived {
  /** By session. */
  views: Map<string, string>;
  keyParts: string[][];
  listings: Listings;
  displays: string;
}

function derive(order: OrderRecord): Derived {
  return {
    views: new Map(order.sessions.map((each) => [each.id, viewFingerprint(order, each)])),
    keyParts: keyPartsOf(order),
    listings: order.indexed ? listingsOf(order) : new Map(),
    displays: displayFingerprint(order),
  };
}

/** A sale's changes follow each other, and each starts from what the one before it wrote. */
const derivedOfWrites = new WeakMap<StoredOrder, Derived>();

/**
 * The one way an order changes: stored order, time and rule in; the next stored order out. Rules
 * edit a private copy and do no I/O, so this is pure, and safe to run again after a lost race.
 */
export function revise<Result>(
  stored: StoredOrder,
  now: number,
  rule: Rule<Result>,
  { livemodeOf, indexes }: Context,
): Revision<Result> {
  const order = parseOrder(stored, livemodeOf);
  const before = derivedOfWrites.get(stored) ?? derive(order);
  // A document that was just upgraded has keys that its format did not store.
  const keysBefore = new Set(order.at > 0 ? before.keyParts.map(String) : []);

  const draft: Draft = { order, now, methods: [], warnings: [] };
  followClock(draft);
  applyDeadlines(draft);
  const result = rule(draft);
  applyDeadlines(draft);
  for (const session of order.sessions) reviewCases(session, now);

  const changedAt = draft.changedAt ?? now;
  order.at = Math.max(order.at, changedAt);
  const wasIndexed = order.indexed || stored.revision === 0;
  if (indexes) order.indexed = true;
  const after = derive(order);
  const moved = order.sessions.filter(({ id }) => after.views.get(id) !== before.views.get(id));
  for (const session of moved) {
    // It keeps pace with the clock, so that it still grows for a browser after a restore.
    const { createdAt } = session.firstId ? order.sessions[0]! : session;
    const age = Math.floor((now - createdAt) / SECOND);
    session.version = Math.max(session.version + 1, age);
  }
  const entries = changesFrom(before.listings, after.listings);

  const caseDueAt = hasOpenCases(order) ? now + OPEN_CASE_DUE_MS : Infinity;
  const dueAt = Math.min(nextDeadline(order), caseDueAt, ...order.tasks.map(dueTime));
  const document = writeOrder(order);
  const newKeys = after.keyParts.filter((parts) => !keysBefore.has(String(parts)));
  // No buyer can be watching a session that has only just been made, but the staff's list can.
  const announce = moved.some((session) => session.version > 1) || (!!wasIndexed && !!entries);
  const tellsDisplays = after.displays && (announce || after.displays !== before.displays);
  const write: OrderWrite = {
    orderId: stored.orderId,
    revision: stored.revision + 1,
    document,
    dueAt: dueAt === Infinity ? null : Math.ceil(dueAt),
    queue: placeOf(order, now),
    updatedAt: Math.floor(changedAt),
    hasFailedEvents: hasFailedEvents(order),
    newKeys: [...new Set(newKeys.map(keyFrom))],
    methods: draft.methods.map(({ method, updateOnly }) => ({
      id: method.id,
      customerId: method.customerId,
      tokenKey: tokenKey(method.provider, method.token),
      createdAt: Math.floor(method.createdAt),
      document: JSON.stringify(method),
      updateOnly,
    })),
    entries,
    announce,
    topics: tellsDisplays ? topicsOf(order) : undefined,
  };
  derivedOfWrites.set(write, after);
  const changed = order.sessions.length > 0 && differ(document, stored.document);
  return { order, result, write, changed, warnings: draft.warnings };
}
