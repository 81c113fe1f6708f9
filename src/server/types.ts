import type { Open } from '../protocol/errors.js';
import type { MethodId } from '../protocol/methods.js';
import type {
  AttemptDetails,
  AttemptStatus,
  Failure,
  SaveMode,
  SessionStatus,
} from '../protocol/view.js';
import type { Customer, Item } from '../contract/provider.js';

// Amounts that come out are decimal strings in major units, and times are ISO 8601.

export interface SessionInput {
  orderId: string;
  /** In major units. Leave it out only when `type` is `save`. */
  amount?: number | string;
  currency: string;
  description?: string;
  /** For show. They sum to the amount, apart from rounding. A discount has a negative price. */
  items?: { id?: string; name: string; price: number | string; quantity?: number }[];
  customer?: Customer;
  /** Offer only these method ids, in this order. */
  methods?: MethodId[];
  /** In seconds from the session's start. A day by default. A repeat can only lengthen it. */
  expiresIn?: number;
  /** Seconds that a QR or a wallet's link lives, within the provider's range and the session's life. */
  attemptExpiresIn?: number;
  /** Other terms replace the order's open session, where they would be an `order_conflict`. */
  replace?: boolean;
  returnUrl?: string;
  /** Comes back in events, and never reaches the browser or a provider. */
  metadata?: Record<string, unknown>;
  /** `save` keeps a method for later and takes no money. */
  type?: 'pay' | 'save' | 'PAY' | 'SAVE';
  save?: SaveMode;
  /** `manual` holds the money until `capture` or `cancel`. */
  capture?: 'automatic' | 'manual';
  /** The id of the provider to try first. */
  providerPreference?: string;
}

/** A session's input as databases and forms give it. Each of these is read exactly, or refused. */
export interface LooseSessionInput extends Omit<
  SessionInput,
  'orderId' | 'amount' | 'items' | 'expiresIn' | 'attemptExpiresIn'
> {
  orderId: string | number | bigint;
  amount?: number | string | bigint;
  items?: {
    id?: string | number | bigint;
    name: string;
    price: number | string | bigint;
    quantity?: number | string | bigint | null;
  }[];
  expiresIn?: number | string | bigint;
  attemptExpiresIn?: number | string | bigint;
}

export interface AttemptInput {
  method: MethodId;
  details?: AttemptDetails;
}

export interface RefundInput {
  /** All that is left, by default. */
  amount?: number | string;
  reason?: string;
  idempotencyKey: string;
}

export interface LooseRefundInput extends Omit<RefundInput, 'amount'> {
  amount?: number | string | bigint;
}

export type UnexpectedReason = 'duplicate' | 'amount_mismatch' | 'after_cancel';

/**
 * What the look-ups gave instead of the money that a webhook told of.
 * - `not_found`: the provider has no such payment.
 * - `other_payment`: it is about another id than the attempt's, or one that another attempt has.
 * - `unknown_status`: the reply has a status, or lacks an amount, so that it cannot be counted.
 * - `no_answer`: the call failed, or its reply was unreadable.
 * - `not_paid`: the provider calls the attempt pending, failed, expired or canceled.
 */
export type UnconfirmedReason = Open<
  'not_found' | 'other_payment' | 'unknown_status' | 'no_answer' | 'not_paid'
>;

/** What a verified webhook said of money. */
export interface Claim {
  status: string;
  amount?: string;
  currency?: string;
  /** The provider's id for the payment. */
  paymentId?: string;
}

/** Money that a provider reported. */
export interface Payment {
  amount: string;
  currency: string;
  receivedAt: string;
  /** Why it did not pay the session. */
  unexpected?: UnexpectedReason;
}

export interface Attempt {
  id: string;
  provider: string;
  method: string;
  /** Our id for it in the provider's dashboard. */
  reference: string;
  providerId?: string;
  status: AttemptStatus;
  failure?: Failure;
  payments: Payment[];
  createdAt: string;
  expiresAt: string;
}

