import type { Outcome, ProviderAttempt, ProviderData } from '../../contract/provider.js';
import { channelOf } from './channels.js';
import { pathTo, type Client } from './client.js';
import { withDisputes } from './disputes.js';
import {
  asksFor,
  belongsTo,
  sessionShape,
  type Payment,
  type PaymentRequest,
  type Session,
} from './objects.js';
import {
  findPayment,
  fromPayment,
  fromPaymentRequest,
  fromSession,
  hasMoney,
  type Finding,
} from './outcomes.js';
import { findPaymentRequest, searchPaymentRequests } from './payment-requests.js';
import { readRefunds } from './refunds.js';
import { SESSIONS, usesSession } from './sessions.js';
import { findToken, hasEnded, savedToken } from './tokens.js';

/**
 * An empty search alone does not prove that nothing was charged. After this long OVO's push has
 * lapsed too, and a charge would have sent its webhook.
 */
const DOUBT_MS = 2 * 60_000;

const NOT_OURS: Finding = {
  status: 'unknown',
  detail: 'What Xendit has under this id has another reference or amount.',
};

/** A webhook's ids are unproven, and so is a search: what they lead to must fit the attempt. */
function isOwn(attempt: ProviderAttempt, object: Payment | PaymentRequest | Session): boolean {
  if (!belongsTo(attempt.reference, object)) return false;
  const { providerId, data } = attempt;
  if ('request_amount' in object && usesSession(attempt)) {
    // A session's payment does not name its session.
    return object.payment_request_id === data.paymentRequestId || asksFor(attempt, object);
  }
  const id = 'payment_session_id' in object ? object.payment_session_id : object.payment_request_id;
  return providerId ? id === providerId : id === data.paymentRequestId || asksFor(attempt, object);
}

async function readSession(
  client: Client,
  attempt: ProviderAttempt,
  hint: ProviderData,
  scriptUrl?: string,
): Promise<Finding> {
  const id = attempt.providerId ?? hint.sessionId;
  if (!id) return { status: 'unknown' };
  const session = await client.find(pathTo(SESSIONS, id), sessionShape);
  if (!session) return { status: attempt.providerId ? 'not_found' : 'unknown' };
  return isOwn(attempt, session) ? fromSession(client, attempt, session, scriptUrl) : NOT_OURS;
}

async function readPaymentRequest(
  client: Client,
  attempt: ProviderAttempt,
  hint: ProviderData,
): Promise<Finding> {
  const named = attempt.providerId ?? hint.paymentRequestId;
  const ids = named ? [named] : await searchPaymentRequests(client, attempt);
  let foreign = false;
  for (const id of ids) {
    const request = await findPaymentRequest(client, id);
    if (request && isOwn(attempt, request)) return fromPaymentRequest(client, attempt, request);
    foreign ||= request !== undefined;
  }
  if (foreign) return NOT_OURS;
  const debits = attempt.saved !== undefined || channelOf(attempt)?.offer.debits;
  const early = debits && client.now < attempt.createdAt + DOUBT_MS;
  return { status: !attempt.providerId && (ids.length > 0 || early) ? 'unknown' : 'not_found' };
}

/** The payment that a webhook names or that was seen before, whatever its parent's status is. */
async function readKnownPayment(
  client: Client,
  attempt: ProviderAttempt,
  hint: ProviderData,
): Promise<Finding | undefined> {
  // A retail code can be paid again, and only its request tells of the latest payment.
  const reusable = channelOf(attempt)?.offer.kind === 'retail';
  for (const id of new Set([hint.paymentId, reusable ? undefined : attempt.data.paymentId])) {
    const payment = id && (await findPayment(client, id));
    const seen = id === attempt.data.paymentId;
    if (!payment || !(seen ? belongsTo(attempt.reference, payment) : isOwn(attempt, payment)))
      continue;
    const finding = fromPayment(payment);
    if (!usesSession(attempt)) finding.providerId = payment.payment_request_id;
    // A failed try ends nothing, as the buyer can try again. The end of our own hold does.
    if (hasMoney(finding) || seen) return finding;
  }
  return undefined;
}

/** Adds the saved method, once its token is active. */
export async function withToken(
  client: Client,
  attempt: Pick<ProviderAttempt, 'reference' | 'type' | 'save' | 'saved'>,
  { tokenId, ...outcome }: Finding,
  hintedId?: string,
): Promise<Outcome> {
  const id = tokenId ?? hintedId;
  if (!id || attempt.saved || !(attempt.save || attempt.type === 'save')) return outcome;
  const token = await findToken(client, id);
  if (!token || !(tokenId || belongsTo(attempt.reference, token))) return outcome;
  const aliases = [...(outcome.aliases ?? []), id];
  // A token that only a webhook names may be a failed try, in a session that is still open.
  if (attempt.type === 'save' && tokenId && hasEnded(token.status)) {
    const detail = `Xendit’s token is ${token.status}.`;
    return { status: 'failed', failure: 'link_failed', providerId: outcome.providerId, detail };
  }
  if (token.status !== 'ACTIVE') return { ...outcome, aliases };
  const status = attempt.type === 'save' ? 'saved' : outcome.status;
  return { ...outcome, status, aliases, savedMethod: savedToken(token) };
}

async function withRefunds(client: Client, outcome: Outcome): Promise<Outcome> {
  const { amount, currency, data } = outcome;
  if (outcome.status !== 'paid' || !currency || !data?.paymentRequestId) return outcome;
  const refunds = await readRefunds(client, data, currency);
  const inFull = Number(refunds.refundedAmount) >= Number(amount);
  return { ...outcome, ...refunds, status: inFull ? 'refunded' : 'paid' };
}

function isSecondPayment({ paid, authorized, data }: ProviderAttempt, outcome: Outcome): boolean {
  const found = outcome.data ?? {};
  const differs = Object.keys(found).some((name) => data[name] && data[name] !== found[name]);
  return (paid || authorized) && differs;
}

export async function readAttempt(
  client: Client,
  attempt: ProviderAttempt,
  hint: ProviderData = {},
  scriptUrl?: string,
): Promise<Outcome> {
  const readParent = (): Promise<Finding> =>
    usesSession(attempt)
      ? readSession(client, attempt, hint, scriptUrl)
      : readPaymentRequest(client, attempt, hint);
  const known = await readKnownPayment(client, attempt, hint);
  const finding = known ?? (await readParent());
  if (known && attempt.save) finding.tokenId ??= (await readParent()).tokenId;

  const outcome = await withToken(client, attempt, finding, hint.tokenId);
  const dispute = { paymentId: outcome.data?.paymentId, hintedId: hint.disputeId };
  // Refunds and captures stay with the payment that paid the order.
  if (isSecondPayment(attempt, outcome)) {
    const second = { ...outcome, data: undefined, refunds: undefined };
    return withDisputes(client, attempt, second, dispute);
  }
  // The buyer is waiting for the first word of a payment, so that one skips the extra call.
  const whole = attempt.paid || hint.refundId ? await withRefunds(client, outcome) : outcome;
  return withDisputes(client, attempt, whole, dispute);
}
