import type { Outcome } from '../../contract/provider.js';
import { matchesTerms } from '../rules/payments.js';
import { moneyOf } from '../rules/provider-news/outcomes.js';
import { webhookUrlOf } from '../runtime/gateway.js';
import type { Examiner } from './examiner.js';
import { heardNote, type HeardNote } from './notes.js';
import { describeOutcome, Probe } from './probe.js';
import type { Trial } from './trials.js';
import { describeOpening, explainFailure, REPORT_IT } from './try-methods.js';
import type { SetupCheck, SetupOptions } from './types.js';
import { failed, passed, sentenceOf, skipped } from './verdicts.js';

const DEFAULT_WAIT_SECONDS = 600;
/** How long the webhook and the look-up may each trail the other. */
const TRAIL_MS = 60_000;
const TICK_MS = 250;
const UNPAID_ENDS = ['failed', 'expired', 'canceled'];

interface Sightings {
  /** The last look-up's answer. */
  outcome?: Outcome;
  /** Why the last look-up failed, if it did. */
  error?: unknown;
  heard?: HeardNote;
}

const isPaid = ({ outcome }: Sightings): boolean => outcome?.status === 'paid';

/** Watches until both the look-up and the webhook have told of the money, or time is up. */
async function watch(examiner: Examiner, probe: Probe, waitMs: number): Promise<Sightings> {
  const { provider, store } = examiner;
  // A provider that forbids polling is asked when its webhook comes, and at the end.
  const interval = probe.attempt.sparse ? Infinity : probe.attempt.checkIntervalMs;
  const seen: Sightings = {};
  let deadline = performance.now() + waitMs;
  let readAt = performance.now() + interval;
  let trailing = false;

  for (let last = false; !last;) {
    await examiner.pause(TICK_MS);
    last = examiner.stopped || performance.now() >= deadline;
    const note = await heardNote(store, provider.id)
      .read()
      .catch(() => undefined);
    const news = note?.reference === probe.attempt.reference && !seen.heard;
    if (note?.reference === probe.attempt.reference) seen.heard = note;
    if (news) examiner.record({ webhook: note.webhook });

    if (!isPaid(seen) && (news || last || performance.now() >= readAt)) {
      await probe.read(seen.heard?.hint).then(
        (outcome) => Object.assign(seen, { outcome, error: undefined }),
        (error: unknown) => Object.assign(seen, { error }),
      );
      readAt = performance.now() + interval;
    }
    if (isPaid(seen) && (seen.heard || !provider.webhook)) break;
    if (!seen.heard && UNPAID_ENDS.includes(seen.outcome?.status ?? '')) break;
    if (!trailing && (seen.heard || isPaid(seen))) {
      trailing = true;
      last = examiner.stopped;
      deadline = performance.now() + Math.min(TRAIL_MS, waitMs);
    }
  }
  return seen;
}

function judgePaid(name: string, probe: Probe, outcome: Outcome): SetupCheck {
  const { amount, currency } = probe.terms;
  const refund = `The money belongs to no order: refund ${probe.attempt.reference} in the dashboard.`;
  const money = moneyOf(outcome);
  if (money && matchesTerms(probe.session, money)) {
    return passed(name, `${describeOpening(probe)} Paid in full. ${refund}`);
  }
  const read = `${outcome.amount ?? 'no amount'} ${outcome.currency ?? 'and no currency'}`;
  const problem = `Paid, but read as ${read} and not ${amount} ${currency}, so it would not count.`;
  return failed(name, `${problem} ${REPORT_IT} ${refund}`);
}

async function judgeUnpaid(name: string, probe: Probe, seen: Sightings): Promise<SetupCheck> {
  const { outcome, error, heard } = seen;
  const reading =
    error || !outcome
      ? `Reading its status failed. ${sentenceOf(error)}`
      : `Its status reads ${describeOutcome(outcome)}.`;
  if (heard) {
    const problem = 'A webhook told of the money, but no look-up confirmed it.';
    return failed(name, `${problem} ${reading} ${REPORT_IT}`);
  }
  const ending = UNPAID_ENDS.includes(outcome?.status ?? '') ? '' : (await probe.end()).message;
  const fix = `Run it again and pay. If you did pay: ${REPORT_IT}`;
  return failed(name, ['No payment was seen.', reading, ending, fix].filter(Boolean).join(' '));
}

function judgeWebhook({ provider, settings }: Examiner, probe: Probe, seen: Sightings): SetupCheck {
  const name = `${provider.id} webhook`;
  if (seen.heard) return passed(name, 'It arrived, and its signature is right.');
  if (!provider.webhook) return skipped(name, 'this provider sends none.');
  if (!isPaid(seen)) return skipped(name, 'nothing was paid.');
  return failed(
    name,
    `None was accepted. Set ${webhookUrlOf(settings, provider.id)} in the provider's dashboard. If the ` +
      'server has logged "webhook refused", correct the webhook\'s secret.',
  );
}

/** Opens one method for someone to pay, and follows the payment and its webhook. */
export async function followPayment(
  examiner: Examiner,
  trial: Trial,
  pay: NonNullable<SetupOptions['pay']>,
): Promise<SetupCheck[]> {
  const provider = examiner.provider.id;
  const name = `${provider} ${trial.offer.id}`;
  const waitMs = (pay.waitSeconds ?? DEFAULT_WAIT_SECONDS) * 1000;
  let probe: Probe;
  try {
    probe = await Probe.open(examiner, trial, waitMs + 2 * TRAIL_MS);
  } catch (error) {
    return [failed(name, explainFailure(error, trial, examiner.settings.names))];
  }
  const { method, reference, buyerFee } = probe.attempt;
  await probe.announce([], true);
  try {
    await pay.show({
      provider,
      method,
      reference,
      ...trial.terms,
      buyerFee,
      action: probe.action!,
    });
  } catch (error) {
    return [failed(name, `It was not shown. ${sentenceOf(error)} ${(await probe.end()).message}`)];
  }
  const seen = await watch(examiner, probe, waitMs);
  // Money that comes after all is then warned of.
  if (!isPaid(seen)) await probe.announce([], false);
  return [
    isPaid(seen) ? judgePaid(name, probe, seen.outcome!) : await judgeUnpaid(name, probe, seen),
    judgeWebhook(examiner, probe, seen),
  ];
}
