import '../pay-checkout/index.js';
import { define } from '../base/define.js';
import { watchBack } from './back-button.js';
import { PayDialog, shownDialogs } from './pay-dialog.js';

define('pay-dialog', PayDialog);
// Not on a server, nor in a second copy of the script, which would know of no open dialog.
if (globalThis.history && customElements.get('pay-dialog') === PayDialog) {
  watchBack(shownDialogs);
  // Ahead of a shop's modal below, which would close in the dialog's place.
  addEventListener(
    'keydown',
    (event) => {
      if (event.key === 'Escape' && shownDialogs.size) event.stopPropagation();
    },
    true,
  );
}

declare global {
  interface HTMLElementTagNameMap {
    'pay-dialog': PayDialog;
  }
}

export { PayDialog };
export { openCheckout, type CheckoutResult, type OpenCheckoutOptions } from './open-checkout.js';
