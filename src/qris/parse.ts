import { readFields } from './fields.js';
import { inspect } from './inspect.js';

/** Added to the amount by the buyer's app: rupiah if `fixed`, per cent if `percentage`. */
export interface QrisFee {
  type: 'fixed' | 'percentage';
  value: number | string;
}

/** What a code says. What it leaves out is `null`. */
export interface Qris {
  /** The code without the white space around it. */
  payload: string;
  /** Indonesian and in rupiah. Other countries' EMVCo codes parse too. */
  qris: boolean;
  /** Made for one sale. */
  dynamic: boolean;
  /** As written, so both `"12085"` and `"789000.00"` occur. */
  amount: string | null;
  fee: (QrisFee & { value: string }) | null;
  /** The buyer's app asks for a tip. */
  asksForTip: boolean;
  merchantName: string | null;
  merchantCity: string | null;
  /** The National Merchant ID. */
  nmid: string | null;
  /** Every top-level field by its two-digit tag, as written. */
  fields: Record<string, string>;
}

/** Reads a QRIS, or throws a `QrisError` that names the field at fault. */
export function parseQris(text: string): Qris {
  const { payload, fields, errors } = inspect(text);
  if (errors[0]) throw errors[0];
  const read = (tag: string, from = fields): string | null => from.get(tag)?.trim() || null;
  const qris = read('58')?.toUpperCase() === 'ID' && read('53') === '360';
  const feeKind = read('55');
  const fee = feeKind === '02' ? read('56') : feeKind === '03' ? read('57') : null;
  return {
    payload,
    qris,
    dynamic: read('01') === '12',
    amount: read('54'),
    fee: fee ? { type: feeKind === '02' ? 'fixed' : 'percentage', value: fee } : null,
    asksForTip: feeKind === '01',
    merchantName: read('59'),
    merchantCity: read('60'),
    nmid: qris ? read('02', readFields(fields.get('51') ?? '')) : null,
    fields: Object.fromEntries(fields),
  };
}

/** Says whether `parseQris` would read the text, and if not, why. Never throws. */
export function validateQris(text: string): { valid: boolean; errors: string[] } {
  const errors = inspect(text).errors.map((error) => error.message);
  return { valid: errors.length === 0, errors };
}
