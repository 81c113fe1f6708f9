import type { Meta } from '@storybook/web-components-vite';
import { ORDER } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

export default {
  ...elementMeta('pay-checkout'),
  title: 'Checkout/Paying steps',
} satisfies Meta<Args>;

const at = (attempt: string, provider = 'midtrans', amount = 150000): Story => ({
  args: { attempt, amount, mock: { provider, merchant: ORDER.merchant, expiresIn: 86_400 } },
});

export const Bca: Story = at('va_bca');
export const Bni: Story = at('va_bni');
export const Bri: Story = at('va_bri');
export const Permata: Story = at('va_permata');
export const Cimb: Story = at('va_cimb');
export const MandiriBill: Story = at('va_mandiri');
export const MandiriAtXendit: Story = at('va_mandiri', 'xendit');
export const BsiAtXendit: Story = at('va_bsi', 'xendit');
export const BankWithNoKnownMenus: Story = at('va_danamon', 'singapay');
export const Indomaret: Story = at('indomaret', 'xendit');
export const AlfamartAboveTheCashLimit: Story = at('alfamart', 'xendit', 3_200_000);
/** An older server sends no steps, and the element falls back to general lines. */
export const NoStepsFromTheServer: Story = {
  args: {
    attempt: 'va_bca',
    setup: 'session.update({ attempt: { ...session.state.view.attempt, steps: undefined } });',
  },
};
