import type { Meta } from '@storybook/web-components-vite';
import type { MockOptions } from 'pay-elements/mock';
import { see, steps } from './support/play.js';
import { elementMeta, type Args, type Story } from './support/story.js';

function googlePay(
  script = 'google-pay.js',
  allowedPaymentMethods = [{ type: 'CARD' }],
): MockOptions {
  const request = { apiVersion: 2, apiVersionMinor: 0, allowedPaymentMethods };
  const config = { scriptUrl: `./stand-ins/${script}`, environment: 'TEST', request };
  return { actions: { google_pay: { type: 'sdk', sdk: 'google_pay', config } } };
}

export default {
  ...elementMeta('pay-checkout', {
    playable: true,
    methods: ['google_pay', 'qris', 'va_bca'],
    attempt: 'google_pay',
  }),
  title: 'Flows/Google Pay',
} satisfies Meta<Args>;

export const Button: Story = { args: { mock: googlePay() }, play: steps(see('#google-pay')) };
export const ThreeDSecure: Story = {
  name: '3-D Secure',
  args: {
    mock: { actions: { google_pay: { type: 'redirect', url: 'https://provider.example/3ds' } } },
  },
};
export const UnderReview: Story = {
  args: { mock: { actions: { google_pay: { type: 'wait', reason: 'processing' } } } },
};
export const NotOnThisDevice: Story = {
  args: { mock: googlePay('google-pay.js', []) },
  play: steps(see('[part~=notice]')),
};
export const ScriptBlocked: Story = {
  args: { mock: googlePay('missing.js') },
  play: steps(see('[part~=notice]')),
};
