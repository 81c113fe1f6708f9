import { DAY } from '../../common/time.js';
import { PayError } from '../../protocol/errors.js';
import { isInDoubt } from './attempt-states.js';
import { endAttempt } from './attempts.js';
import { emptyBook } from './books.js';
import { meaningOf } from './cart.js';
import { raise } from './events.js';
import type { Draft, OrderRecord, SessionRecord, SessionTerms } from './model.js';
import { limitSessions } from './old-sessions.js';
import { unconfirmedAttempts } from './order-money.js';
import { isWaiting, liveAttempt } from './selectors.js';
import { findTask, schedule } from './tasks.js';

/** Starts the keys that the service keeps in `metadata`, beside the shop's own. */
export const RESERVED_KEYS = 'pay-elements.';

/** The terms that decide what is paid, how and by whom. The rest may differ on a repeat. */
function bindingTerms(terms: SessionTerms): Record<string, string | number | undefined> {
  const { amount, currency, type, capture, save, methods, providers, items } = terms;
  return {
    amount,
    currency,
    type,
    capture,
    save: save ?? 'disabled',
    methods: methods?.toSorted().join(),
    providers: providers?.toSorted().join(),
    items: meaningOf(items ?? []),
    'customer.id': terms.customer?.id,
  };
}

export function differences(a: SessionTerms, b: SessionTerms): string[] {
  const other = bindingTerms(b);
  return Object.entries(bindingTerms(a))
    .filter(([name, value]) => value !== other[name])
    .map(([name]) => name);
}

/** The same goods, at the same price, for the same customer. How it is paid may differ. */
export function isSameSale(a: SessionTerms, b: SessionTerms): boolean {
  return (
    a === b ||
    differences(a, b).every((name) => ['capture', 'save', 'methods', 'providers'].includes(name))
  );
}

function given<Fields extends object>(fields: Fields): Partial<Fields> {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as Partial<Fields>;
}

/** The shop's keys are replaced as a whole, and each reserved key by itself. */
function newerMetadata(
  older: SessionTerms['metadata'] = {},
  newer: SessionTerms['metadata'],
): SessionTerms['metadata'] {
  if (!newer) return undefined;
  const isReserved = (key: string): boolean => key.startsWith(RESERVED_KEYS);
  const keys = Object.keys(newer);
  const onlyReserved = keys.length > 0 && keys.every(isReserved);
  const kept = Object.entries(older).filter(([key]) => onlyReserved || isReserved(key));
  return { ...Object.fromEntries(kept), ...newer };
}

/** Takes newer values of what does not bind. What they leave out stays. */
export function correctDetails(session: SessionRecord, newer: SessionTerms): void {
  const { description, returnUrl, providerPreference, attemptLifeMs, display, merchant } = newer;
  const metadata = newerMetadata(session.metadata, newer.metadata);
  const customer = newer.customer && { ...session.customer, ...given(newer.customer) };
  const details = { description, returnUrl, providerPreference, attemptLifeMs, display, merchant };
  Object.assign(session, given({ ...details, metadata, customer }));
}

export type Identity = Pick<SessionRecord, 'id' | 'secret' | 'livemode'>;

export function newSession(
  terms: SessionTerms,
  identity: Identity,
  now: number,
  lifetimeMs: number = DAY,
): SessionRecord {
  return {
    ...terms,
    ...identity,
    version: 0,
    status: 'open',
    createdAt: now,
    expiresAt: now + lifetimeMs,
    ...emptyBook(),
    attempts: [],
    webhooks: [],
  };
}

