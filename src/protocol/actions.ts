/** Show this string as a QR code. */
export interface QrAction {
  type: 'qr';
  payload: string;
  /** No provider reports this payment: the cashier confirms it. */
  confirmedByCashier?: boolean;
}

/** Show a virtual account number, a bill key with its biller code, or a retail payment code. */
export interface CodeAction {
  type: 'code';
  number: string;
  billerCode?: string;
}

/** Send the buyer to a hosted page or a wallet's app. */
export interface RedirectAction {
  type: 'redirect';
  url: string;
  /** `url` opens an app, so it is of use on a phone only. */
  deepLink?: boolean;
  /** Where `url` is a page, a link that opens the wallet's app on a phone. */
  appUrl?: string;
  /** A code that a bank's or a wallet's app scans, for where the app cannot be opened. */
  qr?: string;
}

/** POST these signed fields from the buyer's browser. */
export interface FormAction {
  type: 'form';
  url: string;
  fields: Record<string, string>;
  /** The field to fill with a card token from the provider's own tokeniser before posting. */
  tokenField?: string;
}

/** Nothing to do here: the buyer approves in an app, or the provider is deciding. */
export interface WaitAction {
  type: 'wait';
  reason?: 'approve_in_app' | 'processing';
}

/** Mount a provider's own widget. */
export interface SdkAction {
  type: 'sdk';
  /** Which widget: `google_pay` or `xendit_components`. */
  sdk: string;
  config: Record<string, unknown>;
}

/** What the buyer does next. Clients tolerate types that are not listed here. */
export type Action = QrAction | CodeAction | RedirectAction | FormAction | WaitAction | SdkAction;

/** The attempt has been sent, and its provider is deciding. */
export const isProcessing = (action?: Action): boolean =>
  action?.type === 'wait' && action.reason !== 'approve_in_app';
