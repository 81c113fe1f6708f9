import { within } from '../../common/async.js';
import { SECOND } from '../../common/time.js';
import type { Call, Outcome, Provider, ProviderAttempt } from '../../contract/provider.js';
import { ProviderError, WebhookError } from '../../contract/provider-errors.js';
import { fromMinor } from '../../protocol/money.js';
import { describeError } from '../log.js';
import type { Settings } from '../options.js';
import { isLive } from '../rules/attempt-states.js';
import { itemsSent } from '../rules/cart.js';
import type { AttemptRecord, Located } from '../rules/model.js';
import { Allowance, type Priority } from './allowance.js';

const DEFAULT_PAUSE_MS = 10 * SECOND;
const MAX_REPORTED = 1000;

export type ProviderWork<Result> = (
  provider: Provider,
  attempt: ProviderAttempt,
  call: Call,
) => Promise<Result>;

export interface CallOptions {
  /** The default is `caller`. */
  priority?: Priority;
  /** The call itself charges or refunds, so only a sure failure counts as one. */
  movesMoney?: boolean;
}

function asProviderError(thrown: unknown, { movesMoney }: CallOptions): ProviderError {
  const known = thrown instanceof ProviderError ? thrown : undefined;
  if (known && !(movesMoney && known.reached)) return known;
  return new ProviderError('unknown', describeError(thrown), known?.retryAfterMs, {
    cause: thrown,
  });
}

/** How long the provider, or our own count of its allowance, asks us to wait. */
export const pauseOf = ({ kind, retryAfterMs }: ProviderError): number =>
  retryAfterMs ?? (kind === 'rate_limited' ? DEFAULT_PAUSE_MS : 0);

export const webhookUrlOf = ({ publicUrl }: Settings, provider: string): string =>
  `${publicUrl}/webhooks/${provider}`;

interface ProviderState {
  provider: Provider;
  allowance: Allowance;
  /** When its last verified webhook reached this instance. */
  heardAt?: number;
}

/** Every call to a provider goes through here, for its time-out and the provider's rate limits. */
export class Gateway {
  private readonly states: Map<string, ProviderState>;
  private readonly reported = new Set<string>();

  constructor(private readonly settings: Settings) {
    this.states = new Map(
      [...settings.providers, ...settings.retiredProviders].map((provider) => [
        provider.id,
        {
          provider,
          allowance: new Allowance(provider.limits?.callsPerMinute, settings.steadyClock),
        },
      ]),
    );
  }

  provider(id: string): Provider | undefined {
    return this.states.get(id)?.provider;
  }

  allowance(id: string): Allowance | undefined {
    return this.states.get(id)?.allowance;
  }

  beginPass(): void {
    for (const { allowance } of this.states.values()) allowance.beginPass();
  }

  noteWebhook(providerId: string): void {
    const state = this.states.get(providerId);
    if (state) state.heardAt = this.settings.clock();
  }

  heardAt(providerId: string): number {
    return this.states.get(providerId)?.heardAt ?? -Infinity;
  }

  /** Whether this server would hear of the attempt's money. */
  serves({ provider, livemode }: AttemptRecord): boolean {
    const present = this.provider(provider);
    return !!present && (present.livemode ?? livemode) === (livemode ?? present.livemode);
  }

  /** A call about one attempt. Rejects only with a `ProviderError` or a `WebhookError`. */
  async about<Result>(
    orderId: string,
    located: Located,
    work: ProviderWork<Result>,
    options?: CallOptions,
  ): Promise<Result> {
    const { logger } = this.settings;
    const { session, attempt } = located;
    const { provider, reference } = attempt;
    const fields = { provider, sessionId: session.id, reference };
    const described = this.describe(orderId, located);
    try {
      const result = await this.call(
        provider,
        (each, call) => work(each, described, call),
        options,
      );
      const { status, failure, detail: words } = Object(result) as Partial<Outcome>;
      if (!words) return result;
      // The words go on into errors and events too.
      const detail = describeError(words, session);
      const level = failure && failure !== 'unavailable' ? 'info' : 'warn';
      logger.once(level, { ...fields, status, error: detail }, 'provider gave a reason');
      return { ...result, detail };
    } catch (thrown) {
      const { kind, notEnabled } = thrown as ProviderError;
      const error = describeError(thrown, session);
      const level = kind === 'rate_limited' ? 'info' : 'warn';
      if (notEnabled) this.reportNotEnabled(provider, error);
      else logger[level]({ ...fields, error }, 'provider call failed');
      throw thrown;
    }
  }

