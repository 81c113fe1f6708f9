import type { Meta } from '@storybook/web-components-vite';
import { pick, press, see, steps } from './support/play.js';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');

export default {
  ...elementMeta('pay-checkout'),
  title: 'Checkout/States',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const Choosing: Story = {};
export const Loading: Story = { args: states.loading };
export const Starting: Story = { args: states.starting };
export const Qris: Story = { args: states.waiting };
export const VirtualAccount: Story = { args: { attempt: 'va_bca' } };
export const Wallet: Story = { args: { attempt: 'gopay' } };
export const HostedPage: Story = { args: { attempt: 'paylater' } };
export const PhoneNumber: Story = { play: steps(pick('ovo'), see('[part~=input]')) };
export const ApproveInApp: Story = { args: { attempt: 'ovo' } };
export const ChangingMethod: Story = {
  args: states.waiting,
  play: steps(press('[part~=change-button]'), see('[part~=method]')),
};
export const LastMinute: Story = { args: states.lastMinute };
export const Checking: Story = { args: states.checking };
export const Declined: Story = { args: states.declined };
export const Unavailable: Story = { args: states.unavailable };
export const Lapsed: Story = { args: states.lapsed };
export const Offline: Story = { args: states.offline };
export const Unreachable: Story = { args: states.unreachable };
export const InvalidToken: Story = { args: states.invalidToken };
export const Paid: Story = { args: states.paid };
export const PartlyRefunded: Story = { args: states.partlyRefunded };
export const Authorized: Story = { args: states.authorized };
export const Saved: Story = { args: states.saved };
export const Expired: Story = { args: states.expired };
export const Canceled: Story = { args: states.canceled };
export const Refunded: Story = { args: states.refunded };
export const Reversed: Story = { args: states.reversed };
export const UnknownStatus: Story = { args: states.unknownStatus };
export const NoMethods: Story = { args: { methods: [] } };
export const OwnTexts: Story = {
  args: { strings: { choose: 'How would you like to pay?', method_va_bca: 'BCA transfer' } },
};
export const LongOrderOnSmallPhone: Story = {
  args: {
    attempt: 'va_mandiri',
    amount: 1250000000,
    description: 'Deposit for the wedding package of 500 guests, with catering and decoration',
  },
  globals: { viewport: { value: 'narrow' } },
};
