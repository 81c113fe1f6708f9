import type { MethodKind } from '../../protocol/view.js';

export const QRIS_CHANNELS = ['SP', 'NQ', 'SQ'] as const;
export type QrisChannel = (typeof QRIS_CHANNELS)[number];

export interface Channel {
  id: string;
  kind: MethodKind;
  code: string;
  minutes: readonly [least: number, most: number];
}

const DAY = 1440;

// prettier-ignore
const BANKS = {
  bca: 'BC', bni: 'I1', bri: 'BR', mandiri: 'M2', permata: 'BT', cimb: 'B1', bsi: 'BV',
  danamon: 'DM', maybank: 'VA', bnc: 'NC', artha_graha: 'AG', sampoerna: 'S1',
};

export const channelsWith = (qris: QrisChannel): Channel[] => [
  { id: 'qris', kind: 'qr', code: qris, minutes: [1, qris === 'NQ' ? DAY : 60] },
  { id: 'ovo', kind: 'ewallet', code: 'OV', minutes: [1, DAY] },
  { id: 'dana', kind: 'ewallet', code: 'DA', minutes: [1, DAY] },
  { id: 'shopeepay', kind: 'ewallet', code: 'SA', minutes: [1, 60] },
  { id: 'linkaja', kind: 'ewallet', code: 'LA', minutes: [24, 24] },
  ...Object.entries(BANKS).map(([bank, code]): Channel => ({
    id: `va_${bank}`,
    kind: 'va',
    code,
    minutes: [1, Infinity],
  })),
  { id: 'alfamart', kind: 'retail', code: 'FT', minutes: [1, Infinity] },
  { id: 'indomaret', kind: 'retail', code: 'IR', minutes: [1, Infinity] },
];
