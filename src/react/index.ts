'use client';
// One module for each, so that a bundler leaves out the elements that a page does not use.
export { PaySession, type PaySessionElement, type PaySessionProps } from './pay-session.js';
export { PayCheckout, type PayCheckoutElement, type PayCheckoutProps } from './pay-checkout.js';
export { PayDialog, type PayDialogElement, type PayDialogProps } from './pay-dialog.js';
export { PayEmbed, type PayEmbedProps } from './pay-embed.js';
export {
  PayMethodPicker,
  type PayMethodPickerElement,
  type PayMethodPickerProps,
} from './pay-method-picker.js';
export { PayPayments, type PayPaymentsElement, type PayPaymentsProps } from './pay-payments.js';
export { PayQris, type PayQrisElement, type PayQrisProps } from './pay-qris.js';
export { PayRedirect, type PayRedirectElement, type PayRedirectProps } from './pay-redirect.js';
export { PayStatus, type PayStatusElement, type PayStatusProps } from './pay-status.js';
export { PayVa, type PayVaElement, type PayVaProps } from './pay-va.js';

export type { PayEventMap } from '../elements/session/events.js';
export type { PaySessionOptions } from './session-context.js';
export { usePaySession, type PaySessionResult } from './use-pay-session.js';