export function openSession(
  draft: Draft,
  terms: SessionTerms,
  identity: Identity,
  lifetimeMs: number | undefined,
): SessionRecord {
  const { order, now } = draft;
  const standing = order.sessions.find(
    ({ status }) => status !== 'expired' && status !== 'canceled',
  );
  if (standing) {
    const differing = differences(terms, standing);
    if (differing.length === 0) {
      if (isWaiting(standing)) {
        correctDetails(standing, terms);
        // The same methods and providers, in the order in which they are now wanted.
        standing.methods = terms.methods;
        standing.providers = terms.providers;
      }
      // Counted from its start, so that loading a page again never puts the expiry off.
      if (standing.status === 'open' && lifetimeMs) {
        standing.expiresAt = Math.max(standing.expiresAt, standing.createdAt + lifetimeMs);
      }
      return standing;
    }
    const fix = standing.status === 'open' ? 'Pass replace: true to replace it, or use' : 'Use';
    throw new PayError(
      'order_conflict',
      `This order already has a session (${standing.status}) with another ${differing.join(', ')}. ` +
        `${fix} a new orderId.`,
      409,
      undefined,
      { field: 'orderId' },
    );
  }
  const session = newSession(terms, identity, now, lifetimeMs);
  // The old session's last event goes before any of the new one's.
  for (const earlier of order.sessions) announceExpiry(draft, earlier);
  return addSession(order, session);
}

export function addSession(order: OrderRecord, session: SessionRecord): SessionRecord {
  order.sessions.push(session);
  limitSessions(order, (earlier) => {
    const later = order.sessions.slice(order.sessions.indexOf(earlier) + 1);
    // The first one's link is the one that was sent, so it has to last.
    if (earlier.replacedBy) return !later.some(({ firstId }) => firstId === earlier.id);
    return earlier.status === 'expired' && later.some((each) => !differences(earlier, each)[0]);
  });
  return session;
}

/** Raises a `session.expired` that was waiting for the provider's last word. */
export function announceExpiry(draft: Draft, session: SessionRecord): void {
  if (session.lastWordDueAt === undefined) return;
  delete session.lastWordDueAt;
  raise(draft, session, { type: 'session.expired' });
}

export function closeSession(
  draft: Draft,
  session: SessionRecord,
  status: 'expired' | 'canceled',
): void {
  const live = liveAttempt(session);
  if (live) endAttempt(draft, live, status);
  session.status = status;
  if (status === 'expired') session.expiredAt = draft.now;
  raise(draft, session, { type: `session.${status}` });
}

/**
 * Frees the order of the money that is unconfirmed now, which the shop can know of. Money that is
 * claimed later blocks it again, until the shop cancels once more.
 */
function writeOff({ order, now }: Draft, session: SessionRecord): void {
  if (!session.writtenOff) return;
  const references = unconfirmedAttempts(order)
    // The shop cannot have looked in the dashboard for a charge whose call is still running.
    .filter(({ attempt }) => !isInDoubt(attempt) || now >= attempt.replyDueAt)
    .map(({ attempt }) => attempt.reference);
  session.writtenOff = [...new Set([...session.writtenOff, ...references])];
}

export function cancelSession(draft: Draft, session: SessionRecord): void {
  if (session.status === 'canceled') return writeOff(draft, session);
  if (!isWaiting(session) && session.status !== 'expired') {
    const fix = session.status === 'paid' ? ' Refund it instead.' : '';
    throw new PayError(
      'not_cancelable',
      `A ${session.status} session cannot be canceled.${fix}`,
      409,
    );
  }
  const live = liveAttempt(session);
  if (live && findTask(draft.order, 'capture', live.reference)) {
    const message = 'This session is being captured. Wait until it is paid, then refund it.';
    throw new PayError('not_cancelable', message, 409);
  }
  announceExpiry(draft, session);
  closeSession(draft, session, 'canceled');
  session.writtenOff = [];
  writeOff(draft, session);
}

export function requestCapture(draft: Draft, session: SessionRecord): void {
  if (session.paidBy) return;
  const live = liveAttempt(session);
  if (session.status !== 'authorized' || !live) {
    const message = `Only an authorized session can be captured, and this one is ${session.status}.`;
    throw new PayError('not_capturable', message, 409);
  }
  schedule(draft, 'capture', live.reference);
}
