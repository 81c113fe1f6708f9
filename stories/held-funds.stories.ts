import type { Meta } from '@storybook/web-components-vite';
import { pick, see, steps } from './support/play.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const held: Args = { attempt: 'gopay_link', status: 'authorized' };

export default {
  ...elementMeta('pay-checkout', {
    playable: true,
    methods: ['gopay_link'],
    description: 'Deposit for a scooter',
    mock: { capture: 'manual', save: 'forced' },
  }),
  title: 'Flows/Linked GoPay and holds',
} satisfies Meta<Args>;

export const PhoneNumber: Story = { play: steps(pick('gopay_link'), see('[part~=input]')) };
/** Where saving is up to the buyer, linking is a method of its own that asks for their word. */
export const AgreeingToLink: Story = {
  args: {
    mock: {
      save: 'optional',
      methods: [
        'gopay',
        { id: 'gopay_link', kind: 'ewallet', needs: 'phone', savable: true, links: true },
      ],
    },
  },
  play: steps(pick('gopay_link'), see('[part~=input]')),
};
export const Linking: Story = { args: { attempt: 'gopay_link' } };
export const AlreadyLinked: Story = {
  args: {
    saved: [{ id: 'sm_gopay', kind: 'saved', brand: 'gopay_link', label: 'GoPay •••• 7890' }],
  },
};
export const Held: Story = { args: held };
export const Captured: Story = { args: { ...held, setup: 'session.capture();' } };
export const Released: Story = { args: { ...held, setup: 'session.cancel();' } };
