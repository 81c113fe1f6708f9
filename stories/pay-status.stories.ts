import type { Meta } from '@storybook/web-components-vite';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');

export default {
  ...elementMeta('pay-status'),
  title: 'Elements/pay-status',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const Waiting: Story = { args: states.waiting };
export const Loading: Story = { args: states.loading };
export const Checking: Story = { args: states.checking };
export const Declined: Story = { args: states.declined };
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
