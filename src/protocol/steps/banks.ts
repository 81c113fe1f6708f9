// Each menu path is from a provider's or a biller's guide: docs/reference/screens.md names them.
import type { ChannelSteps, PayingStepsContext } from '../steps.js';
import type { BankChannels } from './bank-channels.js';

type Guide = (channels: BankChannels) => ChannelSteps[];

const XENDIT_MANDIRI_COMPANY = '88608';
const XENDIT_BSI_INSTITUTIONS = ['9347', '9655'];

const bca: Guide = (at) => [
  at.app(at.menuThenNumber('m-BCA › m-Transfer › BCA Virtual Account'), 'BCA mobile'),
  at.atm(at.menuThenNumber('Transaksi Lainnya › Transfer › Ke Rek BCA Virtual Account')),
  at.web(at.menuThenNumber('Transfer Dana › Transfer ke BCA Virtual Account'), {
    name: 'KlikBCA',
    proof: 'KeyBCA APPLI 1',
  }),
];

const bni: Guide = (at) => [
  at.app(at.menuThenNumber('Transfer › Virtual Account Billing'), 'BNI Mobile Banking'),
  at.atm([
    at.say.choose('Menu Lainnya › Transfer'),
    at.say.chooseAccountThen('Virtual Account Billing'),
    at.say.enterNumber(at.number),
  ]),
  at.web(at.menuThenNumber('Transfer › Virtual Account Billing'), { proof: at.say.token }),
];

const bri: Guide = (at) => [
  at.app(at.menuThenNumber('BRIVA'), 'BRImo'),
  at.atm(at.menuThenNumber('Transaksi Lainnya › Pembayaran › Lainnya › BRIVA')),
  at.web(at.menuThenNumber('Pembayaran › BRIVA')),
];

const permata: Guide = (at) => [
  at.app(at.menuThenNumber('Pembayaran Tagihan › Virtual Account')),
  at.atm(
    at.menuThenNumber('Transaksi Lainnya › Pembayaran › Pembayaran Lainnya › Virtual Account'),
  ),
  at.web(at.menuThenNumber('Pembayaran Tagihan › Virtual Account'), {
    name: 'PermataNet',
    proof: at.say.smsCode,
  }),
];

const cimb: Guide = (at) => [
  at.app(
    [
      at.say.choose('Transfer › Transfer to Other CIMB Niaga Account'),
      at.say.chooseSource,
      at.say.enterNumber(at.number),
      at.say.enterAmount(at.amount),
    ],
    'OCTO Mobile',
  ),
  at.atm(at.menuThenNumber('Pembayaran Tagihan › Virtual Account')),
  at.web(at.menuThenNumber('Pembayaran Tagihan › Mobile Virtual Account'), {
    name: 'OCTO Clicks',
    proof: at.say.otp,
  }),
];

function mandiriBill(at: BankChannels, billerCode: string): ChannelSteps[] {
  const { say } = at;
  const biller = say.enterBillerCode(billerCode);
  const key = say.enterBillKey(at.number);
  const listedBiller = at.context.provider === 'midtrans' ? say.chooseBiller('Midtrans') : biller;
  return [
    at.app([say.choose('Pembayaran/VA › e-commerce'), biller, key], 'Livin’ by Mandiri'),
    at.atm([say.choose('Bayar/Beli › Lainnya › Multi Payment'), biller, key]),
    at.web([say.choose('Bayar › Multi Payment'), listedBiller, key]),
  ];
}

function mandiriAtXendit(at: BankChannels): ChannelSteps[] {
  const { say, number } = at;
  const company = number.slice(0, XENDIT_MANDIRI_COMPANY.length);
  const entries = [say.enterNumber(number), say.enterAmount(at.amount)];
  const atm = at.atm([
    say.choose('Payment › Multi Payment'),
    say.enterCompanyCode(company),
    ...entries,
  ]);
  return [
    at.app(
      [say.choose('IDR Transfer › Transfer to new recipient'), ...entries],
      'Livin’ by Mandiri',
    ),
    company === XENDIT_MANDIRI_COMPANY ? atm : { ...atm, note: say.codeIsAssumed(company) },
  ];
}

const mandiri: Guide = (at) => {
  const { action, provider } = at.context;
  if (action.billerCode) return mandiriBill(at, action.billerCode);
  return provider === 'xendit' ? mandiriAtXendit(at) : at.general();
};

const bsi: Guide = (at) => {
  const { say, number, context } = at;
  if (context.provider !== 'xendit') return at.general();
  const code = number.slice(0, 4);
  const entries = [say.chooseInstitution('Xendit', code), say.enterRest(number.slice(4), code)];
  const caveat = !XENDIT_BSI_INSTITUTIONS.includes(code) && { note: say.codeIsAssumed(code) };
  return [
    { ...at.app([say.choose('Bayar & Beli'), ...entries], 'BYOND'), ...caveat },
    at.atm(at.menuThenNumber('Payment/Purchase › Institution')),
    {
      ...at.web([say.choose('Payment › Institution'), ...entries], { name: 'BSI Net' }),
      ...caveat,
    },
  ];
};

const GUIDES = new Map<string, Guide>([
  ['va_bca', bca],
  ['va_bni', bni],
  ['va_bri', bri],
  ['va_permata', permata],
  ['va_cimb', cimb],
  ['va_mandiri', mandiri],
  ['va_bsi', bsi],
]);

/** Whether a transfer from another bank is known to reach the account. */
export function takesOtherBanks({ method, provider, action }: PayingStepsContext): boolean {
  if (action.billerCode) return false;
  if (method === 'va_bsi') return provider === 'xendit';
  return ['va_bni', 'va_bri', 'va_permata', 'va_cimb'].includes(method);
}

export function bankSteps(at: BankChannels, bankCode?: string): ChannelSteps[] {
  const { method, action } = at.context;
  // Only Mandiri's menus are known for a bill key.
  const guide = action.billerCode && method !== 'va_mandiri' ? undefined : GUIDES.get(method);
  const own = guide?.(at) ?? at.general();
  // What an ATM wants before a BSI number is unconfirmed: Xendit's guide gives BNI's code.
  return bankCode ? [...own, at.otherBank(bankCode, { atAtm: method !== 'va_bsi' })] : own;
}
