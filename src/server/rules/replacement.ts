import { SECOND } from '../../common/time.js';
import type { Customer } from '../../contract/provider.js';
import { isProcessing } from '../../protocol/actions.js';
import { PayError } from '../../protocol/errors.js';
import { isInDoubt, needsCancel } from './attempt-states.js';
import { endAttempt } from './attempts.js';
import type { AttemptRecord, Draft, OrderRecord, SessionRecord, SessionTerms } from './model.js';
import { disowned, mayBePaid, unconfirmedAttempts } from './order-money.js';
import { openClaims } from './provider-news/cues.js';
import { firstIdOf, liveAttempt } from './selectors.js';
import { addSession, differences, newSession, openSession, type Identity } from './sessions.js';

/** Each edit brings a cart of its own, and the order's document would grow by one each time. */
const KEPT_CARTS = 10;

export function notReplaced(cause: string): PayError {
  const message = `${cause}, so nothing was replaced. Try again, or cancel the session.`;
  return new PayError('outcome_unknown', message, 503, 5 * SECOND);
}

const hasMoneyOnItsWay = (attempt: AttemptRecord): boolean =>
  isInDoubt(attempt) || isProcessing(attempt.action) || openClaims(attempt).length > 0;

/** By the id, or for guests by the e-mail or phone. Many share a name, so it counts only alone. */
function isSameCustomer({ customer: a }: SessionTerms, { customer: b }: SessionTerms): boolean {
  if (a?.id !== undefined || b?.id !== undefined) return a?.id === b?.id;
  const bothHave = (field: keyof Customer): boolean => !!a?.[field] && !!b?.[field];
  const agrees = (field: keyof Customer): boolean =>
    a![field]!.toLowerCase() === b![field]!.toLowerCase();
  const contacts = (['email', 'phone'] as const).filter(bothHave);
  return contacts.length > 0 ? contacts.some(agrees) : !bothHave('name') || agrees('name');
}

/** An adapter may need the cart to cancel, and the shop to settle money that came. */
function dropOldCarts({ sessions }: OrderRecord): void {
  for (const session of sessions.filter(({ replacedBy }) => replacedBy).slice(0, -KEPT_CARTS)) {
    const needed = session.attempts.some(
      (attempt) => attempt.payments.length > 0 || (needsCancel(attempt) && !attempt.providerId),
    );
    if (!needed) delete session.items;
  }
}

export type Replacement =
  /** `stopped` is the reference of the attempt that was live. */
  | { session: SessionRecord; stopped?: string }
  /** Nothing has changed: the provider has to be asked about these attempts first. */
  | { ask: string[] };

/**
 * As `openSession`, but other terms take the place of the open session. `asked` has the attempts
 * that their provider has just called unpaid.
 */
export function replaceSession(
  draft: Draft,
  terms: SessionTerms,
  identity: Identity,
  { lifetimeMs, asked }: { lifetimeMs?: number; asked: string[] },
): Replacement {
  const { order, now } = draft;
  const old = order.sessions.at(-1);
  const open = (): Replacement => ({ session: openSession(draft, terms, identity, lifetimeMs) });
  // One that has only just expired may have been paid in its last second.
  const isUnsettled = old?.status === 'open' || old?.lastWordDueAt !== undefined;
  if (!old || !isUnsettled || differences(terms, old).length === 0) return open();

  const ask = mayBePaid(order, old).filter((reference) => !asked.includes(reference));
  if (ask.length > 0) return { ask };
  if (old.status !== 'open') return open();
  const isAwaited = (attempt: AttemptRecord): boolean =>
    hasMoneyOnItsWay(attempt) && !disowned({ session: old, attempt });
  if (old.attempts.some(isAwaited) || unconfirmedAttempts(order).length > 0) {
    throw notReplaced('A payment for this order is being checked');
  }

  const live = liveAttempt(old);
  if (live) endAttempt(draft, live, 'canceled');
  // The shop has not given the order up: it hears of no cancel, and writes no money off.
  Object.assign(old, { status: 'canceled', replacedBy: identity.id, writtenOff: [] });
  dropOldCarts(order);
  // The tokens of all these would follow, so each has to be the same customer's.
  const following = order.sessions.filter((each) => firstIdOf(each) === firstIdOf(old));
  const session = addSession(order, {
    ...newSession(terms, identity, now, lifetimeMs),
    // A page takes only a higher version than it has.
    version: old.version,
    firstId: following.every((each) => isSameCustomer(each, terms)) ? firstIdOf(old) : undefined,
  });
  return { session, stopped: live?.reference };
}
