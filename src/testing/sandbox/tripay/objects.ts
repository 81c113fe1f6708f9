import type { SandboxPayment, SandboxStatus } from '../core/types.js';
import { CHANNELS } from './channels.js';

export interface Extra {
  customerFee: number;
  merchantFee: number;
}

export type Row = SandboxPayment<Extra>;

const WORDS: Partial<Record<SandboxStatus, string>> = {
  paid: 'PAID',
  expired: 'EXPIRED',
  failed: 'FAILED',
  refunded: 'REFUND',
};

export const seconds = (time?: number): number | null =>
  time === undefined ? null : Math.floor(time / 1000);

/** The buyer's fee is in the total. */
export const totalOf = (row: Row): number => (row.paidAmount ?? row.amount) + row.extra.customerFee;

/** The fields that replies and webhooks share. */
export function common(row: Row): object {
  const { customerFee, merchantFee } = row.extra;
  return {
    reference: row.id,
    merchant_ref: row.reference,
    fee_merchant: merchantFee,
    fee_customer: customerFee,
    total_fee: merchantFee + customerFee,
    amount_received: totalOf(row) - customerFee - merchantFee,
    status: WORDS[row.status] ?? 'UNPAID',
  };
}

/** As a row of the list has it: with no QRIS string, and with its code as a number. */
export function listed(row: Row, page: string): object {
  const isCode = CHANNELS.get(row.method)?.paysBy === 'code';
  return {
    ...common(row),
    payment_method: row.method,
    amount: totalOf(row),
    pay_code: isCode ? Number(row.code) : null,
    checkout_url: page,
    created_at: seconds(row.createdAt),
    expired_at: seconds(row.expiresAt),
    paid_at: seconds(row.paidAt),
  };
}

export function detail(row: Row, page: string, hidesQris: boolean): object {
  const { paysBy } = CHANNELS.get(row.method)!;
  return {
    ...common(row),
    payment_selection_type: 'static',
    payment_method: row.method,
    callback_url: row.webhookUrl ?? null,
    return_url: row.returnUrl ?? null,
    amount: totalOf(row),
    pay_code: paysBy === 'code' ? row.code : null,
    pay_url: paysBy === 'page' ? page : null,
    checkout_url: page,
    qr_string: paysBy !== 'qr' ? null : hidesQris ? 'SANDBOX MODE' : row.code,
    expired_time: seconds(row.expiresAt),
    paid_at: seconds(row.paidAt)?.toString() ?? null,
  };
}
