import type { Meta } from '@storybook/web-components-vite';
import { mockSession } from 'pay-elements/mock';
import type { QrAction } from 'pay-elements';
import { see, steps } from './support/play.js';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');
const { payload } = mockSession({ attempt: 'qris', amount: 25000 }).state.view!.attempt!
  .action as QrAction;

export default {
  ...elementMeta('pay-qris'),
  title: 'Elements/pay-qris',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const Waiting: Story = { args: states.waiting };
export const AutoStart: Story = {
  args: { 'auto-start': true, amount: 75000 },
  play: steps(see('[part~=qr]')),
};
export const FromPayload: Story = { args: { unbound: true, payload } };
export const ConfirmedByCashier: Story = {
  args: {
    attempt: 'qris',
    amount: 25000,
    mock: { actions: { qris: { type: 'qr', payload, confirmedByCashier: true } } },
  },
};
export const AnotherMethodIsLive: Story = { args: { 'auto-start': true, attempt: 'va_bca' } };
export const Unavailable: Story = {
  args: { 'auto-start': true, setup: 'session.refuseNextStart();' },
  play: steps(see('[part~=message]')),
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
