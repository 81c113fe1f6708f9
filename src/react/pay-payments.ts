'use client';
import type * as React from 'react';
import { PayPayments as PayPaymentsElement } from '../elements/pay-payments/index.js';
import { wrap, type Handlers } from './wrap.js';

export type { PayPaymentsElement };
export type PayPaymentsProps = React.HTMLAttributes<PayPaymentsElement> &
  Pick<PayPaymentsElement, 'token' | 'endpoint' | 'theme'> &
  Pick<Handlers, 'onPayError'>;

/** `<pay-payments>` as a React component. */
export const PayPayments: React.ForwardRefExoticComponent<
  PayPaymentsProps & React.RefAttributes<PayPaymentsElement>
> = wrap('pay-payments', PayPaymentsElement, 'PayPayments');
