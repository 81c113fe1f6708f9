import type { OrderRecord, SessionRecord } from './model.js';

// A page that is loaded again after its session has expired opens another. Of those in which
// nothing happened, little is kept: the rest is read from a later session on the same terms.

/** The newest stay whole, as their events and pages may still be under way. */
const KEPT_WHOLE = 2;
const KEPT_IN_BRIEF = 1000;

export const isLapsed = ({ status, attempts }: SessionRecord): boolean =>
  status === 'expired' && attempts.length === 0;

/** `heirOf` gives a later session on the same terms, if there is one. */
export function foldLapsed(
  order: OrderRecord,
  heirOf: (session: SessionRecord) => SessionRecord | undefined,
): void {
  for (const session of order.sessions.filter(isLapsed).slice(0, -KEPT_WHOLE)) {
    const heir = heirOf(session);
    if (!heir) continue;
    const { id, secret, version, createdAt, expiresAt, lapsed = [] } = session;
    const brief = { id, secret, version, createdAt, expiresAt };
    heir.lapsed = [...(heir.lapsed ?? []), ...lapsed, brief].slice(-KEPT_IN_BRIEF);
    order.sessions = order.sessions.filter((each) => each !== session);
  }
  const whole = new Set(order.sessions.map(({ id }) => id));
  order.events = order.events.filter(({ waiting, sessionId }) => waiting || whole.has(sessionId));
}

/** A folded session comes as a copy. A rule that changes it has to `unfold` it. */
export function findSession(
  { sessions }: OrderRecord,
  matches: (id: string) => boolean,
): SessionRecord | undefined {
  for (const session of sessions) {
    if (matches(session.id)) return session;
    const brief = session.lapsed?.find(({ id }) => matches(id));
    if (!brief) continue;
    const { amount, currency, type, capture, save, methods, items, customer, livemode } = session;
    const { description, returnUrl, metadata } = session;
    return {
      ...{ amount, currency, type, capture, save, methods, items, customer, livemode },
      ...{ description, returnUrl, metadata },
      ...brief,
      ...untouched(),
      status: 'expired',
      expiredAt: brief.expiresAt,
    };
  }
  return undefined;
}

export function unfold({ sessions }: OrderRecord, session: SessionRecord): void {
  const heir = sessions.find(({ lapsed }) => lapsed?.some(({ id }) => id === session.id));
  if (!heir) return;
  heir.lapsed = heir.lapsed?.filter(({ id }) => id !== session.id);
  sessions.splice(
    sessions.findIndex((each) => each === heir || each.createdAt > session.createdAt),
    0,
    session,
  );
}

export const untouched = (): Pick<
  SessionRecord,
  'refunded' | 'refundedElsewhere' | 'attempts' | 'refunds' | 'webhooks'
> => ({ refunded: 0, refundedElsewhere: 0, attempts: [], refunds: [], webhooks: [] });
