import * as z from 'zod';
import { MINUTE } from '../../common/time.js';
import type { AttemptRequest, Call, Outcome } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import type { Action } from '../../protocol/actions.js';
import { parseQris, validateQris } from '../../qris/index.js';
import { buyerOf } from '../shared/buyer.js';
import { cut } from '../shared/cut.js';
import { toJakartaTime } from '../shared/jakarta-time.js';
import { minutesFor } from '../shared/lifetime.js';
import { quote } from '../shared/quote.js';
import type { DuitkuApi } from './api.js';
import type { Channel } from './channels.js';

/** A field that does not apply may be absent, null or empty. */
const Given = z.string().min(1).optional().catch(undefined);

const Inquiry = z.object({
  reference: z.string().min(1),
  statusCode: z.string(),
  statusMessage: Given,
  amount: z.coerce.number().catch(0),
  paymentUrl: Given,
  vaNumber: Given,
  qrString: Given,
  appUrl: Given,
  AppUrl: Given,
});
type Inquiry = z.infer<typeof Inquiry>;

const Methods = z.object({
  paymentFee: z.array(z.object({ paymentMethod: z.string(), totalFee: z.coerce.number() })),
});

/** `unanswered`: Duitku may well have a fee. `unlisted`: it answered, and named none. */
type Listing = number | 'unanswered' | 'unlisted';

/** No reply about a payment has the buyer's fee. Only the list of methods does. */
async function listedFee(
  api: DuitkuApi,
  { code }: Channel,
  amount: number,
  call: Call,
): Promise<Listing> {
  const datetime = toJakartaTime(call.now);
  const path = '/paymentmethod/getpaymentmethod';
  const reply = await api
    .send({ path, json: { amount, datetime }, signs: amount + datetime, oldScheme: 'sha256' }, call)
    .catch(() => undefined);
  if (!reply) return 'unanswered';
  const rows = Methods.safeParse(reply.body).data?.paymentFee;
  return rows?.find(({ paymentMethod }) => paymentMethod === code)?.totalFee ?? 'unlisted';
}

/** What a bank's app will ask for, where the code itself says. */
function sumIn(payload?: string): number | undefined {
  if (!payload || !validateQris(payload).valid) return undefined;
  const { amount, fee } = parseQris(payload);
  return amount && !fee ? Number(amount) : undefined;
}

function buyerFeeOf(made: Inquiry, { kind }: Channel, amount: number, listing: Listing): Listing {
  const inCode = kind === 'qr' ? sumIn(made.qrString) : undefined;
  if (inCode !== undefined) return Math.max(inCode - amount, 0);
  return made.amount > amount ? made.amount - amount : listing;
}

/** Goes by the channel, since a reply may have both a number and a QRIS. */
function actionOf(made: Inquiry, { kind }: Channel): Action | undefined {
  const { vaNumber: number, qrString: qr, paymentUrl: url } = made;
  if (kind === 'qr' && qr) return { type: 'qr', payload: qr };
  if ((kind === 'va' || kind === 'retail') && number) return { type: 'code', number };
  const ofWallet = kind === 'ewallet' && { qr, appUrl: made.appUrl ?? made.AppUrl };
  return url ? { type: 'redirect', url, ...ofWallet } : undefined;
}

export async function createPayment(
  api: DuitkuApi,
  channel: Channel,
  request: AttemptRequest,
  defaultEmail: string,
  call: Call,
): Promise<Outcome> {
  const { reference, description, orderId } = request;
  const amount = Number(request.amount);
  const { name, email, phone } = buyerOf(request.customer, defaultEmail);
  const minutes = minutesFor(request, call.now, channel.minutes);
  const listing = await listedFee(api, channel, amount, call);
  const json = {
    paymentAmount: amount,
    paymentMethod: channel.code,
    merchantOrderId: reference,
    productDetails: cut(description?.trim() || orderId, 120),
    email,
    phoneNumber: phone,
    customerVaName: cut(name.normalize('NFKD').replace(/[^ -~]/g, ''), 20) || 'Pelanggan',
    callbackUrl: request.webhookUrl,
    // By way of the server, since a return is one of the few reasons to ask for the status.
    returnUrl: request.callbackUrl,
    expiryPeriod: minutes,
  };
  const made = api.read(
    await api.send({ path: '/v2/inquiry', json, signs: reference + amount }, call),
    Inquiry,
  );
  if (made.statusCode !== '00') {
    throw new ProviderError(
      'unknown',
      `Duitku answered ${quote([made.statusCode, made.statusMessage])}.`,
    );
  }
  const fee = buyerFeeOf(made, channel, amount, listing);
  const buyerFee = typeof fee === 'number' ? String(fee) : undefined;
  // Duitku's own page knows the sum, where we might show too little.
  const shown = fee === 'unanswered' ? { ...made, vaNumber: undefined, qrString: undefined } : made;
  return {
    status: 'pending',
    providerId: made.reference,
    action: actionOf(shown, channel),
    // The reply has no expiry.
    expiresAt: call.now + minutes * MINUTE,
    buyerFee,
    data: buyerFee ? { buyerFee } : undefined,
    detail:
      fee === 'unlisted'
        ? `Duitku’s list of methods does not say whether ${channel.code} has a fee for the buyer, so none is shown.`
        : undefined,
  };
}
