import * as z from 'zod';
import type {
  Call,
  Outcome,
  Provider,
  ProviderAttempt,
  ProviderData,
} from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { cut } from '../shared/cut.js';
import type { ApiReply } from '../shared/http.js';
import type { StripeApi } from './api.js';
import { declineOf, errorOf } from './errors.js';
import { toUnits } from './money.js';
import {
  disputeShape,
  expandedSessionShape,
  howPaid,
  sessionOutcome,
  sessionShape,
  type ExpandedSession,
} from './objects.js';
import { checkRefund, readRefunds, sendRefund, type Intent } from './refunds.js';
import { sessionForm } from './session-form.js';

const SESSIONS = '/v1/checkout/sessions';
const disputesShape = z.object({ data: z.array(disputeShape) });

const isMissing = (reply: ApiReply): boolean => errorOf(reply).code === 'resource_missing';
const isInvalid = (reply: ApiReply): boolean =>
  reply.status === 400 && errorOf(reply).type === 'invalid_request_error';

/** A buyer can put our reference on a Payment Link, but only our key can set the metadata. */
function wasMadeFor(attempt: ProviderAttempt, session: ExpandedSession): boolean {
  return (
    session.client_reference_id === attempt.reference &&
    session.metadata?.order_id === cut(attempt.orderId, 500) &&
    session.amount_total === toUnits(attempt.amount, attempt.currency) &&
    session.currency?.toUpperCase() === attempt.currency
  );
}

export function checkout(
  api: StripeApi,
): Pick<Provider, 'create' | 'status' | 'cancel' | 'refund' | 'refundStatus'> {
  async function lostDispute(intent: string, call: Call): Promise<boolean> {
    const reply = await api.get('/v1/disputes', { payment_intent: intent }, call);
    return api.read(reply, disputesShape).data.some(({ status }) => status === 'lost');
  }

  async function readSession(id: string, attempt: ProviderAttempt, call: Call): Promise<Outcome> {
    const query = { 'expand[]': 'payment_intent.latest_charge' };
    const reply = await api.get(`${SESSIONS}/${encodeURIComponent(id)}`, query, call);
    if (isMissing(reply)) return { status: 'not_found', detail: api.failure(reply).message };
    const session = api.read(reply, expandedSessionShape);
    if (attempt.providerId ? session.id !== id : !wasMadeFor(attempt, session)) {
      return { status: 'unknown', detail: 'Stripe’s session was not made for this attempt.' };
    }
    const intent = session.payment_intent;
    const outcome = sessionOutcome({ ...session, payment_intent: intent?.id });
    const charge = intent?.latest_charge;
    if (outcome.status === 'paid' && charge) {
      const paid = { ...outcome, ...howPaid(charge) };
      const isLost = charge.disputed && (await lostDispute(intent.id, call));
      // A refund that has failed leaves no trace on the charge.
      const mayHaveRefunds = attempt.paid || charge.amount_refunded > 0;
      const refunds = mayHaveRefunds ? await readRefunds(api, intent.id, charge, call) : {};
      return { ...paid, ...refunds, ...(isLost && { status: 'reversed' }) };
    }
    const gaveUp = intent?.status === 'requires_payment_method' || intent?.status === 'canceled';
    return outcome.status === 'pending' && session.status === 'complete' && gaveUp
      ? { ...outcome, status: 'failed', action: undefined, ...declineOf(intent.last_payment_error) }
      : outcome;
  }

  /** After a lost reply, the same key and form bring back the first result, be it an error. */
  async function recover(attempt: ProviderAttempt, call: Call): Promise<Outcome> {
    const reply = await api.post(SESSIONS, sessionForm(attempt), call, attempt.reference);
    if (isInvalid(reply)) return { status: 'not_found', detail: api.failure(reply).message };
    // Asking again would get the same answer, and the page's address has reached nobody.
    if (reply.status === 500 || errorOf(reply).type === 'idempotency_error') {
      return { status: 'unknown', detail: api.failure(reply).message };
    }
    return readSession(api.read(reply, sessionShape).id, attempt, call);
  }

  async function status(
    attempt: ProviderAttempt,
    call: Call,
    hint?: ProviderData,
  ): Promise<Outcome> {
    const id = attempt.providerId ?? hint?.sessionId;
    if (id) return readSession(id, attempt, call);
    // A replay makes the session if the first call never arrived, so someone must still want it.
    return attempt.live ? recover(attempt, call) : { status: 'unknown' };
  }

  async function intentOf(attempt: ProviderAttempt, call: Call): Promise<Intent> {
    const id = attempt.data.paymentIntent ?? (await status(attempt, call)).paymentId;
    if (id) return { id, currency: attempt.currency };
    throw new ProviderError('refused', 'Stripe has no payment to refund for this session.');
  }

  return {
    status,

    async create(request, call) {
      const reply = await api.post(SESSIONS, sessionForm(request), call, request.reference);
      return sessionOutcome(api.read(reply, sessionShape));
    },

    async cancel({ providerId }, call) {
      // Without its id, the session's address has reached nobody.
      if (!providerId) return;
      const path = `${SESSIONS}/${encodeURIComponent(providerId)}/expire`;
      const reply = await api.post(path, new URLSearchParams(), call);
      // Only an open session can be expired.
      if (!isInvalid(reply) && !isMissing(reply)) api.read(reply, sessionShape);
    },

    refund: async (attempt, refund, call) =>
      sendRefund(api, await intentOf(attempt, call), refund, call),
    refundStatus: async (attempt, refund, call) =>
      checkRefund(api, await intentOf(attempt, call), refund, call),
  };
}
