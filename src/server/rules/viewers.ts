import { isProcessing } from '../../protocol/actions.js';
import type { AttemptView } from '../../protocol/view.js';
import type { AttemptRecord, OrderRecord, SessionRecord, SessionTerms } from './model.js';
import { outcomeOf } from './present.js';
import { followed, sessionIn } from './selectors.js';

/** Someone who looks at a session. */
export interface Viewer {
  /** The session that they were sent to, which may have been replaced since. */
  sessionId: string;
  /** They have a link, which gets forwarded, or stand at a display. They need not be the customer. */
  isAnyone?: boolean;
  /** Their script may be that of release 4191444, which drops a view whose id is not its token's. */
  needsOwnId?: boolean;
}

/** The terms by which methods are offered to one viewer. */
export interface OfferTerms extends SessionTerms {
  withoutSaved?: boolean;
}

/** The session that the viewer is to pay now. For anyone, a method is saved only if the shop insists. */
export function sessionFor(order: OrderRecord, viewer: Viewer): SessionRecord & OfferTerms {
  const session = followed(order, sessionIn(order, viewer.sessionId));
  if (!viewer.isAnyone) return session;
  return {
    ...session,
    withoutSaved: true,
    save: session.save === 'forced' ? 'forced' : 'disabled',
  };
}

/** A link or a display does not show an attempt that the customer began with a saved method, or to save one. */
export function shownToAnyone(
  shown: AttemptView,
  { saved, save, state, offer }: AttemptRecord,
  session: SessionRecord,
): AttemptView | undefined {
  if (!saved && (!save || session.save === 'forced')) return shown;
  // While it can have charged nobody, it must not keep the link's holder from paying.
  const isHarmless = state === 'widget' || (state === 'payable' && !offer.debits);
  return isHarmless && !isProcessing(shown.action) ? undefined : outcomeOf(shown);
}
