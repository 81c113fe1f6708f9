import * as z from 'zod';
import type { Notice } from '../../contract/provider.js';
import { fromJakartaTime } from '../shared/jakarta-time.js';
import { webhookShape } from '../shared/webhook.js';
import { paidOutcome } from './product.js';
import { refundNotice, Settlement } from './refunds.js';
import { alias, Id, isPaid, isUnpaid, Money, Time } from './wire.js';

type Said = Omit<Notice, 'raw'>;

const data = <T>(raw: unknown, shape: z.ZodType<T>): T =>
  webhookShape(raw, z.object({ data: shape })).data;
const rows = <T>(row: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .array(row)
    .nullish()
    .transform((list) => list ?? []);

const Envelope = z.object({ event: z.string().nullish(), timestamp: Time });
const Typed = z.object({ data: z.object({ transaction: z.object({ type: z.string() }) }) });
const Named = z.object({ reff_no: Id });
const Transaction = z.object({ status: z.string(), amount: Money, processed_timestamp: Time });

function payment(
  reference: string,
  transaction: z.infer<typeof Transaction>,
  id: string | null | undefined,
): Said {
  const { status, amount, processed_timestamp: paidAt } = transaction;
  if (isPaid(status)) return { ...paidOutcome(amount, id, paidAt), reference, confirmed: true };
  // A try that fails or expires leaves its link, account or code payable.
  if (isUnpaid(status)) return { reference, status: 'pending', ...amount, confirmed: false };
  // These events are sent for money that came, whatever its status is called.
  return { reference, status: 'unknown', ...amount, confirmed: false, claimsMoney: true };
}

const LinkPayment = z.object({
  transaction: Transaction.extend({ reff_no: Id }),
  payment: z.object({
    additional_info: z.object({ payment_link: Named.extend({ id: Id.nullish() }) }),
  }),
});
const AccountPayment = z.object({
  transaction: Transaction.extend({ reff_no: Id.nullish(), transaction_id: Id.optional() }),
});
const Fees = z.object({
  data: z.object({
    payment: z.object({
      additional_info: z.object({ fees: z.object({ amount: z.coerce.number() }) }),
    }),
  }),
});
const QrisPayment = z.object({
  transaction: Transaction.extend({
    id: Id.nullish(),
    reff_no: Id.nullish(),
    merchant_reff_no: Id.nullish(),
  }),
});
const Inquiry = z.object({ payment_link: Named });

const Product = z.object({
  id: Id,
  reff_no: Id.nullish(),
  merchant_reff_no: Id.nullish(),
  status: z.string(),
  expired_at: z.string().nullish(),
  virtual_account_number: Id.nullish(),
});
const Products = z.object({
  payment_links: rows(Product),
  virtual_accounts: rows(Product),
  qris_transactions: rows(Product),
});
const Tries = z.object({
  payment_link_histories: rows(z.object({ payment_link_id: Id })),
  virtual_account_transactions: rows(z.object({ virtual_account_id: Id })),
  qris_histories: rows(z.object({ qris_transaction_id: Id })),
});

function expiredProducts(raw: unknown): Said[] {
  const batch = data(raw, Products);
  const expired = (row: z.infer<typeof Product>, name: string): Said => ({
    reference: row.merchant_reff_no ?? row.reff_no ?? '',
    aliases: [name],
    status: row.status === 'expired' ? 'expired' : 'unknown',
    confirmed: row.status === 'expired',
  });
  return [
    ...batch.payment_links.map((row) => expired(row, alias.link(row.id))),
    ...batch.virtual_accounts.map((row) => {
      const expiresAt = fromJakartaTime(row.expired_at) ?? 0;
      return expired(row, alias.accountNumber(row.virtual_account_number ?? '', expiresAt));
    }),
    ...batch.qris_transactions.map((row) => expired(row, alias.qris(row.id))),
  ];
}

function expiredTries(raw: unknown): Said[] {
  const batch = data(raw, Tries);
  return [
    ...batch.payment_link_histories.map((row) => alias.link(row.payment_link_id)),
    ...batch.virtual_account_transactions.map((row) => alias.account(row.virtual_account_id)),
    ...batch.qris_histories.map((row) => alias.qris(row.qris_transaction_id)),
  ].map((name) => ({ reference: '', aliases: [name], status: 'pending', confirmed: false }));
}

function eventOf(raw: unknown): string {
  const { event } = webhookShape(raw, Envelope);
  // The same event is spelt with dots, underscores or dashes, and a link's payment may name none.
  if (event) return event.replace(/[._]/g, '-');
  return Typed.safeParse(raw).data?.data.transaction.type === 'pl'
    ? 'payment-link-transaction'
    : '';
}

function read(raw: unknown): Said[] {
  const event = eventOf(raw);
  switch (event) {
    case 'payment-link-transaction': {
      // The transaction's own `reff_no` names the visit. Ours is on the link.
      const { transaction, payment: how } = data(raw, LinkPayment);
      const { id, reff_no: reference } = how.additional_info.payment_link;
      const ids = { providerId: id ? alias.link(id) : undefined, paymentId: transaction.reff_no };
      return [{ ...payment(reference, transaction, transaction.reff_no), ...ids }];
    }
    case 'va-transaction': {
      const { transaction } = data(raw, AccountPayment);
      const paymentId = transaction.transaction_id;
      const fee = Fees.safeParse(raw).data?.data.payment.additional_info.fees.amount.toString();
      return [{ ...payment(transaction.reff_no ?? '', transaction, paymentId), paymentId, fee }];
    }
    case 'qris-acquirer-transaction': {
      const { transaction } = data(raw, QrisPayment);
      const { id, reff_no: own, merchant_reff_no: reference } = transaction;
      const providerId = id ? alias.qris(id) : undefined;
      return [{ ...payment(reference ?? '', transaction, own), providerId }];
    }
    case 'payment-link-inquiry':
    case 'payment-link-inquiry-expired': {
      const opened = event === 'payment-link-inquiry';
      const reference = data(raw, Inquiry).payment_link.reff_no;
      return [{ reference, status: opened ? 'viewed' : 'pending', confirmed: opened }];
    }
    case 'product-expiration':
      return expiredProducts(raw);
    case 'transaction-expiration':
      return expiredTries(raw);
    case 'settlement-refunded':
    case 'settlement-refund-cancelled': {
      const { transaction_reff: transaction } = data(raw, Settlement).refund;
      const { timestamp } = webhookShape(raw, Envelope);
      return [refundNotice(transaction, event === 'settlement-refunded', timestamp)];
    }
    default:
      return [];
  }
}

/** What a verified body says. Events about payouts or whole settlements say nothing. */
export function noticesOf(raw: unknown): Notice[] {
  return read(raw).map((said) => ({ ...said, raw }));
}
