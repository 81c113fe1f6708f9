// Defines the staff's element, and types its tag in Vue templates. It is apart, so that buyers never load it.
import type { HTMLAttributes, PublicProps } from 'vue';
import '../elements/pay-payments/index.js';
import type { PayPayments } from '../elements/pay-payments/index.js';
import type { Listeners } from './listeners.js';

type Props = Pick<PayPayments, 'token' | 'endpoint' | 'theme'> & Pick<Listeners, 'onPayError'>;

declare module 'vue' {
  interface GlobalComponents {
    'pay-payments': new () => PayPayments & { $props: HTMLAttributes & PublicProps & Props };
  }
}
