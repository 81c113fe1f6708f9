import type * as z from 'zod';
import { PayError } from '../../protocol/errors.js';
import type { EmbedOptions } from '../../server/embed/options.js';
import type { Session, SessionInput } from '../../server/types.js';
import { validate } from '../../server/validate.js';
import { findByAnyId, type Books } from '../find-session.js';
import { MERCHANT_ID, refundOf, savedMethodOf, transactionOf } from './present.js';
import * as wire from './schemas.js';

export interface ApiContext extends Books {
  checkoutUrl(token: string): string;
  onCheckout(providerPreference?: string): void;
}

export interface ApiCall<Body> {
  /** The path's parameters and the query's. */
  params: Record<string, string | undefined>;
  body: Body;
  idempotencyKey?: string;
}

/** One row gives both a route and its entry in the OpenAPI document. */
export interface Endpoint<Body = unknown, Reply = unknown> {
  name: string;
  method: 'GET' | 'POST' | 'DELETE';
  path: string;
  summary: string;
  query?: string;
  /** Optional query parameters. Any other is refused. */
  options?: z.ZodObject;
  /** Gives the reply as HTML, for a caller that does not ask for JSON. */
  asHtml?(reply: Reply): string;
  body?: z.ZodType<Body>;
  reply: z.ZodType<Reply>;
  handle(context: ApiContext, call: ApiCall<Body>): Promise<Reply>;
}

const endpoint = <Body, Reply>(row: Endpoint<Body, Reply>): Endpoint => row;

export const readRequest = <Body>(shape: z.ZodType<Body>, body: unknown): Body =>
  validate('The request is wrong', shape, body);

function found(session: Session | undefined): Session {
  if (session) return session;
  throw new PayError('session_not_found', 'No transaction has this id.', 404);
}

function sessionInput(body: z.output<typeof wire.CheckoutRequest>): SessionInput {
  const { amount, currency, description, customer, methods, type, save, capture } = body;
  const merchantId = String(body.merchant_id ?? '');
  const metadata = { ...body.metadata, [MERCHANT_ID]: merchantId || undefined };
  // The server takes null for absent, and checks every value again.
  return {
    orderId: body.order_id,
    amount,
    currency,
    description,
    items: body.items,
    customer,
    methods,
    expiresIn: body.expires_in,
    returnUrl: body.return_url,
    // A repeat keeps what it leaves out.
    metadata: Object.values(metadata).some((value) => value !== undefined) ? metadata : undefined,
    type,
    save,
    capture,
    providerPreference: body.provider_preference,
  } as SessionInput;
}

function action(name: 'cancel' | 'capture' | 'confirm', summary: string): Endpoint {
  return endpoint({
    name: `${name}Transaction`,
    method: 'POST',
    path: `/v1/tx/{id}/${name}`,
    summary,
    // It refuses any field: an amount sent to capture must not be ignored.
    body: wire.NoFields,
    reply: wire.Transaction,
    handle: async ({ pay }, { params }) => transactionOf(await pay[name](params.id!)),
  });
}

export const ENDPOINTS: Endpoint[] = [
  endpoint({
    name: 'createCheckout',
    method: 'POST',
    path: '/v1/checkout',
    summary: 'Opens a checkout. The same order on the same terms gives the same one again.',
    body: wire.CheckoutRequest,
    reply: wire.Checkout,
    async handle({ pay, checkoutUrl, onCheckout }, { body }) {
      const input = sessionInput(body);
      const askedAt = Date.now();
      const { token, ...session } = await (body.saved_method
        ? pay.chargeSavedMethod(body.saved_method, input)
        : pay.createSession(input));
      if (Date.parse(session.createdAt) >= askedAt) onCheckout(input.providerPreference);
      return { token, checkout_url: checkoutUrl(token), ...transactionOf(session) };
    },
  }),
  endpoint({
    name: 'getTransaction',
    method: 'GET',
    path: '/v1/tx/{id}',
    summary: "Finds a transaction by its id, else by order id, else by an attempt's reference.",
    reply: wire.Transaction,
    handle: async (books, { params }) => transactionOf(found(await findByAnyId(books, params.id!))),
  }),
  endpoint({
    name: 'findTransaction',
    method: 'GET',
    path: '/v1/tx',
    query: 'order_id',
    summary: "Finds an order's paid transaction, or else its latest.",
    reply: wire.Transaction,
    async handle({ pay }, { params: { order_id: orderId } }) {
      if (!orderId) throw new PayError('invalid_request', 'Name the order: /v1/tx?order_id=…');
      return transactionOf(found(await pay.findSession(orderId)));
    },
  }),
  endpoint({
    name: 'embedTransaction',
    method: 'GET',
    path: '/v1/tx/{id}/embed',
    options: wire.EmbedQuery,
    summary:
      'Gives the checkout as HTML for your own page, its screen already drawn. ' +
      'With one method, or with method, it starts the attempt.',
    reply: wire.Embed,
    asHtml: ({ html }) => html,
    async handle(books, { params: { id: anyId, ...query } }) {
      const { kiosk, ...options } = readRequest(wire.EmbedQuery, query);
      const { id, orderId } = found(await findByAnyId(books, anyId!));
      const html = await books.pay.embed(id, {
        ...(options as EmbedOptions),
        kiosk: /^(true|1)$/i.test(kiosk ?? ''),
        // A plus sign that was not encoded arrives as a space.
        nonce: options.nonce?.replaceAll(' ', '+'),
      });
      return { id, order_id: orderId, html };
    },
  }),
  action('cancel', 'Closes an unpaid transaction, and voids its hold if it has one.'),
  action('capture', 'Takes all of the money that an authorized transaction holds.'),
  action('confirm', 'Says that the cashier saw a static QRIS being paid.'),
  endpoint({
    name: 'refundTransaction',
    method: 'POST',
    path: '/v1/tx/{id}/refund',
    summary: 'Refunds all or part. The refund is pending until the provider confirms it.',
    body: wire.RefundRequest,
    reply: wire.RefundedTransaction,
    async handle({ pay }, { params, body, idempotencyKey: inHeader }) {
      const inBody = String(body.idempotency_key ?? '').trim();
      const idempotencyKey = inBody || inHeader;
      if (!idempotencyKey || (inHeader && inHeader !== idempotencyKey)) {
        const message =
          'Send one idempotency_key, in the body or as the Idempotency-Key header, ' +
          'so that a retry cannot refund twice.';
        throw new PayError('invalid_request', message);
      }
      const input = { amount: body.amount, reason: body.reason ?? undefined, idempotencyKey };
      const { refund, ...session } = await pay.refund(params.id!, input);
      return { ...transactionOf(session), refund: refundOf(refund) };
    },
  }),
  endpoint({
    name: 'listSavedMethods',
    method: 'GET',
    path: '/v1/customers/{customer_id}/methods',
    summary: "Lists a customer's saved methods.",
    reply: wire.SavedMethods,
    handle: async ({ pay }, { params }) => ({
      saved_methods: (await pay.listSavedMethods(params.customer_id!)).map(savedMethodOf),
    }),
  }),
  endpoint({
    name: 'removeSavedMethod',
    method: 'DELETE',
    path: '/v1/customers/{customer_id}/methods/{id}',
    summary: 'Removes a saved method, here and at the provider.',
    reply: wire.Removal,
    handle: async ({ pay }, { params }) => ({
      removed: await pay.removeSavedMethod(params.customer_id!, params.id!),
    }),
  }),
];
