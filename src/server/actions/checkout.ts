import { SECOND } from '../../common/time.js';
import type { Outcome } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { PayError } from '../../protocol/errors.js';
import type { AttemptDetails } from '../../protocol/view.js';
import { admitAttempt, type Admission, type AttemptPlan } from '../rules/admission.js';
import { isCreating, isInDoubt } from '../rules/attempt-states.js';
import { mayBeAsked, requestCheck } from '../rules/check-times.js';
import type { AttemptRecord, Cue, Draft } from '../rules/model.js';
import { addCue } from '../rules/provider-news/cues.js';
import { applyCreation, applyRefusal } from '../rules/provider-news/outcomes.js';
import { attemptIn, isWaiting, liveAttempt, sessionIn, wasUnserved } from '../rules/selectors.js';
import { findTask } from '../rules/tasks.js';
import type { Candidate } from '../runtime/candidates.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import type { AttemptInput } from '../types.js';
import { planAttempt } from './plans.js';

/** Others who ask about the same attempt can each put the answer off by one check. */
const MAX_ROUNDS = 5;

/** Who asks for the attempt: a page, or the merchant with no buyer there. */
export type Asker = Pick<AttemptRecord, 'origin' | 'offSession'>;

interface Request extends Required<AttemptInput> {
  from: SessionSnapshot;
  asker: Asker;
  /** It gives way to any live attempt, also one that began after `from` was read. */
  yields: boolean;
}

/** Where a request stands after a candidate. */
interface Progress {
  snapshot: Snapshot;
  served?: boolean;
  /** Not stored yet: it goes in with the next candidate's attempt, so that the buyer never sees it. */
  refusal?: { reference: string; cause?: ProviderError };
}

/** Whether what became of an attempt answers the request. A charge is never repeated unasked. */
function answers({ order }: Snapshot, reference: string): boolean {
  const { attempt } = attemptIn(order, reference);
  return !wasUnserved(attempt) || attempt.offer.debits === true;
}

function storeRefusal(draft: Draft, { refusal }: Progress, lastResort: boolean): void {
  if (refusal) applyRefusal(draft, attemptIn(draft.order, refusal.reference), lastResort);
}

/** Starts attempts: one at a time for a session, on the first provider that will take it. */
export class Checkout {
  private readonly starting = new Map<string, Promise<Snapshot>>();

  constructor(private readonly deps: Runtime) {}

  /** Identical requests that overlap share one result. */
  start(
    from: SessionSnapshot,
    input: AttemptInput,
    asker: Asker = {},
    { yields = false } = {},
  ): Promise<Snapshot> {
    const key = JSON.stringify([from.session.id, input]);
    let started = this.starting.get(key);
    if (!started) {
      const request = { from, asker, yields, method: input.method, details: input.details ?? {} };
      started = this.tryCandidates(request).finally(() => this.starting.delete(key));
      this.starting.set(key, started);
    }
    return started;
  }

  /** Asks the provider now if its limit allows, else as soon as it does. */
  async refresh(from: Snapshot, reference: string): Promise<Snapshot> {
    // A token never ends, so it must not be a way to call the provider for ever.
    const { session } = attemptIn(from.order, reference);
    if (!isWaiting(session) && !findTask(from.order, 'check', reference)) return from;
    const asked = await this.deps.worker.change(
      from.stored,
      (draft) => requestCheck(draft, attemptIn(draft.order, reference).attempt),
      { waitFor: ['check'] },
    );
    return this.deps.orders.afterTask(asked, 'check', reference);
  }

  /** Asks about these attempts now, out of turn. Gives the questions that are left. */
  async ask(from: Snapshot, references: string[]): Promise<Snapshot & { unanswered: Cue[] }> {
    const { worker, orders } = this.deps;
    const attemptsIn = ({ order }: Pick<Snapshot, 'order'>): AttemptRecord[] =>
      references.map((reference) => attemptIn(order, reference).attempt);
    let snapshot = from;
    let rule = (draft: Draft): void =>
      attemptsIn(draft)
        .filter((each) => mayBeAsked(each, draft.now))
        .forEach((each) => addCue(draft, each));
    for (let round = 1; ; round++) {
      snapshot = await worker.change(snapshot.stored, rule, { waitFor: ['check'] });
      for (const reference of references) {
        snapshot = await orders.afterTask(snapshot, 'check', reference);
      }
      const left = attemptsIn(snapshot).flatMap(({ cues }) => cues.filter(({ hint }) => !hint));
      // A check that was already running knew nothing of the question, so another has to follow.
      const isUntried = left.some(({ tries }) => tries === 0);
      if (!isUntried || round === MAX_ROUNDS) return { ...snapshot, unanswered: left };
      rule = () => undefined;
    }
  }

  private async tryCandidates(request: Request): Promise<Snapshot> {
    const { candidates, worker, gateway } = this.deps;
    const { from, method } = request;
    const offered = await this.offeredCandidates(request);
    let wasTried = false;
    let progress: Progress = { snapshot: from };
    for (const candidate of candidates.inTurn(offered, from.session)) {
      wasTried = true;
      progress = await this.tryCandidate(request, candidate, progress);
      if (progress.served) return progress.snapshot;
    }

    // A method that has gone off offer is still good for the buyer who has it on screen.
    const live = liveAttempt(from.session);
    if (!wasTried && live?.method === method && gateway.serves(live)) return from;
    if (offered.length === 0) {
      const message = 'This method is not on offer. Pick one from `methods` in the view.';
      throw new PayError('unknown_method', message);
    }
    if (progress.refusal) {
      await worker.change(progress.snapshot.stored, (draft) => storeRefusal(draft, progress, true));
    }
    const message = 'This method is not available right now. Try again, or pick another.';
    throw new PayError('method_unavailable', message, 503, undefined, progress.refusal);
  }

