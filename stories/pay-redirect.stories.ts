import type { Meta } from '@storybook/web-components-vite';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('paylater');

export default {
  ...elementMeta('pay-redirect', { methods: ['paylater', 'gopay', 'ovo'] }),
  title: 'Elements/pay-redirect',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const HostedPage: Story = { args: states.waiting };
/** A link on a phone, and a QR code where the app cannot be opened. */
export const WalletApp: Story = { args: { attempt: 'gopay' } };
export const OnAKiosk: Story = { args: { ...states.waiting, kiosk: true } };
export const ApproveInApp: Story = { args: { attempt: 'ovo' } };
export const SignedForm: Story = {
  args: {
    attempt: 'card',
    mock: {
      actions: {
        card: { type: 'form', url: 'https://provider.example/pay', fields: { order: '1001' } },
      },
    },
  },
};
/** An address that is no web page or app is never linked to. */
export const UnsafeAddress: Story = {
  args: {
    attempt: 'paylater',
    mock: { actions: { paylater: { type: 'redirect', url: 'javascript:void 0' } } },
  },
};
export const Loading: Story = { args: states.loading };
export const LastMinute: Story = { args: states.lastMinute };
export const Checking: Story = { args: states.checking };
export const Declined: Story = { args: states.declined };
export const Lapsed: Story = { args: states.lapsed };
export const Offline: Story = { args: states.offline };
export const Unreachable: Story = { args: states.unreachable };
export const InvalidToken: Story = { args: states.invalidToken };
export const Paid: Story = { args: states.paid };
export const Expired: Story = { args: states.expired };
