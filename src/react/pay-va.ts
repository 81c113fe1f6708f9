'use client';
import { PayVa as PayVaElement } from '../elements/pay-va/index.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PayVaElement };
export type PayVaProps = PayProps<PayVaElement>;

/** `<pay-va>` as a React component. */
export const PayVa: PayComponent<PayVaElement> = wrap('pay-va', PayVaElement, 'PayVa');
