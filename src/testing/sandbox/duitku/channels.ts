export interface Channel {
  paysBy: 'qr' | 'code' | 'page';
  /** The default and the longest life, in minutes. */
  life: [usual: number, most: number];
}

const each = (codes: string, channel: Channel): [string, Channel][] =>
  codes.split(' ').map((code) => [code, channel]);

export const CHANNELS: ReadonlyMap<string, Channel> = new Map([
  ...each('SP SQ', { paysBy: 'qr', life: [10, 60] }),
  ...each('NQ', { paysBy: 'qr', life: [24, 1440] }),
  ...each('BC M2 I1 BR BT B1 BV DM VA NC AG S1 A1 FT IR', {
    paysBy: 'code',
    life: [1440, Infinity],
  }),
  ...each('OV', { paysBy: 'page', life: [10, 1440] }),
  ...each('SA', { paysBy: 'page', life: [10, 60] }),
  ...each('DA', { paysBy: 'page', life: [1440, 1440] }),
  ...each('LA LF', { paysBy: 'page', life: [24, 24] }),
]);

/** Made up: an account's fees are its own. */
export const feeOf = ({ paysBy }: Channel, amount: number): number =>
  paysBy === 'code' ? 4000 : Math.ceil((amount * (paysBy === 'qr' ? 7 : 20)) / 1000);
