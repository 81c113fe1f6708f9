'use client';
import { PayMethodPicker as PayMethodPickerElement } from '../elements/pay-method-picker/index.js';
import { wrap, type PayComponent, type PayProps } from './wrap.js';

export type { PayMethodPickerElement };
export type PayMethodPickerProps = PayProps<PayMethodPickerElement>;

/** `<pay-method-picker>` as a React component. */
export const PayMethodPicker: PayComponent<PayMethodPickerElement> = wrap(
  'pay-method-picker',
  PayMethodPickerElement,
  'PayMethodPicker',
);
