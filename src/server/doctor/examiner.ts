import { setTimeout as sleep } from 'node:timers/promises';
import type { Exchange, Provider } from '../../contract/provider.js';
import type { ProviderError } from '../../contract/provider-errors.js';
import type { Store } from '../../contract/store.js';
import { callSafely, createLog } from '../log.js';
import type { Settings } from '../options.js';
import type { Located } from '../rules/model.js';
import { Candidates } from '../runtime/candidates.js';
import { Gateway, pauseOf, type ProviderWork } from '../runtime/gateway.js';
import { SavedMethodStore } from '../runtime/saved-method-store.js';
import { Redactor } from './redact.js';
import type { SetupExchange, SetupOptions } from './types.js';

export const PROBE_ORDER: string = 'SETUP-CHECK';

const LONGEST_PAUSE_MS = 60_000;
const ignore = (): void => undefined;

/**
 * A check's dealings with one provider. It routes and calls as the server does for a buyer, but
 * with parts of its own, so that a probe's failure pauses nothing for buyers and is in no log.
 */
export class Examiner {
  /** By how many ms our clock was ahead of the provider's, at the closest reading. */
  clockOffset?: number;
  readonly settings: Settings;
  readonly candidates: Candidates;
  private readonly gateway: Gateway;
  private readonly redactor = new Redactor();

  constructor(
    readonly provider: Provider,
    servers: Settings,
    readonly store: Store,
    private readonly options: Pick<SetupOptions, 'onExchange' | 'signal'>,
  ) {
    // A check really waits, whatever clock the server was given.
    const steadyClock = (): number => performance.now();
    const logger = createLog({ info: ignore, warn: ignore, error: ignore }, steadyClock);
    const settings = { ...servers, providers: [provider], logger, steadyClock, onActivity: ignore };
    this.settings = settings;
    this.gateway = new Gateway(settings);
    const savedMethods = new SavedMethodStore({ settings, store });
    this.candidates = new Candidates({ settings, store, savedMethods });
  }

  /** Waits out a rate limit once. */
  async about<Result>(located: Located, work: ProviderWork<Result>): Promise<Result> {
    const onExchange = (exchange: Exchange): void => this.observe(exchange);
    const ask = (): Promise<Result> =>
      this.gateway.about(PROBE_ORDER, located, (provider, attempt, call) =>
        work(provider, attempt, { ...call, onExchange }),
      );
    return ask().catch(async (error: ProviderError) => {
      if (error.kind !== 'rate_limited' || pauseOf(error) > LONGEST_PAUSE_MS) throw error;
      // A timer may fire a moment before the gateway's own pause is over.
      await this.pause(pauseOf(error) + 10);
      return ask();
    });
  }

  get stopped(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  /** Ends early when the check is stopped. */
  async pause(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.options.signal }).catch(ignore);
  }

  record(redacted: Omit<SetupExchange, 'provider' | 'at'>): void {
    const at = new Date(this.settings.clock()).toISOString();
    // A broken recorder must not leave a probe open.
    callSafely(() => this.options.onExchange?.({ provider: this.provider.id, at, ...redacted }));
  }

  private observe(exchange: Exchange): void {
    const offset = this.settings.clock() - Date.parse(exchange.reply?.headers.get('date') ?? '');
    if (Math.abs(offset) < Math.abs(this.clockOffset ?? Infinity)) this.clockOffset = offset;
    if (this.options.onExchange) this.record(this.redactor.exchange(exchange));
  }
}
