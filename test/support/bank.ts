import {
  ProviderError,
  type Notice,
  type Outcome,
  type PayServerOptions,
  type Provider,
} from 'pay-elements/server';
import { openShop, PUBLIC_URL } from './shop.js';

export const MONEY = { amount: '150000', currency: 'IDR' };
export const PAID: Outcome = { status: 'paid', ...MONEY };
export const HELD = { status: 'authorized', ...MONEY } as const;
export const PENDING: Outcome = { status: 'pending', action: { type: 'code', number: '123' } };

export const refunded = (refundedAmount: string, more = {}) => ({
  ...PAID,
  refundedAmount,
  ...more,
});

export const failing =
  (...given: ConstructorParameters<typeof ProviderError>) =>
  async () => {
    throw new ProviderError(...given);
  };

/**
 * A shop on a provider whose every answer the test writes, for what no simulator does. Its status
 * is whatever `bank.says`, and any of its calls can be replaced in `bank.script` at any time.
 */
export async function openBank(
  script: Partial<Provider> = {},
  options: Partial<PayServerOptions> = {},
) {
  const calls: { name: string; given: any[]; at: number }[] = [];

  const base: Partial<Provider> = {
    create: async () => PENDING,
    status: async () => (typeof bank.says === 'function' ? bank.says() : bank.says),
    cancel: async () => undefined,
    capture: async () => PAID,
    refund: async () => ({ status: 'succeeded' }),
    refundStatus: async () => ({ status: 'not_found' }),
  };
  const recorded = Object.keys(base).map((name) => [
    name,
    (...given) => {
      calls.push({ name, given, at: shop.clock() });
      return (script[name] ?? base[name])(...given);
    },
  ]);
  const provider: Provider = {
    id: 'bank',
    livemode: false,
    limits: { checkIntervalMs: 10_000 },
    methods: () => [
      { id: 'va_bca', kind: 'va', refunds: 'partial' },
      { id: 'qris', kind: 'qr', refunds: 'full' },
      { id: 'ovo', kind: 'ewallet', needs: 'phone', debits: true },
      { id: 'card', kind: 'card', holds: true, saves: 'optional', refunds: 'partial' },
    ],
    webhook: ({ body }) => [JSON.parse(body.toString())].flat(),
    ...script,
    ...Object.fromEntries(recorded),
  };

  const shop = await openShop({ providers: [provider], ...options });
  let orders = 0;
  const bank = Object.assign(shop as Omit<typeof shop, 'calls'>, {
    says: PENDING as Outcome | (() => Promise<Outcome>),
    script,
    provider,
    now: shop.clock,
    calls: (name: string) => calls.filter((call) => call.name === name),
    post(notices: unknown) {
      const request = { method: 'POST', body: JSON.stringify(notices) };
      return bank.pay.fetch(new Request(`${PUBLIC_URL}/webhooks/bank`, request));
    },

    /** Opens a session, and starts an attempt unless the method is `null`. */
    async order(input = {}, method: string | null = 'va_bca') {
      const terms = { orderId: `INV-${++orders}`, ...MONEY, ...input };
      const { id, token, orderId } = await bank.pay.createSession(terms);
      const current = async () => (await bank.pay.getSession(id))!;
      const ask = (method: string, path: string) =>
        bank.pay.fetch(
          new Request(PUBLIC_URL + path, { method, headers: { authorization: `Bearer ${token}` } }),
        );
      const order = {
        id,
        orderId,
        terms,
        reference: '',
        current,
        status: async () => (await current()).status,
        view: () => bank.pay.getView(id),
        async pick(picked: string, details: object = { phone: '081200000000' }) {
          try {
            return await bank.pay.startAttempt(id, { method: picked, details });
          } finally {
            order.reference = (await current()).attempts.at(-1)?.reference ?? '';
          }
        },
        refresh: () => ask('POST', '/session/refresh'),
        poll: () => ask('GET', '/session'),
        /** Resolves at the first view, and leaves the stream open. */
        async stream() {
          const reader = (await ask('GET', '/session/events')).body!.getReader();
          await reader.read();
          void (async () => {
            while (!(await reader.read()).done);
          })().catch(() => undefined);
        },
        /** A webhook whose proof covers all that it says, and the jobs that follow. */
        async hear(notice: Partial<Notice>) {
          const { status } = await bank.post({
            reference: order.reference,
            confirmed: true,
            ...notice,
          });
          await bank.settle();
          return status;
        },
        /** A webhook that is only a reason to ask. */
        cue: (notice: Partial<Notice> = PAID) => order.hear({ confirmed: false, ...notice }),
      };
      if (method) await order.pick(method);
      return order;
    },
    async paidOrder(input = {}, method = 'va_bca') {
      const order = await bank.order(input, method);
      bank.says = PAID;
      await order.hear(PAID);
      bank.events.length = 0;
      return order;
    },
  });
  return bank;
}
