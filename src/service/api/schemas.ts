import * as z from 'zod';
import { CLOSED_STATUSES } from '../../protocol/statuses.js';

// The API's replies and events. Each export is a schema of the OpenAPI document, by its name.
// The requests are the library's own inputs.

const amount = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/)
  .describe('A decimal string in major units.');
const time = z.iso.datetime();
const livemode = z.boolean().describe('False when the money is a test. Ship nothing for it.');
const maybeText = z.string().nullable();
const unexpected = z.enum(['duplicate', 'amount_mismatch', 'after_cancel']);
const unconfirmed = z.enum([
  'not_found',
  'other_payment',
  'unknown_status',
  'no_answer',
  'not_paid',
]);

export const Attempt = z.object({
  id: z.string(),
  provider: z.string(),
  method: z.string(),
  reference: z.string().describe("The order id that the provider's dashboard shows."),
  provider_id: maybeText.describe("The provider's own id."),
  account_number: maybeText.describe("The virtual account's number, or the retail code."),
  buyer_fee: amount
    .nullable()
    .describe('What the provider asks of the buyer on top of the amount.'),
  status: z.enum(['creating', 'pending', 'failed', ...CLOSED_STATUSES]),
  failure: maybeText,
  payments: z.array(
    z.object({
      amount: z.string(),
      currency: z.string(),
      received_at: time,
      unexpected: unexpected.nullable().describe('Why this money did not pay the order.'),
      paid_at: time.nullable().describe("By the provider's clock, where it says."),
      payer_app: maybeText.describe("The buyer's app or bank, where the provider says."),
      fee: amount
        .nullable()
        .describe('What the provider keeps, where it says so with the payment.'),
    }),
  ),
  created_at: time,
  expires_at: time,
});

export const Refund = z.object({
  id: z.string(),
  idempotency_key: z.string(),
  amount,
  reason: maybeText,
  status: z.enum(['pending', 'succeeded', 'failed']),
  provider_id: maybeText,
  case_id: maybeText,
  outside: z
    .object({ reference: z.string() })
    .nullable()
    .describe('You sent the money back yourself.'),
  by: maybeText,
  created_at: time,
});

const signed = { at: time, by: maybeText, note: maybeText };

export const Case = z.object({
  id: z.string(),
  type: z.string().describe('unexpected, unconfirmed, charge_in_doubt, refund_failed or reversal.'),
  amount: maybeText,
  currency: maybeText,
  at: time,
  reason: maybeText.describe('Why the money does not count.'),
  attempt_id: z.string(),
  refunded_amount: amount.nullable().describe('What has gone back of money that paid nothing.'),
  refunds: z.array(Refund),
  resolution: z
    .object({ type: z.string().describe('refunded, confirmed, dismissed or cleared.'), ...signed })
    .nullable()
    .describe('Null while the case is open.'),
});

export const Confirmation = z.object({ ...signed, amount: amount.describe('What really came.') });

export const Transaction = z.object({
  id: z.string(),
  provider_tx_id: z.string().describe("The same as id. The provider's ids are in attempt."),
  order_id: z.string(),
  merchant_id: maybeText,
  livemode,
  status: z.enum(['open', ...CLOSED_STATUSES]),
  type: z.enum(['pay', 'save']),
  capture: z.enum(['automatic', 'manual']),
  amount,
  currency: z.string(),
  refunded_amount: amount,
  description: maybeText,
  items: z.array(
    z.object({ id: maybeText, name: z.string(), price: amount, quantity: z.number() }),
  ),
  customer: z
    .object({ id: maybeText, name: maybeText, email: maybeText, phone: maybeText })
    .nullable(),
  metadata: z.record(z.string(), z.unknown()),
  return_url: maybeText,
  attempt: Attempt.nullable().describe('The attempt that paid, or else the latest.'),
  attempts: z.array(Attempt),
  refunds: z.array(Refund),
  created_at: time,
  expires_at: time,
  paid_at: time.nullable(),
  replaced_by: maybeText.describe(
    'The transaction that took its place. This one is then canceled.',
  ),
  display: maybeText,
  providers: z.array(z.string()).nullable().describe('The only providers that may take it.'),
  merchant: z
    .object({ name: z.string(), logo_url: maybeText, contact_url: maybeText })
    .nullable()
    .describe('The outlet, where the checkout named one.'),
  confirmed: Confirmation.nullable().describe("A person's word paid it, and not the provider's."),
  cases: z.array(Case).describe('Money that needs a person, or did.'),
});

export const Checkout = Transaction.extend({
  token: z.string().describe('For <pay-checkout> in a page of your own. Keep it out of logs.'),
  checkout_url: z.url().describe('The hosted page. It holds the token.'),
  url: z.url().describe('The payment link, to send to the buyer. It opens no saved method.'),
});

