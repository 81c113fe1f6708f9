import type { CaseType, ResolutionType, Signature } from '../protocol/cases.js';
import type { Open } from '../protocol/errors.js';
import type { MethodId } from '../protocol/methods.js';
import type {
  MerchantView,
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
  /** The ids of the only providers that may take it, in order of preference. */
  providers?: string[];
  /** This outlet's name, logo and contact. The last two are the shop's by default. */
  merchant?: MerchantView;
  /** Puts the sale on the display of this name, in the place of the one before. */
  display?: string;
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

/** A refund of a case's money, or one that the shop made itself. Either is safe to repeat without a key. */
export type StaffRefundInput = Omit<LooseRefundInput, 'idempotencyKey'> & {
  idempotencyKey?: string;
  /** Sends that case's money back, and not the order's. */
  caseId?: string;
  /** Records a transfer that the shop made itself, and calls no provider. */
  outside?: { reference: string };
  by?: string;
};

export interface ConfirmInput extends Signature {
  /** Leave it out only for a static QRIS. */
  caseId?: string;
}

export interface DismissInput extends Signature {
  caseId: string;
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
  /** By the provider's clock, where it says. */
  paidAt?: string;
  /** The buyer's app or bank, where the provider says. */
  payerApp?: string;
  /** What the provider keeps, where it says so with the payment. */
  fee?: string;
}

export interface Attempt {
  id: string;
  provider: string;
  method: string;
  /** Our id for it in the provider's dashboard. */
  reference: string;
  providerId?: string;
  /** The virtual account's number, or the retail code. */
  accountNumber?: string;
  /** What the provider asks of the buyer on top of the amount. It is in none of the totals. */
  buyerFee?: string;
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
  caseId?: string;
  /** The shop sent the money back itself. */
  outside?: { reference: string };
  by?: string;
  createdAt: string;
}

/** Money that needs a person. It is open until it has a `resolution`. */
export interface Case {
  id: string;
  type: CaseType;
  amount?: string;
  currency?: string;
  at: string;
  /** Why the money does not count. */
  reason?: UnexpectedReason | UnconfirmedReason;
  attemptId: string;
  /** What has gone back of money that paid nothing. */
  refundedAmount?: string;
  /** Those that were asked for with this case's id. */
  refunds: Refund[];
  resolution?: Signature & { type: ResolutionType; at: string };
}

/** A person's word that money has paid the order. */
export interface Confirmation extends Signature {
  at: string;
  /** What really came, which may not be the session's amount. */
  amount: string;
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
  /** The id of the session that took this one's place. It is then `canceled`, unless a person confirms its money. */
  replacedBy?: string;
  display?: string;
  providers?: string[];
  merchant?: MerchantView;
  /** Present when a person's word paid it, and not the provider's. */
  confirmed?: Confirmation;
  /** Absent only from events that an earlier release raised. */
  cases?: Case[];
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
  | { type: 'session.paid'; attempt: Attempt; late: boolean; confirmed?: Confirmation }
  | { type: 'session.authorized' | 'session.reversed'; attempt: Attempt; caseId?: string }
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
      caseId?: string;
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
      caseId?: string;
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
      caseId?: string;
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

export interface DisplayTokenOptions {
  /** Gives a new token, and cuts off every device that has the old one. */
  rotate?: boolean;
}

export interface DisplayToken {
  /** For `<pay-checkout kiosk>`. */
  token: string;
  /** A whole page with that element. */
  url: string;
}
