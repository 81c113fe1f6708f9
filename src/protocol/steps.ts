import type { CodeAction } from './actions.js';
import type { Open } from './errors.js';

/** Where the buyer pays. `other_bank` is a transfer from a bank that does not hold the account. */
export type StepChannel = Open<'app' | 'web' | 'atm' | 'other_bank' | 'cashier'>;

/** The steps for one channel. All of it is plain text, never markup. */
export interface ChannelSteps {
  channel: StepChannel;
  /** A short name: `BRImo`, `ATM`, `Other banks`. */
  title: string;
  /** In order and not numbered, with the buyer's own number and amount already in them. */
  steps: string[];
  /** A limit or a caution, shown after the steps. */
  note?: string;
}

/** How to pay a virtual account or a retail code. */
export interface PayingSteps {
  /**
   * By language tag in lower case; the likeliest channel comes first. The buyer gets their own
   * tag, else its base language, else `en`, else the first.
   */
  languages: Record<string, ChannelSteps[]>;
  /** The bank's three-digit code, present only where other banks can pay the account. */
  bankCode?: string;
  /** For a retail code: the name to tell the cashier. */
  tellCashier?: string;
}

/** What the steps depend on. */
export interface PayingStepsContext {
  method: string;
  /** The provider's id, such as `midtrans`. */
  provider: string;
  action: CodeAction;
  /** What the buyer has to pay, with any fee of the provider's, as a decimal string in major units. */
  amount: string;
  currency: string;
  merchantName?: string;
}
