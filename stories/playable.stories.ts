import type { Meta } from '@storybook/web-components-vite';
import { see, steps } from './support/play.js';
import { elementMeta, type Args, type Story } from './support/story.js';

export default {
  ...elementMeta('pay-checkout', { playable: true, description: 'Two bags of Gayo coffee' }),
  title: 'Checkout/Playable',
} satisfies Meta<Args>;

/** Pick a method as the buyer, then play the provider with the buttons beside it. */
export const WholeCheckout: Story = {
  args: {
    methods: [
      'qris',
      'gopay',
      'shopeepay',
      'dana',
      'ovo',
      'card',
      'va_bca',
      'va_bri',
      'va_mandiri',
      'alfamart',
    ],
  },
};

/** With one method on offer, the checkout goes straight to it. */
export const OneMethod: Story = { args: { methods: ['qris'] }, play: steps(see('[part~=qr]')) };
