import type { Attempt, Refund, Session } from '../types.js';

/**
 * What differs between two states of a session: whole fields, and single attempts and refunds under
 * `attempts/<id>` and `refunds/<id>`. `null` is for what has gone.
 */
export type Changes = Record<string, unknown>;

function flatten(session: Session): Changes {
  const flat: Changes = { ...session, attempts: undefined, refunds: undefined };
  for (const attempt of session.attempts) flat[`attempts/${attempt.id}`] = attempt;
  for (const refund of session.refunds) flat[`refunds/${refund.id}`] = refund;
  return flat;
}

const isSame = (a: unknown, b: unknown): boolean =>
  a === b || (a !== null && b !== null && JSON.stringify(a) === JSON.stringify(b));

export function changesBetween(before: Changes, session: Session): Changes {
  const after = flatten(session);
  const changes: Changes = {};
  for (const key of [...Object.keys(before), ...Object.keys(after)]) {
    const value = after[key] ?? null;
    if (!isSame(before[key] ?? null, value)) changes[key] = value;
  }
  return changes;
}

export function mergeChanges(all: Changes[]): Changes {
  const merged = Object.assign({}, ...all) as Changes;
  for (const key in merged) if (merged[key] === null) delete merged[key];
  return merged;
}

export function sessionFrom(changes: Changes): Session {
  const fields: Changes = {};
  const attempts: Attempt[] = [];
  const refunds: Refund[] = [];
  for (const [key, value] of Object.entries(changes)) {
    if (key.startsWith('attempts/')) attempts.push(value as Attempt);
    else if (key.startsWith('refunds/')) refunds.push(value as Refund);
    else fields[key] = value;
  }
  return { ...(fields as Omit<Session, 'attempts' | 'refunds'>), attempts, refunds };
}
