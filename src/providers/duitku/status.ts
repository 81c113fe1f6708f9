import * as z from 'zod';
import type { Call, Outcome, ProviderAttempt } from '../../contract/provider.js';
import { readAmount } from '../shared/amounts.js';
import { anotherRecord, differs, unknownStatus } from '../shared/look-up.js';
import { wordsOf, type DuitkuApi } from './api.js';

const Figure = z.union([z.string(), z.number()]).transform((value) => readAmount(value, 'IDR'));

const Status = z.object({
  merchantOrderId: z.string(),
  reference: z.string().nullish(),
  amount: Figure,
  fee: Figure.optional().catch(undefined),
  statusCode: z.string(),
});

function paidOutcome({ amount, fee }: z.infer<typeof Status>, attempt: ProviderAttempt): Outcome {
  const buyerFee = Number(attempt.data.buyerFee ?? 0);
  // It is not known whether the amount has the buyer's fee in it, so both readings pay.
  const hasFee = Number(amount) === Number(attempt.amount) + buyerFee;
  return {
    status: 'paid',
    amount: hasFee ? attempt.amount : amount,
    currency: 'IDR',
    fee: fee && String(Math.max(Number(fee) - buyerFee, 0)),
  };
}

export async function readStatus(
  api: DuitkuApi,
  attempt: ProviderAttempt,
  call: Call,
): Promise<Outcome> {
  const { reference: merchantOrderId } = attempt;
  const reply = await api.send(
    { path: '/transactionStatus', json: { merchantOrderId }, signs: merchantOrderId },
    call,
  );
  // A wrong merchant code gets a 404 too.
  if (reply.status === 404 && /^Transaction not found/i.test(wordsOf(reply)))
    return { status: 'not_found' };
  const found = api.read(reply, Status);
  if (found.merchantOrderId !== merchantOrderId) return anotherRecord('merchantOrderId');
  if (differs(found.reference, attempt.providerId)) return anotherRecord('reference');
  const providerId = found.reference ?? undefined;
  switch (found.statusCode) {
    case '00':
      return { ...paidOutcome(found, attempt), providerId };
    case '01':
      return { status: 'pending', providerId };
    case '02':
      // One code stands for failed, canceled and expired.
      return { status: call.now >= attempt.expiresAt ? 'expired' : 'failed', providerId };
    default:
      return unknownStatus(found.statusCode);
  }
}