  private async tryCandidate(
    request: Request,
    candidate: Candidate,
    progress: Progress,
  ): Promise<Progress> {
    const { from, details, asker } = request;
    const planned = planAttempt(this.deps, from.order.orderId, from.session, candidate, details);
    const plan = { ...planned, ...asker };
    const { result, ...admitted } = await this.admit(request, plan, progress);
    if (result.next === 'reuse') return { snapshot: admitted, served: true };

    const { reference, method, state } = result.attempt;
    if (result.next === 'wait') {
      const snapshot = await this.awaitOutcome(admitted, reference);
      // It was the same request from another tab or instance, so its answer is this one's too.
      const twin = method === plan.method && state === plan.state;
      if (twin && answers(snapshot, reference)) return { snapshot, served: true };
      return this.tryCandidate(request, candidate, { snapshot });
    }

    const created = await this.create(admitted, candidate, reference, details);
    if (created.refusal) return created;
    const snapshot = await this.awaitOutcome(created.snapshot, reference);
    return { snapshot, served: answers(snapshot, reference) };
  }

  private async offeredCandidates({ from, method, details }: Request): Promise<Candidate[]> {
    const all = (await this.deps.candidates.offered(from.session)).filter(
      (candidate) => candidate.method === method,
    );
    const lacks = ({ offer }: Candidate): string | undefined => {
      if (offer.needs === 'phone' && !details.phone) return "the buyer's number in `details.phone`";
      const unagreed =
        offer.saves === 'always' && from.session.save === 'optional' && !details.save;
      return unagreed ? "the buyer's consent to being saved in `details.save`" : undefined;
    };
    const found = all.filter((candidate) => !lacks(candidate));
    if (found.length > 0 || !all[0]) return found;
    throw new PayError('details_required', `This method needs ${lacks(all[0])}.`);
  }

  private async admit(
    { from, yields }: Request,
    plan: AttemptPlan,
    progress: Progress,
  ): Promise<Snapshot & { result: Admission }> {
    const { worker, settings, gateway } = this.deps;
    const { stored } = progress.snapshot;
    const policy = {
      attemptsPerSession: settings.limits.attemptsPerSession,
      serves: (attempt: AttemptRecord) => gateway.serves(attempt),
    };
    try {
      return await worker.change(stored, (draft): Admission => {
        storeRefusal(draft, progress, false);
        const session = sessionIn(draft.order, from.session.id);
        if (yields && liveAttempt(session)) return { next: 'reuse' };
        return admitAttempt(draft, session, plan, policy);
      });
    } catch (error) {
      if (progress.refusal)
        await worker.change(stored, (draft) => storeRefusal(draft, progress, true));
      throw error;
    }
  }

  private async create(
    snapshot: Snapshot,
    candidate: Candidate,
    reference: string,
    details: AttemptDetails,
  ): Promise<Progress> {
    const { gateway, candidates, savedMethods, worker, settings } = this.deps;
    const located = attemptIn(snapshot.order, reference);
    const { state, replyDueAt } = located.attempt;
    // The store was so slow that another instance may have given the attempt up, and gone on.
    if (settings.clock() >= replyDueAt) return { snapshot, refusal: { reference } };
    const started = performance.now();
    let outcome: Outcome | undefined;
    let failure: ProviderError | undefined;
    try {
      outcome = await gateway.about<Outcome>(
        snapshot.order.orderId,
        located,
        async (provider, attempt, call) => {
          if (state !== 'preparing') return provider.create({ ...attempt, details }, call);
          const action = await provider.prepare?.({ ...attempt, details }, call);
          if (action) return { status: 'pending', action };
          throw new ProviderError('refused', `${provider.id} has no widget.`);
        },
        { movesMoney: state === 'charging' },
      );
    } catch (error) {
      failure = error as ProviderError;
      candidates.noteFailure(candidate, failure);
    }
    settings.onActivity({
      type: 'attempt',
      provider: candidate.provider.id,
      result: failure?.kind ?? 'created',
      durationMs: performance.now() - started,
    });
    if (failure && (state === 'preparing' || failure.kind !== 'unknown')) {
      return { snapshot, refusal: { reference, cause: failure } };
    }
    await savedMethods.forgetToken(candidate.provider.id, outcome?.revokedToken);
    return {
      snapshot: await worker.change(
        snapshot.stored,
        (draft) => applyCreation(draft, attemptIn(draft.order, reference), outcome),
        { waitFor: ['check', 'capture'] },
      ),
    };
  }

  /** Nothing else is tried until it is known what became of the call that creates an attempt. */
  private async awaitOutcome(from: Snapshot, reference: string): Promise<Snapshot> {
    const { orders, settings } = this.deps;
    const attemptOf = ({ order }: Pick<Snapshot, 'order'>): AttemptRecord =>
      attemptIn(order, reference).attempt;
    const known = (attempt: AttemptRecord): boolean => !isCreating(attempt) && !isInDoubt(attempt);
    let snapshot = await orders.waitUntil(from, (order) => {
      const attempt = attemptOf({ order });
      return known(attempt) || attempt.replyDueAt <= settings.clock();
    });
    if (!known(attemptOf(snapshot))) snapshot = await this.refresh(snapshot, reference);
    if (known(attemptOf(snapshot))) return snapshot;
    const message =
      'The provider has not answered yet. Wait a moment: do not pay another way meanwhile.';
    throw new PayError('outcome_unknown', message, 503, 5 * SECOND);
  }
}
