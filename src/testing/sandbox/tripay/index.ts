import { createHmac, randomInt } from 'node:crypto';
import * as z from 'zod';
import { sandboxQris } from '../core/qris-code.js';
import type { Route, SandboxWebhook, SimulatorFactory, SimulatorRequest } from '../core/types.js';
import { CHANNELS } from './channels.js';
import { common, detail, listed, seconds, totalOf, type Extra, type Row } from './objects.js';

export interface Options {
  merchantCode: string;
  apiKey: string;
  privateKey: string;
  environment: 'sandbox';
  baseUrl: string;
  readonly controls: {
    /** From now on the buyer pays the fee, and not the merchant. */
    chargeBuyers(): void;
    /** From now on a QRIS is the words `SANDBOX MODE`, as in Tripay's own sandbox. */
    hideQris(): void;
    /** Refuses every call as coming from this unlisted address, or with none takes calls again. */
    refuseAddress(address?: string): void;
    /** Takes a channel's code away from the account. */
    deactivate(channel: string): void;
  };
}

const KEYS = {
  merchantCode: 'T00001',
  apiKey: 'DEV-sandbox-tripay-key',
  privateKey: 'sandbox-tripay-private-key',
};
const MINUTE = 60_000;

const NewTransaction = z.object({
  method: z.string(),
  merchant_ref: z.string().min(1),
  amount: z.int(),
  customer_name: z.string().min(1, 'Invalid customer name'),
  customer_email: z.email('Invalid customer email'),
  order_items: z
    .array(z.object({ name: z.string().min(1), price: z.int(), quantity: z.int() }))
    .min(1),
  callback_url: z.url().optional(),
  return_url: z.url().optional(),
  expired_time: z.int().optional(),
  signature: z.string(),
});

const signed = (text: string): string =>
  createHmac('sha256', KEYS.privateKey).update(text).digest('hex');
/** No status of Tripay's errors is known, so this takes the one that is easiest to misread. */
const refuse = (message: string): Response => Response.json({ success: false, message });
const succeed = (data: object, more?: object): Response =>
  Response.json({ success: true, message: '', data, ...more });

export const tripaySimulator: SimulatorFactory<Options, Extra> = (context) => {
  const account = { chargesBuyers: false, hidesQris: false, inactive: new Set<string>() };
  let unlisted: string | undefined;
  let serial = 100_000;
  const newId = (): string =>
    `DEV-${KEYS.merchantCode}${++serial}${randomInt(36 ** 4, 36 ** 5)
      .toString(36)
      .toUpperCase()}`;
  const show = (row: Row): Response =>
    succeed(detail(row, context.hostedUrl(row), account.hidesQris));

  function create({ json }: SimulatorRequest): Response {
    const { data: asked, error } = NewTransaction.safeParse(json);
    if (!asked) return refuse(error.issues[0]!.message);
    const { method, merchant_ref: reference, amount } = asked;
    if (asked.signature !== signed(KEYS.merchantCode + reference + amount))
      return refuse('Invalid signature');
    const channel = CHANNELS.get(method);
    if (!channel || account.inactive.has(method)) {
      return refuse(
        `Payment channel is not enabled (${method} - ${KEYS.merchantCode}) Please enable in Merchant > Channel Pembayaran`,
      );
    }
    if (amount !== asked.order_items.reduce((sum, item) => sum + item.price * item.quantity, 0)) {
      return refuse('Inconsistent: order_items != amount');
    }
    const [least, most] = channel.rupiah;
    if (amount < least) return refuse(`Minimum payment amount is ${least}`);
    if (amount > most) return refuse(`Maximum payment amount is ${most}`);
    const wantedMs = asked.expired_time ? asked.expired_time * 1000 - context.now() : 1440 * MINUTE;
    if (wantedMs < channel.minutes[0] * MINUTE) return refuse('The expiry is too soon');

    const [id, fee] = [newId(), channel.fee(amount)];
    const customerFee = account.chargesBuyers ? fee : 0;
    const codes = {
      qr: sandboxQris({ amount: amount + customerFee, id }),
      code: `88${randomInt(1e11, 1e12)}`,
      page: undefined,
    };
    // A reference that it has seen before makes one more payment.
    return show(
      context.add({
        ...{ reference, id, method, amount, currency: 'IDR' },
        code: codes[channel.paysBy],
        expiresAt: context.now() + Math.min(wantedMs, channel.minutes[1] * MINUTE),
        webhookUrl: asked.callback_url,
        returnUrl: asked.return_url,
        extra: { customerFee, merchantFee: fee - customerFee },
      }),
    );
  }

  function find({ query }: SimulatorRequest): Response {
    const row = context.find(query.get('reference') ?? '');
    return row && row.id === query.get('reference') ? show(row) : refuse('Transaction not found');
  }

  function list({ query }: SimulatorRequest): Response {
    // It is not known that the filter is exact.
    const rows = context
      .all()
      .filter(({ reference }) => reference.includes(query.get('merchant_ref') ?? ''));
    const page = rows
      .reverse()
      .slice(0, 50)
      .map((row) => listed(row, context.hostedUrl(row)));
    return succeed(page, {
      pagination: { current_page: 1, per_page: 50, total_records: rows.length },
    });
  }

  function webhookOf(row: Row): SandboxWebhook[] {
    const url = context.webhookUrl(row);
    const event = {
      ...common(row),
      payment_method_code: row.method,
      total_amount: totalOf(row),
      is_closed_payment: 1,
      paid_at: seconds(row.paidAt),
      note: null,
    };
    const body = JSON.stringify(event);
    const headers = {
      'content-type': 'application/json',
      'x-callback-event': 'payment_status',
      'x-callback-signature': signed(body),
    };
    return url ? [{ url, headers, body }] : [];
  }

  const route = (verb: string, path: string, handle: typeof find): Route => [
    verb,
    new RegExp(`^/${path}$`),
    (request) => {
      if (request.headers.get('authorization') !== `Bearer ${KEYS.apiKey}`)
        return refuse('Invalid API Key');
      if (!unlisted) return handle(request);
      return refuse(
        `Unauthorized IP (${unlisted}). Please add this IP to your merchant Whitelist IP (${KEYS.merchantCode})`,
      );
    },
  ];

  const options: Options = {
    ...KEYS,
    environment: 'sandbox',
    baseUrl: context.baseUrl,
    controls: {
      chargeBuyers: () => void (account.chargesBuyers = true),
      hideQris: () => void (account.hidesQris = true),
      refuseAddress: (address) => void (unlisted = address),
      deactivate: (channel) => void account.inactive.add(channel),
    },
  };

  return {
    options: Object.defineProperty(options, 'controls', { enumerable: false }),
    routes: [
      route('POST', 'transaction/create', create),
      route('GET', 'transaction/detail', find),
      route('GET', 'merchant/transactions', list),
    ],
    webhooks: (row, change) =>
      change === row.status && change !== 'pending' ? webhookOf(row) : [],
    isAcknowledgement: (body) => (body as { success?: unknown }).success === true,
    refusal: refuse,
    foreignPayment: (row) =>
      webhookOf({ ...row, id: newId(), status: 'paid', paidAt: context.now() }),
    afterHostedPage({ returnUrl, reference, id }) {
      if (!returnUrl) return undefined;
      const url = new URL(returnUrl);
      url.searchParams.set('tripay_merchant_ref', reference);
      url.searchParams.set('tripay_reference', id);
      return Response.redirect(url, 303);
    },
  };
};
