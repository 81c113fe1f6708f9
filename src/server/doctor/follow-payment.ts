import type { Outcome } from '../../contract/provider.js';
import type { Line } from './line.js';
import { heardNote, type HeardNote } from './notes.js';
import { describeOutcome, Probe, type Trial } from './probe.js';
import { describeOpening, explainFailure, REPORT_IT } from './try-methods.js';
import type { SetupCheck, SetupOptions } from './types.js';
import { failed, passed, sentenceOf, skipped } from './verdicts.js';

const DEFAULT_WAIT_SECONDS = 600;
/** How long the webhook and the look-up may each trail the other. */
const TRAIL_MS = 60_000;
const TICK_MS = 250;
const DEFAULT_CHECK_INTERVAL_MS = 5000;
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
async function watch(line: Line, probe: Probe, waitMs: number): Promise<Sightings> {
  const { provider, store } = line;
  const interval = provider.limits?.checkIntervalMs ?? DEFAULT_CHECK_INTERVAL_MS;
  const seen: Sightings = {};
  let deadline = performance.now() + waitMs;
  let readAt = performance.now() + interval;
  let trailing = false;

  for (let last = false; !last;) {
    await line.pause(TICK_MS);
    last = line.stopped || performance.now() >= deadline;
    const note = await heardNote(store, provider.id)
      .read()
      .catch(() => undefined);
    const news = note?.reference === probe.attempt.reference && !seen.heard;
    if (note?.reference === probe.attempt.reference) seen.heard = note;
    if (news) line.record({ webhook: note.webhook });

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
      last = line.stopped;
      deadline = performance.now() + Math.min(TRAIL_MS, waitMs);
    }
  }
  return seen;
}

function judgePaid(name: string, probe: Probe, outcome: Outcome): SetupCheck {
  const { amount, currency, reference } = probe.attempt;
  const refund = `The money belongs to no order: refund ${reference} in the dashboard.`;
  if (Number(outcome.amount) === Number(amount) && outcome.currency === currency) {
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

function judgeWebhook({ provider }: Line, probe: Probe, seen: Sightings): SetupCheck {
  const name = `${provider.id} webhook`;
  if (seen.heard) return passed(name, 'It arrived, and its signature is right.');
  if (!provider.webhook) return skipped(name, 'this provider sends none.');
  if (!isPaid(seen)) return skipped(name, 'nothing was paid.');
  return failed(
    name,
    `None was accepted. Set ${probe.attempt.webhookUrl} in the provider's dashboard. If the ` +
      'server has logged "webhook refused", correct the webhook\'s secret.',
  );
}

/** Opens one method for someone to pay, and follows the payment and its webhook. */
export async function followPayment(
  line: Line,
  trial: Trial,
  pay: NonNullable<SetupOptions['pay']>,
): Promise<SetupCheck[]> {
  const provider = line.provider.id;
  const name = `${provider} ${trial.offer.id}`;
  const waitMs = (pay.waitSeconds ?? DEFAULT_WAIT_SECONDS) * 1000;
  let probe: Probe;
  try {
    probe = await Probe.open(line, trial, waitMs + 2 * TRAIL_MS);
  } catch (error) {
    return [failed(name, explainFailure(error, trial))];
  }
  const { method, reference, amount, currency } = probe.attempt;
  await probe.announce([], true);
  try {
    await pay.show({ provider, method, reference, amount, currency, action: probe.action! });
  } catch (error) {
    return [failed(name, `It was not shown. ${sentenceOf(error)} ${(await probe.end()).message}`)];
  }
  const seen = await watch(line, probe, waitMs);
  // Money that comes after all is then warned of.
  if (!isPaid(seen)) await probe.announce([], false);
  return [
    isPaid(seen) ? judgePaid(name, probe, seen.outcome!) : await judgeUnpaid(name, probe, seen),
    judgeWebhook(line, probe, seen),
  ];
}
