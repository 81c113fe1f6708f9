import type { Decline } from '../../../protocol/view.js';

export type { Decline };

export type SandboxStatus =
  | 'pending'
  | 'authorized'
  | 'paid'
  | 'saved'
  | 'failed'
  | 'expired'
  | 'canceled'
  | 'refunded'
  | 'reversed';

/** One row of the sandbox's ledger: the provider's side of an attempt. */
export interface SandboxPayment<Extra = unknown> {
  provider: string;
  /** The merchant's reference. */
  reference: string;
  /** The provider's own id. */
  id: string;
  /** The provider's own name for the method or product. */
  method: string;
  /** In major units, like the other amounts here. */
  amount: number;
  currency: string;
  status: SandboxStatus;
  /** What the buyer really paid. */
  paidAmount?: number;
  paidAt?: number;
  /** What the buyer picked on a hosted page: a key of the simulator's `waysToPay`. */
  paidVia?: string;
  /** Why the buyer was turned down: one of the simulator's `declines`. */
  decline?: Decline;
  /** Refunds that the API is asked for stay pending, until the simulator's `endRefund`. */
  delaysRefunds?: boolean;
  refundedAmount: number;
  createdAt: number;
  expiresAt?: number;
  /** The QR string or the number that the buyer was given. */
  code?: string;
  /** Overrides the URL set with `sandbox.connect`. */
  webhookUrl?: string;
  /** Where the hosted page sends the buyer. */
  returnUrl?: string;
  /** The status that the buyer's approval leads to, when it is not `paid`. */
  approvesTo?: 'authorized' | 'saved';
  /** What only this provider's simulator knows. */
  extra: Extra;
}

export type NewPayment<Extra> = Omit<
  SandboxPayment<Extra>,
  'provider' | 'status' | 'refundedAmount' | 'createdAt'
>;

/** What just happened to a payment. `refunded` is also used for a partial refund. */
export type PaymentChange = SandboxStatus | 'viewed';

export interface SandboxWebhook {
  url: string;
  headers: Record<string, string>;
  body: string;
}

export interface SimulatorRequest {
  method: string;
  /** Without the simulator's own prefix. */
  path: string;
  /** The groups of the route's pattern, decoded. */
  params: string[];
  query: URLSearchParams;
  headers: Headers;
  body: string;
  /** The body when it is a JSON object, else an empty one. */
  json: Record<string, unknown>;
}

export type Route = [
  method: string,
  path: RegExp,
  handle: (request: SimulatorRequest) => Response | Promise<Response>,
];

/** What the sandbox lends to one simulator. */
export interface SimulatorContext<Extra> {
  baseUrl: string;
  now(): number;
  add(payment: NewPayment<Extra>): SandboxPayment<Extra>;
  /** By reference or by id. A payment past its expiry is expired first. */
  find(referenceOrId: string): SandboxPayment<Extra> | undefined;
  all(): SandboxPayment<Extra>[];
  /** Sets the status and sends its webhooks in the background. */
  settle(payment: SandboxPayment<Extra>, status: SandboxStatus): void;
  /** Books a refund and sends its webhooks. A negative amount takes one back, and sends nothing. */
  refund(payment: SandboxPayment<Extra>, amount: number): void;
  /** Sends the webhooks for a change in the background, and changes nothing. */
  notify(payment: SandboxPayment<Extra>, change: PaymentChange): void;
  /** A page with buttons to pay and to decline, which then goes to `returnUrl`. */
  hostedUrl(payment: SandboxPayment<Extra>): string;
  /** The payment's own webhook URL, else the connected one. */
  webhookUrl(payment?: SandboxPayment<Extra>): string | undefined;
}

/** What only some providers do. `method` is the id of the adapter's offer. */
export interface SimulatorHooks<Extra> {
  /** The provider's answer to a bad request of the merchant's, with `words` as its explanation. */
  refusal?(words: string, request: SimulatorRequest): Response;
  /** Whether the provider takes this JSON for an answer to its webhook, where a 200 is not enough. */
  isAcknowledgement?(body: unknown): boolean;
  /** The causes that the provider tells apart. It reports a failed payment's `decline`. */
  declines?(method: string): Decline[];
  /** What a hosted page offers, with the refunds that each has. It reports a payment's `paidVia`. */
  waysToPay?(method: string): Record<string, 'full' | 'partial' | 'none'> | undefined;
  /** Makes a paid payment that only bears this one's reference, and gives its webhooks. */
  foreignPayment?(payment: SandboxPayment<Extra>): SandboxWebhook[];
  /** Ends the payment's newest refund, and gives the webhooks that `context.refund` does not send. */
  endRefund?(payment: SandboxPayment<Extra>, result: 'succeeded' | 'failed'): SandboxWebhook[];
  /** `endRefund` can also fail a refund that had succeeded. */
  refundsFailLate?: boolean;
}

export interface Simulator<Options, Extra> extends SimulatorHooks<Extra> {
  /** Options that point the provider's factory at this simulator. */
  options: Options;
  routes: Route[];
  /** The signed webhooks that the provider sends for a change: none, one or several. */
  webhooks(payment: SandboxPayment<Extra>, change: PaymentChange): SandboxWebhook[];
  /** Where the hosted page sends the buyer, when it is not simply `returnUrl`. */
  afterHostedPage?(payment: SandboxPayment<Extra>): Response | undefined;
}

export type SimulatorFactory<Options, Extra> = (
  context: SimulatorContext<Extra>,
) => Simulator<Options, Extra>;
