import type { Position, Store } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import type { IdleView, SessionView } from '../../protocol/view.js';
import { showingOf, staysOn, takeOffDisplay } from '../rules/displays.js';
import { listsOfDisplay, storedName } from '../rules/entries.js';
import { iso } from '../rules/present.js';
import { sessionIn } from '../rules/selectors.js';
import type { Listed } from '../runtime/lists.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { readDisplayName } from './inputs/calls.js';
import { visitOf, type Visit } from './tokens.js';

/** A sale settles those before it, so more are left only by many at once, or by a crash. */
const SETTLED_AT_ONCE = 100;
const END_OF_TIME: Position = { at: Number.MAX_SAFE_INTEGER, id: '' };

export function requireDisplays(store: Store): void {
  if (store.readEntries && store.announce) return;
  const message =
    'This store lacks readEntries or announce, so it cannot keep displays. Add them, or use a built-in store.';
  throw new PayError('store_unsupported', message, 501, undefined, { option: 'store' });
}

/** What is on a display. */
export interface Screen {
  display: string;
  /** Its latest showing, if it has had any. */
  latest?: Position;
  /** Absent while it is idle. */
  sale?: Visit;
}

/** Finds what is on a display, and settles what has left it. */
export class Displays {
  constructor(private readonly deps: Runtime) {}

  async clearDisplay(name: string): Promise<void> {
    const display = readDisplayName(name);
    const latest = await this.latestOn(display);
    if (!latest) return;
    await this.takeOff(display, latest);
    await this.settleBefore(display, latest);
  }

  async latestOn(display: string): Promise<Listed | undefined> {
    return (await this.newest(listsOfDisplay(display).showings, { limit: 1 }))[0];
  }

  /** Each new sale calls it after its own write. So of two at once, at least one sees the other. */
  async settleBefore(display: string, latest?: Position): Promise<void> {
    const range = { after: latest ?? (await this.latestOn(display)), limit: SETTLED_AT_ONCE };
    const earlier = await this.newest(listsOfDisplay(display).unsettled, range);
    await Promise.all(earlier.map((each) => this.takeOff(display, each)));
  }

  async screenOf(display: string): Promise<Screen> {
    const latest = await this.latestOn(display);
    return this.screenWith({ display, latest }, latest && (await this.sessionAt(latest)));
  }

  /** The same showing, as it stands in a newer copy of its order. */
  screenWith({ display, latest }: Screen, snapshot?: Snapshot): Screen {
    const session = snapshot?.order.sessions.find(({ id }) => id === latest?.id);
    if (!session || !staysOn(session, display)) return { display, latest };
    return { display, latest, sale: visitOf(snapshot!, { sessionId: session.id, isAnyone: true }) };
  }

  async viewOf({ latest, sale }: Screen): Promise<SessionView | IdleView> {
    const { views, settings } = this.deps;
    const showing = showingOf(latest ?? { at: 0, id: '' });
    if (!sale) return { idle: true, showing, serverTime: iso(settings.clock()) };
    return { ...(await views.of(sale, sale.viewer)), showing };
  }

  /** The sessions of a display's list, newest first. */
  async sessionsIn(list: string, limit: number, since?: number): Promise<SessionSnapshot[]> {
    const entries = await this.newest(list, { limit, until: since });
    return (await Promise.all(entries.map((each) => this.sessionAt(each)))).flatMap(
      (each) => each ?? [],
    );
  }

  private async sessionAt({ orderId, id }: Listed): Promise<SessionSnapshot | undefined> {
    const snapshot = await this.deps.orders.load(orderId);
    const session = snapshot?.order.sessions.find((each) => each.id === id);
    return session && { ...snapshot!, session };
  }

  private newest(
    list: string,
    { after = END_OF_TIME, until = 0, limit }: { after?: Position; until?: number; limit: number },
  ): Promise<Listed[]> {
    const { store } = this.deps;
    requireDisplays(store);
    return store.readEntries!({ list: storedName(list), after, until, descending: true, limit });
  }

  private async takeOff(display: string, entry: Listed): Promise<void> {
    const found = await this.sessionAt(entry);
    if (!found) return;
    await this.deps.worker.change(found.stored, (draft) =>
      takeOffDisplay(draft, sessionIn(draft.order, entry.id), display, entry.at),
    );
  }
}
