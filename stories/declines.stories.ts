import type { Meta } from '@storybook/web-components-vite';
import type { Failure } from 'pay-elements';
import { elementMeta, type Args, type Story } from './support/story.js';

export default {
  ...elementMeta('pay-checkout', { methods: ['qris', 'ovo', 'card'] }),
  title: 'Checkout/Declines',
} satisfies Meta<Args>;

const failed = (attempt: string, reason: Failure): Story => ({
  args: { attempt, setup: `session.fail('${reason}');` },
});

export const Declined: Story = failed('card', 'declined');
export const InsufficientFunds: Story = failed('ovo', 'insufficient_funds');
export const InvalidPhone: Story = failed('ovo', 'invalid_phone');
export const LimitExceeded: Story = failed('ovo', 'limit_exceeded');
export const AccountBlocked: Story = failed('ovo', 'account_blocked');
export const InvalidCard: Story = failed('card', 'invalid_card');
export const AuthenticationFailed: Story = failed('card', 'authentication_failed');
export const NotApproved: Story = failed('ovo', 'not_approved');
export const LinkFailed: Story = failed('gopay_link', 'link_failed');
export const Unavailable: Story = failed('qris', 'unavailable');
export const WrongAmount: Story = failed('qris', 'amount_mismatch');
