import type { CaseType, ResolutionType, Signature } from './cases.js';
import type { Open } from './errors.js';
import type { SessionStatus } from './view.js';

// What the staff's routes answer. Amounts are decimal strings in major units, and times are ISO 8601.

/** `confirm` also allows dismissing a case. */
export type Permission = 'refund' | 'confirm' | 'export';

/** The money that moved in one currency. Every amount but `net` is counted upwards from 0. */
export interface ReportTotal {
  currency: string;
  /** False for a test's money, which is never added to real money. */
  livemode: boolean;
  /** How many orders were paid. */
  count: number;
  /** What paid orders. */
  takings: string;
  /** Of orders, less the refunds that failed and came back. */
  refunds: string;
  /** What banks took back of orders. */
  reversals: string;
  /** What came and paid nothing. */
  unexpected: string;
  /** What went back of that. */
  returned: string;
  /** All that came, less all that went back. */
  net: string;
  /** Only those that providers state with a payment. They are not taken off `net`. */
  fees: string;
}

/** How money can be sent back now. */
export interface RefundOffer {
  /** All that is left. */
  amount: string;
  /** False where the shop has to send it by transfer. */
  byProvider: boolean;
  /** The provider takes no smaller amount. */
  onlyWhole: boolean;
}

/** Where a payment was made. */
export interface Channel {
  method: string;
  provider: string;
  reference: string;
  accountNumber?: string;
}

export interface StaffCase extends Channel {
  id: string;
  type: CaseType;
  /** For unexpected money, also `after_reversal` and `replaced`, and `counted` if it has paid the order. */
  reason?: string;
  amount: string;
  currency: string;
  at: string;
  refund?: RefundOffer;
  isBeingRefunded: boolean;
  isConfirmable: boolean;
}

export type StoryType = Open<
  | 'opened'
  | 'picked'
  | 'attempt_failed'
  | 'attempt_expired'
  | 'held'
  | 'paid'
  | 'stray'
  | 'vouched'
  | 'refund_pending'
  | 'refund_failed'
  | 'refunded'
  | 'transferred'
  | 'refund_came_back'
  | 'reversed'
  | 'unconfirmed'
  | 'charge_in_doubt'
  | Exclude<ResolutionType, 'refunded'>
  | 'expired'
  | 'canceled'
  | 'replaced'
>;

/** One thing that happened to a session. */
export interface StoryLine extends Signature {
  type: StoryType;
  at: string;
  amount?: string;
  currency?: string;
  method?: string;
  /** An account number, or the reference of a transfer. */
  number?: string;
}

/** All that staff may know of a session. */
export interface StaffPayment extends Partial<Channel> {
  id: string;
  orderId: string;
  status: SessionStatus;
  livemode: boolean;
  amount: string;
  currency: string;
  createdAt: string;
  paidAt?: string;
  paidAmount?: string;
  refundedAmount?: string;
  payerApp?: string;
  fee?: string;
  description?: string;
  display?: string;
  customer?: { name?: string; email?: string; phone?: string };
  isReplaced: boolean;
  /** Another session has paid the order. */
  isPaidElsewhere: boolean;
  /** Money for the order may have come, and is not confirmed. */
  isBeingChecked: boolean;
  /** It has shown a static QRIS, whose money only a person can confirm. */
  isConfirmable: boolean;
  refund?: RefundOffer;
  /** The open ones. */
  cases: StaffCase[];
  /** Oldest first. Absent from lists. */
  story?: StoryLine[];
}

export interface PaymentPage {
  payments: StaffPayment[];
  next?: string;
  /** False while stored orders are still being indexed. */
  complete: boolean;
}

/** What the cashier of one display needs. */
export interface TillOverview {
  /** The sale that is on the display. */
  sale?: StaffPayment;
  /** While that sale is open: whether a device shows it. It is `awaited` for its first seconds. */
  device?: 'showing' | 'awaited' | 'missing';
  previous?: StaffPayment;
  /** The shift's latest sales that were paid after they had left the display. */
  paidOffScreen: StaffPayment[];
}

export interface StaffOverview {
  by: string;
  can: Permission[];
  display?: string;
  shop?: string;
  timeZone: string;
  /** As `2026-06-01`, in that zone. */
  today: string;
  /** When the shift began, if the token says. */
  since?: string;
  /** Of the shift, or else of today. */
  totals: ReportTotal[];
  /** The ids of the methods to filter by. */
  methods: string[];
  cases: PaymentPage;
  /** For a token that names a display. */
  till?: TillOverview;
}
