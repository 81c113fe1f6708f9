import type { Meta } from '@storybook/web-components-vite';
import type { MethodView } from 'pay-elements';
import { elementMeta, type Args, type Story } from './support/story.js';

const saved: MethodView[] = [
  { id: 'sm_card', kind: 'saved', brand: 'card', label: 'Visa •••• 1091' },
  { id: 'sm_dana', kind: 'saved', brand: 'dana', label: 'DANA •••• 7890' },
];

export default {
  ...elementMeta('pay-checkout', { playable: true, methods: ['card', 'dana', 'shopeepay'] }),
  title: 'Flows/Saved methods',
} satisfies Meta<Args>;

export const SavingIsOptional: Story = {
  args: { methods: ['card', 'dana', 'qris'], mock: { save: 'optional' } },
};
export const SavingIsForced: Story = { args: { mock: { save: 'forced' } } };
export const SaveOnly: Story = { args: { amount: 0, mock: { type: 'save' } } };
export const SaveOnlyWithAWallet: Story = { args: { ...SaveOnly.args, attempt: 'dana' } };
export const NotSaved: Story = {
  args: { ...SaveOnlyWithAWallet.args, setup: "session.fail('not_approved');" },
};
export const SavingCanceled: Story = { args: { ...SaveOnly.args, status: 'canceled' } };
export const Saved: Story = { args: { ...SaveOnly.args, attempt: 'card', status: 'saved' } };
export const ReturningBuyer: Story = { args: { saved } };
export const Charging: Story = { args: { saved, attempt: 'sm_card' } };
export const BalanceTooLow: Story = {
  args: { saved, attempt: 'sm_dana', setup: "session.fail('insufficient_funds');" },
};
