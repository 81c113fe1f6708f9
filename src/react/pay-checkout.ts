'use client';
import { PayCheckout as PayCheckoutElement } from '../elements/pay-checkout/index.js';
import { providingSession } from './session-context.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PayCheckoutElement };
export type PayCheckoutProps = PayProps<PayCheckoutElement>;

/** `<pay-checkout>` as a React component. */
export const PayCheckout: PayComponent<PayCheckoutElement> = providingSession(
  wrap('pay-checkout', PayCheckoutElement, 'PayCheckout'),
);
