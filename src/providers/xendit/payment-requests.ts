import * as z from 'zod';
import type { Action } from '../../protocol/actions.js';
import type { AttemptRequest, Outcome, ProviderAttempt } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import type { ApiReply } from '../shared/http.js';
import { channelOf } from './channels.js';
import { pathTo, type Client } from './client.js';
import { customerId } from './customers.js';
import { buyersTrouble, errorCode, explainActivation } from './errors.js';
import { optionalText, paymentRequestShape, type PaymentRequest } from './objects.js';
import { indonesianMobile } from './phone.js';
import { isValidationError, otherForm, requestBody } from './request-body.js';
import { findToken, hasEnded } from './tokens.js';

export const PAYMENT_REQUESTS = '/v3/payment_requests';

const NEEDS_APPROVAL =
  'A card charge with no buyer needs Xendit’s approval: request recurring payments in its dashboard.';

// The reply of version 3's list is not documented, so both of Xendit's styles of list are read.
const rowsShape = z.array(
  z.object({ id: optionalText, payment_request_id: optionalText, reference_id: z.string() }),
);
const listShape = z.union([rowsShape, z.object({ data: rowsShape }).transform(({ data }) => data)]);

/** A saved method is forgotten only if Xendit shows that its token has ended. */
async function withRevokedToken(
  client: Client,
  { saved }: AttemptRequest,
  declined: Outcome,
): Promise<Outcome> {
  try {
    const token = saved && (await findToken(client, saved.token));
    return token && hasEnded(token.status) ? { ...declined, revokedToken: saved.token } : declined;
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    return {
      ...declined,
      detail: `${declined.detail} Its token could not be read: ${error.message}`,
    };
  }
}

async function send(client: Client, request: AttemptRequest): Promise<ApiReply> {
  const post = (json: object): Promise<ApiReply> =>
    client.send({ method: 'POST', path: PAYMENT_REQUESTS, json });
  const saving = request.save && !request.saved;
  const body = requestBody(
    request,
    saving ? await customerId(client, request.customer) : undefined,
  );
  const first = await post(body);
  const other = otherForm(request, body, errorCode(first));
  if (!other) return first;
  const second = await post(other);
  // If neither form is valid, the fault is more likely named in the answer to the usual one.
  return [first, second].map(errorCode).every(isValidationError) ? first : second;
}

/** Resolves to a failed outcome when the buyer's account or number is turned down at once. */
export async function createPaymentRequest(
  client: Client,
  request: AttemptRequest,
): Promise<PaymentRequest | Outcome> {
  const { saved } = request;
  const channel = saved ? saved.data?.channel : channelOf(request)?.code;
  const pushes = !saved && channel === 'OVO';
  if (pushes && !indonesianMobile(request.details.phone)) {
    return { status: 'failed', failure: 'invalid_phone' };
  }
  const reply = await send(client, request);
  if (reply.status < 300) return client.read(reply, paymentRequestShape);

  const failure = buyersTrouble(errorCode(reply), channel);
  if (failure) {
    const detail = client.failure(reply, { fix: undefined }).message;
    return withRevokedToken(client, request, { status: 'failed', failure, detail });
  }
  if (reply.status === 409) {
    const cause = client.failure(reply);
    const message = `Xendit already has a payment with this reference. ${cause.message}`;
    throw new ProviderError('unknown', message, undefined, { cause });
  }
  if (reply.status === 403 && request.offSession && channel === 'CARDS') {
    throw client.failure(reply, { fix: NEEDS_APPROVAL });
  }
  throw client.failure(reply, explainActivation(reply, `${channel}`, !saved && !request.save));
}

export function findPaymentRequest(
  client: Client,
  id: string,
): Promise<PaymentRequest | undefined> {
  return client.find(pathTo(PAYMENT_REQUESTS, id), paymentRequestShape);
}

/** Neither list is known to hold every request of version 3, so both are asked. */
export async function searchPaymentRequests(
  client: Client,
  { reference }: ProviderAttempt,
): Promise<string[]> {
  const query = new URLSearchParams({ reference_id: reference });
  let unsettled: ProviderError | undefined;
  for (const list of [PAYMENT_REQUESTS, '/payment_requests']) {
    try {
      const rows = (await client.find(`${list}?${query}`, listShape)) ?? [];
      const named = rows.filter((row) => row.reference_id === reference);
      const ids = named.flatMap((row) => row.payment_request_id ?? row.id ?? []);
      if (ids.length > 0) return ids;
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      // A list that is closed to us, or that answers in a form of its own, will do so every time.
      const lasting =
        error.kind === 'refused' ||
        (list === PAYMENT_REQUESTS && error.cause instanceof z.ZodError);
      if (!lasting) unsettled = error;
    }
  }
  if (unsettled) throw unsettled;
  return [];
}

export function nextAction(
  { actions }: PaymentRequest,
  asked: Pick<AttemptRequest, 'method' | 'currency'>,
): Action {
  const value = (descriptor: string): string | undefined =>
    z
      .string()
      .min(1)
      .safeParse(actions?.find((action) => action.descriptor === descriptor)?.value).data;
  const [page, app, qr] = [value('WEB_URL'), value('DEEPLINK_URL'), value('QR_STRING')];
  const number = value('VIRTUAL_ACCOUNT_NUMBER') ?? value('PAYMENT_CODE');
  if (number) return { type: 'code', number };
  if (qr && channelOf(asked)?.offer.kind === 'qr') return { type: 'qr', payload: qr };
  if (page) return { type: 'redirect', url: page, appUrl: app, qr };
  if (app) return { type: 'redirect', url: app, deepLink: true, qr };
  if (qr) return { type: 'qr', payload: qr };
  return { type: 'wait', reason: asked.method === 'ovo' ? 'approve_in_app' : 'processing' };
}
