import { define } from '../base/define.js';
import { PayPayments } from './pay-payments.js';

define('pay-payments', PayPayments);

declare global {
  interface HTMLElementTagNameMap {
    'pay-payments': PayPayments;
  }
}

export { PayPayments };
