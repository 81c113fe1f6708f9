import { randomBytes } from 'node:crypto';
import type { Action } from '../../protocol/actions.js';
import type {
  MethodOffer,
  Outcome,
  ProviderAttempt,
  ProviderData,
  Terms,
} from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import type { Line } from './line.js';
import { PROBE_PREFIX, probesNote } from './notes.js';
import { sentenceOf } from './verdicts.js';

/** Enough for two runs, since some providers tell of an expiry by their own id alone. */
const KEPT_IDS = 60;
const ENDED = ['canceled', 'expired', 'failed', 'not_found'];

/** One method of a provider, with what to ask of it. */
export interface Trial {
  offer: MethodOffer;
  terms: Terms;
}

export const describeOutcome = ({ status, failure, detail }: Outcome): string =>
  `"${status}"${detail || failure ? ` (${detail ?? failure})` : ''}`;

/** An attempt that belongs to no order. Only the provider keeps a record of it. */
export class Probe {
  readonly attempt: ProviderAttempt;
  action?: Action;
  /** Why the method itself was refused, when this probe opened it another way. */
  insteadOf?: ProviderError;

  private constructor(
    private readonly line: Line,
    { offer, terms }: Trial,
    lifetimeMs: number,
  ) {
    const { provider, settings } = line;
    const random = randomBytes(12).toString('hex');
    const reference = PROBE_PREFIX + random.slice(0, 20).toUpperCase();
    const callbackUrl = `${settings.publicUrl}/return/${provider.id}/${reference}`;
    const createdAt = settings.clock();
    this.attempt = {
      ...terms,
      reference,
      method: offer.id,
      variant: offer.variant,
      sessionId: `ps_${random}`,
      orderId: 'SETUP-CHECK',
      description: 'Set-up check',
      type: 'pay',
      capture: 'automatic',
      save: false,
      // Card fields are made for the page that shows them.
      origin: new URL(settings.publicUrl).origin,
      createdAt,
      expiresAt: createdAt + lifetimeMs,
      webhookUrl: `${settings.publicUrl}/webhooks/${provider.id}`,
      returnUrl: callbackUrl,
      callbackUrl,
      data: {},
      live: true,
      paid: false,
      authorized: false,
    };
  }

  /** Opens the method as the server would: by a fallback, if the account does not have it. */
  static async open(line: Line, trial: Trial, lifetimeMs: number): Promise<Probe> {
    const { offer, terms } = trial;
    const fallbacks = (line.provider.fallbacks?.(terms) ?? []).filter(
      (each) => each.id === offer.id && !each.debits && !each.needs,
    );
    let refusal: ProviderError | undefined;
    for (const each of [offer, ...fallbacks]) {
      const probe = new Probe(line, { offer: each, terms }, lifetimeMs);
      try {
        await probe.create();
        probe.insteadOf = refusal;
        return probe;
      } catch (error) {
        if (!(error instanceof ProviderError) || !error.notEnabled) throw error;
        refusal = error;
      }
    }
    throw refusal;
  }

  async read(hint?: ProviderData): Promise<Outcome> {
    const { provider } = this.line;
    return this.learn(await this.line.call((call) => provider.status(this.attempt, call, hint)));
  }

  /** Never rejects. */
  async end(): Promise<{ ok: boolean; message: string }> {
    const { line, attempt } = this;
    const lapse = `It lapses at ${new Date(attempt.expiresAt).toISOString().slice(0, 16)}Z.`;
    if (!line.provider.cancel) {
      return { ok: true, message: `${line.provider.id} cannot cancel. ${lapse}` };
    }
    try {
      await line.call((call) => line.provider.cancel!(attempt, call, 'canceled'));
    } catch (error) {
      const fix = 'Until that works, a buyer who changes method can pay twice.';
      return { ok: false, message: `Canceling failed. ${sentenceOf(error)} ${fix} ${lapse}` };
    }
    // Some methods cannot be stopped, and a hosted page has no status until it is used.
    attempt.live = false;
    const after = await this.read().catch(() => undefined);
    const ended = after !== undefined && ENDED.includes(after.status);
    return { ok: true, message: ended ? 'Canceled.' : `Asked to cancel it. ${lapse}` };
  }

  /** Lets a running server know the probe's webhooks, and whether money is expected on it. */
  async announce(ids: string[], toBePaid?: boolean): Promise<void> {
    const { reference } = this.attempt;
    const note = probesNote(this.line.store, this.line.provider.id);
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
    const { line, attempt } = this;
    let outcome: Outcome;
    try {
      outcome = await line.call((call) => line.provider.create({ ...attempt, details: {} }, call));
    } catch (error) {
      const mayExist = !(error instanceof ProviderError) || error.kind === 'unknown';
      if (mayExist) await this.read().then(() => this.end(), String);
      throw error;
    }
    const { providerId, aliases = [], status, action } = this.learn(outcome);
    await this.announce([...(providerId ? [providerId] : []), ...aliases]);
    this.action = action;
    if (status === 'pending' && action) return;
    if (status === 'pending') await this.end();
    const what = status === 'pending' ? 'with nothing to pay to' : `as ${describeOutcome(outcome)}`;
    throw new ProviderError('refused', `${line.provider.id} opened it ${what}.`);
  }

  private learn(outcome: Outcome): Outcome {
    const { attempt } = this;
    attempt.providerId ??= outcome.providerId;
    attempt.data = { ...attempt.data, ...outcome.data };
    attempt.expiresAt = Math.max(attempt.expiresAt, outcome.expiresAt ?? 0);
    return outcome;
  }
}
