import { setTimeout as sleep } from 'node:timers/promises';
import type { Call, Exchange, Provider } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import type { Store } from '../../contract/store.js';
import type { Settings } from '../options.js';
import { within } from '../../common/async.js';
import { Redactor } from './redact.js';
import type { SetupExchange, SetupOptions } from './types.js';

export type SetupSettings = Pick<Settings, 'publicUrl' | 'providers' | 'clock' | 'limits'>;

const DEFAULT_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 60_000;

/**
 * A check's calls to one provider. They go round the server's gateway, so that a probe's failure
 * pauses nothing for buyers and counts in no metric.
 */
export class Line {
  /** By how many ms our clock was ahead of the provider's, at the closest reading. */
  clockOffset?: number;
  private readonly redactor = new Redactor();

  constructor(
    readonly provider: Provider,
    readonly settings: SetupSettings,
    readonly store: Store,
    readonly options: Pick<SetupOptions, 'onExchange' | 'signal'>,
  ) {}

  /** Waits out a rate limit once. */
  async call<Result>(work: (call: Call) => Promise<Result>): Promise<Result> {
    try {
      return await this.callOnce(work);
    } catch (error) {
      if (!(error instanceof ProviderError) || error.kind !== 'rate_limited') throw error;
      const pause = error.retryAfterMs ?? DEFAULT_PAUSE_MS;
      if (pause > LONGEST_PAUSE_MS) throw error;
      await this.pause(pause);
      return this.callOnce(work);
    }
  }

  get stopped(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  /** Ends early when the check is stopped. */
  async pause(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.options.signal }).catch(() => undefined);
  }

  record(redacted: Omit<SetupExchange, 'provider' | 'at'>): void {
    const at = new Date(this.settings.clock()).toISOString();
    try {
      this.options.onExchange?.({ provider: this.provider.id, at, ...redacted });
    } catch {
      // A broken recorder must not leave a probe open.
    }
  }

  private callOnce<Result>(work: (call: Call) => Promise<Result>): Promise<Result> {
    const { clock, limits } = this.settings;
    const abort = new AbortController();
    const onExchange = (exchange: Exchange): void => this.observe(exchange);
    const calling = work({ signal: abort.signal, now: clock(), onExchange });
    return within(limits.providerTimeoutMs, calling, () => {
      abort.abort();
      const message = `${this.provider.id} did not answer in ${limits.providerTimeoutMs} ms.`;
      throw new ProviderError('unknown', message);
    });
  }

  private observe(exchange: Exchange): void {
    const offset = this.settings.clock() - Date.parse(exchange.reply?.headers.get('date') ?? '');
    if (Math.abs(offset) < Math.abs(this.clockOffset ?? Infinity)) this.clockOffset = offset;
    if (this.options.onExchange) this.record(this.redactor.exchange(exchange));
  }
}
