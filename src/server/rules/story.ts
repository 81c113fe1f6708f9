import { MINUTE } from '../../common/time.js';
import { fromMinor } from '../../protocol/money.js';
import type { StoryLine } from '../../protocol/staff.js';
import { paymentsOf } from './books.js';
import { isAboutUnconfirmed } from './cases.js';
import type { AttemptRecord, CaseRecord, OrderRecord, SessionRecord } from './model.js';
import { movementsOf, type Movement } from './movements.js';
import { iso } from './present.js';
import { wasUnserved } from './selectors.js';

// What happened to a session, for people. The timeline has the same for programmers.

type Line = Omit<StoryLine, 'at'> & { at: number };

function linesOfAttempt(attempt: AttemptRecord): Line[] {
  const { createdAt, endedAt, ending, failure, accountNumber: number } = attempt;
  const method = attempt.offer.id;
  if (wasUnserved(attempt) && attempt.payments.length === 0) return [];
  const lines: Line[] = [{ type: 'picked', at: createdAt, method, number }];
  const isTold = ending === 'expired' || (ending === 'failed' && failure !== 'amount_mismatch');
  return isTold ? [...lines, { type: `attempt_${ending}`, at: endedAt!, method }] : lines;
}

function linesOfMovement({ kind, at, amount, of, refund }: Movement): Line[] {
  const { attempt, payment } = of;
  const { currency, confirmed } = payment;
  const money = { amount: fromMinor(Math.abs(amount), currency), currency };
  const method = attempt.offer.id;
  // A provider's clock differs a little from ours, and must not put a payment before its code.
  const cameAt = payment.at - at > MINUTE ? Math.max(at, attempt.createdAt) : payment.at;
  if (kind === 'payment' && confirmed) return [{ type: 'vouched', ...confirmed, ...money, method }];
  if (kind === 'payment') return [{ type: 'paid', at: cameAt, ...money, method }];
  if (kind === 'unexpected') return [{ type: 'stray', at: cameAt, ...money, method }];
  if (amount > 0) return [{ type: 'refund_came_back', at, ...money }];
  if (!refund && at === payment.reversedAt) return [{ type: 'reversed', at, ...money }];
  const { by, reason: note, outside: number } = refund ?? {};
  return [{ type: number ? 'transferred' : 'refunded', at, ...money, by, note, number }];
}

/** Refunds that have moved no money. */
function linesOfRefunds(session: SessionRecord): Line[] {
  return paymentsOf(session).flatMap(({ book, payment: { currency } }) =>
    book.refunds
      .filter(
        ({ id, status }) =>
          status !== 'succeeded' && !book.changes?.some(({ refundId }) => refundId === id),
      )
      .map(({ status, createdAt: at, amount, by, reason: note }) => ({
        type: `refund_${status}`,
        ...{ at, amount: fromMinor(amount, currency), currency, by, note },
      })),
  );
}

function linesOfCase(about: CaseRecord): Line[] {
  const { type, at, amount, currency, resolution } = about;
  const lines: Line[] = [];
  if (isAboutUnconfirmed(about)) lines.push({ type, at, amount, currency });
  // Its money came when it did, and the confirmation has a line of its own.
  else if (resolution?.type === 'confirmed') lines.push({ type: 'stray', at, amount, currency });
  const isTold = resolution?.type === 'dismissed' || resolution?.type === 'cleared';
  return isTold ? [...lines, { ...resolution, amount, currency }] : lines;
}

const EVENT_LINES: Record<string, string | undefined> = {
  'session.authorized': 'held',
  'session.canceled': 'canceled',
};

function linesOfSession({ sessions, events }: OrderRecord, session: SessionRecord): Line[] {
  const { createdAt, expiredAt, currency } = session;
  const amount = fromMinor(session.amount, currency);
  const lines: Line[] = [];
  if (expiredAt !== undefined) lines.push({ type: 'expired', at: expiredAt });
  for (const { type, at, sessionId } of events) {
    const told = sessionId === session.id && EVENT_LINES[type];
    if (told) lines.push({ type: told, at, amount, currency });
  }
  const next = sessions.find(({ id }) => id === session.replacedBy);
  if (next) {
    const money = { amount: fromMinor(next.amount, next.currency), currency: next.currency };
    lines.push({ type: 'replaced', at: next.createdAt, ...money });
  }
  return [
    { type: 'opened', at: createdAt, amount, currency },
    ...session.attempts.flatMap(linesOfAttempt),
    ...lines,
  ];
}

export function storyOf(order: OrderRecord, session: SessionRecord): StoryLine[] {
  const before = linesOfSession(order, session);
  const cases = (session.cases ?? []).flatMap(linesOfCase);
  const isOpening = ({ type }: Line): boolean => type !== 'dismissed' && type !== 'cleared';
  const moved = [...movementsOf(session).flatMap(linesOfMovement), ...linesOfRefunds(session)];
  return [
    ...before,
    ...cases.filter(isOpening),
    ...moved,
    ...cases.filter((each) => !isOpening(each)),
  ]
    .sort((a, b) => a.at - b.at)
    .map((line) => ({ ...line, at: iso(line.at) }));
}
