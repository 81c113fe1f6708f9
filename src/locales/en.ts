/** `{name}` marks a value to fill in. In a list of steps, each line is one step. */
const core = {
  order: 'Order {id}',
  amount: 'Amount',
  saveOnly: 'Save a payment method',

  choose: 'Choose how to pay',
  noMethods: 'No payment method is available. Contact the shop.',
  group_saved: 'Saved: pay with one tap',
  group_qr: 'Any bank or e-wallet app',
  group_ewallet: 'E-wallet',
  group_va: 'Bank transfer',
  group_retail: 'Convenience store',
  group_card: 'Card',
  group_other: 'Other methods',
  method_card: 'Credit or debit card',
  change: 'Change method',
  changeWarning:
    'Another method cancels your {method} payment. If you have already paid, do not pay again.',
  keep: 'Keep {method}',
  phone: 'Phone number for {method}',
  phoneInvalid: 'Enter a phone number, such as 0812 3456 7890.',
  continue: 'Continue',
  saveConsent: 'Save this method for future payments',
  saveNotice: 'The method you choose will be saved for future payments.',

  qrCode: 'QR code to pay',
  scan: 'Scan with any bank or e-wallet app.',
  scanWithPhone: 'Scan with your phone to continue.',
  scanForCashier: 'Scan and pay, then show the cashier.',
  saveImage: 'Save QR image',
  payWithin: 'Pay within',
  fiveMinutesLeft: 'Less than 5 minutes left to pay.',
  oneMinuteLeft: 'Less than 1 minute left to pay.',

  vaNumber: 'Virtual account number',
  billerCode: 'Biller code',
  billKey: 'Bill key',
  paymentCode: 'Payment code',
  copy: 'Copy',
  copied: 'Copied',
  copyFailed: 'Could not copy. Select the number and copy it.',
  howToPay: 'How to pay with {method}',
  vaSteps:
    'Open your bank app or use an ATM.\nFind the menu for paying a virtual account.\nEnter the number, check the amount and confirm.',
  billSteps:
    'Open your bank app or use an ATM.\nChoose Pay, then Multipayment.\nEnter the biller code and bill key, check the amount and confirm.',
  retailSteps:
    'Go to any {method} store.\nShow the cashier the payment code.\nPay the amount and keep the receipt.',

  continueTo: 'Continue to {method}',
  confirmWithBank: 'Confirm with your bank',
  continueHint: 'You finish on another page or in an app, then come back here.',
  pay: 'Pay {amount}',
  cardInvalid: 'Check your card details and try again.',
  approve: 'Approve in {method}',
  approveHint: 'Open the app on your phone and confirm the payment.',

  loading: 'Loading…',
  waiting: 'Waiting for payment',
  checking: 'Checking your payment',
  checkingHint: 'This page updates by itself. Do not pay again.',
  offline: 'No connection',
  offlineNotice: 'No connection. Check your internet.',
  offlineHint: 'Check your internet. We will keep trying.',
  invalid: 'This payment link is not valid',
  invalidHint: 'Go back to the shop and start again.',
  lapsed: 'This code has expired',
  lapsedHint: 'If you have already paid, do not pay again.',
  paid: 'Payment successful',
  paidHint: 'Thank you.',
  authorized: 'Payment approved',
  authorizedHint: 'The amount is held until the shop confirms your order.',
  saved: 'Payment method saved',
  savedHint: 'You can use it for future payments.',
  expired: 'The time to pay has run out',
  expiredHint: 'If you have already paid, contact the shop. If not, order again.',
  canceled: 'Payment canceled',
  canceledHint: 'Go back to the shop and start again.',
  refunded: 'Payment refunded',
  refundedHint: 'The money may take a few days to arrive.',
  reversed: 'Payment reversed',
  reversedHint: 'Contact the shop about your order.',
  unknown: 'This payment is closed',
  unknownHint: 'Contact the shop about your order.',
  partlyRefunded: '{amount} has been refunded.',

  failed: 'Payment not completed',
  failedHint: 'Try again or choose another method.',
  retryHint: 'Please try again.',
  error_failed: 'The payment did not go through.',
  error_declined: 'The payment was declined.',
  error_insufficient_funds: 'Your balance is too low.',
  error_amount_mismatch: 'The amount paid does not match. Do not pay again.',
  error_invalid_phone: 'That phone number was not accepted.',
  error_unavailable: 'This method is not available now.',
  error_blocked: 'This method could not load.',
  error_unsupported: 'This method cannot be used here.',
  error_too_many_attempts: 'Too many tries.',

  newCode: 'Get a new code',
  retry: 'Try again',
  payWith: 'Pay with {method}',
  backToShop: 'Back to the shop',
  idle: 'Welcome',
  spokenPaid: 'Payment of {amount} received.',
};

