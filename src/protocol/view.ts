import type { Action } from './actions.js';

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

export interface MethodView {
  id: string;
  kind: MethodKind;
  /** A name for a method that has no well-known one, such as `Visa •••• 1091`. */
  label?: string;
  /** For a saved method: the id of the method that it was saved from. */
  brand?: string;
  /** What `details` must carry. A `token` comes from the widget that the method opens first. */
  needs?: 'phone' | 'token';
  /** The method can be saved for later payments. */
  savable?: boolean;
}

export interface AttemptDetails {
  phone?: string;
  token?: string;
  /** The buyer's consent, where saving is `optional`. */
  save?: boolean;
}

export interface AttemptView {
  id: string;
  method: string;
  status: AttemptStatus;
  /** ISO 8601. */
  expiresAt: string;
  /** Present only while the attempt can be paid. */
  action?: Action;
  /** `declined`, `insufficient_funds`, `unavailable`, `amount_mismatch`, or a newer code. */
  failure?: string;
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
  methods: MethodView[];
  attempt?: AttemptView;
  description?: string;
  refundedAmount?: string;
  /** Present when the session only saves a method and takes no money. */
  type?: 'save';
  /** Absent when saving is disabled. */
  save?: SaveMode;
  /** The merchant's page to go back to. */
  returnUrl?: string;
}

export interface ErrorBody {
  error: { code: string; message: string };
}
