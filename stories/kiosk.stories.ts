import type { Meta } from '@storybook/web-components-vite';
import { see, steps } from './support/play.js';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');
const on = (value: string): Story['globals'] => ({ viewport: { value } });

export default {
  ...elementMeta('pay-checkout', { kiosk: true, methods: ['qris'], 'idle-after': 0 }),
  title: 'Checkout/Kiosk',
} satisfies Meta<Args>;

export const Idle: Story = { args: { unbound: true } };
export const OwnIdleScreen: Story = {
  args: {
    unbound: true,
    children: `<div slot="idle" class="idle-screen">
        <h2>Toko Contoh</h2>
        <p>Open every day until 22:00</p>
      </div>`,
  },
};
export const Qris: Story = { args: states.waiting, globals: on('tablet') };
export const SmallTill: Story = { args: { ...states.waiting, amount: 18000 }, globals: on('till') };
export const Tower: Story = { args: { ...states.waiting, amount: 2450000 }, globals: on('tower') };
export const Choosing: Story = { args: { methods: ['qris', 'gopay', 'va_bca'] } };
export const WalletLink: Story = { args: { methods: ['dana'], attempt: 'dana' } };
export const Loading: Story = { args: states.loading };
export const Offline: Story = { args: states.offline };
export const Unreachable: Story = { args: states.unreachable };
export const Paid: Story = { args: states.paid };
export const Expired: Story = { args: states.expired };

/** The buyer pays after 5 seconds, with a chime and the spoken amount. Then the kiosk goes idle. */
export const WholeSale: Story = {
  args: {
    amount: 42000,
    chime: true,
    speak: true,
    'idle-after': 4,
    attempt: 'qris',
    setup: 'setTimeout(() => session.pay(), 5000);',
  },
  play: steps(see('[part~=qr]')),
};
