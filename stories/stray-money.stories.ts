import type { Meta } from '@storybook/web-components-vite';
import { press, see, steps } from './support/play.js';
import { WAYS_ON } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

// Money that came for the order and paid nothing: too little, twice, or after a cancel.
export default {
  ...elementMeta('pay-checkout', { attempt: 'va_bca', mock: WAYS_ON }),
  title: 'Checkout/Stray money',
} satisfies Meta<Args>;

const HALF = "session.fail('amount_mismatch');";
const WHOLE = "session.update({ strayPayments: [{ amount: '150000', currency: 'IDR' }] });";

export const HalfPaid: Story = { args: { setup: HALF } };
/** Paying again takes a second step, which names the amount. */
export const PayingAgain: Story = {
  args: { setup: HALF },
  play: steps(
    see('[part~=contact-link]'),
    press('[part~=message] button:last-of-type'),
    see('[part~=message] > button + button'),
  ),
};
export const HalfPaidAndExpired: Story = { args: { setup: `${HALF}\nsession.expire();` } };
export const PaidAfterACancel: Story = { args: { status: 'canceled', setup: WHOLE } };
export const PaidTwice: Story = { args: { status: 'paid', setup: WHOLE } };
export const OnATill: Story = { args: { kiosk: true, 'idle-after': 0, setup: HALF } };
