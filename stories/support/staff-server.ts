// Stands in for the staff's routes. A story's token names what its shop has.
import type {
  StaffCase,
  StaffOverview,
  StaffPayment,
  StoryLine,
} from '../../src/protocol/staff.js';

export const ENDPOINT = '/staff-stand-in';

const at = (minute: number): string => new Date(Date.UTC(2026, 5, 1, 3, minute)).toISOString();
const MONEY = { amount: '150000', currency: 'IDR' };
const CHANNEL = { method: 'qris', provider: 'midtrans', reference: 'INV1001-5F3A9C217B40D18E66A2' };

function payment(
  serial: number,
  facts: Partial<StaffPayment>,
  about?: Partial<StaffCase>,
  line?: string,
): StaffPayment {
  const money = { ...MONEY, amount: about?.amount ?? MONEY.amount };
  const refund = { amount: money.amount, byProvider: true, onlyWhole: false };
  const isPaid = facts.status === 'paid' || facts.status === 'reversed';
  const story: StoryLine[] = [
    { type: 'opened', at: at(serial), ...MONEY },
    { type: 'picked', at: at(serial), method: 'qris' },
    ...(isPaid ? [{ type: 'paid', at: at(serial + 1), ...MONEY, method: 'qris' }] : []),
    ...(line ? [{ type: line, at: at(serial + 6), ...money }] : []),
  ];
  const flags = { isBeingRefunded: false, isConfirmable: !isPaid };
  return {
    ...{
      id: `ps_${serial}`,
      orderId: `INV-${1000 + serial}`,
      status: 'open',
      livemode: true,
      story,
    },
    ...{ ...MONEY, ...CHANNEL, createdAt: at(serial), description: '2 kopi susu' },
    ...{ isReplaced: false, isPaidElsewhere: false, isBeingChecked: false, isConfirmable: false },
    refund: facts.status === 'paid' ? refund : undefined,
    cases: about
      ? [
          {
            id: 'case_1',
            type: 'unexpected',
            at: at(serial + 6),
            ...money,
            ...CHANNEL,
            ...flags,
            refund,
            ...about,
          },
        ]
      : [],
    ...facts,
  };
}

const CALM = [payment(3, {}), payment(2, { status: 'paid' }), payment(1, { status: 'expired' })];
const CASES = {
  duplicate: payment(8, { status: 'paid' }, { reason: 'duplicate' }, 'stray'),
  short: payment(7, {}, { reason: 'amount_mismatch', amount: '149000' }, 'stray'),
  unconfirmed: payment(6, { isBeingChecked: true }, { type: 'unconfirmed' }, 'unconfirmed'),
  failedRefund: payment(5, { status: 'paid' }, { type: 'refund_failed' }, 'refund_came_back'),
  reversal: payment(4, { status: 'reversed' }, { type: 'reversal', refund: undefined }, 'reversed'),
};

export type Shop = 'calm' | 'busy' | 'empty' | 'indexing' | 'expired' | keyof typeof CASES;

function answer(
  route: string,
  { token, id, q = '' }: { token: Shop; id?: string; q?: string },
): unknown {
  const troubled = Object.entries(CASES).filter(([name]) => token === name || token === 'busy');
  const cases = troubled.map(([, each]) => each);
  const all = token === 'empty' ? [] : [...cases, ...CALM];
  const complete = token !== 'indexing';
  if (route === 'payments') {
    return {
      payments: all.filter(({ orderId }) => orderId.includes(q.trim().toUpperCase())),
      complete,
    };
  }
  if (route !== 'overview') return all.find((each) => each.id === id);
  const count = all.filter(({ status }) => status === 'paid').length;
  const takings = String(count * Number(MONEY.amount));
  const zeros = { refunds: '0', reversals: '0', unexpected: '0', returned: '0', fees: '0' };
  return {
    ...{ by: 'Demo', can: ['refund', 'confirm'], shop: 'Toko Sandbox', methods: ['qris'] },
    ...{ timeZone: 'Asia/Jakarta', today: '2026-06-01', cases: { payments: cases, complete } },
    totals: count
      ? [{ ...zeros, currency: 'IDR', livemode: true, count, takings, net: takings }]
      : [],
  } satisfies StaffOverview;
}

const refusal = (code: string, message: string): Response =>
  Response.json({ error: { code, message } }, { status: 403 });

const realFetch = globalThis.fetch;
globalThis.fetch = async (input, init) => {
  const [, route] = String(input).split(`${ENDPOINT}/staff/`);
  if (!route) return realFetch(input, init);
  const fields = JSON.parse(String(init!.body));
  if (fields.token === 'expired') return refusal('token_expired', '');
  if (route === 'events') return new Response('');
  if (/refund|confirm|dismiss/.test(route))
    return refusal('story', 'A story moves no money. Try it in the demo.');
  return Response.json(answer(route, fields));
};
