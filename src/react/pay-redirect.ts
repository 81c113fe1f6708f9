'use client';
import { PayRedirect as PayRedirectElement } from '../elements/pay-redirect/index.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PayRedirectElement };
export type PayRedirectProps = PayProps<PayRedirectElement>;

/** `<pay-redirect>` as a React component. */
export const PayRedirect: PayComponent<PayRedirectElement> = wrap(
  'pay-redirect',
  PayRedirectElement,
  'PayRedirect',
);
