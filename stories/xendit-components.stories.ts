import type { Meta } from '@storybook/web-components-vite';
import { press, see, steps } from './support/play.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const config = { scriptUrl: './stand-ins/xendit-components.js', componentsSdkKey: 'stand-in' };
const pressPay = press('[part~=widget] [part~=button][aria-disabled=false]');

export default {
  ...elementMeta('pay-checkout', {
    playable: true,
    methods: ['card', 'qris', 'va_bca'],
    attempt: 'card',
    mock: { actions: { card: { type: 'sdk', sdk: 'xendit_components', config } } },
  }),
  title: 'Flows/Xendit Components',
} satisfies Meta<Args>;

export const CardFields: Story = { play: steps(see('.stand-in')) };
export const CardDeclined: Story = {
  play: steps(press('#declines'), pressPay, see('[role=alert]:not(:empty)')),
};
export const Paid: Story = { play: steps(pressPay, see('[status=paid]')) };
