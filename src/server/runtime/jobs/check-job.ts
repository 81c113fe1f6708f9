import type { Outcome } from '../../../contract/provider.js';
import { ProviderError } from '../../../contract/provider-errors.js';
import { describeError } from '../../log.js';
import { isAtProvider } from '../../rules/attempt-states.js';
import { parseOrder } from '../../rules/document.js';
import { attemptKey } from '../../rules/keys.js';
import type { AttemptRecord, Cue, Located } from '../../rules/model.js';
import {
  adoptId,
  applyLookUps,
  ownsId,
  plannedLookUps,
  type LookUp,
} from '../../rules/provider-news/look-ups.js';
import { attemptIn } from '../../rules/selectors.js';
import type { Handler, Job } from './job.js';

/** The store gives a key to the first order that asks. */
async function takeId(job: Job, attempt: AttemptRecord, id: string): Promise<boolean> {
  const key = attemptKey(attempt.provider, id);
  let owner = await job.store.loadByKey(key);
  if (!owner) {
    await job.commit((draft) => adoptId(draft, attempt, id));
    owner = await job.store.loadByKey(key);
  }
  return owner?.orderId === job.order.orderId && ownsId(parseOrder(owner), attempt, id);
}

async function lookUp(job: Job, located: Located, cue?: Cue): Promise<LookUp> {
  const { session, attempt } = located;
  if (!cue && !isAtProvider(attempt)) return { outcome: { status: 'not_found' } };
  let outcome: Outcome;
  try {
    outcome = await job.gateway.about(job.order.orderId, located, (provider, described, call) =>
      provider.status(described, call, cue?.hint),
    );
  } catch (error) {
    const { kind, retryAfterMs } = error as ProviderError;
    return { cue, failure: { kind, retryAfterMs, message: describeError(error, session) } };
  }
  if (!outcome.unprovenId || (await takeId(job, attempt, outcome.unprovenId))) {
    return { cue, outcome };
  }
  const message = 'The provider’s id for this payment belongs to another attempt.';
  const { provider, reference } = attempt;
  job.settings.logger.once('warn', { provider, reference, error: message }, 'payment not counted');
  return { cue, failure: { kind: 'foreign', message } };
}

/** Asks the provider about an attempt: once for each cue, or else once as routine. */
export const check: Handler = async (job) => {
  const { order, task } = job;
  const { session, attempt: asked } = attemptIn(order, task.target);
  const askedAt = job.settings.clock();
  const data = { ...asked.data };
  const lookUps: LookUp[] = [];
  for (const cue of plannedLookUps(asked)) {
    const { failure } = lookUps.at(-1) ?? {};
    // A provider that is down or busy would answer the next one no better.
    const pointless = failure?.kind === 'unavailable' || failure?.kind === 'rate_limited';
    const found = pointless
      ? { cue, failure }
      : await lookUp(job, { session, attempt: { ...asked, data } }, cue);
    Object.assign(data, found.outcome?.data);
    lookUps.push(found);
  }

  return (draft) => applyLookUps(draft, task, { session, attempt: asked, askedAt }, lookUps);
};
