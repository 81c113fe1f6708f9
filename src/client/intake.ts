import type { SessionView } from '../protocol/view.js';
import { isFromOurServer, readView } from './read-view.js';

export interface Taken {
  /** Absent if it cannot be drawn. */
  view?: SessionView;
  /** What its author has to correct. */
  flaw?: string;
}

const contentOf = (view: SessionView): string =>
  JSON.stringify({ ...view, version: 0, serverTime: 0 });

/** Gives a view that differs from the one before a higher version. */
export function numbered(view: SessionView, before?: SessionView): SessionView {
  if (!before) return view;
  return { ...view, version: before.version + Number(contentOf(view) !== contentOf(before)) };
}

export function check(given: SessionView): Taken {
  try {
    return { view: isFromOurServer(given) ? given : readView(given) };
  } catch (error) {
    return { flaw: (error as Error).message };
  }
}

/** Makes a backend's reply fit to be compared with the view before it, by its version. */
export function takeReply(given: SessionView, before?: SessionView): Taken {
  const { view, flaw } = check(given);
  if (!view || !before || view === given) return { view, flaw };
  if (given.version === undefined || given.version === null) {
    // Replies can overtake each other, and one from before the payment must not ask for it again.
    const isLate = view.status === 'open' && before.status !== 'open';
    return { view: isLate ? before : numbered(view, before) };
  }
  const isUnraised = view.version === Math.floor(before.version) && view.status !== before.status;
  if (!isUnraised || view.status === 'open') return { view };
  return {
    // A fraction, so that the backend's own next version is still newer.
    view: { ...view, version: (before.version + view.version + 1) / 2 },
    flaw: "The view's version must grow when its status changes. Raise it, or leave it out.",
  };
}
