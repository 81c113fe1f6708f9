import { expect } from 'chai';
import 'pay-elements';
import { all, mount } from './support/dom.js';
import { METHODS, QRIS } from './support/server.js';
import { brokenRules, readScreen } from './support/screen-rules.js';

const NOW = Date.parse('2026-06-01T03:00:00Z');
const LATER = new Date(NOW + 600_000).toISOString();

const TYPES = {
  pay: {},
  hold: { held: true },
  save: { type: 'save', amount: '0', save: 'forced' },
};
const STATUSES = 'open authorized paid saved expired canceled refunded reversed'.split(' ');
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
const fault = (code: string) => ({ code, message: code });
const CONNECTIONS = [
  { connection: 'live' },
  { connection: 'live', starting: 'gopay' },
  { connection: 'live', error: fault('network') },
  { connection: 'live', error: fault('outcome_unknown') },
  { connection: 'live', error: fault('too_many_attempts') },
  { connection: 'offline', error: fault('network') },
];

function* states(type: keyof typeof TYPES, status: string) {
  const { held, ...terms } = TYPES[type] as any;
  for (const attempt of ATTEMPTS) {
    for (const money of MONEY) {
      // A session that only saves has no money to go astray.
      const isMismatch = (attempt as any)?.failure === 'amount_mismatch';
      if (type === 'save' && ('strayPayments' in money || isMismatch)) continue;
      const view = {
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
      for (const connection of CONNECTIONS) yield { view, ...connection };
    }
  }
}

/** A connection that stands still in whichever state the test puts it. */
function stillConnection() {
  const listeners = new Set<any>();
  const connection: any = {
    state: { connection: 'connecting' },
    subscribe: (listener: any) => (listeners.add(listener), () => listeners.delete(listener)),
    start: async () => {},
    refresh: async () => {},
    now: () => NOW,
    async show(state: object) {
      connection.state = state;
      listeners.forEach((listener) => listener(state));
      for (let due; (due = all('*').find((element) => element.isUpdatePending));) {
        await due.updateComplete;
      }
    },
  };
  return connection;
}

describe('every combination of session, attempt, money and connection', () => {
  const FOR_SAVING = ['open', 'saved', 'expired', 'canceled'];
  for (const [type, place] of [['pay'], ['hold'], ['save'], ['pay', 'kiosk']] as const) {
    for (const status of type === 'save' ? FOR_SAVING : STATUSES) {
      it(`keeps the rules in a ${status} session that is to ${type} ${place ? 'at a till' : 'online'}`, async () => {
        const element = mount(`<pay-checkout ${place ?? ''} idle-after="0">`);
        const connection = (element.connection = stillConnection());
        await element.updateComplete;
        const broken: string[] = [];
        for (const state of states(type, status)) {
          await connection.show(state);
          const screen = readScreen(element);
          expect(screen.words).to.not.equal('');
          for (const rule of brokenRules(screen, state.view, { till: !!place })) {
            broken.push(`${rule}: "${screen.words}" in ${JSON.stringify(state)}`);
          }
        }
        expect(broken.slice(0, 2)).to.eql([]);
      });
    }
  }
});
