import * as z from 'zod';

// These say what the JSON looks like. What it means is checked once, by the server.

export const components = z.registry<{ id: string }>();

function component<Shape extends z.ZodType>(id: string, shape: Shape): Shape {
  components.add(shape, { id });
  return shape;
}

const expecting =
  (what: string) =>
  ({ input }: { input?: unknown }): string =>
    input === undefined ? 'is missing' : `must be ${what}`;

const amountIn = z.union([z.number(), z.string()], {
  error: expecting('a number or a decimal string'),
});
const idIn = z.union([z.string(), z.int()], { error: expecting('a string') });
const countIn = z.union([z.number(), z.string()], { error: expecting('a whole number') });
const textIn = z.string({ error: expecting('a string') });

/** Only the server judges it, since it drops a bad one with a warning and lets the sale go on. */
const detailIn = z
  .unknown()
  .optional()
  .meta({ type: ['string', 'number', 'null'], description: 'Dropped if it is unusable.' });

/** Counts the entries before it parses any. */
const listOf = <Entry extends z.ZodType>(entry: Entry, max: number): z.ZodType<z.output<Entry>[]> =>
  z.preprocess((value, context) => {
    if (Array.isArray(value) && value.length > max) {
      context.addIssue(`must have at most ${max} entries`);
    }
    return value;
  }, z.array(entry).max(max));

/** PHP's json_encode writes an empty associative array as `[]`. */
const orEmptyArray = <Shape extends z.ZodType>(shape: Shape): z.ZodType<z.output<Shape>> =>
  z.preprocess(
    (value) => (Array.isArray(value) && value.length === 0 ? {} : value),
    shape,
  ) as z.ZodType<z.output<Shape>>;

export const CheckoutRequest = component(
  'CheckoutRequest',
  z.strictObject({
    order_id: idIn.describe('Your id for the order. Repeating it on the same terms is safe.'),
    amount: amountIn
      .nullish()
      .describe('In major units: 150000 is Rp150.000. Required unless type is save.'),
    currency: textIn.describe('ISO 4217, such as IDR.'),
    merchant_id: z
      .union([z.string().trim().max(200), z.int()], { error: expecting('a string') })
      .nullish()
      .describe('Kept and given back. It selects nothing.'),
    provider_preference: textIn.nullish().describe('The provider to try first, such as midtrans.'),
    description: textIn.nullish().describe('Shown to the buyer.'),
    items: listOf(
      z.strictObject({
        id: idIn.nullish(),
        name: textIn,
        price: amountIn,
        quantity: countIn.nullish(),
      }),
      200,
    )
      .nullish()
      .describe('Must sum to the amount. A discount has a negative price.'),
    customer: orEmptyArray(
      z.strictObject({
        id: idIn.nullish(),
        name: detailIn,
        email: detailIn,
        phone: detailIn,
      }),
    ).nullish(),
    methods: listOf(textIn, 100)
      .nullish()
      .describe('Offer only these, such as ["qris", "va_bca"].'),
    expires_in: countIn
      .nullish()
      .describe('In seconds. A day by default. A repeat can only lengthen it.'),
    return_url: textIn.nullish().describe('Your page, where the buyer goes afterwards.'),
    metadata: orEmptyArray(z.record(z.string(), z.unknown()))
      .nullish()
      .describe('Up to 16 KB. Never reaches the buyer or a provider.'),
    type: textIn
      .nullish()
      .describe('pay (the default), or save to keep a method and take no money.'),
    save: textIn
      .nullish()
      .describe('disabled (the default), optional or forced. Needs customer.id.'),
    capture: textIn.nullish().describe('automatic (the default), or manual to hold the money.'),
    saved_method: textIn.nullish().describe('Charges this saved method of customer.id at once.'),
  }),
);

export const RefundRequest = component(
  'RefundRequest',
  z.strictObject({
    // Not nullable: an empty form field must not turn into a refund of everything.
    amount: amountIn.optional().describe('All that is left, by default.'),
    reason: textIn.nullish(),
    idempotency_key: idIn.nullish().describe('Required, here or as the Idempotency-Key header.'),
  }),
);

export const NoFields = z.strictObject({});

const amount = z
  .string()
  .regex(/^-?\d+(\.\d+)?$/)
  .describe('A decimal string in major units.');
