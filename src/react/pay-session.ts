'use client';
import { PaySession as PaySessionElement } from '../elements/pay-session/index.js';
import { providingSession } from './session-context.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PaySessionElement };
export type PaySessionProps = PayProps<PaySessionElement>;

/** `<pay-session>` as a React component. */
export const PaySession: PayComponent<PaySessionElement> = providingSession(
  wrap('pay-session', PaySessionElement, 'PaySession'),
);
