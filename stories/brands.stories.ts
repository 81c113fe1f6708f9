import type { Meta } from '@storybook/web-components-vite';
import { html } from 'lit';
import { withSession } from './support/session.js';
import { elementSnippet } from './support/snippet.js';
import { statesOf } from './support/states.js';
import type { Args, Story } from './support/story.js';

const states = statesOf('qris');
const STEPS: Args[] = [states.declined, states.lastMinute, { attempt: 'va_bca' }, states.paid];

const METHODS = ['qris', 'gopay', 'shopeepay', 'va_bca', 'va_mandiri'];

export default {
  title: 'Brand themes',
  args: { methods: METHODS },
  parameters: { controls: { disable: true }, snippet: elementSnippet('pay-checkout') },
  render: (args) =>
    html`${STEPS.map((step) =>
      withSession(
        { ...args, ...step },
        (session) => html`<pay-checkout .connection=${session}></pay-checkout>`,
      ),
    )}`,
} satisfies Meta<Args>;

// The tokens are in brands.css. The toolbar puts a brand on any other story.
const brand = (name: string, description: string): Story => ({
  args: { description },
  globals: { brand: name },
});

export const Roastery: Story = brand('roastery', 'Two bags of Gayo coffee');
export const Arcade: Story = brand('arcade', '1,200 diamonds');
export const Blossom: Story = brand('blossom', 'A bouquet of peonies');