const time = z.iso.datetime();
const livemode = z.boolean().describe('False when the money is a test. Ship nothing for it.');
const maybeText = z.string().nullable();
const STATUSES = [
  'authorized',
  'paid',
  'saved',
  'expired',
  'canceled',
  'refunded',
  'reversed',
] as const;
const unexpected = z.enum(['duplicate', 'amount_mismatch', 'after_cancel']);
const unconfirmed = z.enum([
  'not_found',
  'other_payment',
  'unknown_status',
  'no_answer',
  'not_paid',
]);

export const Attempt = component(
  'Attempt',
  z.object({
    id: z.string(),
    provider: z.string(),
    method: z.string(),
    reference: z.string().describe("The order id that the provider's dashboard shows."),
    provider_id: maybeText.describe("The provider's own id."),
    status: z.enum(['creating', 'pending', 'failed', ...STATUSES]),
    failure: maybeText,
    payments: z.array(
      z.object({
        amount: z.string(),
        currency: z.string(),
        received_at: time,
        unexpected: unexpected.nullable().describe('Why this money did not pay the order.'),
      }),
    ),
    created_at: time,
    expires_at: time,
  }),
);

export const Refund = component(
  'Refund',
  z.object({
    id: z.string(),
    idempotency_key: z.string(),
    amount,
    reason: maybeText,
    status: z.enum(['pending', 'succeeded', 'failed']),
    provider_id: maybeText,
    created_at: time,
  }),
);

export const Transaction = component(
  'Transaction',
  z.object({
    id: z.string(),
    provider_tx_id: z.string().describe("The same as id. The provider's ids are in attempt."),
    order_id: z.string(),
    merchant_id: maybeText,
    livemode,
    status: z.enum(['open', ...STATUSES]),
    type: z.enum(['pay', 'save']),
    capture: z.enum(['automatic', 'manual']),
    amount,
    currency: z.string(),
    refunded_amount: amount,
    description: maybeText,
    items: z.array(z.object({ id: maybeText, name: z.string(), price: amount, quantity: z.int() })),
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
  }),
);

export const Checkout = component(
  'Checkout',
  Transaction.extend({
    token: z.string().describe('For <pay-checkout> in a page of your own. Keep it out of logs.'),
    checkout_url: z.url().describe('The hosted page. It holds the token.'),
  }),
);

export const RefundedTransaction = component(
  'RefundedTransaction',
  Transaction.extend({ refund: Refund }),
);

export const SavedMethod = component(
  'SavedMethod',
  z.object({
    id: z.string(),
    customer_id: z.string(),
    provider: z.string(),
    method: z.string(),
    label: maybeText,
    created_at: time,
  }),
);

export const SavedMethods = component(
  'SavedMethods',
  z.object({ saved_methods: z.array(SavedMethod) }),
);

export const EmbedQuery = z.strictObject({
  lang: z.string().optional().describe('A language tag, such as id.'),
  method: z.string().optional().describe('The method to start with, such as qris.'),
  theme: z.string().optional().describe('light, dark or auto.'),
  kiosk: z
    .string()
    .trim()
    .regex(/^(true|false|1|0|)$/i, 'must be true or false')
    .optional()
    .describe('true fills the screen.'),
  nonce: z.string().optional().describe("The nonce of your page's Content Security Policy."),
  endpoint: z
    .string()
    .optional()
    .describe('Where the page finds the service. The default is PAY_PUBLIC_URL.'),
});

export const Embed = component(
  'Embed',
  z.object({
    id: z.string(),
    order_id: z.string(),
    html: z.string().describe('The element, its step and its script. Print it as it is.'),
  }),
);

export const Removal = component('Removal', z.object({ removed: z.boolean() }));

export const Health = component('Health', z.object({ status: z.literal('ok') }));

export const Failure = component(
  'Error',
  z.object({ error: z.object({ code: z.string(), message: z.string() }) }),
);

export const Claim = component(
  'Claim',
  z.object({
    status: z.string(),
    amount: maybeText,
    currency: maybeText,
    payment_id: maybeText.describe("The provider's id for the payment."),
  }),
);

export const Event = component(
  'Event',
  z.object({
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
    saved_method: SavedMethod.optional().describe('In method.saved.'),
  }),
);
