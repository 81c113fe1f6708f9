import * as z from 'zod';
import type { Call, Outcome, RefundOutcome, RefundRequest } from '../../contract/provider.js';
import { quote } from '../shared/quote.js';
import type { StripeApi } from './api.js';
import { fromUnits, toUnits } from './money.js';
import { refundedPart, text, type Charge } from './objects.js';
import { cut } from '../shared/cut.js';

const REFUNDS = '/v1/refunds';
const REFUND_KEY = 'pay_elements_refund';
const REASONS = ['duplicate', 'fraudulent', 'requested_by_customer'];

const refundShape = z
  .object({
    id: z.string(),
    status: text,
    amount: z.number().optional(),
    failure_reason: text,
    pending_reason: text,
    metadata: z.object({ [REFUND_KEY]: text }).nullish(),
  })
  .refine(({ status, amount }) => status !== 'succeeded' || amount !== undefined, {
    path: ['amount'],
  });
const pageShape = z.object({ data: z.array(refundShape), has_more: z.boolean() });

type Refund = z.infer<typeof refundShape>;

/** The payment that is refunded. */
export interface Intent {
  id: string;
  currency: string;
}

const hasFailed = ({ status }: Refund): boolean => status === 'failed' || status === 'canceled';

function detailOf(refund: Refund): string {
  const reason = refund.failure_reason ?? refund.pending_reason;
  return quote(`The refund is ${refund.status}${reason ? ` (${reason})` : ''}.`);
}

function toOutcome(refund: Refund, currency: string): RefundOutcome {
  const amount = refund.amount === undefined ? undefined : fromUnits(refund.amount, currency);
  const known = { providerId: refund.id, amount };
  if (refund.status === 'succeeded') return { ...known, status: 'succeeded' };
  return { ...known, status: hasFailed(refund) ? 'failed' : 'pending', detail: detailOf(refund) };
}

async function listRefunds(api: StripeApi, intentId: string, call: Call): Promise<Refund[]> {
  const query: Record<string, string> = { payment_intent: intentId, limit: '100' };
  const refunds: Refund[] = [];
  for (;;) {
    const { data, has_more } = api.read(await api.get(REFUNDS, query, call), pageShape);
    const last = data.at(-1)?.id;
    if (!last || last === query.starting_after) return refunds;
    refunds.push(...data);
    if (!has_more) return refunds;
    query.starting_after = last;
  }
}

/** A charge's own `amount_refunded` includes pending refunds, which may yet fail. */
export async function readRefunds(
  api: StripeApi,
  intentId: string,
  charge: Charge,
  call: Call,
): Promise<Outcome> {
  const refunds = await listRefunds(api, intentId, call);
  const succeeded = refunds.filter(({ status }) => status === 'succeeded');
  const failed = refunds.filter(hasFailed);
  return {
    ...refundedPart(
      charge,
      succeeded.reduce((sum, { amount = 0 }) => sum + amount, 0),
    ),
    failedRefunds: failed.map(({ id, metadata }) => ({
      providerId: id,
      id: metadata?.[REFUND_KEY] ?? undefined,
    })),
    detail: failed[0] && detailOf(failed[0]),
  };
}

export async function sendRefund(
  api: StripeApi,
  intent: Intent,
  refund: RefundRequest,
  call: Call,
): Promise<RefundOutcome> {
  const form = new URLSearchParams({
    payment_intent: intent.id,
    amount: String(toUnits(refund.amount, intent.currency)),
    [`metadata[${REFUND_KEY}]`]: refund.id,
  });
  const reason = cut(refund.reason ?? '', 500);
  if (reason) form.set(REASONS.includes(reason) ? 'reason' : 'metadata[reason]', reason);
  const reply = await api.post(REFUNDS, form, call, refund.id);
  return toOutcome(api.read(reply, refundShape), intent.currency);
}

export async function checkRefund(
  api: StripeApi,
  intent: Intent,
  refund: RefundRequest,
  call: Call,
): Promise<RefundOutcome> {
  const named = (await listRefunds(api, intent.id, call)).filter(({ id, metadata }) =>
    refund.providerId ? id === refund.providerId : metadata?.[REFUND_KEY] === refund.id,
  );
  const units = toUnits(refund.amount, intent.currency);
  const found = named.find(({ amount }) => amount === units) ?? named[0];
  return found ? toOutcome(found, intent.currency) : { status: 'not_found' };
}
