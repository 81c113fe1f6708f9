import { MINUTE } from '../../common/time.js';
import type { Draft } from './model.js';

/** Machines' clocks differ by less than this. */
const CLOCK_JUMP_MS = MINUTE;

/**
 * Moves the order's waits back with a clock that has gone back, so that its jobs do not stand still
 * until the clock catches up. Expiry times stay: buyers and providers were told them.
 */
export function followClock({ order, now, warnings }: Draft): void {
  const jump = order.at - now;
  if (jump <= CLOCK_JUMP_MS) return;
  warnings.push({
    fields: {},
    message: 'the clock has gone back, so waiting jobs are moved with it',
  });
  const moveBack = <Key extends string>(record: { [_ in Key]?: number }, ...keys: Key[]): void => {
    for (const key of keys) if (record[key] !== undefined) record[key] -= jump;
  };
  order.at = now;
  for (const task of order.tasks) {
    moveBack(task, 'dueAt', 'parkedAt');
    moveBack(task.lease ?? {}, 'until');
  }
  for (const session of order.sessions) {
    moveBack(session, 'lastWordDueAt');
    for (const attempt of session.attempts) {
      moveBack(attempt, 'replyDueAt', 'checkedAt', 'endedAt', 'hearsUntil', 'watchedUntil');
      moveBack(attempt, 'refundedAt');
      for (const payment of attempt.payments) moveBack(payment, 'reversedAt');
      for (const cue of attempt.cues) moveBack(cue, 'at');
    }
  }
}
