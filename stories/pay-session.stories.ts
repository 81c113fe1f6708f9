import type { Meta } from '@storybook/web-components-vite';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');
const layout = `<div class="stack">
    <h2>Toko Contoh</h2>
    <pay-status></pay-status>
    <pay-method-picker></pay-method-picker>
    <pay-qris></pay-qris>
    <pay-va></pay-va>
    <pay-redirect></pay-redirect>
  </div>`;

export default {
  ...elementMeta('pay-session', { children: layout }),
  title: 'Elements/pay-session',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const OwnLayout: Story = { args: { playable: true } };
export const Loading: Story = { args: states.loading };
export const Waiting: Story = { args: states.waiting };
export const Declined: Story = { args: states.declined };
export const Offline: Story = { args: states.offline };
export const Paid: Story = { args: states.paid };
