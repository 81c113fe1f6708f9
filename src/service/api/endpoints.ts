import * as z from 'zod';
import { PROVIDER_IDS } from '../../catalogue/index.js';
import { PayError } from '../../protocol/errors.js';
import type {
  EmbedOptions,
  LooseSessionInput,
  QrImageOptions,
  Session,
  StaffRefundInput,
} from '../../server/index.js';
import {
  checkoutUrl,
  embedShape,
  optional,
  qrImageShape,
  refundShape,
  sessionShape,
  text,
  validate,
} from '../../server/inner.js';
import { DISPLAY_ENDPOINTS } from './display-endpoints.js';
import type { ApiCall, ApiContext, Endpoint } from './endpoint.js';
import { asTransaction, MERCHANT_ID } from './present.js';
import * as wire from './schemas.js';
import { STAFF_ENDPOINTS } from './staff-endpoints.js';

const checkoutExtras = z.object({
  merchantId: optional(z.union([text(200), z.int()], 'must be a string')).describe(
    'Kept and given back. It selects nothing.',
  ),
  savedMethod: optional(text(200)).describe('Charges this saved method of customer.id at once.'),
});

function found(session: Session | undefined): Session {
  if (session) return asTransaction(session);
  throw new PayError('session_not_found', 'No transaction has this id.', 404);
}

async function createCheckout(
  { pay, publicUrl, onCheckout }: ApiContext,
  { input: given }: ApiCall<LooseSessionInput & z.input<typeof checkoutExtras>>,
): Promise<object> {
  const extras = validate('createCheckout', checkoutExtras, given);
  const { merchantId, savedMethod, ...input } = given;
  const isRecord = typeof input.metadata === 'object' && !Array.isArray(input.metadata);
  // Anything else is left for the library to refuse.
  if (isRecord || !input.metadata) {
    const metadata = { ...input.metadata, [MERCHANT_ID]: extras.merchantId?.toString() };
    // A repeat keeps what it leaves out, or sends empty.
    const isEmpty = Object.values(metadata).every((value) => value === undefined);
    input.metadata = isEmpty ? undefined : metadata;
  }
  const askedAt = Date.now();
  const session = await (extras.savedMethod
    ? pay.chargeSavedMethod(extras.savedMethod, input)
    : pay.createSession(input));
  if (Date.parse(session.createdAt) >= askedAt) onCheckout(input.providerPreference);
  return { ...asTransaction(session), checkoutUrl: checkoutUrl(publicUrl, session.token) };
}

function action(name: 'cancel' | 'capture' | 'refresh', summary: string): Endpoint {
  return {
    name: `${name}Transaction`,
    method: 'POST',
    path: `/v1/tx/{id}/${name}`,
    summary,
    // It refuses any field: an amount sent to capture must not be ignored.
    input: z.object({}),
    reply: wire.Transaction,
    handle: async ({ pay }, { params }) => asTransaction(await pay[name](params.id!)),
  };
}

