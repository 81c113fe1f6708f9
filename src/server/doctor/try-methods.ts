import type { MethodOffer, Outcome } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import type { Names } from '../names.js';
import type { Examiner } from './examiner.js';
import { describeOutcome, Probe } from './probe.js';
import { reasonToSkip, trialOf, type Trial } from './trials.js';
import type { SetupCheck } from './types.js';
import { failed, passed, sentenceOf, skipped } from './verdicts.js';

const LIFETIME_MS = 15 * 60_000;
/** A provider's reads can lag behind its writes. */
const READ_PAUSES_MS = [500, 1500];
/** After so many in a row, the rest would only take their time-outs too. */
const MAX_OUTAGES = 3;

export const REPORT_IT = 'Record the check, and send the recording with a bug report.';

const isOutage = (error: unknown): boolean => (error as ProviderError).kind !== 'refused';

/** The provider's refusal, with a fix where the adapter has named none. */
export function explainFailure(error: unknown, { terms }: Trial, names: Names): string {
  const said = sentenceOf(error);
  if (error instanceof ProviderError && error.notEnabled) {
    return `${said} If you do not sell by it, ${names.listCheckedMethods}.`;
  }
  if (isOutage(error)) {
    return `${said} Check the network and the provider's status page, then try again.`;
  }
  const asked = `${terms.amount} ${terms.currency}`;
  return `${said} Check the key, and that the account has this method and takes as little as ${asked}.`;
}

export function describeOpening({ attempt, terms, insteadOf }: Probe): string {
  const fee = attempt.buyerFee ? `, plus a buyer's fee of ${attempt.buyerFee}` : '';
  const opened = `Opened for ${terms.amount} ${terms.currency}${fee}`;
  return insteadOf
    ? `${opened}, by way of ${attempt.offer.variant ?? 'a fallback'}.`
    : `${opened}.`;
}

/** What is wrong with the look-up of an attempt that nobody has paid, if anything. */
async function readBack(examiner: Examiner, probe: Probe): Promise<string | undefined> {
  let outcome: Outcome;
  try {
    outcome = await probe.read();
    for (const pause of READ_PAUSES_MS) {
      if (outcome.status !== 'not_found') break;
      await examiner.pause(pause);
      outcome = await probe.read();
    }
  } catch (error) {
    const fix = `Check that the key may read payments. If it may: ${REPORT_IT}`;
    return `Reading its status failed, so a payment would not count. ${sentenceOf(error)} ${fix}`;
  }
  if (outcome.status === 'pending') return undefined;
  return `Its status reads ${describeOutcome(outcome)}, and should be "pending". ${REPORT_IT}`;
}

async function readAndEnd(
  examiner: Examiner,
  name: string,
  probe: Probe,
  reads: boolean,
): Promise<SetupCheck> {
  const problem = reads ? await readBack(examiner, probe) : undefined;
  const reading = reads ? 'Read as pending.' : 'Not read, since the provider forbids polling.';
  const ending = await probe.end();
  const message = `${describeOpening(probe)} ${problem ?? reading} ${ending.message}`;
  return !problem && ending.ok ? passed(name, message) : failed(name, message);
}

/** Opens, reads and cancels each method in turn. */
export async function tryMethods(
  examiner: Examiner,
  offers: MethodOffer[],
  currency: string,
  amount?: number | string,
): Promise<SetupCheck[]> {
  const { provider } = examiner;
  const reasonsToFallBack = new Set<string>();
  let outages = 0;
  let opened = 0;

  async function check(offer: MethodOffer): Promise<SetupCheck> {
    const name = `${provider.id} ${offer.id}`;
    const trial = trialOf(provider, offer.id, currency, amount);
    if (!trial) return skipped(name, `it does not take ${amount ?? 'a whole'} ${currency}.`);
    const reason = reasonToSkip(trial.offer);
    if (reason) return skipped(name, reason);
    if (examiner.stopped) return skipped(name, 'the check was stopped.');
    if (outages >= MAX_OUTAGES) return skipped(name, `${provider.id} keeps failing.`);
    try {
      const probe = await Probe.open(examiner, trial, LIFETIME_MS);
      outages = 0;
      if (probe.insteadOf) reasonsToFallBack.add(sentenceOf(probe.insteadOf));
      const reads = ++opened === 1 || !probe.attempt.sparse;
      if (!trial.offer.confirmedByCashier) return await readAndEnd(examiner, name, probe, reads);
      return passed(name, 'Its code can be made. Only the cashier can tell that it was paid.');
    } catch (error) {
      outages = isOutage(error) ? outages + 1 : 0;
      return failed(name, explainFailure(error, trial, examiner.settings.names));
    }
  }

  const checks: SetupCheck[] = [];
  for (const offer of offers) checks.push(await check(offer));
  for (const reason of reasonsToFallBack) checks.push(passed(`${provider.id} fallback`, reason));
  return checks;
}
