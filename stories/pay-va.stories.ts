import type { Meta } from '@storybook/web-components-vite';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('va_bca');

export default {
  ...elementMeta('pay-va'),
  title: 'Elements/pay-va',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const VirtualAccount: Story = { args: states.waiting };
export const BillKey: Story = { args: { attempt: 'va_mandiri' } };
export const RetailCode: Story = { args: { attempt: 'alfamart' } };
export const OwnInstructions: Story = {
  args: {
    ...states.waiting,
    children: `<p slot="instructions">Transfer before 15:00, and we ship today.</p>`,
  },
};
export const Loading: Story = { args: states.loading };
export const Starting: Story = { args: states.starting };
export const LastMinute: Story = { args: states.lastMinute };
export const Checking: Story = { args: states.checking };
export const Declined: Story = { args: states.declined };
export const Lapsed: Story = { args: states.lapsed };
export const Offline: Story = { args: states.offline };
export const Unreachable: Story = { args: states.unreachable };
export const InvalidToken: Story = { args: states.invalidToken };
export const Paid: Story = { args: states.paid };
export const Expired: Story = { args: states.expired };
