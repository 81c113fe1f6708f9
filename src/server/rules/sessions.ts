import { PayError } from '../../protocol/errors.js';
import { endAttempt } from './attempts.js';
import { raise } from './events.js';
import { liveAttempt } from './lookups.js';
import type { Draft, OrderRecord, SessionRecord, SessionTerms } from './model.js';
import { findTask, schedule } from './tasks.js';

const MAX_SESSIONS_PER_ORDER = 50;

/** The terms that decide what is paid, how and by whom. The rest may differ on a repeat. */
function bindingTerms(terms: SessionTerms): Record<string, unknown> {
  const { amount, currency, type, capture, save, methods, items } = terms;
  return {
    amount,
    currency,
    type,
    capture,
    save,
    methods,
    items,
    'customer.id': terms.customer?.id,
  };
}

export function openSession(
  { order, now }: Draft,
  terms: SessionTerms,
  identity: { id: string; secret: string },
  lifetimeMs: number,
): SessionRecord {
  const standing = order.sessions.find(
    ({ status }) => status !== 'expired' && status !== 'canceled',
  );
  if (standing) {
    const had = bindingTerms(standing);
    const differing = Object.entries(bindingTerms(terms))
      .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(had[name]))
      .map(([name]) => name);
    if (differing.length === 0) return standing;
    const fix = standing.status === 'open' ? 'Cancel that session first, or use' : 'Use';
    throw new PayError(
      'order_conflict',
      `This order already has a session (${standing.status}) with another ${differing.join(', ')}. ` +
        `${fix} a new orderId.`,
      409,
    );
  }
  if (order.sessions.length >= MAX_SESSIONS_PER_ORDER) {
    const message = `This order has been started ${MAX_SESSIONS_PER_ORDER} times. Use a new orderId.`;
    throw new PayError('too_many_sessions', message, 409);
  }
  const session: SessionRecord = {
    ...terms,
    ...identity,
    version: 0,
    status: 'open',
    createdAt: now,
    expiresAt: now + lifetimeMs,
    refunded: 0,
    refundedElsewhere: 0,
    attempts: [],
    refunds: [],
    events: [],
    webhooks: [],
  };
  order.sessions.push(session);
  return session;
}

export function isWaiting({ status }: SessionRecord): boolean {
  return status === 'open' || status === 'authorized';
}

export function closeSession(
  draft: Draft,
  session: SessionRecord,
  status: 'expired' | 'canceled',
): void {
  const live = liveAttempt(session);
  if (live) endAttempt(draft, live, status);
  session.status = status;
  raise(draft, session, { type: `session.${status}` });
}

export function cancelSession(draft: Draft, session: SessionRecord): void {
  if (session.status === 'canceled') return;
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
  closeSession(draft, session, 'canceled');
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

/** Held money outlives the session's own expiry, until the hold lapses. */
function endOf(session: SessionRecord): number {
  const live = liveAttempt(session);
  return live?.status === 'authorized' ? live.expiresAt : session.expiresAt;
}

/** When time alone next changes the order. */
export function nextDeadline(order: OrderRecord): number {
  const session = order.sessions.find(isWaiting);
  return session ? Math.min(endOf(session), liveAttempt(session)?.expiresAt ?? Infinity) : Infinity;
}

export function applyDeadlines(draft: Draft): void {
  const session = draft.order.sessions.find(isWaiting);
  if (!session) return;
  const live = liveAttempt(session);
  if (draft.now >= endOf(session)) closeSession(draft, session, 'expired');
  else if (live && draft.now >= live.expiresAt) endAttempt(draft, live, 'expired');
}
