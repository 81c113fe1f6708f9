import type { Action } from './actions.js';
import type { ErrorCode, Open } from './errors.js';
import type { MethodId } from './methods.js';
import type { PayingSteps } from './steps.js';

export type SessionStatus =
  'open' | 'authorized' | 'paid' | 'saved' | 'expired' | 'canceled' | 'refunded' | 'reversed';

/** `creating` lasts until the provider's answer to the new attempt is known. */
export type AttemptStatus =
  | 'creating'
  | 'pending'
  | 'authorized'
  | 'paid'
  | 'saved'
  | 'failed'
  | 'expired'
  | 'canceled'
  | 'refunded'
  | 'reversed';

export type MethodKind = 'saved' | 'qr' | 'ewallet' | 'va' | 'retail' | 'card' | 'hosted';

/** Whether paying also saves the method: never, if the buyer ticks the box, or always. */
export type SaveMode = 'disabled' | 'optional' | 'forced';

/** Why a provider turned the buyer down. Each has its own advice on screen. */
export type Decline =
  | 'declined'
  | 'insufficient_funds'
  | 'invalid_phone'
  /** Over a limit of the buyer's wallet or card. */
  | 'limit_exceeded'
  /** The buyer's wallet or card is blocked, closed or not yet activated. */
  | 'account_blocked'
  /** The card has expired, or its details are wrong. */
  | 'invalid_card'
  /** A wrong PIN or one-time code, or 3-D Secure failed. */
  | 'authentication_failed'
  /** The buyer refused it in the app, or did not answer in time. */
  | 'not_approved'
  /** A wallet could not be linked, or its link has ended. */
  | 'link_failed'
  | 'unavailable';

export type KnownFailure = Decline | 'amount_mismatch';
export type Failure = Open<KnownFailure>;

export interface MethodView {
  id: MethodId;
  kind: MethodKind;
  /** A name for a method that has no well-known one, such as `Visa •••• 1091`. */
  label?: string;
  /** For a saved method: the id of the method that it was saved from. */
  brand?: MethodId;
  /** What `details` must carry. A `token` comes from the widget that the method opens first. */
  needs?: 'phone' | 'token';
  /** The method can be saved for later payments. */
  savable?: boolean;
  /** Using the method links the buyer's account for later payments, so the buyer must agree first. */
  links?: boolean;
}

export interface AttemptDetails {
  phone?: string;
  token?: string;
  /** The buyer's consent, where saving is `optional`. */
  save?: boolean;
}

/** What the provider adds for the buyer. It is no part of the order's amount. */
export interface BuyerFeeView {
  amount: string;
  /** With the fee: the sum that the buyer's bank asks for. */
  total: string;
}

export interface AttemptView {
  id: string;
  method: MethodId;
  /** As in `MethodView`, which a closed session no longer lists. */
  label?: string;
  status: AttemptStatus;
  /** ISO 8601. */
  expiresAt: string;
  /** Present only while the attempt can be paid. */
  action?: Action;
  /** How to pay a `code` action. */
  steps?: PayingSteps;
  /** Present only with `action`. */
  buyerFee?: BuyerFeeView;
  /** Its provider cannot cancel it, so it can still be paid after another method is chosen. */
  staysPayable?: boolean;
  failure?: Failure;
  /** While `creating`: whether that alone may charge the buyer. Absent, it is taken to. */
  debits?: boolean;
  /** The buyer's money is held for this attempt, or was until it ended. */
  held?: boolean;
  /** The buyer asked for the method to be saved, where that is their choice. */
  save?: boolean;
}

/** A method that the amount rules out. It has the limit that the amount breaks, in major units. */
export interface RuledOutMethod extends Pick<MethodView, 'id' | 'kind' | 'label'> {
  min?: string;
  max?: string;
}

export interface MerchantView {
  name: string;
  logoUrl?: string;
  /** How buyers reach the shop: an `https:`, `mailto:` or `tel:` address. */
  contactUrl?: string;
}

export interface ItemView {
  name: string;
  /** For one unit. Negative for a discount. It may have more decimals than the currency. */
  price: string;
  /** It may have a fraction, or be 0. */
  quantity: number;
  /** Not the shop's: the last item, by which the others' totals differ from the amount. */
  rounding?: boolean;
}

/** The payment that counted. Its method is that of the view's `attempt`. */
export interface ReceiptView {
  /** ISO 8601. */
  paidAt: string;
  /** Finds the payment in the provider's dashboard. */
  reference: string;
  /** What was paid, where the shop accepted another amount than the session's. */
  amount?: string;
  buyerFee?: BuyerFeeView;
}

/** Money that came for the order and paid nothing: too little, twice, or after a cancel. */
export interface StrayPaymentView {
  /** What has not been sent back, as a decimal string in major units. */
  amount: string;
  currency: string;
}

/** The session that a token was made for, when the view is of one that has taken its place. */
export interface ReplacedView {
  id: string;
  /** The id of the session that the view is of. */
  by: string;
  /** What was asked before: the latest amount that differs from today's, if any does. */
  amount?: string;
  currency?: string;
  /** The buyer may still have a code, a number or a link from before. */
  attempted?: boolean;
}

/** All that a browser may know of a session. */
export interface SessionView {
  id: string;
  /** Only grows, so a late reply never replaces a newer one. */
  version: number;
  orderId: string;
  status: SessionStatus;
  /** A decimal string in major units. */
  amount: string;
  currency: string;
  /** ISO 8601. */
  expiresAt: string;
  /** ISO 8601: the server's clock when it wrote this view. */
  serverTime: string;
  /** Empty once the session is closed. */
  methods: MethodView[];
  ruledOut?: RuledOutMethod[];
  /** False when the money is a test's. Absent from a server older than this field. */
  livemode?: boolean;
  /** Every provider is simulated, so the page may offer to pay or fail the attempt. */
  sandbox?: boolean;
  /** A payment for this order may have been made, and is not confirmed. The buyer must not pay again. */
  checking?: boolean;
  /** From all of this customer's sessions of the order. Empty once the shop has settled it all. */
  strayPayments?: StrayPaymentView[];
  /** Another of this customer's sessions has paid the order. */
  paidElsewhere?: boolean;
  replaced?: ReplacedView;
  merchant?: MerchantView;
  items?: ItemView[];
  receipt?: ReceiptView;
  attempt?: AttemptView;
  description?: string;
  refundedAmount?: string;
  /** Present when the session only saves a method and takes no money. */
  type?: 'save';
  /** Absent when saving is disabled. */
  save?: SaveMode;
  /** The merchant's page to go back to. */
  returnUrl?: string;
  /** For a display's token: which sale this is. A later one's sorts after it. */
  showing?: string;
}

/** What a display's token gets while no sale is on it. */
export interface IdleView {
  idle: true;
  /** Of the sale that was last on it. */
  showing: string;
  /** ISO 8601. */
  serverTime: string;
}

export interface ErrorBody {
  error: { code: ErrorCode; message: string };
}
