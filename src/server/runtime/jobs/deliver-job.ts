import { within } from '../../../common/async.js';
import { SECOND } from '../../../common/time.js';
import { describeError } from '../../log.js';
import { finishEvent, markFailed, nextEvent, payloadOf } from '../../rules/events.js';
import { sessionIn } from '../../rules/selectors.js';
import { retryLater } from '../../rules/tasks.js';
import type { Handler } from './job.js';

/** A handler asks for a longer wait by throwing an error with `retryAfterMs`. */
function askedWait(error: unknown): number {
  const { retryAfterMs } = Object(error) as { retryAfterMs?: unknown };
  return typeof retryAfterMs === 'number' && retryAfterMs > 0 ? retryAfterMs : 0;
}

/** Hands an order's oldest waiting event to `onEvent`. The next waits until this one is taken. */
export const deliver: Handler = async ({ order, task, settings }) => {
  const { onEvent, logger, limits } = settings;
  const next = nextEvent(order);
  if (!next) return () => ({});
  const event = payloadOf(order, next);
  const { id, type } = event;
  const session = sessionIn(order, event.session.id);

  try {
    await within(limits.eventTimeoutMs, onEvent?.(event), () => {
      throw new Error(`onEvent did not finish in ${limits.eventTimeoutMs} ms.`);
    });
  } catch (thrown) {
    const error = describeError(thrown, session);
    const fields = { eventId: id, type, sessionId: session.id, error };
    logger.error(fields, 'onEvent failed and will be retried');
    return (draft) => {
      markFailed(draft.order, id, error);
      return retryLater(draft.now, task, SECOND, askedWait(thrown));
    };
  }
  return (draft) => {
    finishEvent(draft, id, 'deliveredAt');
    return { at: nextEvent(draft.order) && draft.now };
  };
};
