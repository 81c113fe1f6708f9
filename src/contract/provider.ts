import type { Action } from '../protocol/actions.js';
import type { AttemptDetails, Decline, MethodKind } from '../protocol/view.js';

// Every amount in this file is a decimal string in major units, and every time is in epoch ms.

export interface Customer {
  /** The merchant's own id. Saved methods are kept against it. */
  id?: string;
  name?: string;
  email?: string;
  phone?: string;
}

export interface Item {
  id?: string;
  name: string;
  /** For one unit. Negative for a discount. */
  price: string;
  quantity: number;
}

export interface Terms {
  amount: string;
  currency: string;
}

/** A method that a provider can take. The server filters offers by what the session needs. */
export interface MethodOffer {
  id: string;
  kind: MethodKind;
  label?: string;
  needs?: 'phone' | 'token';
  /** `always`: the method cannot be used without being saved, as with linking a wallet. */
  saves?: 'optional' | 'always';
  /** It can reserve the money for a later `capture`. */
  holds?: boolean;
  /** `create` alone can move money, even if its reply never reaches the buyer. */
  debits?: boolean;
  /** Which refunds the method has. None when absent. */
  refunds?: 'full' | 'partial';
  /**
   * How long after a payment the bank may still take it back: 0 if it cannot. The payment is checked
   * then, and once more after a day. Without it, it is checked five times over two days.
   */
  reversalWindowMs?: number;
  /** `cancel` cannot stop this method. That is assumed of all where there is no `cancel`. */
  staysPayable?: boolean;
  /** No provider reports the payment: only the merchant's `confirm` settles it. */
  confirmedByCashier?: boolean;
  /** The adapter's own name for this way of taking the method. It comes back with every call. */
  variant?: string;
}

/** Strings that an adapter keeps with an attempt or a saved method. They never reach a browser. */
export type ProviderData = Record<string, string>;

export interface SavedToken {
  /** The provider's token. */
  token: string;
  /** Safe to show, such as `Visa •••• 1091`. */
  label?: string;
  data?: ProviderData;
}

export interface AttemptRequest extends Terms {
  /** Ours, stored before this call: at most 40 capitals, digits and dashes. */
  reference: string;
  /** An offer's id. For a saved method, the id of the offer that it was saved from. */
  method: string;
  /** That offer's `variant`. */
  variant?: string;
  sessionId: string;
  orderId: string;
  /** A `save` session has the amount `0`. */
  type: 'pay' | 'save';
  capture: 'automatic' | 'manual';
  /** The method is to be saved, and the buyer knows. */
  save: boolean;
  /** Charge this saved method. */
  saved?: SavedToken;
  description?: string;
  /**
   * They sum to the amount exactly, in whole quantities above 0 and prices that the currency can
   * have. At most 200, with names of at most 255 characters. A longer cart is left out.
   */
  items?: Item[];
  customer?: Customer;
  details: AttemptDetails;
  /** The merchant charges a saved method with no buyer there to approve it. */
  offSession?: boolean;
  /** The `Origin` of the page that asked, when a browser did. */
  origin?: string;
  createdAt: number;
  /** Where the provider cannot end it this soon, ask for its shortest life: the server cancels. */
  expiresAt: number;
  /** When the session ends, for a provider that keeps its attempts under one order. */
  sessionExpiresAt?: number;
  webhookUrl: string;
  /** Where the buyer goes afterwards. */
  returnUrl: string;
  /** The server's return route for this attempt, for flows that need `handleReturn`. */
  callbackUrl: string;
}

/** An attempt as stored: what `create` was asked, less `details`, and what was learnt since. */
export interface ProviderAttempt extends Omit<AttemptRequest, 'details'> {
  /** Absent when the reply to `create` was lost. */
  providerId?: string;
  data: ProviderData;
  /** It has not been replaced, canceled or otherwise ended. */
  live: boolean;
  /** The provider had reported it paid before this call began. */
  paid: boolean;
  /** The provider had reported its money held before this call began. */
  authorized: boolean;
}

/**
 * `refunded` means in full; a partial refund is `paid` with `refundedAmount`.
 * `not_found`: the provider says that it has no such payment.
 * `unknown`: a status that the adapter does not know, or an attempt that it cannot look up.
 */
