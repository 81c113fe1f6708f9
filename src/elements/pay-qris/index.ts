import { define } from '../shared/define.js';
import { PayQris } from './pay-qris.js';

define('pay-qris', PayQris);

declare global {
  interface HTMLElementTagNameMap {
    'pay-qris': PayQris;
  }
}

export { PayQris };
