import { PayError } from '../../protocol/errors.js';
import { isCreating, isInDoubt, type AttemptState } from './attempt-states.js';
import { attemptEnd, endAttempt } from './attempts.js';
import { replanCheck } from './check-times.js';
import type { AttemptRecord, Draft, SessionRecord } from './model.js';
import { moneyShownTo, unconfirmedAttempts } from './order-money.js';
import { attemptId } from './references.js';
import { liveAttempt, sessionClosed, wasUnserved } from './selectors.js';

/** A display gets a new code whenever one runs out, and those do not use up the sale's tries. */
const MAX_RENEWALS = 1000;

/** One way to take a method: a provider, and what it is to be asked. */
export interface AttemptPlan extends Pick<
  AttemptRecord,
  | 'reference'
  | 'provider'
  | 'livemode'
  | 'method'
  | 'offer'
  | 'save'
  | 'saved'
  | 'origin'
  | 'offSession'
  | 'phoneKey'
  | 'checkIntervalMs'
  | 'sparse'
> {
  state: Extract<AttemptState, 'preparing' | 'opening' | 'charging' | 'stopping'>;
  /** How long the call that creates it may take. */
  replyWithinMs: number;
}

export interface Policy {
  attemptsPerSession: number;
  /** Whether this server has the attempt's provider, and so would hear of its payment. */
  serves(attempt: AttemptRecord): boolean;
}

export type Admission =
  | { next: 'create'; attempt: AttemptRecord }
  /** The live attempt is the one asked for. */
  | { next: 'reuse' }
  /** The outcome of an earlier call has to be known first. */
  | { next: 'wait'; attempt: AttemptRecord };

function sameRequest(live: AttemptRecord, plan: AttemptPlan): boolean {
  if (live.method !== plan.method || live.save !== plan.save) return false;
  // A token for the widget on screen is the next step, not a repeat.
  if (live.state === 'widget' && plan.state !== 'preparing') return false;
  return !live.phoneKey || !plan.phoneKey || live.phoneKey === plan.phoneKey;
}

/** An outage does not use up the buyer's tries, yet the record stays bounded. */
function makeRoom({ order }: Draft, session: SessionRecord, limit: number): void {
  const unserved = session.attempts.filter(wasUnserved);
  const lapsed = session.display
    ? session.attempts.filter(({ ending }) => ending === 'expired')
    : [];
  const renewals = Math.min(lapsed.length, MAX_RENEWALS);
  if (session.attempts.length - unserved.length - renewals >= limit) {
    const message = `This session has reached its limit of ${limit} attempts. The shop can cancel it and start the order again.`;
    throw new PayError('too_many_attempts', message, 429);
  }
  if (unserved.length < 2 * limit) return;
  const forgettable = unserved.find(
    ({ reference, payments }) =>
      payments.length === 0 && !order.tasks.some(({ target }) => target === reference),
  );
  if (!forgettable) {
    const message =
      'Too many attempts of this session still await their provider. Try again later.';
    throw new PayError('too_many_attempts', message, 429);
  }
  session.attempts = session.attempts.filter((attempt) => attempt !== forgettable);
}

export function newAttempt(
  draft: Pick<Draft, 'now'>,
  session: SessionRecord,
  plan: AttemptPlan,
): AttemptRecord {
  const { replyWithinMs, ...chosen } = plan;
  return {
    ...chosen,
    id: attemptId(session.id, plan.reference),
    // A copy, since a payment may change its `refunds`, and the adapter shares the original.
    offer: { ...plan.offer },
    createdAt: draft.now,
    expiresAt: attemptEnd(session, { offer: plan.offer, createdAt: draft.now }),
    replyDueAt: draft.now + replyWithinMs,
    history: [],
    aliases: [],
    data: {},
    payments: [],
    cues: [],
  };
}

/** Stores the attempt and its reference before any provider hears of it. */
export function admitAttempt(
  draft: Draft,
  session: SessionRecord,
  plan: AttemptPlan,
  policy: Policy,
): Admission {
  if (session.status !== 'open' || session.left) throw sessionClosed(session);
  const live = liveAttempt(session);
  if (live && isCreating(live)) return { next: 'wait', attempt: live };
  if (live?.state === 'held') return { next: 'reuse' };
  if (live && policy.serves(live) && sameRequest(live, plan)) return { next: 'reuse' };
  const unconfirmed = unconfirmedAttempts(draft.order).map(({ attempt }) => attempt);
  if (unconfirmed.length > 0 && !moneyShownTo(draft.order, session).checking) {
    const message = 'This order takes no payment right now. Contact the shop.';
    throw new PayError('method_unavailable', message, 503);
  }
  // One more look may settle a charge whose reply was lost.
  const doubted = unconfirmed.find(isInDoubt);
  if (doubted) return { next: 'wait', attempt: doubted };
  // Past its time, a session is open only because it waits for money that was claimed.
  if (unconfirmed.length > 0 || draft.now >= session.expiresAt) {
    const message = 'A payment for this order is being checked. Do not pay again.';
    throw new PayError('outcome_unknown', message, 503);
  }

  makeRoom(draft, session, policy.attemptsPerSession);
  if (live) endAttempt(draft, live, 'canceled');
  const attempt = newAttempt(draft, session, plan);
  session.attempts.push(attempt);
  replanCheck(draft, attempt);
  return { next: 'create', attempt };
}
