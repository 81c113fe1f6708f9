import * as z from 'zod';
import type { PayingSteps, PayingStepsContext } from '../protocol/steps.js';
import type { MerchantView } from '../protocol/view.js';
import {
  callSafely,
  createLog,
  defaultLogger,
  describeError,
  type Log,
  type Logger,
} from './log.js';
import { LIBRARY_NAMES, type Names } from './names.js';
import type { Provider } from '../contract/provider.js';
import type { Store } from '../contract/store.js';
import type { Activity, PayEvent } from './types.js';
import { merchantShape } from './merchant-shape.js';
import { parse, timeZone } from './validate.js';
import { unquote } from '../common/unquote.js';

export interface Limits {
  /** 20 by default. */
  attemptsPerSession: number;
  /** On each instance. 16 by default. */
  streamsPerSession: number;
  /** For each token, on each instance. 300 by default. */
  requestsPerMinute: number;
  /** 10,000 by default. */
  providerTimeoutMs: number;
  /** After this, a call to `onEvent` counts as failed. 60,000 by default. */
  eventTimeoutMs: number;
}

export interface PayServerOptions {
  /** Where the routes are reached from outside, such as `https://shop.example/pay`. */
  publicUrl: string;
  /** In order of preference. */
  providers: Provider[];
  /** They start nothing new, but their attempts are still watched, and can be refunded. */
  retiredProviders?: Provider[];
  /** Shown to the buyer. */
  merchant?: MerchantView;
  /** Where the shop's days begin and end, for its books. `Asia/Jakarta` by default. */
  timeZone?: string;
  /** Replaces the steps for paying an account number or a retail code. */
  payingSteps?: (
    context: PayingStepsContext,
    defaults: PayingSteps | undefined,
  ) => PayingSteps | undefined;
  /** SQLite in `./pay-elements.db` by default. */
  store?: Store;
  /** Says that servers with different `publicUrl`s on one store are one shop, and keeps others out. */
  shopId?: string;
  /** For one start: marks the store with this server's mode and shop, whatever it was marked with. */
  adoptStore?: boolean;
  /** Called until it succeeds, always with the same `event.id`. */
  onEvent?: (event: PayEvent) => unknown;
  /** Origins other than the server's own whose pages may use the routes. */
  allowedOrigins?: string[];
  logger?: Logger;
  /**
   * Who runs checks, cancels and events. `background` (the default): this process, by itself.
   * `inline`: each call or request finishes the work it causes, and `runJobs` does the rest.
   * `manual`: only `runJobs`.
   */
  jobs?: 'background' | 'inline' | 'manual';
  limits?: Partial<Limits>;
  /** Epoch ms, for tests. */
  clock?: () => number;
  /** For metrics. */
  onActivity?: (activity: Activity) => void;
}

/** What differs between the two ways to run the server: as a library, and as the service. */
export interface Door {
  names: Names;
  /** No one chose the store, so another shop may have come to it too. */
  isDefaultStore: boolean;
  /** The `logos` attribute of the hosted page. */
  logosUrl?: string;
}

type Optional = 'store' | 'onEvent' | 'merchant' | 'payingSteps' | 'shopId';

export interface Settings
  extends
    Door,
    Required<Omit<PayServerOptions, Optional | 'limits' | 'logger'>>,
    Pick<PayServerOptions, Optional> {
  limits: Limits;
  logger: Log;
  /** The clock without its jumps back, for waits that are kept in memory. */
  steadyClock: () => number;
}

function hasMethods<T>(names: string[], expected: string): z.ZodType<T> {
  const fits = (value: unknown): boolean =>
    names.every((name) => typeof (value as Record<string, unknown> | null)?.[name] === 'function');
  return z.custom<T>(fits, `must be ${expected}`);
}

function callback<T>(): z.ZodType<T> {
  return z.custom<T>((value) => typeof value === 'function', 'must be a function');
}

