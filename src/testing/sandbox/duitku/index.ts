import { createHash, createHmac, randomBytes, randomInt } from 'node:crypto';
import * as z from 'zod';
import { sandboxQris } from '../core/qris-code.js';
import type { Route, SimulatorFactory, SimulatorRequest } from '../core/types.js';
import { CHANNELS, feeOf } from './channels.js';

type Signature = 'old' | 'new' | 'either';

export interface Options {
  merchantCode: string;
  apiKey: string;
  environment: 'sandbox';
  baseUrl: string;
  readonly controls: {
    /** Which signature the account takes. It begins with `either`, and sends the old one unless `new`. */
    acceptSignature(signature: Signature): void;
    /** From now on the buyer pays the fee, and not the merchant. */
    chargeBuyers(): void;
    /** Takes a channel's code away from the account. */
    deactivate(channel: string): void;
    /** Whether the merchant is blocked now, for having polled. */
    isBlocked(): boolean;
  };
}

export interface Extra {
  fee: number;
  /** When its status was asked for, in the last hour. */
  askedAt: number[];
}

const KEYS = { merchantCode: 'DS00001', apiKey: 'sandbox-duitku-key' };
const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
/** Duitku publishes neither its limit nor its answer, so both are made up. */
const STATUS_CALLS_AN_HOUR = 30;

const Inquiry = z.object({
  paymentAmount: z.int().min(10_000, 'Minimum Payment 10000 IDR'),
  paymentMethod: z.string('paymentMethod is mandatory').length(2),
  merchantOrderId: z.string('merchantOrderId is mandatory').min(1).max(50),
  productDetails: z.string().min(1).max(255),
  email: z.email('Invalid Email Address').max(50),
  customerVaName: z.string().min(1).max(20),
  phoneNumber: z.string().max(50).optional(),
  callbackUrl: z.url().max(255),
  returnUrl: z.url().max(255),
  expiryPeriod: z.int().positive().optional(),
});

const refuse = (status: number, Message: string): Response =>
  Response.json({ Message }, { status });
const newSignature = (text: string): string =>
  createHmac('sha256', KEYS.apiKey).update(text).digest('hex');
const oldSignature = (text: string, hash: string = 'md5'): string =>
  createHash(hash)
    .update(text + KEYS.apiKey)
    .digest('hex');

