import type { Action } from '../../protocol/actions.js';
import type { CaseType, ResolutionType, Signature } from '../../protocol/cases.js';
import type { Failure, MerchantView, SaveMode, SessionStatus } from '../../protocol/view.js';
import type {
  Customer,
  Item,
  MethodOffer,
  ProviderData,
  SavedToken,
} from '../../contract/provider.js';
import type { ProviderErrorKind } from '../../contract/provider-errors.js';
import type { Claim, EventDetails, UnconfirmedReason, UnexpectedReason } from '../types.js';
import type { Stateful } from './attempt-states.js';
import type { Changes } from './snapshots.js';

// The stored document. A change that older code would misread takes an upgrade step, and a new
// schema version in both stores to keep that code off it. An optional field that it can ignore does not.
// Amounts are counts of the currency's smallest unit, and times are in epoch ms.

/** The unit of storage, so that "an order is paid once" is decided in one atomic write. */
export interface OrderRecord {
  format: 3;
  orderId: string;
  /** When it was last changed, by which a clock that has gone back is noticed. */
  at: number;
  /** The store has its entries. */
  indexed?: boolean;
  /** Oldest first. Only the last can be open. */
  sessions: SessionRecord[];
  tasks: Task[];
  /** The outbox, and the record of what has left it. Oldest first. */
  events: EventRecord[];
}

export interface SessionTerms {
  amount: number;
  currency: string;
  type: 'pay' | 'save';
  capture: 'automatic' | 'manual';
  save?: SaveMode;
  methods?: string[];
  items?: Item[];
  customer?: Customer;
  description?: string;
  returnUrl?: string;
  metadata?: Record<string, unknown>;
  providerPreference?: string;
  /** The ids of the only providers that may take it. */
  providers?: string[];
  merchant?: MerchantView;
  /** How long a QR or a wallet's link lives, where the shop has said. */
  attemptLifeMs?: number;
  /** The name of the display that it is a sale of. */
  display?: string;
}

/** What has gone back of one payment. A session is the book of the payment that counts. */
export interface RefundBook {
  refunded: number;
  /** The part of `refunded` that was not asked for through this server. */
  refundedElsewhere: number;
  /** The provider's ids of failed refunds that were not asked for through this server. */
  failedElsewhere?: string[];
  /** A refund has failed, so the provider's next total counts even if it is lower. */
  recount?: boolean;
  refunds: RefundRecord[];
  /** Each change of `refunded`, so they sum to it. A refund that failed later has a negative one too. */
  changes?: { at: number; amount: number; refundId?: string }[];
}

export interface SessionRecord extends SessionTerms, RefundBook {
  id: string;
  /** The unguessable half of the token. */
  secret: string;
  version: number;
  status: SessionStatus;
  /** Absent in what format 1 stored, until a server that knows the store's mode reads it. */
  livemode?: boolean;
  createdAt: number;
  expiresAt: number;
  /** When it, or its hold, ran out. */
  expiredAt?: number;
  /** While `session.expired` waits for the provider's last word: until when at most. */
  lastWordDueAt?: number;
  /** The reference of the attempt whose money counts. */
  paidBy?: string;
  paidAt?: number;
  /**
   * The references of the attempts whose unconfirmed money the shop wrote off by canceling this
   * session. A canceled session without the list writes off its own attempts and all earlier ones.
   */
  writtenOff?: string[];
  /** The id of the session that took its place. It is then `canceled`, unless a person confirms its money. */
  replacedBy?: string;
  /** Where one customer's sessions have replaced each other, the id of the first. */
  firstId?: string;
  attempts: AttemptRecord[];
  webhooks: { at: number; reference: string; status: string }[];
  cases?: CaseRecord[];
  /** When it was last put on each display. Of a display's sales, the one with the latest is on it. */
  showings?: { display: string; at: number }[];
  /** Its display has said that it shows it, which holds until then. */
  shownUntil?: number;
  /** It has left its display. `toAsk` has the attempts that their provider is yet to be asked about. */
  left?: { at: number; wasPaid?: boolean; toAsk?: string[] };
}

/** Money that needs a person. It is open until it has a `resolution`. */
export interface CaseRecord {
  id: string;
  type: CaseType;
  at: number;
  /** Of the attempt whose money it is. */
  reference: string;
  /** Which of that attempt's payments, once the books have the money. */
  payment?: number;
  /** Written like a payment's. */
  amount: string;
  currency: string;
  reason?: UnexpectedReason | UnconfirmedReason;
  /** For unconfirmed money: what the webhook said, and when the money would have come. */
  claim?: Claim;
  claimedAt?: number;
  resolution?: Signature & { type: ResolutionType; at: number };
}

/** What has happened to an attempt once, whatever its state now. */
export type Milestone =
  | 'viewed'
  | 'held'
  | 'reversed'
  /** The shop was told of money that could not be confirmed. */
  | 'unconfirmed'
  /** The provider is no longer asked about that money, which never showed. */
  | 'given_up'
  /** The shop was told that the charge is in doubt. */
  | 'doubt_told';