/** A language of a merchant's own may leave these out, and English then stands in. */
const optional = {
  close: 'Close',
  done: 'Done',
  payment: 'Payment',
  testMode: 'Test mode',
  details: 'Details',
  drawFailed: 'The payment could not be shown. Reload the page or contact the shop.',

  linkMethod: 'Link {method}',
  qrisApps: 'GoPay, OVO, DANA, ShopeePay, BCA mobile and more',
  minAmount: 'Min. {amount}',
  maxAmount: 'Max. {amount}',

  saveToPay: 'Then open it from the gallery in your bank or wallet app.',
  notSaved: 'Not saved? Take a screenshot of the code.',
  downloadImage: 'Download QR image',
  barcode: 'Barcode for the cashier',
  tellCashier: 'Name to tell the cashier',

  payBefore: 'Pay before',
  havePaid: 'I have paid',
  asking: 'Checking…',
  notPaidYet:
    'No payment is confirmed yet. It can take a few minutes. If you have paid, do not pay again.',

  continueOnPhone: 'Continue on your phone',
  scanWithCamera: "Scan with a phone's camera to continue.",
  showQr: 'Nothing opened? Use a QR code',
  tapAgain: 'Nothing opened? Press the button again for a new tab.',
  cannotOpen: 'Nothing opened? Open this page in your browser, or contact the shop.',

  print: 'Print',
  printReceipt: 'Print receipt',
  cannotPrint: 'Cannot print here? Take a screenshot.',
  receiptMerchant: 'Merchant',
  receiptOrder: 'Order',
  receiptMethod: 'Method',
  receiptTime: 'Time',
  receiptReference: 'Reference',

  error_limit_exceeded: 'The amount is over a limit of your account.',
  error_account_blocked: 'Your account or card is blocked or not active.',
  error_invalid_card: 'The card has expired, or its details are wrong.',
  error_authentication_failed: 'The PIN or one-time code was not accepted.',
  error_not_approved: 'The payment was not approved in the app.',
  error_link_failed: 'Your e-wallet is not linked.',
  topUp: 'Top up, then try again.',
  checkPhone: 'Enter the number that your e-wallet uses.',
  raiseLimit: 'Ask your bank or e-wallet to raise it.',
  askIssuer: 'Contact your bank or e-wallet.',
  checkCard: 'Check the card and try again.',
  enterCodeAgain: 'Try again with the right PIN or a new code.',
  approveInTime: 'Try again, and approve it before the time runs out.',
  linkAgain: 'Link it again.',
  orAnother: 'You can also choose another method.',

  contactShop: 'Contact the shop',
  goBack: 'Go back',
  updatesItself: 'This page updates by itself.',
  needsScript: 'Buttons here need JavaScript. After paying, reload this page.',
  slow: 'This is taking longer than usual',
  slowHint: 'You have not been charged. This page updates by itself.',
  noAnswer: 'No answer came',
  error_network: 'Your request got no answer.',
  notChanged: 'The method could not be changed.',
  unpaid: 'No payment is confirmed yet.',
  timedOut: 'This request has expired',
  released: 'Nothing was charged',
  releasedHint: 'The held amount is released. Your bank may take a few days to show it.',
  paidElsewhere: 'This order is already paid',
  paidElsewhereHint: 'Do not pay again.',
  openSaved: 'Next, open the image from the scanner in your bank or wallet app.',
  linkConsent:
    'Your {method} account will be linked to this shop, which can then charge it for future payments.',
  agreeAndLink: 'Agree and link',

  stray: '{amount} received',
  strayHint: 'It was not counted, so this order is not paid.',
  strayNotice: 'A separate payment of {amount} was received and not counted.',
  repay: 'Pay again…',
  repayAsk: 'Pay the full {amount}?',
  repayAskHint: 'The {amount} that you already paid is not deducted. Only the shop can return it.',
  repayAgree: 'Yes, pay {amount}',

  askCashier: 'Please ask the cashier.',
  tillClosed: 'This sale cannot be shown',

  chooseToSave: 'Choose a method to save',
  saveWith: 'Save {method}',
  stopsSaving: 'Another method stops saving {method}.',
  plainQrCode: 'QR code',
  finishWithin: 'Finish within',
  finishBefore: 'Finish before',
  fiveMinutesToFinish: 'Less than 5 minutes left.',
  oneMinuteToFinish: 'Less than 1 minute left.',
  confirmInApp: 'Open the app on your phone and confirm.',
  awaitingApproval: 'Waiting for approval',
  methodNotSaved: 'Method not saved',
  savingFailed: 'The method could not be saved.',
  savingNotApproved: 'It was not approved in the app.',
};

export const en = { ...core, ...optional };

/** `method_<id>` names a method; `error_<code>` a failure. */
type NamedStrings = { [name: `${'method' | 'error'}_${string}`]: string };

/** For a language in which the server has no paying steps, so that it shows English ones. */
type StepStrings = Record<
  `channel_${'app' | 'web' | 'atm' | 'other_bank' | 'cashier'}` | 'stepsInEnglish',
  string
>;

/** Every text that the elements show. */
export type Strings = typeof core & Partial<typeof optional & StepStrings> & NamedStrings;

export type TextKey = keyof typeof en;

/** A language with no text left out. */
export type AllStrings = typeof en & Partial<StepStrings>;
