import type { Outcome } from '../../../contract/provider.js';
import { ProviderError } from '../../../contract/provider-errors.js';
import { describeError } from '../../log.js';
import { isAtProvider, isLive } from '../../rules/attempt-states.js';
import { nextCheckAt } from '../../rules/checks.js';
import { alarmTime, plannedLookUps, type LookUp } from '../../rules/cues.js';
import { applyLookUps } from '../../rules/findings.js';
import { attemptIn, attemptKey, attemptNamed } from '../../rules/lookups.js';
import type { AttemptRecord, Cue, Located, Task } from '../../rules/model.js';
import { learnIds } from '../../rules/outcomes.js';
import { parseOrder } from '../../rules/revise.js';
import { MAX_TRIES, retryLater, SECOND, type Next } from '../../rules/tasks.js';
import type { Handler, Job } from './job.js';

/** One provider payment pays one attempt. The store gives a key to the first order that asks. */
async function takeId(
  job: Job,
  { provider, reference }: AttemptRecord,
  id: string,
): Promise<boolean> {
  const key = attemptKey(provider, id);
  let owner = await job.store.loadByKey(key);
  if (!owner) {
    await job.commit(({ order }) => {
      if (attemptNamed(order, provider, id)) return;
      learnIds(attemptIn(order, reference).attempt, { aliases: [id] });
    });
    owner = await job.store.loadByKey(key);
  }
  if (owner?.orderId !== job.order.orderId) return false;
  return attemptNamed(parseOrder(owner), provider, id)?.attempt.reference === reference;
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

/** A failed check never ends the watch: the provider's last word is still missing. */
function nextRun(now: number, task: Task, attempt: AttemptRecord, lookUps: LookUp[]): Next {
  const planned = nextCheckAt(attempt, now);
  const failed = lookUps.findLast(({ failure }) => failure && failure.kind !== 'foreign');
  if (!failed?.failure || task.tries >= MAX_TRIES) return { at: planned };
  const { retryAfterMs } = failed.failure;
  const retry = retryLater(
    now,
    task,
    failed.cue?.hint ? SECOND : attempt.checkIntervalMs,
    retryAfterMs,
  );
  // A pause that the provider asks for puts off everything but the alarm.
  const latest = retryAfterMs ? Math.max(alarmTime(attempt), now + SECOND) : planned;
  return { ...retry, at: Math.min(retry.at ?? Infinity, latest ?? Infinity) };
}

/** Asks the provider about an attempt: once for each cue, or else once as routine. */
export const check: Handler = async (job) => {
  const { order, task } = job;
  const { session, attempt: asked } = attemptIn(order, task.target);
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

  return (draft) => {
    const located = attemptIn(draft.order, task.target);
    const { attempt } = located;
    applyLookUps(draft, located, lookUps, session);
    // Confirming a webhook does not use up the turn of a buyer who is waiting.
    const free = asked.cues.length > 0 && attempt.cues.length === 0 && isLive(asked);
    if (!free) attempt.checkedAt = draft.now;
    return nextRun(draft.now, task, attempt, lookUps);
  };
};
