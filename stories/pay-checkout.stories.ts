import type { Meta } from '@storybook/web-components-vite';
import { pick, press, see, steps } from './support/play.js';
import { ORDER, statesOf, WAYS_ON } from './support/states.js';
import { elementMeta, type Args, type Story } from './support/story.js';

const states = statesOf('qris');
const WALLET = 'https://provider.example/gopay';
const EVERY_METHOD = [
  ...['qris', 'gopay', 'shopeepay', 'dana', 'ovo', 'card', 'alfamart', 'indomaret'],
  ...'bca mandiri bni bri bsi permata cimb maybank muamalat bnc ocbc danamon'
    .split(' ')
    .map((bank) => `va_${bank}`),
];

export default {
  ...elementMeta('pay-checkout'),
  title: 'Checkout/States',
  tags: ['autodocs'],
} satisfies Meta<Args>;

export const Choosing: Story = {};
export const MerchantAndItems: Story = {
  args: { mock: ORDER },
  play: steps(press('[part~=details-button]'), see('[part~=items]')),
};
export const TestMode: Story = { args: { attempt: 'qris', mock: { ...ORDER, livemode: false } } };
export const LongListFolded: Story = { args: { methods: EVERY_METHOD } };
export const LongListUnfolded: Story = {
  args: { methods: EVERY_METHOD },
  play: steps(press('[part~=fold]'), see('[part~=method][value=dana]')),
};
export const RuledOutByTheAmount: Story = {
  args: {
    amount: 12_000_000,
    methods: ['gopay', 'va_bca', 'va_mandiri'],
    mock: { ruledOut: { qris: { max: 10_000_000 }, alfamart: { max: 5_000_000 } } },
  },
};
export const Loading: Story = { args: states.loading };
export const Starting: Story = { args: states.starting };
export const Qris: Story = { args: states.waiting };
export const VirtualAccount: Story = { args: { attempt: 'va_bca' } };
export const QrThatIsNotQris: Story = {
  args: { amount: 420, methods: ['qrph', 'maya'], attempt: 'qrph', mock: { currency: 'PHP' } },
};
export const RetailCode: Story = { args: { attempt: 'alfamart', mock: ORDER } };
export const BankOnAHostedPage: Story = {
  args: { attempt: 'va_bca', mock: { hosted: ['va_bca'] } },
};
export const Wallet: Story = { args: { attempt: 'gopay' } };
/** After a tap on the link, its QR code is on offer. */
export const WalletDidNotOpen: Story = {
  args: {
    attempt: 'gopay',
    mock: { actions: { gopay: { type: 'redirect', url: WALLET, qr: WALLET } } },
  },
  play: steps(press('a[part~=button]'), press('[part~=actions] button'), see('[part~=qr]')),
};
export const NotPaidYet: Story = {
  args: states.waiting,
  play: steps(press('[part~=paid-button]'), see('.remark')),
};
export const HostedPage: Story = { args: { attempt: 'paylater' } };
export const PhoneNumber: Story = { play: steps(pick('ovo'), see('[part~=input]')) };
export const ApproveInApp: Story = { args: { attempt: 'ovo' } };
export const ChangingMethod: Story = {
  args: states.waiting,
  play: steps(press('[part~=change-button]'), see('[part~=method]')),
};
export const LastMinute: Story = { args: states.lastMinute };
export const Checking: Story = { args: states.checking };
export const UnconfirmedPayment: Story = { args: { ...states.unconfirmed, mock: ORDER } };
export const UnconfirmedAfterExpiry: Story = {
  args: {
    ...states.expired,
    description: 'Paid in the last second',
    setup: 'session.update({ checking: true });',
  },
};
export const Declined: Story = { args: states.declined };
export const Unavailable: Story = { args: states.unavailable };
export const Lapsed: Story = { args: states.lapsed };
export const Offline: Story = { args: states.offline };
export const Unreachable: Story = { args: states.unreachable };
export const InvalidToken: Story = { args: states.invalidToken };
export const Paid: Story = { args: states.paid };
export const Receipt: Story = {
  args: {
    attempt: 'va_bca',
    status: 'paid',
    mock: ORDER,
    setup:
      "const reference = 'INV1001-5F3A9C02B7E41D08C6A3';\n" +
      'session.update({ receipt: { ...session.state.view.receipt, reference } });',
  },
};
export const PartlyRefunded: Story = { args: states.partlyRefunded };
export const Authorized: Story = { args: states.authorized };
export const Saved: Story = { args: states.saved };
export const Expired: Story = { args: states.expired };
export const ExpiredWithLinks: Story = { args: { ...states.expired, mock: WAYS_ON } };
export const Canceled: Story = { args: states.canceled };
/** Another session of the same order has paid it. */
export const PaidElsewhere: Story = {
  args: { status: 'canceled', mock: WAYS_ON, setup: 'session.update({ paidElsewhere: true });' },
};
export const Refunded: Story = { args: states.refunded };
export const Reversed: Story = { args: states.reversed };
export const UnknownStatus: Story = { args: states.unknownStatus };
export const NoMethods: Story = { args: { methods: [] } };
export const OwnTexts: Story = {
  args: { strings: { choose: 'How would you like to pay?', method_va_bca: 'BCA transfer' } },
};
export const LongOrderOnSmallPhone: Story = {
  args: {
    attempt: 'va_mandiri',
    amount: 1250000000,
    description: 'Deposit for the wedding package of 500 guests, with catering and decoration',
  },
  globals: { viewport: { value: 'narrow' } },
};
