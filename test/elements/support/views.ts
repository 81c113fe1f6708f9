// Every view that a server can send, by what decides its screen.

const field = (tag: string, value: string) => tag + `${value.length}`.padStart(2, '0') + value;

export const QRIS = [
  field('00', '01') + field('01', '12'),
  field('26', field('00', 'COM.EXAMPLE.WWW') + field('01', '936000000000000000')),
  field('51', field('00', 'ID.CO.QRIS.WWW') + field('02', 'ID1020000000001')),
  field('52', '5812') + field('53', '360') + field('54', '150000') + field('58', 'ID'),
  field('59', 'Toko Contoh') + field('60', 'Jakarta') + field('63', '1A2B'),
].join('');

export const METHODS = {
  qris: { id: 'qris', kind: 'qr' },
  gopay: { id: 'gopay', kind: 'ewallet' },
  ovo: { id: 'ovo', kind: 'ewallet', needs: 'phone' },
  bca: { id: 'va_bca', kind: 'va' },
  card: { id: 'card', kind: 'card', savable: true },
  saved: { id: 'sm_1', kind: 'saved', label: 'Visa 1091', brand: 'card' },
};

export const NOW = Date.parse('2026-06-01T03:00:00Z');
const LATER = new Date(NOW + 600_000).toISOString();

export const TYPES = {
  pay: {},
  hold: { held: true },
  save: { type: 'save', amount: '0', save: 'forced' },
};
export const STATUSES = 'open authorized paid saved expired canceled refunded reversed'.split(' ');
const ATTEMPTS = [
  undefined,
  { status: 'creating', debits: false },
  { status: 'creating', debits: true },
  { status: 'pending' },
  { status: 'pending', method: 'qris', action: { type: 'qr', payload: QRIS } },
  { status: 'pending', method: 'va_bca', action: { type: 'code', number: '00123456789' } },
  { status: 'pending', action: { type: 'redirect', url: 'https://pay.example/checkout' } },
  { status: 'pending', action: { type: 'wait', reason: 'approve_in_app' } },
  { status: 'pending', action: { type: 'wait', reason: 'processing' } },
  { status: 'failed', failure: 'not_approved' },
  { status: 'failed', failure: 'amount_mismatch' },
  ...'authorized paid saved expired canceled refunded reversed'
    .split(' ')
    .map((status) => ({ status })),
];
const STRAY = { strayPayments: [{ amount: '75000', currency: 'IDR' }] };
const MONEY = [{}, { strayPayments: [] }, STRAY, { checking: true }, { checking: true, ...STRAY }];

export function* views(type: keyof typeof TYPES, status: string) {
  const { held, ...terms } = TYPES[type] as any;
  for (const attempt of ATTEMPTS) {
    for (const money of MONEY) {
      // A session that only saves has no money to go astray.
      const isMismatch = (attempt as any)?.failure === 'amount_mismatch';
      if (type === 'save' && ('strayPayments' in money || isMismatch)) continue;
      yield {
        id: 'ps_1',
        version: 1,
        orderId: 'INV-1',
        status,
        amount: '150000',
        currency: 'IDR',
        expiresAt: LATER,
        serverTime: new Date(NOW).toISOString(),
        methods: status === 'open' ? [METHODS.qris, METHODS.gopay, METHODS.bca] : [],
        merchant: { name: 'Toko', contactUrl: 'mailto:help@shop.example' },
        returnUrl: 'https://shop.example/orders/1',
        attempt: attempt && { id: 'pa_1', method: 'gopay', expiresAt: LATER, held, ...attempt },
        ...terms,
        ...money,
      };
    }
  }
}