export const ENDPOINTS: Endpoint[] = [
  {
    name: 'createCheckout',
    method: 'POST',
    path: '/v1/checkout',
    summary: 'Opens a checkout. The same order on the same terms gives the same one again.',
    input: sessionShape.extend(checkoutExtras.shape),
    bodyName: 'CheckoutRequest',
    reply: wire.Checkout,
    handle: createCheckout,
  },
  {
    name: 'getTransaction',
    method: 'GET',
    path: '/v1/tx/{id}',
    summary: "Finds a transaction by its id, else by order id, else by an attempt's reference.",
    reply: wire.Transaction,
    handle: async ({ findByAnyId }, { params }) =>
      found(await findByAnyId(params.id!, PROVIDER_IDS)),
  },
  {
    name: 'findTransaction',
    method: 'GET',
    path: '/v1/tx',
    summary: "Finds an order's paid transaction, or else its latest.",
    input: z.object({ orderId: z.string() }),
    ignoresOtherFields: true,
    reply: wire.Transaction,
    handle: async ({ pay }, { input }: ApiCall<{ orderId: string }>) =>
      found(await pay.findSession(input.orderId)),
  },
  {
    name: 'embedTransaction',
    method: 'GET',
    path: '/v1/tx/{id}/embed',
    summary:
      'Gives the checkout as HTML for your own page, its screen already drawn. ' +
      'With one method, or with method, it starts the attempt.',
    input: embedShape,
    reply: wire.Embed,
    asFile: { field: 'html', type: 'text/html; charset=utf-8' },
    async handle({ pay, findByAnyId }, { params, input }: ApiCall<EmbedOptions>) {
      const { id, orderId } = found(await findByAnyId(params.id!, PROVIDER_IDS));
      // A plus sign that was not encoded arrives as a space.
      const nonce = input.nonce?.replaceAll(' ', '+');
      return { id, orderId, html: await pay.embed(id, { ...input, nonce }) };
    },
  },
  {
    name: 'getQrImage',
    method: 'GET',
    path: '/v1/tx/{id}/qr_image',
    summary: 'Gives the live QR as a PNG. With method, it starts the attempt.',
    input: qrImageShape,
    reply: wire.QrImage,
    asFile: { field: 'png', type: 'image/png', encoding: 'base64' },
    async handle({ pay, findByAnyId }, { params, input }: ApiCall<QrImageOptions>) {
      const { id, orderId } = found(await findByAnyId(params.id!, PROVIDER_IDS));
      return { id, orderId, png: (await pay.qrImage(id, input)).toString('base64') };
    },
  },
  action('cancel', 'Closes an unpaid transaction, and voids its hold if it has one.'),
  action('capture', 'Takes all of the money that an authorized transaction holds.'),
  action('refresh', 'Asks the provider now.'),
  {
    name: 'refundTransaction',
    method: 'POST',
    path: '/v1/tx/{id}/refund',
    summary: 'Refunds all or part. The refund is pending until the provider confirms it.',
    input: refundShape.extend({
      idempotencyKey: optional(refundShape.shape.idempotencyKey).describe(
        'Here or as the Idempotency-Key header. Required without case_id or outside.',
      ),
    }),
    bodyName: 'RefundRequest',
    takesIdempotencyKey: true,
    reply: wire.RefundedTransaction,
    async handle({ pay }, { params, input, idempotencyKey: inHeader }: ApiCall<StaffRefundInput>) {
      const inBody = String(input.idempotencyKey ?? '').trim();
      const needsKey = !input.caseId && !input.outside;
      if (inBody ? inHeader && inHeader !== inBody : !inHeader && needsKey) {
        const message =
          'Send one idempotency_key, in the body or as the Idempotency-Key header, ' +
          'so that a retry cannot refund twice.';
        throw new PayError('invalid_request', message);
      }
      const idempotencyKey = inBody ? input.idempotencyKey : inHeader;
      return asTransaction(await pay.refund(params.id!, { ...input, idempotencyKey }));
    },
  },
  ...STAFF_ENDPOINTS,
  ...DISPLAY_ENDPOINTS,
  {
    name: 'listSavedMethods',
    method: 'GET',
    path: '/v1/customers/{customer_id}/methods',
    summary: "Lists a customer's saved methods.",
    reply: wire.SavedMethods,
    handle: async ({ pay }, { params }) => ({
      savedMethods: await pay.listSavedMethods(params.customer_id!),
    }),
  },
  {
    name: 'removeSavedMethod',
    method: 'DELETE',
    path: '/v1/customers/{customer_id}/methods/{id}',
    summary: 'Removes a saved method, here and at the provider.',
    reply: wire.Removal,
    handle: async ({ pay }, { params }) => ({
      removed: await pay.removeSavedMethod(params.customer_id!, params.id!),
    }),
  },
];
