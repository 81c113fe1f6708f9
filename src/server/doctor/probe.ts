import { randomBytes } from 'node:crypto';
import type { Outcome, ProviderData, Terms } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import type { Action } from '../../protocol/actions.js';
import { toMinor } from '../../protocol/money.js';
import { planAttempt } from '../actions/plans.js';
import { newIdentity } from '../actions/tokens.js';
import { newAttempt } from '../rules/admission.js';
import { move } from '../rules/attempt-states.js';
import type { AttemptRecord, SessionRecord } from '../rules/model.js';
import { learnIds } from '../rules/provider-news/outcomes.js';
import { newSession } from '../rules/sessions.js';
import type { Candidate } from '../runtime/candidates.js';
import { PROBE_ORDER, type Examiner } from './examiner.js';
import { PROBE_PREFIX, probesNote } from './notes.js';
import { reasonToSkip, type Trial } from './trials.js';
import { sentenceOf } from './verdicts.js';

/** Enough for two runs, since some providers tell of an expiry by their own id alone. */
const KEPT_IDS = 60;
const ENDED = ['canceled', 'expired', 'failed', 'not_found'];

export const describeOutcome = ({ status, failure, detail }: Outcome): string =>
  `"${status}"${detail || failure ? ` (${detail ?? failure})` : ''}`;

/** An attempt that belongs to no order. Only the provider keeps a record of it. */
export class Probe {
  readonly attempt: AttemptRecord;
  action?: Action;
  /** Why the method itself was refused, when this probe opened it another way. */
  insteadOf?: ProviderError;

  private constructor(
    private readonly examiner: Examiner,
    readonly terms: Terms,
    readonly session: SessionRecord,
    candidate: Candidate,
  ) {
    const { settings, provider } = examiner;
    const deps = { settings, livemodeOf: () => provider.livemode };
    this.attempt = newAttempt({ now: session.createdAt }, session, {
      ...planAttempt(deps, PROBE_ORDER, session, candidate),
      reference: PROBE_PREFIX + randomBytes(10).toString('hex').toUpperCase(),
      // Card fields are made for the page that shows them.
      origin: new URL(settings.publicUrl).origin,
    });
    this.attempt.expiresAt = session.expiresAt;
  }

  /** Opens the method as it would be for a buyer: by a fallback, if the account does not have it. */
  static async open(
    examiner: Examiner,
    { offer, terms }: Trial,
    lifetimeMs: number,
  ): Promise<Probe> {
    const { candidates, settings } = examiner;
    const { amount, currency } = terms;
    const bill = { amount: toMinor(amount, currency), currency, description: 'Set-up check' };
    const session = newSession(
      { ...bill, type: 'pay', capture: 'automatic', methods: [offer.id] },
      newIdentity(),
      settings.clock(),
      lifetimeMs,
    );
    let refusal: ProviderError | undefined;
    for (const candidate of candidates.inTurn(await candidates.offered(session), session)) {
      if (reasonToSkip(candidate.offer)) continue;
      const probe = new Probe(examiner, terms, session, candidate);
      try {
        await probe.create();
        return Object.assign(probe, { insteadOf: refusal });
      } catch (error) {
        refusal = error as ProviderError;
        if (!refusal.notEnabled) break;
        candidates.noteFailure(candidate, refusal);
      }
    }
    throw refusal ?? new ProviderError('refused', 'No buyer would be offered it.');
  }

  async read(hint?: ProviderData): Promise<Outcome> {
    return this.learn(
      await this.examiner.about(this, (provider, attempt, call) =>
        provider.status(attempt, call, hint),
      ),
    );
  }

  /** Never rejects. */
  async end(): Promise<{ ok: boolean; message: string }> {
    const { examiner, attempt } = this;
    const lapse = `It lapses at ${new Date(attempt.expiresAt).toISOString().slice(0, 16)}Z.`;
    if (!examiner.provider.cancel) {
      return { ok: true, message: `${examiner.provider.id} cannot cancel. ${lapse}` };
    }
    move(attempt, 'end');
    try {
      await examiner.about(this, (provider, asked, call) =>
        provider.cancel!(asked, call, 'canceled'),
      );
    } catch (error) {
      const fix = 'Until that works, a buyer who changes method can pay twice.';
      return { ok: false, message: `Canceling failed. ${sentenceOf(error)} ${fix} ${lapse}` };
    }
    // Some methods cannot be stopped, and a hosted page has no status until it is used.
    const after = await this.read().catch(() => undefined);
    const ended = after !== undefined && ENDED.includes(after.status);
    return { ok: true, message: ended ? 'Canceled.' : `Asked to cancel it. ${lapse}` };
  }

  /** Lets a running server know the probe's webhooks, and whether money is expected on it. */
  async announce(ids: string[], toBePaid?: boolean): Promise<void> {
    const { reference } = this.attempt;
    const note = probesNote(this.examiner.store, this.examiner.provider.id);
    try {
      const known = await note.read();
      const added = [...new Set(ids)].map((id): [string, string] => [id, reference]);
      await note.write({
        ids: [...(known?.ids ?? []), ...added].slice(-KEPT_IDS),
        toBePaid: toBePaid === undefined ? known?.toBePaid : toBePaid ? reference : undefined,
      });
    } catch {
      // A store that fails has its own check.
    }
  }

  private async create(): Promise<void> {
    const { examiner } = this;
    let outcome: Outcome;
    try {
      outcome = await examiner.about(this, (provider, attempt, call) =>
        provider.create({ ...attempt, details: {} }, call),
      );
    } catch (error) {
      const mayExist = (error as ProviderError).kind === 'unknown';
      if (mayExist) await this.read().then(() => this.end(), String);
      throw error;
    }
    const { providerId, aliases = [], status, action } = this.learn(outcome);
    await this.announce([...(providerId ? [providerId] : []), ...aliases]);
    this.action = action;
    if (status === 'pending' && action) return;
    if (status === 'pending') await this.end();
    const what = status === 'pending' ? 'with nothing to pay to' : `as ${describeOutcome(outcome)}`;
    throw new ProviderError('refused', `${examiner.provider.id} opened it ${what}.`);
  }

  private learn(outcome: Outcome): Outcome {
    const { attempt } = this;
    learnIds(attempt, outcome);
    attempt.expiresAt = Math.max(attempt.expiresAt, outcome.expiresAt ?? 0);
    return outcome;
  }
}
