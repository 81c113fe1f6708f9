import { mockSession } from 'pay-elements/mock';
import {
  PayCheckout,
  PayPayments,
  PayQris,
  usePaySession,
  type PayCheckoutElement,
  type PayCheckoutProps,
} from 'pay-elements/react';
import { useRef } from 'react';

export function Right(props: PayCheckoutProps) {
  const ref = useRef<PayCheckoutElement>(null);
  const { view, start } = usePaySession({ connection: mockSession() });
  return (
    <PayCheckout
      {...props}
      ref={ref}
      kiosk
      idleAfter={5}
      theme="dark"
      className="till"
      lang="id"
      logos="/logos/{method}.svg"
      onPaySelect={(event) => event.detail.method satisfies string}
      strings={{ idle: view?.orderId }}
      onClick={() => ref.current?.refresh().then(() => start('ovo', { phone: '0812' }))}
      onPaySuccess={(event) => event.detail.view.orderId satisfies string}
      onPayNavigate={(event) => event.detail.method satisfies 'GET' | 'POST'}
    >
      <p slot="idle">Welcome</p>
    </PayCheckout>
  );
}

export const staff = (
  <PayPayments token="pst_" theme="auto" onPayError={({ detail }) => detail.code} />
);

export const wrong = [
  // @ts-expect-error It belongs to the buyer's elements.
  <PayPayments kiosk />,
  // @ts-expect-error There is no such theme.
  <PayCheckout theme="sepia" />,
  // @ts-expect-error Seconds are a number.
  <PayCheckout idleAfter="5" />,
  // @ts-expect-error It belongs to PayCheckout.
  <PayQris chime />,
  // @ts-expect-error It is read-only.
  <PayQris state={{ connection: 'live' }} />,
  // @ts-expect-error An error has no view.
  <PayQris onPayError={(event) => event.detail.view} />,
];
