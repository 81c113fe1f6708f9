import type { OrderRecord, SessionRecord, SessionTerms } from './model.js';
import { followed, sessionIn } from './selectors.js';

/** Someone who looks at a session. */
export interface Viewer {
  /** The session that they were sent to, which may have been replaced since. */
  sessionId: string;
  /** They have only the link. Links get forwarded, so they need not be the customer. */
  byLink?: boolean;
  /** Their script may be that of release 4191444, which drops a view whose id is not its token's. */
  needsOwnId?: boolean;
}

/** The terms by which methods are offered to one viewer. */
export interface OfferTerms extends SessionTerms {
  withoutSaved?: boolean;
}

/** The session that the viewer is to pay now. By link, a method is saved only if the shop insists. */
export function sessionFor(order: OrderRecord, viewer: Viewer): SessionRecord & OfferTerms {
  const session = followed(order, sessionIn(order, viewer.sessionId));
  if (!viewer.byLink) return session;
  return {
    ...session,
    withoutSaved: true,
    save: session.save === 'forced' ? 'forced' : 'disabled',
  };
}
