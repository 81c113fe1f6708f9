import { ProviderError } from '../../../contract/provider-errors.js';
import { needsCancel } from '../../rules/attempt-states.js';
import { attemptIn } from '../../rules/selectors.js';
import { applyCancel, applyCapture, canCapture } from '../../rules/stop-and-capture.js';
import type { Handler } from './job.js';

/** Stops an ended attempt at the provider, or voids its hold. */
export const cancel: Handler = async ({ order, task, gateway }) => {
  const located = attemptIn(order, task.target);
  const asked = located.attempt;
  const provider = gateway.provider(asked.provider);
  if (!needsCancel(asked) || (provider && !provider.cancel)) return () => ({});
  const reason = asked.ending === 'expired' ? 'expired' : 'canceled';
  try {
    await gateway.about(order.orderId, located, async (each, attempt, call) =>
      each.cancel?.(attempt, call, reason),
    );
    return (draft) => applyCancel(draft, task, asked);
  } catch (error) {
    return (draft) => applyCancel(draft, task, asked, error as ProviderError);
  }
};

export const capture: Handler = async (job) => {
  const { order, task, gateway } = job;
  const located = attemptIn(order, task.target);
  if (!canCapture(located.attempt)) return () => ({});
  try {
    const outcome = await gateway.about(order.orderId, located, async (provider, attempt, call) => {
      if (provider.capture) return provider.capture(attempt, call);
      throw new ProviderError('refused', `${provider.id} cannot capture.`);
    });
    return (draft) => applyCapture(draft, task, { outcome });
  } catch (error) {
    job.error = error;
    return (draft) => applyCapture(draft, task, { failure: error as ProviderError });
  }
};
