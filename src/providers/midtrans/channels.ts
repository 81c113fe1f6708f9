import type { Action } from '../../protocol/actions.js';
import type { AttemptRequest, MethodOffer } from '../../contract/provider.js';
import { shortReturnUrl } from '../shared/return-url.js';
import { clip } from './order.js';
import type { Transaction } from './transaction.js';

/** A method of the Core API. */
export interface Channel {
  offer: MethodOffer;
  /** Its name in Snap's `enabled_payments`. */
  snapName: string;
  /** What the method adds to a charge. */
  fields(request: AttemptRequest): object;
  action(transaction: Transaction): Action | undefined;
}

/** Midtrans names these as taken back now and then, within five minutes. */
const REVERSIBLE = ['va_permata', 'va_mandiri', 'indomaret'];

function link(transaction: Transaction, name: string): string | undefined {
  return transaction.actions?.find((action) => action.name === name)?.url ?? undefined;
}

function qrAction(transaction: Transaction): Action | undefined {
  if (transaction.qr_string) return { type: 'qr', payload: transaction.qr_string };
  const picture = link(transaction, 'generate-qr-code');
  return picture ? { type: 'redirect', url: picture } : undefined;
}

function walletAction(transaction: Transaction): Action | undefined {
  const url = link(transaction, 'deeplink-redirect');
  if (!url) return undefined;
  return { type: 'redirect', url, deepLink: true, qr: transaction.qr_string ?? undefined };
}

function codeAction(transaction: Transaction): Action | undefined {
  const { va_numbers, permata_va_number, bill_key, biller_code, payment_code } = transaction;
  if (bill_key && biller_code) return { type: 'code', number: bill_key, billerCode: biller_code };
  const number = va_numbers?.[0]?.va_number ?? permata_va_number ?? payment_code;
  return number ? { type: 'code', number } : undefined;
}

const virtualAccount = (bank: string): Channel => ({
  offer: { id: `va_${bank}`, kind: 'va' },
  snapName: `${bank}_va`,
  fields: () => ({ payment_type: 'bank_transfer', bank_transfer: { bank } }),
  action: codeAction,
});

const retail = (store: string): Channel => ({
  offer: { id: store, kind: 'retail' },
  snapName: store,
  fields: ({ orderId }) => ({
    payment_type: 'cstore',
    cstore: { store, message: clip(orderId, 20) },
  }),
  action: codeAction,
});

const METHODS: Channel[] = [
  {
    offer: { id: 'qris', kind: 'qr', refunds: 'partial' },
    snapName: 'other_qris',
    fields: () => ({ payment_type: 'qris' }),
    action: qrAction,
  },
  {
    offer: { id: 'gopay', kind: 'ewallet', refunds: 'partial' },
    snapName: 'gopay',
    fields: (request) => ({
      payment_type: 'gopay',
      gopay: { enable_callback: true, callback_url: shortReturnUrl(request) },
    }),
    action: walletAction,
  },
  {
    offer: { id: 'shopeepay', kind: 'ewallet', refunds: 'full' },
    snapName: 'shopeepay',
    fields: (request) => ({
      payment_type: 'shopeepay',
      shopeepay: { callback_url: shortReturnUrl(request) },
    }),
    action: walletAction,
  },
  ...['bca', 'bni', 'bri', 'cimb', 'permata'].map(virtualAccount),
  {
    offer: { id: 'va_mandiri', kind: 'va' },
    snapName: 'echannel',
    fields: ({ orderId, reference }) => ({
      payment_type: 'echannel',
      echannel: { bill_info1: 'Order:', bill_info2: clip(orderId, 30) || clip(reference, 30) },
    }),
    action: codeAction,
  },
  ...['alfamart', 'indomaret'].map(retail),
];

export const CHANNELS: Channel[] = METHODS.map((channel) => {
  const reversalWindowMs = REVERSIBLE.includes(channel.offer.id) ? 5 * 60_000 : 0;
  return { ...channel, offer: { ...channel.offer, reversalWindowMs } };
});
