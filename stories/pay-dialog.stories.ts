import type { Meta } from '@storybook/web-components-vite';
import { html } from 'lit';
import { openCheckout } from 'pay-elements';
import { action } from 'storybook/actions';
import { withSession } from './support/session.js';
import { buttonSnippet } from './support/snippet.js';
import { ORDER, statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');

const meta = elementMeta('pay-dialog', { open: true, mock: ORDER });

export default {
  ...meta,
  title: 'Elements/pay-dialog',
  tags: ['autodocs'],
  // Each in a frame of its own, or the last would cover the docs page.
  parameters: { ...meta.parameters, docs: { story: { inline: false, height: '720px' } } },
} satisfies Meta<Args>;

export const Choosing: Story = {};
export const BottomSheet: Story = {
  args: states.waiting,
  globals: { viewport: { value: 'budget' } },
};
export const VirtualAccount: Story = { args: { attempt: 'va_bri' } };
export const Loading: Story = { args: states.loading };
export const Paid: Story = { args: { attempt: 'qris', status: 'paid' } };
export const Expired: Story = { args: states.expired };
export const InvalidToken: Story = { args: states.invalidToken };

/** `openCheckout`, which the script has as `PayElements.open`. The result shows under Actions. */
export const FromAButton: Story = {
  args: { amount: 85000, mock: {} },
  parameters: { snippet: buttonSnippet },
  render: (args, { globals: { lang, theme } }) =>
    html`${withSession(args, (connection) => {
      const open = () => openCheckout({ connection, lang, theme }).then(action('closed'));
      return html`<button class="opener" @click=${open}>Pay now</button>`;
    })}`,
};