export interface AttemptRecord extends Stateful {
  id: string;
  reference: string;
  provider: string;
  /** What the buyer picked: an offer's id or a saved method's. */
  method: string;
  offer: MethodOffer;
  livemode?: boolean;
  history: Milestone[];
  createdAt: number;
  expiresAt: number;
  /** When it stopped being live, or was paid. */
  endedAt?: number;
  /** When a refund of its money was last counted. */
  refundedAt?: number;
  /** Until then the call that creates it may still be running. */
  replyDueAt: number;
  save: boolean;
  saved?: SavedToken;
  savedAs?: string;
  origin?: string;
  offSession?: boolean;
  /** Tells a corrected phone number from a repeat, without keeping the number. */
  phoneKey?: string;
  action?: Action;
  /** The account number or retail code that the buyer pays to. It outlives `action`. */
  accountNumber?: string;
  /** What the provider asks of the buyer on top of the amount, written like a payment's. */
  buyerFee?: string;
  failure?: Failure;
  providerId?: string;
  providerExpiresAt?: number;
  aliases: string[];
  data: ProviderData;
  payments: PaymentRecord[];
  checkIntervalMs: number;
  /** Present where its provider forbids polling: how often it has been asked about so far. */
  sparse?: { checks: number };
  /** The last check. One that only confirmed a webhook does not count, so the buyer keeps their turn. */
  checkedAt?: number;
  /** Its provider's webhooks are known to work up to this time. Checks are rarer while they do. */
  hearsUntil?: number;
  /** A buyer has it on screen until about then. Absent, that is assumed of its first five minutes. */
  watchedUntil?: number;
  cues: Cue[];
}

/** A reason to ask the provider, such as a webhook that is still to be confirmed. */
export interface Cue {
  serial: number;
  at: number;
  tries: number;
  hint?: ProviderData;
  /** It causes no check of its own. A `pending` that comes before `create` has answered is one. */
  idle?: boolean;
  /** The money that it told of. It stays until the books have that money. */
  claim?: Claim;
  /** Why the last look-up did not confirm the claim. */
  doubt?: UnconfirmedCause;
}

export interface UnconfirmedCause {
  reason: UnconfirmedReason;
  message: string;
}

export interface PaymentRecord {
  id?: string;
  /** As the provider gave it, since a wrong amount may not even fit the currency. */
  amount: string;
  currency: string;
  at: number;
  /** By the provider's clock, where it says. */
  paidAt?: number;
  unexpected?: UnexpectedReason;
  /** What has gone back of it, while it is unexpected. */
  book?: RefundBook;
  /** The buyer's app or bank. */
  payerApp?: string;
  /** What the provider keeps of it, written like `amount`. */
  fee?: string;
  /** It pays the order on a person's word. */
  confirmed?: Signature & { at: number };
  /** Only a person has seen it, so the next money that the provider shows is this same payment. */
  unproven?: boolean;
  reversedAt?: number;
  /** It is an earlier payment, which the bank took back and has now given back. */
  afterReversal?: boolean;
}

export interface RefundRecord {
  id: string;
  key: string;
  amount: number;
  reason?: string;
  status: 'pending' | 'succeeded' | 'failed';
  /** `unsure` is stored before the call, so that a crash cannot lead to a second one. */
  sent: 'no' | 'unsure' | 'yes';
  /** Whether a `session.refunded` has named it. Releases stored none: theirs were told on success. */
  told?: boolean;
  providerId?: string;
  caseId?: string;
  /** The shop's reference for a transfer that it made itself. No provider knows of it. */
  outside?: string;
  by?: string;
  createdAt: number;
}

export interface EventRecord {
  id: string;
  type: EventDetails['type'];
  at: number;
  sessionId: string;
  /** Until it leaves the outbox. `changes` are to the session of the waiting event before it. */
  waiting?: { details: EventDetails; changes: Changes };
  deliveredAt?: number;
  droppedAt?: number;
  failures: number;
  lastError?: string;
}

export type TaskKind = 'check' | 'cancel' | 'capture' | 'refund' | 'deliver';

export interface Task {
  kind: TaskKind;
  /** An attempt's reference, a refund's id, or for `deliver` the order's id. */
  target: string;
  /** While leased: when to run it again, if something asked for that meanwhile. */
  dueAt?: number;
  tries: number;
  lease?: { id: string; until: number };
  /** Someone asked for this check, so it is not put off. */
  urgent?: boolean;
  /** Since when the events have waited for a process with a handler. */
  parkedAt?: number;
  /** The log has been told of that wait. */
  warned?: boolean;
}

export interface SavedMethodRecord extends SavedToken {
  id: string;
  customerId: string;
  provider: string;
  method: string;
  createdAt: number;
}

/** How a call to a provider failed. */
export interface CallFailure {
  kind: ProviderErrorKind;
  retryAfterMs?: number;
}

export interface Warning {
  fields: Record<string, unknown>;
  message: string;
}

/** What a rule works on: a private copy of the order, the time, and its other writes. */
export interface Draft {
  order: OrderRecord;
  now: number;
  methods: { method: SavedMethodRecord; updateOnly: boolean }[];
  /** Logged once the change is stored. */
  warnings: Warning[];
  /** When the order counts as last changed, if not now. */
  changedAt?: number;
}

/** An attempt with the session that it belongs to. */
export interface Located {
  session: SessionRecord;
  attempt: AttemptRecord;
}

/** A payment with all that it belongs to. */
export interface LocatedPayment extends Located {
  payment: PaymentRecord;
}
