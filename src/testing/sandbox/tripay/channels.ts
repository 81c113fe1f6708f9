export interface Channel {
  rupiah: [least: number, most: number];
  minutes: [least: number, most: number];
  /** Tripay's standard fee. */
  fee(amount: number): number;
  paysBy: 'qr' | 'code' | 'page';
}

const flat = (fee: number) => (): number => fee;
const qris = (most: number): Channel => ({
  rupiah: [1000, 5e6],
  minutes: [10, most],
  fee: (amount) => Math.ceil(750 + (amount * 7) / 1000),
  paysBy: 'qr',
});
const bank = (least: number, most: number, fee: number = 4250): Channel => ({
  rupiah: [10_000, 1e7],
  minutes: [least, most],
  fee: flat(fee),
  paysBy: 'code',
});
const store = (rupiah: number, least: number, most: number): Channel => ({
  rupiah: [rupiah, 2_500_000],
  minutes: [least, most],
  fee: flat(3500),
  paysBy: 'code',
});
const wallet = (most: number): Channel => ({
  rupiah: [1000, 1e7],
  minutes: [15, most],
  fee: (amount) => Math.max(Math.ceil((amount * 3) / 100), 1000),
  paysBy: 'page',
});

export const CHANNELS: ReadonlyMap<string, Channel> = new Map(
  Object.entries({
    QRIS: qris(60),
    QRIS_SHOPEEPAY: qris(60),
    QRIS2: qris(1440),
    QRISC: qris(1440),
    BCAVA: bank(15, 43_200, 5500),
    CIMBVA: bank(15, 43_200),
    OCBCVA: bank(15, 43_200),
    DANAMONVA: bank(15, 43_200),
    BRIVA: bank(60, 43_200),
    MANDIRIVA: bank(60, 43_200),
    PERMATAVA: bank(60, 43_200),
    BNIVA: bank(15, 1440),
    BSIVA: bank(60, 180),
    MUAMALATVA: bank(60, 180),
    ALFAMART: store(10_000, 60, 1440),
    ALFAMIDI: store(5000, 60, 1440),
    INDOMARET: store(10_000, 15, 43_200),
    OVO: wallet(43_200),
    DANA: wallet(60),
    SHOPEEPAY: wallet(60),
  }),
);