export interface Refund {
  id: string;
  idempotencyKey: string;
  amount: string;
  reason?: string;
  status: 'pending' | 'succeeded' | 'failed';
  providerId?: string;
  createdAt: string;
}

export interface Session {
  id: string;
  orderId: string;
  status: SessionStatus;
  /** False when its money is a test's. */
  livemode: boolean;
  type: 'pay' | 'save';
  capture: 'automatic' | 'manual';
  amount: string;
  currency: string;
  refundedAmount: string;
  description?: string;
  items?: Item[];
  customer?: Customer;
  metadata?: Record<string, unknown>;
  returnUrl?: string;
  /** The attempt that paid, or else the latest. */
  attempt?: Attempt;
  attempts: Attempt[];
  refunds: Refund[];
  createdAt: string;
  expiresAt: string;
  paidAt?: string;
  /** The id of the session that took this one's place. Its `status` is then `canceled`. */
  replacedBy?: string;
}

/** A session with the two secrets that open it. */
export interface CreatedSession extends Session {
  /** For your own page. It also opens the customer's saved methods. */
  token: string;
  /** The payment link, to send to the buyer. It opens no saved method. */
  url: string;
}

export interface QrImageOptions {
  /** Starts this method first, unless it is the live one. */
  method?: MethodId;
}

export interface SavedMethod {
  id: string;
  customerId: string;
  provider: string;
  /** The id of the method that it was saved from. */
  method: string;
  label?: string;
  createdAt: string;
}

export type EventDetails =
  | { type: 'session.paid'; attempt: Attempt; late: boolean }
  | { type: 'session.authorized' | 'session.reversed'; attempt: Attempt }
  | { type: 'session.expired' | 'session.canceled' }
  /** `amount` is what `refundedAmount` has grown by. `refund` is absent for one made elsewhere. */
  | { type: 'session.refunded'; amount: string; refund?: Refund }
  /** `refund` is absent for one made in the provider's dashboard. */
  | {
      type: 'refund.failed';
      amount: string;
      refund?: Refund;
      /** `amount` was part of `refundedAmount`, and has now left it. */
      counted?: boolean;
    }
  | {
      type: 'payment.unconfirmed';
      attempt: Attempt;
      claimed: Claim;
      reason: UnconfirmedReason;
      /** For people: its wording may change. */
      message: string;
      /** No webhook told of money: a direct charge was sent, and its outcome is still not known. */
      chargeInDoubt?: boolean;
    }
  | { type: 'attempt.failed' | 'attempt.viewed'; attempt: Attempt }
  | { type: 'method.saved'; savedMethod: SavedMethod }
  | {
      type: 'payment.unexpected';
      reason: UnexpectedReason;
      attempt: Attempt;
      amount: string;
      currency: string;
      /** No new payment: one that the bank took back is back, as when a dispute is won. */
      afterReversal?: boolean;
    };

/** `session` is as it stood when the event happened. Newer versions may add types. */
export type PayEvent = {
  id: string;
  createdAt: string;
  /** False when its money is a test's. */
  livemode: boolean;
  session: Session;
} & EventDetails;

export interface FailedEvent {
  id: string;
  type: PayEvent['type'];
  event: PayEvent;
  failures: number;
  lastError: string;
  nextTryAt: string;
}

export interface TimelineEntry {
  at: string;
  sessionId: string;
  kind: 'session' | 'attempt' | 'webhook' | 'payment' | 'refund' | 'event';
  /** Of the session, attempt, refund or event; for a webhook or a payment, of its attempt. */
  id: string;
  /**
   * A session's, attempt's or refund's status now; what a webhook said; `counted` or `unexpected`
   * for a payment; `waiting`, `failing`, `delivered` or `dropped` for an event.
   */
  status: string;
  /** For people: its wording may change. */
  summary: string;
}

/** For metrics. */
export interface Activity {
  type: 'attempt' | 'webhook' | 'provider_call';
  provider: string;
  result: string;
  durationMs: number;
}

export interface Stats {
  /** On this instance. */
  openStreams: number;
  /** Orders whose work is due and not yet taken, on all instances. */
  dueJobs: number;
}
