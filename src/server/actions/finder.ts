import { Zone } from '../../common/zone.js';
import type { Position } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import type { ListOptions, SessionPage } from '../book-types.js';
import { MOVEMENTS, readSummary } from '../rules/entries.js';
import { selectionOf, type Selection } from '../rules/filters.js';
import { movementsOf } from '../rules/movements.js';
import { presentSession } from '../rules/present.js';
import { newestFirst, pagesOf, requireLists } from '../runtime/lists.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { validate } from '../validate.js';
import { cursorOf, listShape, readPeriod, type Period } from './inputs/books.js';

const DEFAULT_LIMIT = 25;
const MOVEMENTS_AT_ONCE = 500;

/** A session's place in the list. */
type Hit = Position & { orderId: string };

export interface Found extends Omit<SessionPage, 'sessions'> {
  snapshots: SessionSnapshot[];
}

/** Finds sessions. The store's lists say where to look, and each order has the last word. */
export class Finder {
  constructor(private readonly deps: Runtime) {}

  async listSessions(options?: ListOptions): Promise<SessionPage> {
    const { snapshots, ...page } = await this.find(options);
    const sessions = snapshots.map(({ order, session }) => presentSession(order.orderId, session));
    return { sessions, ...page };
  }

  async find(options: unknown): Promise<Found> {
    const { store, settings, indexer } = this.deps;
    const input = validate('listSessions', listShape, options ?? {});
    const { limit = DEFAULT_LIMIT, cursor } = input;
    const period = readPeriod('listSessions', input, new Zone(settings.timeZone));
    requireLists(store);
    const complete = await indexer.isDone();
    const selection = selectionOf(input);
    const isWithin = (at: number): boolean => at >= period.from && at < period.to;
    const isWanted = ({ order, session }: SessionSnapshot): boolean =>
      selection.takes(order.orderId, session) &&
      (isWithin(session.createdAt) || movementsOf(session).some(({ at }) => isWithin(at)));

    const snapshots: SessionSnapshot[] = [];
    for await (const hits of this.hits(selection, period, cursor, limit + 1)) {
      const loaded = await Promise.all(hits.map((hit) => this.load(hit)));
      snapshots.push(...loaded.filter((each) => each !== undefined).filter(isWanted));
      if (snapshots.length <= limit) continue;
      const { id, createdAt } = snapshots[limit - 1]!.session;
      const next = cursorOf({ id, at: Math.floor(createdAt) });
      return { snapshots: snapshots.slice(0, limit), next, complete };
    }
    return { snapshots, complete };
  }

  private async *hits(
    { lists, isNarrow }: Selection,
    { from, to }: Period,
    cursor: Position | undefined,
    limit: number,
  ): AsyncGenerator<Hit[]> {
    const after = cursor ?? { at: to, id: '' };
    const until = isNarrow ? 0 : from;
    yield* pagesOf(this.deps.store, lists, { after, until, descending: true, limit });
    if (until <= 0) return;
    const older = await this.openedBefore({ from, to });
    const left = older.filter((hit) => newestFirst(after, hit) < 0);
    while (left.length > 0) yield left.splice(0, limit);
  }

  /** The sessions that were opened before the period, and whose money moved in it. */
  private async openedBefore({ from, to }: Period): Promise<Hit[]> {
    const hits = new Map<string, Hit>();
    const range = { after: { at: from, id: '' }, until: to, descending: false };
    const pages = pagesOf(this.deps.store, [MOVEMENTS], { ...range, limit: MOVEMENTS_AT_ONCE });
    for await (const page of pages) {
      for (const entry of page) {
        const { sessionId: id, sessionCreatedAt: at } = readSummary(entry);
        if (at < from) hits.set(id, { id, at, orderId: entry.orderId });
      }
    }
    return [...hits.values()].sort(newestFirst);
  }

  private async load({ orderId, id }: Hit): Promise<SessionSnapshot | undefined> {
    const { orders, worker } = this.deps;
    try {
      const snapshot = await orders.load(orderId);
      const session = snapshot?.order.sessions.find((each) => each.id === id);
      return session && { ...snapshot!, session };
    } catch (error) {
      if (!(error instanceof PayError) || error.code !== 'order_damaged') throw error;
      return void worker.reportStuck(orderId, error);
    }
  }
}