  async call<Result>(
    providerId: string,
    work: (provider: Provider, call: Call) => Promise<Result>,
    options: CallOptions = {},
  ): Promise<Result> {
    const { clock, limits, onActivity } = this.settings;
    const state = this.admit(providerId, options.priority ?? 'caller');
    const abort = new AbortController();
    const started = performance.now();
    let result = 'ok';
    try {
      const calling = work(state.provider, { signal: abort.signal, now: clock() });
      return await within(limits.providerTimeoutMs, calling, () => {
        abort.abort();
        throw new ProviderError(
          'unknown',
          `${providerId} did not answer in ${limits.providerTimeoutMs} ms.`,
        );
      });
    } catch (thrown) {
      if (thrown instanceof WebhookError) throw thrown;
      const error = asProviderError(thrown, options);
      result = error.kind;
      this.nameOption(providerId, error);
      state.allowance.pause(pauseOf(error));
      throw error;
    } finally {
      onActivity({
        type: 'provider_call',
        provider: providerId,
        result,
        durationMs: performance.now() - started,
      });
    }
  }

  /** A fix comes last in its message, so the last mention of the option is the one to rename. */
  private nameOption(provider: string, error: ProviderError): void {
    const { option, message } = error;
    const at = option ? message.lastIndexOf(option) : -1;
    if (!option || at < 0) return;
    const name = this.settings.names.providerOption({ provider, option });
    error.message = message.slice(0, at) + name + message.slice(at + option.length);
  }

  /** Once for as long as the process lives, as a fallback may be what the merchant wants. */
  private reportNotEnabled(provider: string, error: string): void {
    if (this.reported.has(error) || this.reported.size >= MAX_REPORTED) return;
    this.reported.add(error);
    this.settings.logger.warn({ provider, error }, 'method not enabled for this account');
  }

  private admit(providerId: string, priority: Priority): ProviderState {
    const state = this.states.get(providerId);
    if (!state) {
      throw new ProviderError(
        'unavailable',
        `${providerId} is no longer among the server's providers. Put it in ${this.settings.names.retiredProviders}.`,
      );
    }
    const waitMs = state.allowance.spend(priority);
    if (waitMs > 0) {
      throw new ProviderError('rate_limited', `${providerId} takes no more calls for now.`, waitMs);
    }
    return state;
  }

  private describe(orderId: string, { session, attempt }: Located): ProviderAttempt {
    const { type, capture, currency, description, customer } = session;
    const { reference, save, saved, origin, offSession, createdAt, expiresAt, offer } = attempt;
    const callbackUrl = `${this.settings.publicUrl}/return/${attempt.provider}/${reference}`;
    return {
      ...{ orderId, type, capture, currency, description, customer },
      items: itemsSent(session),
      ...{ reference, save, saved, origin, offSession, createdAt, expiresAt },
      method: offer.id,
      variant: offer.variant,
      sessionId: session.id,
      amount: fromMinor(session.amount, currency),
      sessionExpiresAt: session.expiresAt,
      webhookUrl: webhookUrlOf(this.settings, attempt.provider),
      returnUrl: session.returnUrl ?? callbackUrl,
      callbackUrl,
      providerId: attempt.providerId,
      data: attempt.data,
      live: isLive(attempt),
      paid: attempt.payments.some(({ unproven }) => !unproven),
      authorized: attempt.history.includes('held'),
    };
  }
}
