import type { Meta } from '@storybook/web-components-vite';
import type { FormAction } from 'pay-elements';
import { press, see, steps } from './support/play.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const card: FormAction = {
  type: 'form',
  url: 'https://provider.example/safe-acceptance',
  fields: { reference_id: 'INV-1001', signature: 'stand-in' },
  tokenField: 'token_id',
};

export default {
  ...elementMeta('pay-checkout', {
    playable: true,
    methods: ['card', 'qris'],
    attempt: 'card',
    mock: { actions: { card } },
    children: `<p slot="card-fields" class="stand-in" lang="en">
        The provider's hosted card fields go here.
      </p>`,
  }),
  title: 'Flows/Safe Acceptance',
} satisfies Meta<Args>;

/** Pay asks `tokenize` for a token. The form is then logged as `pay-navigate`, and not posted. */
export const CardFields: Story = { args: { tokenize: async () => 'stand-in-token' } };
export const CardRefused: Story = {
  args: { tokenize: () => Promise.reject(new Error('The card number is not valid.')) },
  play: steps(press('[part~=widget] [part~=button]'), see('[part~=widget] [part~=notice]')),
};