export type OutcomeStatus =
  | 'pending'
  | 'authorized'
  | 'paid'
  | 'saved'
  | 'failed'
  | 'expired'
  | 'canceled'
  | 'refunded'
  | 'reversed'
  | 'not_found'
  | 'unknown';

/** A refund that the provider lists as not having gone through. */
export interface FailedRefund {
  providerId: string;
  /** `RefundRequest.id`, where the provider gives it back. */
  id?: string;
  /** Where the provider names no refund: when it told of the failure. The newest from before is meant. */
  at?: number;
}

/** The provider's word on an attempt, translated. */
export interface Outcome {
  status: OutcomeStatus;
  /** What the provider says was paid or held. Without both, no money is counted. */
  amount?: string;
  currency?: string;
  /** The provider's id for what `create` made. */
  providerId?: string;
  /** Other ids by which webhooks may name this attempt. */
  aliases?: string[];
  /** Tells payments apart where one reference can be paid twice. */
  paymentId?: string;
  /**
   * From `status`: the id that this was found by, when nothing in the provider's reply names our
   * reference. The server believes the outcome, `data` included, only if no other attempt has the id.
   */
  unprovenId?: string;
  /** When the buyer paid, by the provider's clock. */
  paidAt?: number;
  /** The buyer's app or bank, in the provider's words. */
  payerApp?: string;
  /** What the provider keeps of the payment, where it says so with the payment. */
  fee?: string;
  /** What the provider asks of the buyer on top of `amount`. It is shown, and pays nothing. */
  buyerFee?: string;
  /** The account number or retail code that was paid, where no `code` action has shown it. */
  accountNumber?: string;
  /** Which refunds this payment has, going by how it was really paid. Replaces the offer's. */
  refunds?: 'full' | 'partial' | 'none';
  action?: Action;
  /** When the attempt or the hold lapses at the provider. */
  expiresAt?: number;
  /** What the buyer is told. */
  failure?: Decline;
  /** For the log: the provider's own words on a failure or an unknown status. No buyer's details. */
  detail?: string;
  /** All that has been refunded so far, by anyone. Pending and failed refunds are no part of it. */
  refundedAmount?: string;
  /** From `status`. One that was counted is taken back, going by `refundedAmount`, even `0`, beside it. */
  failedRefunds?: FailedRefund[];
  savedMethod?: SavedToken;
  /** The token of a saved method that can no longer be charged. */
  revokedToken?: string;
  /** Merged into the attempt's `data`. */
  data?: ProviderData;
}

/** One thing that a webhook says. */
export interface Notice extends Omit<Outcome, 'status'> {
  /** The id that the merchant's side gave the provider; empty if only `aliases` name the attempt. */
  reference: string;
  /** `viewed`: the buyer opened the provider's page. */
  status: OutcomeStatus | 'viewed';
  /** Whether the proof covers the status. If not, the notice is only a cue to call `status`. */
  confirmed: boolean;
  /**
   * Whether the proof says that money came. If look-ups then cannot confirm it, the merchant gets
   * `payment.unconfirmed`. By default, whether `status` is `paid` or `authorized`.
   */
  claimsMoney?: boolean;
  /**
   * Others can put our reference on a payment of their own, so the notice is only a cue until the
   * attempt has this `providerId`. A notice with another id than the attempt's is always just that.
   */
  looseReference?: boolean;
  /** Unproven ids to hand to `status`, which checks that what they name belongs to the attempt. */
  hint?: ProviderData;
  raw: unknown;
}

/** A request from a provider, or from a buyer on the way back from one, with its body read. */
export interface Delivery {
  method: string;
  /** As the sender called it, whatever a proxy has rewritten since. */
  url: string;
  headers: { get(name: string): string | null };
  body: Buffer;
  /** The address of the socket's other end, where the host tells it. */
  remoteAddress?: string;
}

export interface RefundRequest {
  /** Ours, and the same on every retry: at most 40 letters, digits and underscores. */
  id: string;
  amount: string;
  reason?: string;
  /** It is the whole payment in one refund. */
  full: boolean;
  providerId?: string;
  createdAt: number;
}

export interface RefundOutcome {
  /** `not_found` tells the server that sending the refund again is safe. */
  status: 'pending' | 'succeeded' | 'failed' | 'not_found';
  providerId?: string;
  /** As the provider has it. A record with another amount than the request's is not this refund. */
  amount?: string;
  /** For the log and the error: the provider's own words on a failure. No buyer's details. */
  detail?: string;
}