export const RefundedTransaction = Transaction.extend({ refund: Refund });

const complete = z.boolean().describe('False while stored orders are still being indexed.');

export const Transactions = z.object({
  sessions: z.array(Transaction).describe('Newest first.'),
  next: maybeText.describe('The cursor of the next page, if there is one.'),
  complete,
});

export const ReportTotal = z.object({
  currency: z.string(),
  livemode,
  count: z.int().describe('How many orders were paid.'),
  takings: amount.describe('What paid orders.'),
  refunds: amount.describe('Of orders, less the refunds that failed and came back.'),
  reversals: amount.describe('What banks took back of orders.'),
  unexpected: amount.describe('What came and paid nothing.'),
  returned: amount.describe('What went back of that.'),
  net: amount.describe('All that came, less all that went back.'),
  fees: amount.describe('Only those that providers state with a payment. Not taken off net.'),
});

export const Report = z.object({
  from: time,
  to: time.describe('Not itself included.'),
  time_zone: z.string(),
  totals: z.array(ReportTotal),
  lines: z.array(ReportTotal.extend({ method: z.string(), provider: z.string() })),
  complete,
});

export const StaffToken = z.object({
  token: z.string().describe('For <pay-payments>. Keep it out of logs.'),
  url: z.url().describe('A whole page with that element. It holds the token.'),
  expires_at: time,
});

export const DisplayToken = z.object({
  token: z.string().describe('For <pay-checkout kiosk>. Keep it out of logs.'),
  url: z.url().describe('A whole page with that element. It holds the token.'),
});

export const Clearing = z.object({ cleared: z.literal(true) });

export const Revocation = z.object({ revoked: z.literal(true) });

export const SavedMethod = z.object({
  id: z.string(),
  customer_id: z.string(),
  provider: z.string(),
  method: z.string(),
  label: maybeText,
  created_at: time,
});

export const SavedMethods = z.object({ saved_methods: z.array(SavedMethod) });

export const Embed = z.object({
  id: z.string(),
  order_id: z.string(),
  html: z.string().describe('The element, its step and its script. Print it as it is.'),
});

export const QrImage = z.object({
  id: z.string(),
  order_id: z.string(),
  png: z.string().describe('The image, in base64.'),
});

export const Removal = z.object({ removed: z.boolean() });

export const Health = z.object({ status: z.literal('ok'), version: z.string() });

const Failure = z.object({ error: z.object({ code: z.string(), message: z.string() }) });
export { Failure as Error };

export const Claim = z.object({
  status: z.string(),
  amount: maybeText,
  currency: maybeText,
  payment_id: maybeText.describe("The provider's id for the payment."),
});

export const Event = z.object({
  id: z.string().describe('The same on every retry, and in the webhook-id header.'),
  type: z.string().describe('Such as session.paid. Acknowledge types that you do not know.'),
  livemode,
  timestamp: time.describe('When the event happened.'),
  created_at: time.describe('The same as timestamp.'),
  session: Transaction.describe('The transaction as it stood when the event happened.'),
  attempt: Attempt.optional(),
  late: z.boolean().optional().describe('In session.paid: the money came after the expiry.'),
  amount: z
    .string()
    .optional()
    .describe('In session.refunded, refund.failed and payment.unexpected.'),
  currency: z.string().optional().describe('In payment.unexpected.'),
  reason: z
    .union([unexpected, unconfirmed, z.string()])
    .optional()
    .describe('In payment.unexpected and payment.unconfirmed: why the money does not count.'),
  claimed: Claim.optional().describe("In payment.unconfirmed: what the provider's webhook said."),
  message: z.string().optional().describe('In payment.unconfirmed, for people.'),
  refund: Refund.nullable()
    .optional()
    .describe(
      "In session.refunded and refund.failed. Null for one made in the provider's dashboard.",
    ),
  counted: z
    .boolean()
    .nullable()
    .optional()
    .describe(
      'In refund.failed: the amount has left refunded_amount. Null if an earlier version raised the event.',
    ),
  charge_in_doubt: z
    .boolean()
    .optional()
    .describe(
      'In payment.unconfirmed: a direct charge has no known outcome, and no webhook told of it.',
    ),
  after_reversal: z
    .boolean()
    .optional()
    .describe('In payment.unexpected: a reversed payment is back, as when a dispute is won.'),
  case_id: z.string().optional().describe('The case that the event is about, if it is about one.'),
  confirmed: Confirmation.optional().describe("In session.paid, when a person's word paid it."),
  saved_method: SavedMethod.optional().describe('In method.saved.'),
});
