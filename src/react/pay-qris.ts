'use client';
import { PayQris as PayQrisElement } from '../elements/pay-qris/index.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PayQrisElement };
export type PayQrisProps = PayProps<PayQrisElement>;

/** `<pay-qris>` as a React component. */
export const PayQris: PayComponent<PayQrisElement> = wrap('pay-qris', PayQrisElement, 'PayQris');
