import type { MethodOffer } from '../../contract/provider.js';
import type { Store } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import { toMinor } from '../../protocol/money.js';
import type { Settings } from '../options.js';
import { validate } from '../validate.js';
import { Examiner } from './examiner.js';
import { followPayment } from './follow-payment.js';
import { checkClock, checkPublicUrl, checkStore, portWarnings } from './surroundings.js';
import { currenciesOf, offersIn, reasonToSkip, trialOf, type Trial } from './trials.js';
import { tryMethods } from './try-methods.js';
import type { SetupCheck, SetupOptions, SetupReport } from './types.js';
import { failed, skipped } from './verdicts.js';
import * as z from 'zod';

const id = z.string().max(100, { abort: true }).trim().toLowerCase().min(1);
const callback = z.custom<never>((value) => typeof value === 'function', 'must be a function');
const shape = z.strictObject({
  live: z.boolean().optional(),
  provider: id.optional(),
  methods: z.array(id).min(1).optional(),
  currency: id.toUpperCase().optional(),
  amount: z.union([z.number(), z.string().max(40)]).optional(),
  pay: z
    .strictObject({
      method: id,
      show: callback,
      waitSeconds: z.number().positive().max(86_400).optional(),
    })
    .optional(),
  onExchange: callback.optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/** What there is to try at one provider. */
interface Plan {
  examiner: Examiner;
  currency: string;
  otherCurrencies: string[];
  offers: MethodOffer[];
}

const invalid = (problem: string): PayError => new PayError('invalid_request', problem);

const listOf = (names: string[]): string => [...new Set(names)].join(', ');

/** Refuses a name that would leave something unchecked in silence. */
function makePlans(examiners: Examiner[], options: SetupOptions): Plan[] {
  const chosen = examiners.filter(
    ({ provider }) => provider.id === (options.provider ?? provider.id),
  );
  if (chosen.length === 0) {
    const known = listOf(examiners.map(({ provider }) => provider.id));
    throw invalid(`There is no provider "${options.provider}". Name one of: ${known}.`);
  }
  const plans = chosen.map((examiner): Plan => {
    const [currency = '', ...otherCurrencies] = options.currency
      ? [options.currency]
      : currenciesOf(examiner.provider);
    const offers = currency ? offersIn(examiner.provider, currency) : [];
    return { examiner, currency, otherCurrencies, offers };
  });
  const offered = plans.flatMap(({ offers }) => offers.map((offer) => offer.id));
  if (offered.length === 0) throw invalid(`No provider takes ${options.currency ?? 'payments'}.`);

  const wanted = options.pay ? [options.pay.method] : options.methods;
  const unknown = wanted?.find((method) => !offered.includes(method));
  if (unknown) throw invalid(`No method is called "${unknown}". Name one of: ${listOf(offered)}.`);
  for (const plan of plans) {
    plan.offers = plan.offers.filter((offer) => wanted?.includes(offer.id) ?? true);
    if (options.amount !== undefined && plan.offers[0]) toMinor(options.amount, plan.currency);
  }
  return plans;
}

/** The first provider at which the method can be paid by looking at a terminal. */
function choosePayment(plans: Plan[], method: string, amount?: number | string): [Examiner, Trial] {
  const reasons: string[] = [];
  for (const { examiner, currency } of plans.filter(({ offers }) => offers.length > 0)) {
    const trial = trialOf(examiner.provider, method, currency, amount);
    const reason = !trial
      ? 'it does not take this amount.'
      : trial.offer.confirmedByCashier
        ? 'no provider reports its payment.'
        : reasonToSkip(trial.offer);
    if (!reason) return [examiner, trial!];
    reasons.push(reason);
  }
  throw invalid(`A check cannot follow ${method}: ${reasons[0]} Pick a QR, a number or a page.`);
}

function objectToLive(
  { provider, settings }: Examiner,
  { live }: SetupOptions,
): SetupCheck[] | undefined {
  if (live || !provider.livemode) return undefined;
  const message =
    'It has production keys, and a check leaves canceled attempts in its dashboard. ' +
    `To allow that, ${settings.names.allowLiveCheck}.`;
  return [failed(provider.id, message)];
}

async function checkProvider(plan: Plan, options: SetupOptions): Promise<SetupCheck[]> {
  const { examiner, currency, otherCurrencies, offers } = plan;
  const name = examiner.provider.id;
  if (offers.length === 0) return [skipped(name, 'it has no such method or currency.')];
  // A printed code has no account behind it to leave anything in.
  const objection = offers.every((offer) => offer.confirmedByCashier)
    ? undefined
    : objectToLive(examiner, options);
  if (objection) return objection;
  const checks = await tryMethods(examiner, offers, currency, options.amount);
  if (otherCurrencies.length > 0) {
    checks.push(skipped(name, `${listOf(otherCurrencies)}. Name the currency to check it.`));
  }
  return checks;
}

/** Proves a set-up with the merchant's own keys. It needs no running server in this process. */
export async function checkSetup(
  settings: Settings,
  store: Store,
  given: SetupOptions = {},
): Promise<SetupReport> {
  const options: SetupOptions = validate('checkSetup', shape, given);
  const { pay, amount, signal } = options;
  const examiners = settings.providers.map(
    (provider) => new Examiner(provider, settings, store, options),
  );
  const plans = makePlans(examiners, options);
  const payment = pay && choosePayment(plans, pay.method, amount);

  const storeCheck = await checkStore(store);
  const urlCheck = await checkPublicUrl(settings.publicUrl, store, storeCheck.ok);
  urlCheck.message = [
    urlCheck.message,
    ...portWarnings(settings.publicUrl, settings.providers),
  ].join(' ');
  const providerChecks = payment
    ? (objectToLive(payment[0], options) ?? (await followPayment(...payment, pay)))
    : (await Promise.all(plans.map((plan) => checkProvider(plan, options)))).flat();
  const offsets = examiners.flatMap(({ provider, clockOffset }): [string, number][] =>
    clockOffset === undefined ? [] : [[provider.id, clockOffset]],
  );

  const checks = [storeCheck, urlCheck, checkClock(new Map(offsets)), ...providerChecks];
  if (signal?.aborted) checks.push(failed('check', 'It was stopped before its end. Run it again.'));
  return { ok: checks.every(({ ok }) => ok), checks };
}
