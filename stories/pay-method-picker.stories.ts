import type { Meta } from '@storybook/web-components-vite';
import { pick, press, see, steps } from './support/play.js';
import { statesOf } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');

export default {
  ...elementMeta('pay-method-picker'),
  title: 'Elements/pay-method-picker',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const Choosing: Story = {};
export const Loading: Story = { args: states.loading };
export const Chosen: Story = { args: states.waiting };
export const Changing: Story = {
  args: states.waiting,
  play: steps(press('[part~=change-button]'), see('[part~=method]')),
};
export const PhoneNumber: Story = { play: steps(pick('ovo'), see('[part~=input]')) };
export const WrongPhoneNumber: Story = {
  play: steps(pick('ovo'), press('form [part~=button]'), see('[aria-invalid=true]')),
};
export const OwnLogos: Story = {
  args: {
    methods: ['qris', 'va_bca'],
    children: `<b slot="logo-qris">Q</b><b slot="logo-va_bca">B</b>`,
  },
};
/** The folder has no file for GoPay, which keeps its badge. */
export const LogosFromAFolder: Story = {
  args: { methods: ['va_bca', 'gopay'], logos: 'stand-ins/logos/{method}.svg' },
};
export const NoMethods: Story = { args: { methods: [] } };
export const Starting: Story = { args: states.starting };
export const Declined: Story = { args: states.declined };
export const Unavailable: Story = { args: states.unavailable };
export const Offline: Story = { args: states.offline };
export const Unreachable: Story = { args: states.unreachable };
export const InvalidToken: Story = { args: states.invalidToken };
export const Paid: Story = { args: states.paid };
export const Expired: Story = { args: states.expired };