function isPlainUrl(text: string): boolean {
  return /^https?:\/\/[^?#@\s]+$/i.test(text) && URL.canParse(text);
}

const count = (fallback: number): z.ZodDefault<z.ZodInt> =>
  z
    .int()
    .positive()
    .max(2 ** 30)
    .default(fallback);

const provider = hasMethods<Provider>(
  ['methods', 'create', 'status'],
  'a provider, such as midtrans({ … })',
);

const fields = z.strictObject({
  publicUrl: z
    .string()
    .overwrite(unquote)
    .refine(isPlainUrl, 'must be a full URL with no query, such as https://shop.example/pay')
    .transform((url) => new URL(url).href.replace(/\/+$/, '')),
  providers: z.array(provider).min(1, 'needs at least one provider'),
  retiredProviders: z.array(provider).default([]),
  merchant: merchantShape.optional(),
  timeZone: timeZone.default('Asia/Jakarta'),
  payingSteps: callback<Settings['payingSteps']>().optional(),
  shopId: z.string().trim().min(1, 'must not be empty').max(200).optional(),
  adoptStore: z.boolean().default(false),
  store: hasMethods<Store>(['open', 'load', 'save'], 'a store, such as sqlite(path)').optional(),
  onEvent: callback<Settings['onEvent']>().optional(),
  allowedOrigins: z
    .array(
      z
        .string()
        .trim()
        .refine(
          (origin) =>
            origin === '*' ||
            origin === 'null' ||
            /^[a-z][\w+.-]*:\/\/[^/?#*\s]+\/?$/i.test(origin),
          'must be an origin with no path or wildcard, such as https://shop.example',
        )
        .transform((origin) => (isPlainUrl(origin) ? new URL(origin).origin : origin)),
    )
    .default([]),
  logger: hasMethods<Logger>(
    ['info', 'warn', 'error'],
    'a logger with info, warn and error',
  ).optional(),
  jobs: z.enum(['background', 'inline', 'manual']).default('background'),
  limits: z
    .strictObject({
      attemptsPerSession: count(20),
      streamsPerSession: count(16),
      requestsPerMinute: count(300),
      providerTimeoutMs: count(10_000),
      eventTimeoutMs: count(60_000),
    })
    .prefault({}),
  clock: callback<Settings['clock']>().optional(),
  onActivity: callback<Settings['onActivity']>().optional(),
});

const shape = fields.refine(
  ({ providers, retiredProviders }) => {
    const ids = [...providers, ...retiredProviders].map(({ id }) => id);
    return new Set(ids).size === ids.length;
  },
  {
    path: ['providers'],
    error: 'lists a provider twice, counting retiredProviders. Give each account an id of its own',
  },
);

function steady(clock: () => number): () => number {
  let last = -Infinity;
  let lost = 0;
  return () => {
    const now = clock();
    lost += Math.max(0, last - now);
    last = now;
    return now + lost;
  };
}

function settingsOf(given: z.output<typeof fields>, door?: Partial<Door>): Settings {
  const clock = given.clock ?? (() => Date.now());
  const steadyClock = steady(clock);
  const logger = createLog(given.logger ?? defaultLogger, steadyClock);
  return {
    ...given,
    names: LIBRARY_NAMES,
    isDefaultStore: !given.store,
    ...door,
    logger,
    clock,
    steadyClock,
    onActivity: (activity) =>
      callSafely(
        () => given.onActivity?.(activity),
        (error) => logger.once('error', { error: describeError(error) }, 'onActivity failed'),
      ),
  };
}

export const readOptions = (options: PayServerOptions, door?: Partial<Door>): Settings =>
  settingsOf(parse('createPayServer', shape, options, 'invalid_option'), door);

/** For a server that only reads and changes its records: it has no provider, and runs no job. */
export function settingsForBooks(timeZone?: string): Settings {
  const given = { publicUrl: 'http://localhost', jobs: 'manual', timeZone };
  return settingsOf({ ...fields.omit({ providers: true }).parse(given), providers: [] });
}
