import * as z from 'zod';
import type { Outcome, ProviderAttempt } from '../../contract/provider.js';
import { quote } from '../shared/quote.js';
import { pathTo, type Client } from './client.js';
import { amountShape, belongsTo, codeShape, optionalText, sumAmounts } from './objects.js';

const disputeShape = z.object({
  id: z.string(),
  status: codeShape,
  payment_id: optionalText,
  reference_id: optionalText,
  amount: z.object({ terminal: amountShape.nullish() }).nullish(),
});
type Dispute = z.infer<typeof disputeShape>;

function isAbout(dispute: Dispute, reference: string, paymentId?: string): boolean {
  if (paymentId && dispute.payment_id) return dispute.payment_id === paymentId;
  return belongsTo(reference, { reference_id: dispute.reference_id ?? '' });
}

function afterLoss(outcome: Outcome, { id, amount }: Dispute): Outcome {
  // The payment itself goes on reading as paid, so every later look-up has to find the dispute.
  const data = outcome.data && { ...outcome.data, lostDisputeId: id };
  const lost = Number(amount?.terminal);
  const isPart = lost > 0 && lost < Number(outcome.amount);
  if (!isPart) return { ...outcome, data, status: 'reversed' };
  const refundedAmount = sumAmounts([outcome.refundedAmount ?? 0, lost], outcome.currency!);
  return { ...outcome, data, refundedAmount, detail: 'A dispute over a part of it was lost.' };
}

/** Takes in the dispute that a webhook names, and one that was lost before. */
export async function withDisputes(
  client: Client,
  attempt: ProviderAttempt,
  outcome: Outcome,
  { paymentId, hintedId }: { paymentId?: string; hintedId?: string },
): Promise<Outcome> {
  const { lostDisputeId } = attempt.data;
  for (const id of new Set([lostDisputeId, hintedId])) {
    if (!id || outcome.status !== 'paid') continue;
    const reply = await client.send({ method: 'GET', path: pathTo('/v1/disputes', id) });
    if (reply.status >= 400) {
      const fix = 'Look at the dispute in the dashboard, and check that the key may read disputes.';
      const detail = `A dispute cannot be read. ${client.failure(reply, { fix }).message}`;
      // "Paid" would say that the lost money is back.
      return id === lostDisputeId ? { status: 'unknown', detail } : { ...outcome, detail };
    }
    const dispute = client.read(reply, disputeShape);
    if (!isAbout(dispute, attempt.reference, paymentId) || dispute.status === 'WON') continue;
    const detail = `It is disputed (${quote(dispute.status)}). Answer in Xendit’s dashboard.`;
    outcome = dispute.status === 'LOST' ? afterLoss(outcome, dispute) : { ...outcome, detail };
  }
  return outcome;
}