export const duitkuSimulator: SimulatorFactory<Options, Extra> = (context) => {
  const account = {
    accepts: 'either' as Signature,
    chargesBuyers: false,
    blockedUntil: 0,
    inactive: new Set<string>(),
  };
  const isBlocked = (): boolean => context.now() < account.blockedUntil;

  function inquire({ json }: SimulatorRequest): Response {
    const { data: asked, error } = Inquiry.safeParse(json);
    if (!asked) return refuse(400, error.issues[0]!.message);
    const { paymentMethod: method, merchantOrderId: reference, paymentAmount: amount } = asked;
    const channel = CHANNELS.get(method);
    if (!channel || account.inactive.has(method))
      return refuse(404, 'Payment channel not available');
    if (context.find(reference)) return refuse(409, 'The merchantOrderId has been used');
    const [usual, most] = channel.life;
    const id = KEYS.merchantCode + randomBytes(8).toString('hex').toUpperCase();
    const fee = feeOf(channel, amount);
    const qrString =
      channel.paysBy === 'qr'
        ? sandboxQris({ amount: amount + (account.chargesBuyers ? fee : 0), id })
        : undefined;
    const vaNumber = channel.paysBy === 'code' ? `7007${randomInt(1e11, 1e12)}` : undefined;
    const row = context.add({
      ...{ reference, id, method, amount, currency: 'IDR' },
      code: qrString ?? vaNumber,
      expiresAt: context.now() + Math.min(asked.expiryPeriod ?? usual, most) * MINUTE,
      webhookUrl: asked.callbackUrl,
      returnUrl: asked.returnUrl,
      extra: { fee, askedAt: [] },
    });
    return Response.json({
      ...{ merchantCode: KEYS.merchantCode, reference: id, paymentUrl: context.hostedUrl(row) },
      ...{ vaNumber, qrString, amount: String(amount), statusCode: '00', statusMessage: 'SUCCESS' },
    });
  }

  function status({ json }: SimulatorRequest): Response {
    const row = context.find(String(json.merchantOrderId));
    if (row) {
      const recent = row.extra.askedAt.filter((at) => at > context.now() - HOUR);
      row.extra.askedAt = [...recent, context.now()];
      if (recent.length >= STATUS_CALLS_AN_HOUR) account.blockedUntil = context.now() + HOUR;
    }
    if (isBlocked()) return refuse(429, 'Too many requests');
    if (!row || row.reference !== json.merchantOrderId) return refuse(404, 'Transaction not found');
    const [statusCode, statusMessage] =
      row.paidAt !== undefined
        ? ['00', 'SUCCESS']
        : row.status === 'pending'
          ? ['01', 'PROCESS']
          : ['02', 'CANCELED'];
    return Response.json({
      ...{ merchantOrderId: row.reference, reference: row.id, statusCode, statusMessage },
      amount: String(row.paidAmount ?? row.amount),
      fee: row.extra.fee.toFixed(2),
    });
  }

  function methods({ json }: SimulatorRequest): Response {
    const paymentFee = [...CHANNELS]
      .filter(([code]) => !account.inactive.has(code))
      .map(([code, channel]) => ({
        paymentMethod: code,
        totalFee: String(account.chargesBuyers ? feeOf(channel, Number(json.amount)) : 0),
      }));
    return Response.json({ paymentFee, responseCode: '00', responseMessage: 'SUCCESS' });
  }

  /** `fields` follow the merchant code in the text that is signed. */
  const route = (path: string, fields: string[], handle: typeof status, hash?: string): Route => [
    'POST',
    new RegExp(`^/webapi/api/merchant/${path}$`),
    (request) => {
      const { json } = request;
      if (json.merchantCode !== KEYS.merchantCode) return refuse(404, 'Merchant not found');
      const text = KEYS.merchantCode + fields.map((name) => String(json[name])).join('');
      const given = { [newSignature(text)]: 'new', [oldSignature(text, hash)]: 'old' }[
        String(json.signature)
      ];
      const isTaken =
        given === account.accepts || (account.accepts === 'either' && typeof given === 'string');
      return isTaken ? handle(request) : refuse(401, 'Wrong signature');
    },
  ];

  const options: Options = {
    ...KEYS,
    environment: 'sandbox',
    baseUrl: context.baseUrl,
    controls: {
      acceptSignature: (signature) => void (account.accepts = signature),
      chargeBuyers: () => void (account.chargesBuyers = true),
      deactivate: (channel) => void account.inactive.add(channel),
      isBlocked,
    },
  };

  return {
    options: Object.defineProperty(options, 'controls', { enumerable: false }),
    routes: [
      route('v2/inquiry', ['merchantOrderId', 'paymentAmount'], inquire),
      route('transactionStatus', ['merchantOrderId'], status),
      route('paymentmethod/getpaymentmethod', ['amount', 'datetime'], methods, 'sha256'),
    ],

    // It is not known that an expiry sends one, so here it does not.
    webhooks(row, change) {
      if (change !== 'paid' && change !== 'failed') return [];
      const amount = String(row.paidAmount ?? row.amount);
      const text = KEYS.merchantCode + amount + row.reference;
      const form = new URLSearchParams({
        ...{ merchantCode: KEYS.merchantCode, amount, merchantOrderId: row.reference },
        ...{
          paymentCode: row.method,
          resultCode: change === 'paid' ? '00' : '01',
          reference: row.id,
        },
        signature: account.accepts === 'new' ? newSignature(text) : oldSignature(text),
      });
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      return [{ url: row.webhookUrl!, headers, body: form.toString() }];
    },

    refusal: (words) => refuse(400, words),
    afterHostedPage({ returnUrl, reference, id, status: outcome }) {
      const url = new URL(returnUrl!);
      const told = {
        merchantOrderId: reference,
        reference: id,
        resultCode: outcome === 'paid' ? '00' : '02',
      };
      for (const [name, value] of Object.entries(told)) url.searchParams.set(name, value);
      return Response.redirect(url, 303);
    },
  };
};