/** One request to a provider with its reply, as they were sent: keys and all. */
export interface Exchange {
  method: string;
  url: string;
  requestHeaders: Record<string, string>;
  requestBody?: string;
  /** Absent when no complete answer came. */
  reply?: { status: number; headers: Headers; body: string };
}

/** What a Content Security Policy has to admit, by directive. */
export type PageSources = Partial<
  Record<`${'script' | 'style' | 'connect' | 'frame' | 'img' | 'font'}-src`, string[]>
>;

/** Goes with every call to a provider. */
export interface Call {
  /** Aborted when the call's time is up. */
  signal: AbortSignal;
  now: number;
  /** Set by a set-up check, which reads the provider's clock and can record what was said. */
  onExchange?: (exchange: Exchange) => void;
}

/**
 * Translates between the server and one provider, and decides nothing. A failed call throws a
 * `ProviderError`; any other error counts as an unknown outcome.
 */
export interface Provider {
  /** Names the webhook route: lower-case letters, digits and dashes. */
  readonly id: string;
  /** Which adapter it is, such as `midtrans`, whatever `id` the shop has given this account. */
  readonly adapter?: string;
  /** Whether its money is real. Absent where the adapter cannot tell. */
  readonly livemode?: boolean;
  /** Logged when a server starts, such as of an option that the adapter does not know. */
  readonly warnings?: string[];
  /** What its widget needs on the server's own pages. A code or a link needs nothing. */
  readonly pageSources?: PageSources;
  /** The only ports that it sends webhooks to, where it is that particular. */
  readonly webhookPorts?: number[];
  readonly limits?: {
    /** The least time between two checks of one attempt, apart from confirming a webhook. */
    checkIntervalMs?: number;
    callsPerMinute?: number;
    /** It forbids polling: it is asked for a reason and around expiry, at ever longer gaps. */
    sparseChecks?: boolean;
  };
  /** The methods that can take this amount and currency. The amount is `0` for saving alone. */
  methods(terms: Terms): MethodOffer[];
  /**
   * Other ways to take the same methods, such as on a hosted page, each with a `variant`. One is
   * tried only after `create` has thrown `notEnabled` for its method, and after other providers.
   */
  fallbacks?(terms: Terms): MethodOffer[];
  /** For a method that `needs` a token: the widget that collects it. Charges nothing. */
  prepare?(request: AttemptRequest, call: Call): Promise<Action>;
  /** A declined payment is a `failed` outcome, not an error. */
  create(request: AttemptRequest, call: Call): Promise<Outcome>;
  status(attempt: ProviderAttempt, call: Call, hint?: ProviderData): Promise<Outcome>;
  /** Stops an attempt or voids its hold. Resolves too when there is nothing left to stop. */
  cancel?(attempt: ProviderAttempt, call: Call, reason: 'canceled' | 'expired'): Promise<void>;
  /** Safe to repeat. */
  capture?(attempt: ProviderAttempt, call: Call): Promise<Outcome>;
  refund?(attempt: ProviderAttempt, refund: RefundRequest, call: Call): Promise<RefundOutcome>;
  /** Without it, a refund whose outcome is unknown stays pending and is never sent again. */
  refundStatus?(
    attempt: ProviderAttempt,
    refund: RefundRequest,
    call: Call,
  ): Promise<RefundOutcome>;
  /** Verifies a webhook, or throws a `WebhookError`. */
  webhook?(delivery: Delivery, now: number): Notice[] | Promise<Notice[]>;
  /** The JSON body that acknowledges a webhook, where a plain 200 will not do. */
  acknowledge?(delivery: Delivery): unknown;
  /** Headers that the acknowledgement must have. */
  acknowledgeHeaders?(delivery: Delivery, now: number): Record<string, string> | undefined;
  /**
   * Reads what the buyer's browser brought to `callbackUrl`. Throws a `WebhookError` if it does
   * not verify. Resolves to nothing for attempts whose return proves nothing.
   */
  handleReturn?(
    attempt: ProviderAttempt,
    delivery: Delivery,
    call: Call,
  ): Promise<Outcome | undefined>;
  /** Ends a saved method at the provider. Resolves too when it is already gone. */
  removeSavedMethod?(saved: SavedToken & { method: string }, call: Call): Promise<void>;
}
