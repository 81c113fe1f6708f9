'use client';
import { PayStatus as PayStatusElement } from '../elements/pay-status/index.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PayStatusElement };
export type PayStatusProps = PayProps<PayStatusElement>;

/** `<pay-status>` as a React component. */
export const PayStatus: PayComponent<PayStatusElement> = wrap(
  'pay-status',
  PayStatusElement,
  'PayStatus',
);
