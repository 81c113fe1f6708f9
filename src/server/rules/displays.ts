import { SECOND } from '../../common/time.js';
import type { Position } from '../../contract/store.js';
import { endAttempt } from './attempts.js';
import type { Draft, OrderRecord, SessionRecord } from './model.js';
import { mayBePaid } from './order-money.js';
import { isWaiting, liveAttempt } from './selectors.js';

// A display has no record of its own. Each sale notes when it was put there, so that opening a sale
// and showing it are one write, and every instance agrees on which of two is the later.

/** A display says so every 8 s, so one word may be lost. */
const SHOWN_FOR_MS = 20 * SECOND;

/** No order's id has a control character. */
export const topicOf = (display: string): string => `\x01display ${display}`;

export const isTopic = (name: string): boolean => name.startsWith('\x01');

/** Text that sorts as the showings do. */
export const showingOf = ({ at, id }: Position): string => `${String(at).padStart(16, '0')}_${id}`;

/** Whether it is on that display, unless a later sale is. */
export const staysOn = (session: SessionRecord, display: string): boolean =>
  session.display === display && !session.left && !session.replacedBy;

/** Money came for it while the cashier was looking at another sale, or at none. */
export const wasPaidOffScreen = ({ left, paidBy }: SessionRecord): boolean =>
  !!paidBy && !!left && !left.wasPaid;

/** `latest` is the display's last showing, which another instance's clock may have put ahead of ours. */
export function putOnDisplay(
  { now }: Draft,
  session: SessionRecord,
  display: string,
  latest?: Position,
): void {
  const { showings = [] } = session;
  const own = showings.find((each) => each.display === display);
  const isLatest = own && (!latest || showingOf({ ...own, id: session.id }) >= showingOf(latest));
  if (!isWaiting(session) || (isLatest && own === showings.at(-1) && !session.left)) return;
  const at = Math.max(Math.floor(now), (latest?.at ?? 0) + 1, (own?.at ?? 0) + 1);
  session.showings = [...showings.filter((each) => each !== own), { display, at }];
  delete session.left;
  delete session.shownUntil;
}

/** Stops the sale's code. `expiry.ts` cancels the sale once its provider has said that it is unpaid. */
export function takeOffDisplay(
  draft: Draft,
  session: SessionRecord,
  display: string,
  at: number,
): void {
  const isSameShowing = session.showings?.some(
    (each) => each.display === display && each.at === at,
  );
  if (!isSameShowing || !staysOn(session, display)) return;
  session.left = { at: draft.now, wasPaid: !!session.paidBy || undefined };
  if (session.status !== 'open') return;
  session.left.toAsk = mayBePaid(draft.order, session);
  const live = liveAttempt(session);
  if (live && live.state !== 'held') endAttempt(draft, live, 'canceled');
}

export function noteShown({ now }: Draft, session: SessionRecord): void {
  // Several devices may show one display, and one word in a while is enough.
  const isFresh = (session.shownUntil ?? 0) > now + SHOWN_FOR_MS * 0.75;
  if (session.status === 'open' && !isFresh) session.shownUntil = now + SHOWN_FOR_MS;
}

/** All that the order's displays and their cashiers go by, besides its views and entries. */
export function displayFingerprint({ sessions }: OrderRecord): string {
  const sales = sessions.filter(({ showings }) => showings);
  return sales.map(({ left, shownUntil }) => `${left?.at} ${shownUntil}`).join();
}

export const topicsOf = ({ sessions }: OrderRecord): string[] => [
  ...new Set(
    sessions.flatMap(({ showings = [] }) => showings.map(({ display }) => topicOf(display))),
  ),
];
