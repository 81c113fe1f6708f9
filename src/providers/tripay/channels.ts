import type { MethodKind } from '../../protocol/view.js';

export const QRIS_CHANNELS = ['QRIS', 'QRIS2', 'QRISC', 'QRIS_SHOPEEPAY'] as const;
export type QrisChannel = (typeof QRIS_CHANNELS)[number];

type Range = readonly [least: number, most: number];

export interface Channel {
  id: string;
  kind: MethodKind;
  code: string;
  rupiah: Range;
  minutes: Range;
}

const DAY = 1440;
const MONTH = 30 * DAY;

const bank = (name: string, minutes: Range): Channel => ({
  id: `va_${name}`,
  kind: 'va',
  code: `${name.toUpperCase()}VA`,
  rupiah: [10_000, 10_000_000],
  minutes,
});

const store = (id: string, least: number, minutes: Range): Channel => ({
  id,
  kind: 'retail',
  code: id.toUpperCase(),
  rupiah: [least, 2_500_000],
  minutes,
});

const wallet = (id: string, minutes: Range): Channel => ({
  id,
  kind: 'ewallet',
  code: id.toUpperCase(),
  rupiah: [1000, 10_000_000],
  minutes,
});

export const channelsWith = (qris: QrisChannel): Channel[] => [
  {
    id: 'qris',
    kind: 'qr',
    code: qris,
    rupiah: [1000, 5_000_000],
    minutes: [10, qris === 'QRIS2' || qris === 'QRISC' ? DAY : 60],
  },
  wallet('ovo', [15, MONTH]),
  ...['dana', 'shopeepay'].map((id) => wallet(id, [15, 60])),
  bank('bca', [15, MONTH]),
  bank('bni', [15, DAY]),
  ...['bri', 'mandiri', 'permata'].map((name) => bank(name, [60, MONTH])),
  ...['cimb', 'ocbc', 'danamon'].map((name) => bank(name, [15, MONTH])),
  ...['bsi', 'muamalat'].map((name) => bank(name, [60, 180])),
  store('alfamart', 10_000, [60, DAY]),
  store('alfamidi', 5000, [60, DAY]),
  store('indomaret', 10_000, [15, MONTH]),
];
